"""Which signals of a trace are the panel's pins, and the `ROLE=NAME` text that says so."""

import shlex
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from ledsink.errors import LedsinkError, suggest
from ledsink.samples import MAX_LANES
from ledsink.traces.trace import Bit, Signal, split_indices

ROLES = ("clk", "le", "oe", "sdi", "sdo", "addr")
SINGLE_ROLES = ("clk", "le", "oe")
NEEDED_ROLES = ("clk", "le", "sdi")
_OTHER_SPELLINGS = {"oe_n": "oe"}
_MOST_NAMES_COMPARED = 5000
_LISTED = 24
_LONGEST_LISTED = 200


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
# Tells whether several choices of wires are one pin after all.
AreTwins = Callable[[Sequence[Wires]], bool]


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
    more = f" and {len(distinct) - _LISTED} more" if len(distinct) > _LISTED else ""
    shown = (name if len(name) <= _LONGEST_LISTED else f"...{name[-_LONGEST_LISTED:]}" for name in distinct[:_LISTED])
    return ", ".join(shown) + more


def wires_of(signal: Signal, indices: Iterable[int] | None = None) -> Wires:
    """The chosen bits of a signal, by default all of them."""
    if signal.indices is None:
        return (Wire(signal.scope, signal.name, Bit(signal.net)),)
    return tuple(
        Wire(signal.scope, f"{signal.name}[{index}]", Bit(signal.net, signal.indices.index(index)))
        for index in (signal.indices if indices is None else indices)
    )


def parse_pins(choices: Sequence[str], signals: Sequence[Signal], are_twins: AreTwins) -> dict[str, Wires]:
    """Resolve texts such as `oe=!tb.enable` and `sdi=R1,G1,rgb[2:0]`. `sdo=` says that there is no such pin."""
    given: dict[str, Wires] = {}
    for choice in choices:
        role, equals, names = (text.strip() for text in choice.partition("="))
        if not equals:
            raise LedsinkError(f"--pin {choice} is not ROLE=NAME; write it like --pin clk=tb.sclk")
        role = role.casefold()
        inverted = role.startswith("!")
        role = role.removeprefix("!")
        role = _OTHER_SPELLINGS.get(role, role)
        if role not in ROLES:
            raise LedsinkError(f"--pin has no role {role!r}; {suggest(role, ROLES)}")
        if not names and role in NEEDED_ROLES:
            raise LedsinkError(f"--pin {role}= needs a name: nothing can be checked without that pin")
        is_one_name = any(signal.name == names for signal in signals)  # a channel's name may hold a comma
        wires = given.get(role, ())
        listed = [names] if is_one_name else [name.strip() for name in names.split(",") if name.strip()]
        for name in listed:
            named = _resolve(role, name, signals, are_twins)
            wires += tuple(wire._replace(inverted=wire.inverted != inverted) for wire in named)
            check_width(role, len(wires))
        given[role] = wires
    return given


def _resolve(role: str, name: str, signals: Sequence[Signal], are_twins: AreTwins) -> Wires:
    matches = _named(name, signals)
    indices = None
    if not matches and name.startswith("!"):
        return tuple(wire._replace(inverted=True) for wire in _resolve(role, name.lstrip("! "), signals, are_twins))
    if not matches:
        bus, indices = split_indices(name)
        matches = _named(bus, signals)
    if not matches:
        names = list(dict.fromkeys(signal.name for signal in signals))
        cure = suggest(name.rpartition(".")[2], names[:_MOST_NAMES_COMPARED])
        if not cure.startswith("did you mean"):
            cure = f"it has {listing(signal.path for signal in signals) or 'none'}"
        raise LedsinkError(f"--pin {role}: the trace has no signal {name!r}; {cure}")

    by_path: dict[str, list[Signal]] = {}
    for signal in matches:
        by_path.setdefault(signal.path, []).append(signal)
    choices = {path: _select(role, name, pieces, indices) for path, pieces in by_path.items()}
    if not are_twins(list(choices.values())):
        raise LedsinkError(f"--pin {role}: {name} could be {listing(choices)}; give its scope too")
    return next(iter(choices.values()))


def _named(name: str, signals: Sequence[Signal]) -> list[Signal]:
    """By whole path, else by the end of a path; in the same letter case if there is one."""
    tail = f".{name}".casefold()
    loose = [signal for signal in signals if f".{signal.path}".casefold().endswith(tail)]
    whole = [signal for signal in loose if len(signal.path) == len(name)] or loose
    return [signal for signal in whole if signal.path.endswith(name)] or whole


def _select(role: str, name: str, pieces: Sequence[Signal], indices: range | None) -> Wires:
    """Bits of a bus, which some tools declare one bit at a time."""
    pieces = sorted(dict.fromkeys(pieces), key=lambda piece: piece.indices[0] if piece.indices else 0)
    if max(Counter(piece.indices for piece in pieces).values()) > 1:
        raise LedsinkError(f"--pin {role}: several signals are called {name}; rename one and save the trace again")
    check_width(role, sum(piece.width for piece in pieces) if indices is None else len(indices))
    if indices is None:
        return tuple(wire for piece in pieces for wire in wires_of(piece))
    wires: Wires = ()
    for index in indices:
        holder = next((piece for piece in pieces if index in (piece.indices or range(1))), None)
        if holder is None:
            ranges = listing(map(_declaration, pieces))
            raise LedsinkError(f"--pin {role}: there is no bit {index} in {ranges}")
        wires += wires_of(holder, [index])
    return wires


def _declaration(signal: Signal) -> str:
    return f"{signal.path}[{signal.indices[-1]}:{signal.indices[0]}]" if signal.indices else signal.path
