"""Which of a design's signals are the drivers' pins."""

import logging
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, TypeAlias

from cocotb.handle import HierarchyObject
from cocotb_bus.bus import Bus

from cocotbext.ledsink.discovery import discover
from cocotbext.ledsink.pins import PinSpec, Wire, resolve
from ledsink.chooser.by_name import check_address
from ledsink.errors import LedsinkError
from ledsink.samples import MAX_LANES

if TYPE_CHECKING:
    from ledsink.panel import PanelConfig

Pin: TypeAlias = "PinSpec | Literal[False] | None"

PINS = ("clk", "le", "oe_n", "sdi", "sdo", "addr")
_ONE_BIT = ("clk", "le", "oe_n")


class LedBus(Bus):
    """The pins of a chain or a panel, named as the drivers see them: `sdi` is the controller's output.

    A pin that is not given is looked for under its usual names, after `prefix`. A pin that is given is a handle, a
    name ("gpio[3]" and "gpio[5:0]" select bits, a leading "!" inverts), an `Inverted`, or a list of those with the
    lowest lane or address line first. `False` says that the design has no such pin. The widths that `panel`
    calls for help to tell the pins from other signals.

    Members:
        wires: the bits of each pin, lowest first; none for a pin that the design lacks.
        lanes: a name for each lane.
        oe_declared_absent: whether `oe_n=False` was given.
    """

    def __init__(
        self,
        entity: HierarchyObject,
        prefix: str | None = None,
        *,
        clk: Pin = None,
        le: Pin = None,
        oe_n: Pin = None,
        sdi: Pin = None,
        sdo: Pin = None,
        addr: Pin = None,
        panel: "PanelConfig | None" = None,
    ) -> None:
        if not isinstance(entity, HierarchyObject):
            raise LedsinkError(f"{entity!r} is not a module: give the one that has the pins, usually dut")
        super().__init__(entity, prefix, signals=[])
        self.entity = entity
        self.path = f"{entity._path}.{prefix}" if prefix else entity._path
        self.stem = prefix or ""
        if prefix and not prefix.endswith(("_", ".")):
            self.stem += "_"
        given = {"clk": clk, "le": le, "oe_n": oe_n, "sdi": sdi, "sdo": sdo, "addr": addr}
        self.wires = self._connect(given, panel)
        self.is_address_given = addr is not None
        self.oe_declared_absent = oe_n is False
        self._check_widths()
        names = [wire.name for wire in self.wires["sdi"]]
        self.lanes = tuple(name if names.count(name) == 1 else f"{name}#{lane}" for lane, name in enumerate(names))
        # What cocotb-bus's capture() and sample() read.
        self._signals = {wire.signal._name: wire.signal for wires in self.wires.values() for wire in wires}

    def __str__(self) -> str:
        return ", ".join(f"{pin}={_describe(wires)}" for pin, wires in self.wires.items())

    def _connect(self, given: dict[str, Pin], panel: "PanelConfig | None") -> dict[str, tuple[Wire, ...]]:
        wires = {
            pin: () if spec is False else tuple(resolve(self.entity, spec))
            for pin, spec in given.items()
            if spec is not None
        }
        if len(wires) < len(PINS):
            found, notes = discover(self.entity, self.stem, wires, panel)
            wires |= found
            for note in notes:
                logging.getLogger(f"cocotb.{self.path}").warning(note)
        return {pin: wires[pin] for pin in PINS}

    def _check_widths(self) -> None:
        for pin, wires in self.wires.items():
            if not wires and pin in ("clk", "le", "sdi"):
                raise LedsinkError(f"{pin} cannot be left out: give {pin}=dut.NAME")
            limit = 1 if pin in _ONE_BIT else MAX_LANES
            if len(wires) > limit:
                raise LedsinkError(
                    f"{pin} takes at most {limit} bit(s), and {_describe(wires)} has {len(wires)}: "
                    f'select bits, as in {pin}="{wires[0].name}"'
                )
        if len(self.wires["sdo"]) > len(self.wires["sdi"]):
            raise LedsinkError("sdo has more bits than sdi: give one for each lane, or for the first few lanes")


def as_bus(
    design: HierarchyObject | LedBus, prefix: str | None, pins: dict[str, Pin], panel: "PanelConfig | None" = None
) -> LedBus:
    """The bus that an attachment's first arguments stand for. With `panel`, its address must fit that panel."""
    if unknown := [name for name in pins if name not in PINS]:
        raise LedsinkError(f"{unknown[0]} is neither an option nor a pin; the pins are {', '.join(PINS)}")
    if isinstance(design, LedBus) and (prefix or pins):
        raise LedsinkError("a LedBus already names its pins: give the prefix and the pins to LedBus()")
    bus = design if isinstance(design, LedBus) else LedBus(design, prefix, panel=panel, **pins)
    if panel:
        address = bus.wires["addr"]
        check_address(panel, len(address), _describe(address), is_given=bus.is_address_given)
    return bus


def _describe(wires: Sequence[Wire]) -> str:
    is_one_bus = len(wires) > 1 and len({(wire.signal, wire.inverted) for wire in wires}) == 1
    if is_one_bus and len(wires) == len(wires[0].signal):
        return _marked(wires[0], wires[0].signal._name)
    return "/".join(_marked(wire, wire.name) for wire in wires) or "none"


def _marked(wire: Wire, name: str) -> str:
    return f"!{name}" if wire.inverted else name
