"""Which signals of a trace are the panel's pins, and how messages name them."""

import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from ledsink.errors import LedsinkError
from ledsink.samples import MAX_LANES
from ledsink.traces.trace import Bit, Signal, split_indices

ROLES = ("clk", "le", "oe", "sdi", "sdo", "addr")
SINGLE_ROLES = ("clk", "le", "oe")
NEEDED_ROLES = ("clk", "le", "sdi")

_MOST_LISTED = 24
_LONGEST_LISTED = 200  # characters


class Wire(NamedTuple):
    """One bit of a trace, as it is called there."""

    scope: str
    name: str
    bit: Bit
    inverted: bool = False

    def __str__(self) -> str:
        path = f"{self.scope}.{self.name}" if self.scope else self.name
        return f"!{path}" if self.inverted else path


Wires = tuple[Wire, ...]


@dataclass(frozen=True)
class Pins:
    """The wires of each role, lowest lane or address bit first. A role that was not recorded has none."""

    clk: Wires
    le: Wires
    oe: Wires
    sdi: Wires
    sdo: Wires
    addr: Wires
    oe_declared_absent: bool = False  # the user said that there is no OE

    def __post_init__(self) -> None:
        for role, wires in self.by_role().items():
            check_width(role, len(wires))
        if len(self.sdo) > len(self.sdi):
            raise LedsinkError(f"there are {len(self.sdo)} sdo pins for {len(self.sdi)} lanes; give one for each lane")

    def by_role(self) -> dict[str, Wires]:
        return {role: getattr(self, role) for role in ROLES}

    @property
    def lane_names(self) -> tuple[str, ...]:
        """A different name for each lane: the shortest that tells them apart."""
        for names in ([wire.name for wire in self.sdi], [str(wire) for wire in self.sdi]):
            if len(set(names)) == len(names):
                return tuple(names)
        return tuple(f"sdi[{lane}]" for lane in range(len(self.sdi)))

    def __str__(self) -> str:
        return " ".join(f"{role}={describe(wires)}" for role, wires in self.by_role().items() if wires)


class PinQuestion(LedsinkError):
    """Some pins are in doubt. `answer` is the best guess as `ROLE=NAME` texts; if it is not complete, NAME stays."""

    def __init__(self, problem: str, answer: Sequence[str] = (), *, is_complete: bool = True) -> None:
        self.answer = list(answer)
        self._problem = problem
        self._is_complete = is_complete
        self._flags = [word for choice in answer for word in ("--pin", choice)]
        super().__init__(f"{problem}; {'choose' if is_complete else 'name it'} with {shlex.join(self._flags)}")

    def with_command(self, command: Sequence[str]) -> str:
        """The question, ending in a whole command line. `command` is the words that were typed."""
        advice = "if this guess is right, run" if self._is_complete else "fill in each NAME, and run"
        return f"{self._problem}; {advice}: {shlex.join([*command, *self._flags])}"


def check_width(role: str, width: int) -> None:
    """Refuse more bits than a role can take."""
    if role in SINGLE_ROLES and width > 1:
        raise LedsinkError(f"{role} is one pin, not {width}; choose one, as in --pin {role}=NAME or {role}=BUS[0]")
    if width > MAX_LANES:
        raise LedsinkError(f"{role} has {width} bits, over the limit of {MAX_LANES}; choose some with --pin {role}=")


def describe(wires: Wires) -> str:
    """Wires as --pin takes them, with the bits of a bus as one range."""
    parts = []
    for bus, run in groupby(wires, key=lambda wire: split_indices(str(wire))[0]):
        names = [str(wire) for wire in run]
        numbers = [indices[0] for name in names if (indices := split_indices(name)[1])]
        is_range = len(numbers) > 1 and numbers == [*range(numbers[0], numbers[0] + len(names))]
        parts += [f"{bus}[{numbers[-1]}:{numbers[0]}]"] if is_range else names
    return ",".join(parts)


def listing(names: Iterable[str]) -> str:
    """Names for a message, and how many more there are."""
    distinct = list(dict.fromkeys(names))
    shown = ", ".join(map(_shortened, distinct[:_MOST_LISTED]))
    left_out = len(distinct) - _MOST_LISTED
    return f"{shown} and {left_out} more" if left_out > 0 else shown


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_LISTED else f"...{name[-_LONGEST_LISTED:]}"


def wires_of(signal: Signal, indices: Iterable[int] | None = None) -> Wires:
    """The chosen bits of a signal, by default all of them."""
    if signal.indices is None:
        return (Wire(signal.scope, signal.name, Bit(signal.net)),)
    return tuple(
        Wire(signal.scope, f"{signal.name}[{index}]", Bit(signal.net, signal.indices.index(index)))
        for index in (signal.indices if indices is None else indices)
    )
