"""The places where a panel's pins could be, and how near a candidate is to one. Only names count here."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from ledsink.chooser.candidates import ROLES_OF_A_CONNECTOR, Candidate, Place, find_candidates
from ledsink.chooser.names import is_foreign, names_a_panel, read_name
from ledsink.traces.pins import NEEDED_ROLES, Wires
from ledsink.traces.trace import Signal

_TELLING_ROLES = (*NEEDED_ROLES, "oe")  # a design has many an `addr`
_MOST_CONNECTORS = 8
_MOST_CANDIDATES = 16


class Distance(IntEnum):
    """How far a candidate is from a connector."""

    OWN = 0
    BESIDE = 1  # in its scope, under another label or under another name
    FAR = 2
    FOREIGN = 3  # named for something else


class _Standing(NamedTuple):
    """What speaks for a place. More is better."""

    given: int
    roles: int
    outerness: tuple[int, ...]
    label: int
    has_no_tail: bool

    @property
    def placing(self) -> tuple[tuple[int, ...], int, bool]:
        return self.outerness, self.label, self.has_no_tail

    def beats(self, other: "_Standing") -> bool:
        if self.given != other.given:
            return self.given > other.given
        if self.roles >= ROLES_OF_A_CONNECTOR and other.roles <= 1:
            return True
        is_as_well_placed = self.placing >= other.placing
        return self != other and self.roles >= other.roles and is_as_well_placed


class Layout:
    """A design's candidates for the roles that the user has not `given`."""

    def __init__(self, signals: Sequence[Signal], given: Mapping[str, Wires]) -> None:
        self.given = given
        self._signals = signals
        self._taken = {wire.bit.net for wires in given.values() for wire in wires}
        self._at: dict[Place, list[Candidate]] = defaultdict(list)
        self._candidates = find_candidates(signals)
        for candidate in self._candidates:
            if not candidate.is_far_fetched:
                self._at[candidate.place].append(candidate)

    def connectors(self) -> list[Place]:
        """The places with a latch, or with all but a latch, that no other place beats, the likeliest first."""
        standings = {place: self._standing(place) for place in self._possible_homes()}
        kinds = set(standings.values())
        unbeaten = {kind for kind in kinds if not any(other.beats(kind) for other in kinds)}
        places = [place for place, standing in standings.items() if standing in unbeaten]
        places.sort(key=standings.__getitem__, reverse=True)
        by_nets: dict[object, Place] = {}
        for place in places:
            by_nets.setdefault(frozenset(candidate.nets for candidate in self._at[place]), place)
        return list(by_nets.values())[:_MOST_CONNECTORS]

    def candidates(self, role: str, home: Place) -> dict[Candidate, Distance]:
        """The candidates for a role, nearest first. Of several names for the same nets only the best is kept."""
        visible = {signal.net for signal in self._signals if signal.scope == home.scope}
        latches = self._latches(home)
        distances = {
            candidate: self._distance(candidate, home, visible, latches)
            for candidate in self._candidates
            if candidate.role == role and self._taken.isdisjoint(candidate.nets)
            if candidate.place.scope == home.scope or not candidate.is_far_fetched
        }
        by_nets: dict[tuple[int, ...], Candidate] = {}
        for candidate in sorted(distances, key=lambda each: (distances[each], each.place.depth, each.is_vague)):
            by_nets.setdefault(candidate.nets, candidate)
        return {candidate: distances[candidate] for candidate in list(by_nets.values())[:_MOST_CANDIDATES]}

    def signals_near(self, home: Place) -> list[Signal]:
        """The signals of a connector's scope, whatever their names. Those that have its label come first."""
        near = {signal.net: signal for signal in reversed(self._signals) if signal.scope == home.scope}
        ordered = [signal for signal in self._signals if near.get(signal.net) is signal]
        return sorted(ordered, key=lambda signal: not has_label(signal.name, home))

    def _possible_homes(self) -> list[Place]:
        if "le" not in self.given:
            places = [place for place in self._at if self._latches(place) or self._lacks_only_a_latch(place)]
            return places or [self._fullest_scope()]
        # The user's latch rules out the connectors that have another.
        named = [place for place in self._at if self._given_at(place)]
        scopes = [wire.scope for role in NEEDED_ROLES for wire in self.given.get(role, ())] or [""]
        return named or [Place(scope) for scope in scopes]

    def _lacks_only_a_latch(self, place: Place) -> bool:
        roles = {each.role for each in self._at[place]}
        return roles >= {"clk", "sdi", "oe"} and len(self._telling_roles(place)) > 1

    def _fullest_scope(self) -> Place:
        """With no latch to go by: the place of the most roles, else the outermost scope that could hold the pins."""
        given = [wire.scope for wires in self.given.values() for wire in wires]
        if given:
            return Place(given[0])
        named = [place for place in self._at if self._standing(place).roles > 1]
        if named:
            return max(named, key=self._standing)
        bits: dict[Place, int] = defaultdict(int)
        for signal in self._signals:
            bits[Place(signal.scope)] += signal.width
        return min(bits, key=lambda place: (bits[place] < len(NEEDED_ROLES), place.depth), default=Place(""))

    def _latches(self, place: Place) -> set[int]:
        latches = {each.nets[0] for each in self._at.get(place, ()) if each.role == "le"}
        return latches & self._taken if "le" in self.given else latches - self._taken

    def _given_at(self, place: Place) -> int:
        """How many of the given pins have their usual names here."""
        return sum(
            any(each.role == role and wires[0].bit.net in each.nets for each in self._at.get(place, ()))
            for role, wires in self.given.items()
            if wires
        )

    def _standing(self, place: Place) -> _Standing:
        roles = self._telling_roles(place)
        return _Standing(
            given=self._given_at(place),
            roles=len(roles),
            outerness=tuple(-levels for levels in place.depth),
            label=_worth_of_label(place.label),
            has_no_tail=not place.tail,
        )

    def _telling_roles(self, place: Place) -> set[str]:
        """A vague word counts only where its label backs it up, as in `hub75_data`, or all the other pins do."""
        candidates = [each for each in self._at.get(place, ()) if each.role in _TELLING_ROLES]
        clear = {each.role for each in candidates if not each.is_vague}
        is_backed = names_a_panel(place.label) or len(clear) >= ROLES_OF_A_CONNECTOR
        return {each.role for each in candidates} if is_backed else clear

    def _distance(self, candidate: Candidate, home: Place, visible: set[int], latches: set[int]) -> Distance:
        place = candidate.place
        if place == home:
            return Distance.OWN
        is_connector = not place.is_bare and len(self._telling_roles(place)) >= ROLES_OF_A_CONNECTOR
        if is_connector and latches & self._latches(place):  # the same connector, further in
            return Distance.BESIDE
        if _is_named_for_something_else(candidate, home):
            return Distance.FOREIGN
        if place.scope != home.scope:
            return Distance.BESIDE if visible.issuperset(candidate.nets) else Distance.FAR
        if candidate.is_far_fetched:
            return Distance.FAR
        if is_connector and any(each.role == "le" for each in self._at[place]):
            return Distance.FOREIGN
        if names_a_panel(place.label):
            return Distance.OWN if home.is_bare and not place.tail else Distance.BESIDE
        is_related = not place.label or (bool(home.label) and place.label.startswith(home.label))
        is_a_sentence = place.label.count("_") > 1  # as `is_waiting_for_clock` is
        is_needed = candidate.role in NEEDED_ROLES and not is_a_sentence
        return Distance.BESIDE if is_related or is_needed else Distance.FAR


def _worth_of_label(label: str) -> int:
    if names_a_panel(label):
        return 1
    return -1 if is_foreign(label) else 0


def _is_named_for_something_else(candidate: Candidate, home: Place) -> bool:
    """By its label, as `ram_addr` is, or by the instance that it is in."""
    place = candidate.place
    instances = []
    if place.scope != home.scope and not home.scope.startswith(place.scope):
        instances.append(place.scope.rpartition(".")[2])
    if place.path != home.path and place.depth >= home.depth:
        instances.append(place.path.rpartition("/")[2])
    tail = "" if place.tail == "w" else place.tail  # a wire, where `w_addr` is for writing
    is_a_row_drivers = place.label == "row" and candidate.role != "addr"
    return is_a_row_drivers or any(map(is_foreign, [place.label, tail, *instances]))


def has_label(name: str, home: Place) -> bool:
    """Whether a name starts with a connector's label."""
    return bool(home.label) and read_name(name).words.startswith(f"{home.label}_")
