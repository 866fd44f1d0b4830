"""Puts a design's signals to the chooser of pins that `ledsink check` also uses."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from cocotb.handle import ArrayObject, HierarchyObject, ValueObjectBase

from cocotbext.ledsink.internals import child_names
from cocotbext.ledsink.pins import Wire, find, resolve
from ledsink.chooser.by_name import choose_by_name, could_be_a_pin
from ledsink.errors import LedsinkError
from ledsink.samples import MAX_LANES

if TYPE_CHECKING:
    from ledsink.panel import PanelConfig


def discover(
    entity: HierarchyObject, stem: str, given: Mapping[str, Sequence[Wire]], panel: "PanelConfig | None"
) -> tuple[dict[str, tuple[Wire, ...]], list[str]]:
    """The wires of the pins that are not `given`, and notes on the choice. A stem may lead into a scope: "u.led_"."""
    path, _, prefix = stem.rpartition(".")
    scope = find(entity, path) if path else entity
    if not isinstance(scope, HierarchyObject):
        raise LedsinkError(f"{entity._path} has no scope named {path!r}; check the prefix")
    named = {name: _wires_of(scope, name) for name in child_names(scope) if could_be_a_pin(name, prefix)}
    signals = {name: wires for name, wires in named.items() if wires}
    taken = {
        pin: [name for name, own in signals.items() if any(own[0].signal is wire.signal for wire in wires)]
        for pin, wires in given.items()
    }
    widths = {name: len(wires) for name, wires in signals.items()}
    bits, notes = choose_by_name(widths, owner=scope._path, prefix=prefix, given=taken, panel=panel)
    return {pin: tuple(signals[name][position] for name, position in own) for pin, own in bits.items()}, notes


def _wires_of(scope: HierarchyObject, name: str) -> list[Wire]:
    """No wires for what cannot be a pin: a scope, a parameter, a memory or a real number."""
    try:
        handle = find(scope, name)
        if not isinstance(handle, ValueObjectBase) or handle.is_const:
            return []
        return [] if isinstance(handle, ArrayObject) and len(handle) > MAX_LANES else list(resolve(scope, handle))
    except (LedsinkError, NotImplementedError):
        return []
