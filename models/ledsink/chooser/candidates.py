"""Groups signals by their names into candidates for each pin: R1 to B2 into lanes, A to E into an address."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ledsink.chooser.names import BLUE, GREEN, Direction, Meaning, read_name
from ledsink.traces.pins import SINGLE_ROLES, Wires, wires_of
from ledsink.traces.trace import Signal

ROLES_OF_A_CONNECTOR = 3  # so many roles under one label are no accident
MAX_BINARY_LINES = 5  # HUB75's A to E

_WIDEST_BUS = 1024


class Place(NamedTuple):
    """Where signals are. Those of one connector share their scope, a probe's path, and their names' other words."""

    scope: str
    path: str = ""
    label: str = ""
    tail: str = ""

    @property
    def is_bare(self) -> bool:
        return not self.label and not self.tail

    @property
    def depth(self) -> tuple[int, int]:
        """How many levels its scope has, and how many its path."""
        scope_levels = len(self.scope.split(".")) if self.scope else 0
        path_levels = len(self.path.split("/")) if self.path else 0
        return scope_levels, path_levels


@dataclass(frozen=True)
class Candidate:
    """Signals that could together fill a role, lowest lane or line first."""

    role: str
    place: Place
    signals: tuple[Signal, ...]
    is_vague: bool = False
    direction: Direction = Direction.UNSTATED
    is_far_fetched: bool = False  # like `row_active`: enough to raise a doubt, but never to be taken
    is_interleaved: bool = False  # buses r, g and b hold one bit for each part of the panel

    @property
    def width(self) -> int:
        return sum(signal.width for signal in self.signals)

    @property
    def nets(self) -> tuple[int, ...]:
        return tuple(signal.net for signal in self.signals)

    @cached_property
    def wires(self) -> Wires:
        buses = [wires_of(signal) for signal in self.signals]
        if self.is_interleaved:
            buses = list(zip(*buses, strict=True))
        return tuple(wire for bus in buses for wire in bus)


class _Group(NamedTuple):
    role: str
    family: str
    place: Place
    direction: Direction
    is_far_fetched: bool = False


class _Member(NamedTuple):
    signal: Signal
    meaning: Meaning
    copy: int

    @property
    def slot(self) -> tuple[int, int, int]:
        """Its place in the order of lanes. `sdi` and `sdi0` want the same one."""
        lowest_bit = self.signal.indices[0] if self.signal.indices else 0
        return max(self.meaning.number, 0), lowest_bit, self.meaning.colour


def find_candidates(signals: Sequence[Signal]) -> list[Candidate]:
    """Every way in which the signals' names suggest a role."""
    groups = _groups(signals)
    candidates: list[Candidate] = []
    for group, members in groups.items():
        if group.family == "colour":
            members = _colours(members, groups.get(group._replace(role="addr", family="letter"), []))
        for edition in _editions(members):
            candidates += _candidates(group, edition)
    return list(dict.fromkeys(candidates))


def _groups(signals: Sequence[Signal]) -> dict[_Group, list[_Member]]:
    members: list[tuple[_Group, _Member]] = []
    roles_at: dict[Place, set[str]] = defaultdict(set)
    for signal in dict.fromkeys(signals):
        name = read_name(signal.name)
        for meaning in name.meanings if signal.width <= _WIDEST_BUS else ():
            place = Place(signal.scope, name.path, meaning.label, meaning.tail)
            group = _Group(meaning.role, meaning.family, place, name.direction)
            members.append((group, _Member(signal, meaning, name.copy)))
            roles_at[place].add(meaning.role)
    groups: dict[_Group, list[_Member]] = defaultdict(list)
    for group, member in sorted(members, key=lambda each: (each[1].slot, each[1].copy)):
        is_backed = len(roles_at[group.place]) >= ROLES_OF_A_CONNECTOR  # as `clk_left` is by `lat_left` and more
        groups[group._replace(is_far_fetched=member.meaning.is_far_fetched and not is_backed)].append(member)
    return groups


def _colours(members: list[_Member], letters: list[_Member]) -> list[_Member]:
    """B is blue only beside a G with the same number, and not where it is the one B between an A and a C."""
    greens = {member.meaning.number for member in members if member.meaning.colour == GREEN}
    has_a_b_and_c = sorted(member.meaning.number for member in letters)[:3] == [0, 1, 2]
    lines = {member.signal for member in letters} if has_a_b_and_c else set()
    return [
        member
        for member in members
        if member.meaning.colour != BLUE or (member.meaning.number in greens and member.signal not in lines)
    ]


def _editions(members: list[_Member]) -> Iterator[list[_Member]]:
    """Amaranth's `sdi$7` is no further lane, but another `sdi`. The first edition has the first of each name."""
    copies: dict[object, list[_Member]] = defaultdict(list)
    for member in members:
        written = member.signal.name.removesuffix(f"${member.copy}")
        copies[written, member.slot].append(member)
    for edition in range(max(map(len, copies.values()), default=0)):
        yield [each[min(edition, len(each) - 1)] for each in copies.values()]


def _candidates(group: _Group, members: list[_Member]) -> Iterator[Candidate]:
    def candidate(chosen: Sequence[_Member], *, is_vague: bool, is_interleaved: bool = False) -> Candidate:
        signals = tuple(member.signal for member in chosen)
        is_one_line = group.role == "addr" and len(signals) == 1 and signals[0].width == 1  # more often a register's
        return Candidate(
            group.role,
            group.place,
            signals,
            is_vague or is_one_line,
            group.direction,
            group.is_far_fetched,
            is_interleaved,
        )

    is_vague = group.family == "vague"
    single_bits = [member for member in members if member.signal.width == 1]
    if group.role in SINGLE_ROLES:
        yield from (candidate([member], is_vague=is_vague) for member in single_bits)
        return
    if group.family == "letter":
        buses = [member for member in members if member.signal.width > 1]
        if len(buses) == 1 and read_name(buses[0].signal.name).words in ("a", f"{group.place.label}_a"):
            yield candidate(buses, is_vague=True)
        # B with no A is a colour, and E with no D is something else.
        letters = {member.meaning.number for member in single_bits}
        members = [member for member in single_bits if letters >= set(range(member.meaning.number))]
    if group.family == "numbered":
        members = single_bits
    if group.family == "colour":
        is_vague = len(members) == 1

    if len({member.slot for member in members}) < len(members):  # rivals for one lane, so each stands alone
        yield from (candidate([member], is_vague=is_vague) for member in members)
    elif members:
        shapes = {(member.meaning.number, member.signal.width) for member in members}
        yield candidate(members, is_vague=is_vague, is_interleaved=group.family == "colour" and len(shapes) == 1)
