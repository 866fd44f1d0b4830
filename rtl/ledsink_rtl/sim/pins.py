"""Which of an Amaranth design's signals are the drivers' pins."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

from amaranth.hdl import Cat, Signal, Value, ValueCastable
from amaranth.lib import data, io, wiring

from ledsink.chooser.by_name import choose_by_name
from ledsink.errors import LedsinkError, suggest
from ledsink.panel import PanelConfig
from ledsink.samples import MAX_LANES
from ledsink.traces.trace import split_indices
from ledsink_rtl.sim.internals import signals_in

Pin: TypeAlias = "Value | ValueCastable | io.SimulationPort | str | Sequence[Pin] | Literal[False] | None"

PINS = ("clk", "le", "oe_n", "sdi", "sdo", "addr")
_ONE_BIT = ("clk", "le", "oe_n")
_REQUIRED = ("clk", "le", "sdi")


class Wire(NamedTuple):
    """One bit of a pin."""

    value: Value
    name: str


class Pins:
    """The pins of a chain or a panel, chosen among the ports and attributes of `design`, but for those `given`.

    Members:
        wires: the bits of each pin, lowest first; none for a pin that the design lacks.
        lanes: a name for each lane.
        notes: what the user should know about the choice.
    """

    def __init__(
        self, design: object, prefix: str | None, given: Mapping[str, Pin], panel: PanelConfig | None = None
    ) -> None:
        if unknown := [name for name in given if name not in PINS]:
            raise LedsinkError(f"{unknown[0]} is neither an option nor a pin; the pins are {', '.join(PINS)}")
        self.owner = type(design).__name__
        self._values = dict(_named_values(design))
        self.wires = {pin: list(self._resolve(spec)) for pin, spec in given.items() if spec is not None}
        self._check_widths()  # first, as a mistake here may leave the chooser without a pin
        chosen = choose_by_name(
            {name: len(value) for name, value in self._values.items()},
            owner=self.owner,
            prefix=prefix.rstrip("._") + "_" if prefix else "",
            given={pin: self._names_behind(bits) for pin, bits in self.wires.items()},
            panel=panel,
        )
        for pin, bits in chosen.bits.items():
            self.wires[pin] = [self._bit(name, position) for name, position in bits]
        self.notes = chosen.notes
        self._check_widths()
        if len(self.wires["sdo"]) > len(self.wires["sdi"]):
            raise LedsinkError("sdo has more bits than sdi: give one for each lane, or for the first few lanes")
        names = [wire.name for wire in self.wires["sdi"]]
        self.lanes = tuple(name if names.count(name) == 1 else f"{name}#{lane}" for lane, name in enumerate(names))

    def __str__(self) -> str:
        return ", ".join(f"{pin}={self.describe(pin)}" for pin in PINS)

    def describe(self, pin: str) -> str:
        """A pin's wires, by name."""
        wires = self.wires[pin]
        names = [wire.name for wire in wires]
        for whole in self._names_behind(wires):
            if names == [f"{whole}[{position}]" for position in range(len(self._values[whole]))]:
                return whole
        return "/".join(names) or "none"

    def value(self, pin: str) -> Value:
        return Cat(wire.value for wire in self.wires[pin])

    def signals(self, pins: Sequence[str]) -> list[Signal]:
        """The signals on which `pins` depend."""
        return signals_in(Cat(self.value(pin) for pin in pins))

    def _resolve(self, spec: Pin) -> Iterator[Wire]:
        if spec is False:
            return
        if isinstance(spec, str):
            yield from self._named(spec.strip())
        elif isinstance(spec, Value | ValueCastable | io.SimulationPort):
            yield from self._bits_of(_as_value(spec))
        elif isinstance(spec, Sequence):
            for item in spec:
                yield from self._resolve(item)
        else:
            raise LedsinkError(f"{spec!r} is not a signal: give a value such as dut.clk, its name, or a list of those")

    def _named(self, text: str) -> list[Wire]:
        if text.startswith("!"):
            return [Wire(~wire.value, f"!{wire.name}") for wire in self._named(text[1:].strip())]
        path, indices = split_indices(text)
        name = path.replace(".", "__")
        if name not in self._values:
            raise LedsinkError(f"{self.owner} has no signal named {text!r}; {suggest(name, self._values)}")
        positions = range(len(self._values[name]))
        if indices and not (indices[0] in positions and indices[-1] in positions):
            raise LedsinkError(f"{text!r} is outside {name}, which has {len(positions)} bits")
        return [self._bit(name, position) for position in indices or positions]

    def _bits_of(self, value: Value) -> list[Wire]:
        sources = self._names_behind([Wire(value, "")]) or [signal.name for signal in signals_in(value)]
        name = "+".join(sources) or "constant"
        if not isinstance(value, Signal):
            name = f"({name})"  # an expression, whose bits are not its sources'
        if len(value) == 1:
            return [Wire(value, name)]
        return [Wire(bit, f"{name}[{position}]") for position, bit in enumerate(value)]

    def _bit(self, name: str, position: int) -> Wire:
        value = self._values[name]
        return Wire(value[position], name if len(value) == 1 else f"{name}[{position}]")

    def _names_behind(self, wires: Sequence[Wire]) -> list[str]:
        used = {id(signal) for wire in wires for signal in signals_in(wire.value)}
        return [name for name, value in self._values.items() if used & set(map(id, signals_in(value)))]

    def _check_widths(self) -> None:
        for pin, wires in self.wires.items():
            if not wires and pin in _REQUIRED:
                raise LedsinkError(f"{pin} cannot be left out: give {pin}=dut.NAME")
            limit = 1 if pin in _ONE_BIT else MAX_LANES
            if len(wires) > limit:
                raise LedsinkError(
                    f"{pin} takes at most {limit} bit(s), and {self.describe(pin)} has {len(wires)}: select bits"
                )


def _named_values(holder: Any, stem: str = "") -> Iterator[tuple[str, Value]]:
    """A component's ports, or else an object's signals, named as in Amaranth's Verilog: `hub75__clk`."""
    if isinstance(holder, data.View) and isinstance(holder.shape(), data.StructLayout):
        for field, _ in holder.shape():
            yield from _named_values(holder[field], _joined(stem, field))
    elif isinstance(holder, Value | ValueCastable | io.SimulationPort):
        if len(value := _as_value(holder)):
            yield stem, value
    elif isinstance(getattr(holder, "signature", None), wiring.Signature):
        for path, _, value in holder.signature.flatten(holder):
            yield from _named_values(value, _joined(stem, *path))
    elif isinstance(holder, Mapping):
        for name, value in holder.items():
            yield from _named_values(value, _joined(stem, name))
    elif not stem and hasattr(holder, "__dict__"):
        for name, value in vars(holder).items():
            is_submodule = hasattr(value, "elaborate")
            if not name.startswith("_") and not is_submodule:
                yield from _named_values(value, name)


def _joined(stem: str, *path: object) -> str:
    return "__".join(map(str, [stem, *path] if stem else path))


def _as_value(holder: Any) -> Value:
    if isinstance(holder, io.SimulationPort):
        return holder.i if holder.direction is io.Direction.Input else holder.o
    return Value.cast(holder)
