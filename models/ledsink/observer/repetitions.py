"""Where the rows and the pulses' lengths repeat, whatever the data does."""

from typing import NamedTuple

import numpy as np

from ledsink.check.edges import Rows, distinct
from ledsink.check.ledger import Times
from ledsink.check.timeline import Flags, changes
from ledsink.observer.pulses import Pulses, visit_starts

# Pulses count as equally long within this share. It covers the jitter of a controller that runs in software.
LENGTH_TOLERANCE = 0.1
# Now and then it is further off, as when an interrupt comes. That does not end a repetition.
_STRAY_TOLERANCE = 0.35
_MOST_STRAYS = 0.1
# Where to look for a pulse that repeats. One of these lies outside any start-up, glitch or change of mode.
_PLACES_TO_LOOK = (0.0, 0.125, 0.25, 0.5, 0.75)
_MOST_PERIODS_TRIED = 400
# A period that repeats this often is no coincidence, however little of the run it covers.
_REPEATS_BEYOND_DOUBT = 4


class Repetition(NamedTuple):
    """Pulses `start` up to `stop` repeat every `period` pulses, and do so without a flaw from `steady`."""

    start: int
    steady: int
    stop: int
    period: int

    @property
    def length(self) -> int:
        return self.stop - self.start

    @property
    def steady_length(self) -> int:
        return self.stop - self.steady

    @property
    def is_seen_twice(self) -> bool:
        return self.steady_length >= 2 * self.period

    @property
    def repeats_often(self) -> bool:
        return self.length >= _REPEATS_BEYOND_DOUBT * self.period

    def whole_periods(self, pulses: Pulses) -> Pulses:
        """[repeat, pulse]: the steady part, less what its start has over."""
        repeats = self.steady_length // self.period
        return pulses[self.stop - repeats * self.period : self.stop].reshape(repeats, self.period)

    def moved(self, by: int) -> "Repetition":
        return Repetition(self.start + by, self.steady + by, self.stop + by, self.period)


def are_equally_long(one: Times, other: Times, slack: int, tolerance: float = LENGTH_TOLERANCE) -> Flags:
    """`slack` is what sampling may add to a difference."""
    are_equal: Flags = np.abs(one - other) <= tolerance * np.maximum(one, other) + slack
    return are_equal


def find_repetitions(pulses: Pulses, slack: int, *, is_scanned: bool) -> list[Repetition]:
    """In order of time. There are several where the brightness or the way of scanning changes.

    With `is_scanned`, a period must have more than one row.
    """
    found = _Search(pulses, slack, is_scanned).best()
    if found is None:
        return []
    repetitions = [found]
    for start, stop in ((0, found.start), (found.stop, len(pulses))):
        if stop - start >= 2 * found.period:
            others = find_repetitions(pulses[start:stop], slack, is_scanned=is_scanned)
            repetitions += [other.moved(start) for other in others if other.is_seen_twice]
    return sorted(repetitions)


class _Search:
    def __init__(self, pulses: Pulses, slack: int, is_scanned: bool) -> None:
        self._addr = np.ascontiguousarray(pulses["addr"])
        self._lit = np.ascontiguousarray(pulses["lit"])
        self._data = np.ascontiguousarray(pulses["data"])
        self._slack = slack
        self._visits = visit_starts(pulses)
        self._rows = len(distinct(self._addr))
        # A period begins with a visit. With one row, any pulse may begin it.
        self._beginnings = self._visits if is_scanned or self._rows > 1 else np.arange(len(pulses))

    def best(self) -> Repetition | None:
        """The period that explains the most pulses, and of such the shortest."""
        best = often = None
        for period in self._periods():
            found = self._try(period)
            if found is None:
                continue
            if best is None or self._is_better(found, best):
                best = found
            if often is None and found.repeats_often and period > self._rows:
                often = found
            if len(self._lit) - best.steady_length < self._rows:
                break
        # A long period that was seen only once is more likely many frames with one interruption.
        return often if best and often and not best.is_seen_twice else best

    def _is_better(self, longer: Repetition, best: Repetition) -> bool:
        margin = self._rows // 2
        if longer.length > best.length + margin:
            return True
        # What were flaws to the shorter period may be part of the longer one.
        has_fewer_flaws = longer.is_seen_twice and longer.steady_length > best.steady_length + longer.period // 2
        return has_fewer_flaws and longer.length >= best.length - margin

    def _periods(self) -> list[int]:
        beginnings = self._beginnings
        if len(beginnings) < 2:
            return []
        distances = []
        # The first visit may be cut, so the search starts at the second.
        for anchor in {beginnings[1 + int(place * (len(beginnings) - 1))] for place in _PLACES_TO_LOOK}:
            is_like = self._addr[beginnings] == self._addr[anchor]
            is_like &= are_equally_long(self._lit[beginnings], self._lit[anchor], self._slack)
            distances.append(np.abs(beginnings[is_like] - anchor))
        periods = distinct(*distances)[1:]
        if len(periods) > _MOST_PERIODS_TRIED:
            periods = np.array([period for period in periods.tolist() if self._may_repeat(period)], np.intp)
        chosen: list[int] = periods[:_MOST_PERIODS_TRIED].tolist()
        return chosen

    def _may_repeat(self, period: int) -> bool:
        """A quick look at pulses all over the run, for long runs with many candidates."""
        places = np.linspace(0, len(self._lit) - period - 1, 64).astype(np.intp)
        return bool(self._match(places, places + period).mean() > 0.9)

    def _match(self, these: slice | Rows, those: slice | Rows, tolerance: float = LENGTH_TOLERANCE) -> Flags:
        same_row: Flags = self._addr[these] == self._addr[those]
        return same_row & are_equally_long(self._lit[these], self._lit[those], self._slack, tolerance)

    def _try(self, period: int) -> Repetition | None:
        matches = self._match(slice(None, -period), slice(period, None))
        strays = self._match(slice(None, -period), slice(period, None), _STRAY_TOLERANCE) & ~matches
        strays &= self._data[:-period] == self._data[period:]  # or it may be another plane
        if strays.mean() <= _MOST_STRAYS and not (strays[1:] & strays[:-1]).any():
            matches |= strays
        starts, stops = (changes(np.concatenate(([False], matches, [False]))) - 1).reshape(-1, 2).T
        if not len(starts):
            return None
        is_whole = stops - starts >= period
        if is_whole.any():
            found = self._join(starts[is_whole].tolist(), (stops[is_whole] + period).tolist(), period)
        else:
            longest = (stops - starts).argmax()
            found = Repetition(int(starts[longest]), int(starts[longest]), int(stops[longest]) + period, period)
            if not self._overlap_convinces(found):
                return None
        is_most_of_the_run = found.length >= 0.75 * len(self._lit)
        covers_the_rows = len(distinct(self._addr[found.stop - period : found.stop])) == self._rows
        is_plausible = found.is_seen_twice and (covers_the_rows or 2 * found.length >= len(self._lit))
        return found if is_most_of_the_run or found.repeats_often or is_plausible else None

    def _join(self, starts: list[int], stops: list[int], period: int) -> Repetition:
        """The longest chain of flawless runs of one pattern that have less than a pass between them."""
        total = np.concatenate(([0], self._lit.cumsum()))
        longest = chain = Repetition(starts[0], starts[0], stops[0], period)
        for start, stop in zip(starts[1:], stops[1:], strict=True):
            before = total[chain.stop] - total[chain.stop - period]
            after = total[start + period] - total[start]
            is_same = abs(after - before) <= LENGTH_TOLERANCE / 2 * before + self._slack
            goes_on = is_same and start - chain.stop < self._rows
            chain = Repetition(chain.start if goes_on else start, start, stop, period)
            if chain.length >= longest.length:
                longest = chain
        return longest

    def _overlap_convinces(self, found: Repetition) -> bool:
        """For a period that has only begun again: one pass needs a whole visit as proof, and more need a whole pass."""

        def visits_between(start: int, stop: int) -> int:
            return int(self._visits.searchsorted(stop) - self._visits.searchsorted(start))

        again = visits_between(found.start + found.period, found.stop)
        if self._rows == 1:
            return found.length - found.period > 2
        return again >= (2 if visits_between(found.start, found.start + found.period) <= self._rows else self._rows)
