"""A driver's pin, or group of pins, as bits of the design's signals."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import cocotb
from cocotb.handle import (
    ArrayObject,
    EnumObject,
    HierarchyObject,
    IntegerObject,
    LogicArrayObject,
    LogicObject,
    PackedObject,
    SimHandleBase,
)
from cocotb.simtime import get_sim_time

from ledsink.errors import LedsinkError
from ledsink.traces.trace import split_indices

Signal: TypeAlias = LogicObject | LogicArrayObject | PackedObject[Any] | IntegerObject | EnumObject
PinSpec: TypeAlias = "SimHandleBase | str | Inverted | Sequence[PinSpec]"

_OPPOSITE = str.maketrans("01", "10")

# A write shows only later in its time step, so writes to different bits of one vector have to be merged here.
_written: dict[Signal, tuple[int, list[str]]] = {}


@dataclass(frozen=True)
class Inverted:
    """Marks signals that reach the driver through an inverter, as in `oe_n=Inverted(dut.enable)`."""

    signals: PinSpec


class Wire(NamedTuple):
    """One bit of a signal. `position` counts from the left of `read(signal)`."""

    signal: Signal
    position: int
    inverted: bool
    name: str


def read(signal: Signal) -> str:
    """A signal's present value, one character for each bit."""
    value = signal.get()
    if isinstance(value, int):
        width = len(signal)
        unsigned = value % (1 << width)
        return f"{unsigned:0{width}b}"
    return str(value)


def write(wires: Sequence[Wire], levels: str) -> None:
    """Drive each wire with its character of `levels`, as the driver should see it: 0, 1, X or Z."""
    now = get_sim_time("step")
    for wire, level in zip(wires, levels, strict=True):
        time, bits = _written.get(wire.signal, (None, []))
        if time != now:
            bits = list(read(wire.signal))
            _written[wire.signal] = (now, bits)
        bits[wire.position] = level.translate(_OPPOSITE) if wire.inverted else level
    for signal in dict.fromkeys(wire.signal for wire in wires):
        text = "".join(_written[signal][1])
        if isinstance(signal, IntegerObject | EnumObject):
            signal.value = int(re.sub("[^1]", "0", text), 2)
        else:
            signal.value = text


def find(scope: HierarchyObject, path: str) -> SimHandleBase | None:
    """The object at a dotted path, if there is one."""
    found: SimHandleBase | None = scope
    for name in path.split("."):
        found = found._get(name) if isinstance(found, HierarchyObject) else None
    return found


def resolve(scope: HierarchyObject, spec: PinSpec, inverted: bool = False) -> Iterator[Wire]:
    """The wires that `spec` stands for, lowest bit first."""
    if isinstance(spec, Inverted):
        yield from resolve(scope, spec.signals, not inverted)
    elif isinstance(spec, str):
        text = spec.strip()
        is_marked = text.startswith("!")
        yield from _named(scope, text.removeprefix("!").strip(), inverted != is_marked)
    elif isinstance(spec, ArrayObject):
        yield from resolve(scope, [spec[index] for index in sorted(spec.range)], inverted)
    elif isinstance(spec, SimHandleBase):
        yield from _bit_of_vector(spec, inverted) or _whole(spec, inverted)
    elif isinstance(spec, Sequence):
        for item in spec:
            yield from resolve(scope, item, inverted)
    else:
        raise LedsinkError(f"{spec!r} is not a signal: give a handle such as dut.clk, its name, or a list of those")


def _named(scope: HierarchyObject, name: str, inverted: bool) -> list[Wire]:
    path, indices = split_indices(name)
    handle = find(scope, path)
    if handle is None:
        raise LedsinkError(f"{scope._path} has no signal named {name!r}; check its spelling and letter case")
    if indices is None:
        return list(resolve(scope, handle, inverted))
    if not isinstance(handle, LogicArrayObject | PackedObject | ArrayObject):
        raise LedsinkError(f"{handle._path} is not a vector; leave out the index in {name!r}")
    if indices[0] not in handle.range or indices[-1] not in handle.range:
        raise LedsinkError(f"{name!r} is outside {handle._path}[{handle.left}:{handle.right}]")
    if isinstance(handle, ArrayObject):
        return list(resolve(scope, [handle[index] for index in indices], inverted))
    return [Wire(handle, handle.range.index(index), inverted, f"{handle._name}[{index}]") for index in indices]


def _bit_of_vector(handle: SimHandleBase, inverted: bool) -> list[Wire]:
    """For `dut.gpio[3]`, watch the whole vector: not every simulator reports changes of one bit."""
    top = cocotb.top
    name = handle._path.removeprefix(f"{top._path}.")
    path, indices = split_indices(name)
    if not (indices and isinstance(top, HierarchyObject) and isinstance(handle, LogicObject)):
        return []
    is_vector = isinstance(find(top, path), LogicArrayObject | PackedObject)
    return _named(top, name, inverted) if is_vector else []


def _whole(handle: SimHandleBase, inverted: bool) -> list[Wire]:
    if not isinstance(handle, LogicObject | LogicArrayObject | PackedObject | IntegerObject | EnumObject):
        raise LedsinkError(f"{handle._path} is not a logic signal, so it cannot be a driver's pin")
    width = len(handle)
    indices = list(handle.range) if isinstance(handle, LogicArrayObject | PackedObject) else []
    if len(indices) != width:
        indices = list(reversed(range(width)))
    names = [handle._name] if width == 1 else [f"{handle._name}[{index}]" for index in indices]
    return [Wire(handle, position, inverted, names[position]) for position in reversed(range(width))]
