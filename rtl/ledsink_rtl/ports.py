"""Plain Verilog port names for a component, and the table of them that heads its file."""

from collections.abc import Iterator, Mapping

from amaranth import Module, Value
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out


class FlatPorts(wiring.Component):
    """`inner` with a port for each field, named like `command_op` in place of a packed `command__payload`."""

    def __init__(self, inner: wiring.Component) -> None:
        self._inner = inner
        self._ports = {name: (flow, value) for name, flow, value in _fields(inner)}
        super().__init__({name: flow(len(value)) for name, (flow, value) in self._ports.items()})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.core = self._inner
        for name, (flow, value) in self._ports.items():
            port = getattr(self, name)
            m.d.comb += value.eq(port) if flow == In else port.eq(value)
        return m

    def describe(self, meanings: Mapping[str, str]) -> list[str]:
        """A line for each port, with its direction, width and meaning."""
        rows = [("clk", In, 1), ("rst", In, 1)]
        rows += [(name, flow, len(value)) for name, (flow, value) in self._ports.items()]
        lines = []
        for name, flow, width in rows:
            declared = name if width == 1 else f"{name}[{width - 1}:0]"
            direction = "out" if flow == Out else "in"
            lines.append(f"  {direction:<4}{declared:<24}{meanings[name]}")
        return lines


def _fields(component: wiring.Component) -> Iterator[tuple[str, wiring.Flow, Value]]:
    for path, member, value in component.signature.flatten(component):
        prefix = [name for name in path if name != "payload"]
        if isinstance(value, data.View):
            for field, _ in value.shape():
                yield "_".join([*prefix, field]), member.flow, Value.cast(value[field])
        else:
            yield "_".join(prefix), member.flow, Value.cast(value)
