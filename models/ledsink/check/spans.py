"""Pairing edges into the intervals that timing rules measure, across batch boundaries."""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ledsink.check.edges import Changes, Edges, Rows
from ledsink.check.ledger import Times

_NONE = np.zeros(0, dtype=np.int64)


class Spans(NamedTuple):
    """Intervals in order of time. `gap` places each: gap n lies between the nth CLK rise of the run and the next."""

    starts: Times = _NONE
    ends: Times = _NONE
    gap: Times = _NONE

    def where(self, chosen: NDArray[Any]) -> Self:
        return type(self)(self.starts[chosen], self.ends[chosen], self.gap[chosen])

    def then(self, later: Self) -> Self:
        return type(self)(*(np.concatenate(pair) for pair in zip(self, later, strict=True)))


class SetupAndHold:
    """For one kind of edge: from the last one in each gap to the next rise, and from each rise to the first one."""

    def __init__(self) -> None:
        self._waiting: Times = _NONE

    def spans(self, edges: Edges, times: Times, gaps: Rows) -> tuple[Spans, Spans]:
        """`gaps` counts the batch's rises before each edge. Returns the setups and the holds."""
        carried = len(self._waiting)
        if carried:
            times = np.concatenate((self._waiting, times))
            gaps = np.concatenate(([0], gaps))
        if not len(times):
            return Spans(), Spans()
        is_boundary = np.ones(len(times) + 1, dtype=bool)
        np.not_equal(gaps[1:], gaps[:-1], out=is_boundary[1:-1])
        boundaries = np.flatnonzero(is_boundary)
        firsts = boundaries[:-1]
        lasts = boundaries[1:] - 1

        awaits_rise = gaps[-1] == len(edges.rises)
        self._waiting = times[-1:].copy() if awaits_rise else _NONE
        if awaits_rise:
            lasts = lasts[:-1]
        # A carried edge has had its hold measured, and before the first rise there is none to measure.
        if gaps[0] == 0 and (carried or edges.last_rise is None):
            firsts = firsts[1:]

        setup_gaps = gaps.take(lasts)
        hold_gaps = gaps.take(firsts)
        gap_starts = np.concatenate(([edges.last_rise or 0], edges.rises))
        return (
            Spans(times.take(lasts), edges.rises.take(setup_gaps), setup_gaps + edges.clocks_before),
            Spans(gap_starts.take(hold_gaps), times.take(firsts), hold_gaps + edges.clocks_before),
        )


class PulseFinder:
    """Finds pulses at one level that have a clean edge at both ends."""

    def __init__(self, level: int) -> None:
        self._level = level
        self._open_since: int | None = None

    def find(self, changes: Changes) -> tuple[Times, Times, Rows]:
        """The start and end of each pulse, and the index of the change that ends it."""
        if not len(changes.times):
            return _NONE, _NONE, _NONE
        opens = changes.to(self._level)
        was_open = np.concatenate(([self._open_since is not None], opens[:-1]))
        closing = np.flatnonzero(was_open & (changes.after == 1 - self._level))
        starts = changes.times.take(closing - 1)
        if self._open_since is not None and len(closing) and closing[0] == 0:
            starts[0] = self._open_since
        self._open_since = int(changes.times[-1]) if opens[-1] else None
        return starts, changes.times.take(closing), closing
