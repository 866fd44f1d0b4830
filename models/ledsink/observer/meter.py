"""From what the pins ask of the outputs to when the outputs conduct."""

import numpy as np

from ledsink.check.edges import Rows
from ledsink.check.ledger import Times
from ledsink.check.timeline import NEVER, Outputs, Timeline, changes
from ledsink.golden import Bits, Chain
from ledsink.light import FLASH, Flashes

_DARK = 0


class LightMeter:
    """Turns timelines into flashes. Outputs switch after their typical delays, and rows at once, so ghosts show.

    Its arrays are replaced and never changed, so a shallow copy can look ahead.
    """

    def __init__(self, chain: Chain) -> None:
        part = chain.part
        self._oe_on = part.turn_on("oe", "typ")
        self._oe_off = max(0, self._oe_on + part.stretch)
        self._latch_on = part.turn_on("le", "typ")
        self._latch_off = part.turn_off("le", "typ")
        # When the outputs switch, and to which of `_patterns`. The first switch is the one in force.
        self._switch_times = np.array([NEVER])
        self._switch_to = np.array([_DARK])
        self._patterns: list[Outputs | None] = [None]
        # When the row or the epoch changes. The first change is the one in force.
        self._mark_times = np.array([NEVER])
        self._addr = np.zeros(1, np.uint64)
        self._has_addr = np.zeros(1, bool)
        self._epoch = np.zeros(1, np.int64)

    def measure(self, timeline: Timeline, epochs: Times) -> Flashes:
        """The light up to the timeline's end. `epochs` has a number for each instant, and rises with every row."""
        self._add_switches(timeline)
        marks = changes(epochs)
        self._mark_times = np.concatenate((self._mark_times, timeline.time[marks]))
        self._addr = np.concatenate((self._addr, timeline.addr[marks]))
        self._has_addr = np.concatenate((self._has_addr, timeline.has_addr[marks]))
        self._epoch = np.concatenate((self._epoch, epochs[marks]))
        return self.advance(timeline.end)

    def _add_switches(self, timeline: Timeline) -> None:
        enabled = timeline.enabled
        patterns = [*self._patterns, *timeline.states]
        pattern = timeline.state + len(self._patterns)
        by_oe = changes(enabled)
        times = timeline.time[by_oe] + np.where(enabled[by_oe], self._oe_on, self._oe_off)
        to = np.where(enabled[by_oe], pattern[by_oe], _DARK)
        by_latch = changes(pattern)
        by_latch = by_latch[enabled[by_latch] & enabled[by_latch - 1]]
        if len(by_latch):
            # Outputs that turn off and outputs that turn on do so at different times, with a third pattern between.
            between = np.arange(len(by_latch)) + len(patterns)
            patterns += [self._between(timeline, instant) for instant in by_latch.tolist()]
            sooner, later = sorted((self._latch_on, self._latch_off))
            order = np.concatenate((by_oe, by_latch, by_latch)).argsort(kind="stable")
            times = np.concatenate((times, timeline.time[by_latch] + sooner, timeline.time[by_latch] + later))[order]
            to = np.concatenate((to, between, pattern[by_latch]))[order]
        times = np.concatenate((self._switch_times, times))
        to = np.concatenate((self._switch_to, to))
        if (times[1:] <= times[:-1]).any():
            # A later change that acts sooner overtakes the earlier one, as when a pulse is shorter than its shrinkage.
            soonest_after = np.minimum.accumulate(times[::-1])[::-1]
            takes_effect = np.append(times[:-1] < soonest_after[1:], True)
            times = times[takes_effect]
            to = to[takes_effect]
        self._switch_times = times
        self._switch_to = to
        self._patterns = patterns

    def _between(self, timeline: Timeline, instant: int) -> Outputs:
        old = timeline.states[int(timeline.state[instant - 1])]
        new = timeline.states[int(timeline.state[instant])]
        pairs = zip(old.latches, new.latches, strict=True)
        if self._latch_off < self._latch_on:
            return new._replace(latches=tuple(Bits(was.value & now.value) for was, now in pairs))
        return new._replace(latches=tuple(Bits(was.value | now.value) for was, now in pairs))

    def advance(self, until: int) -> Flashes:
        """The light since the last call. No sample later than `until` may have been measured yet."""
        until = max(until, int(self._switch_times[0]))
        switches = int(self._switch_times.searchsorted(until, "right"))
        flashes = self._flashes(self._switch_times[:switches], self._switch_to[:switches], until)
        self._switch_times = np.concatenate(([until], self._switch_times[switches:]))
        waiting = self._switch_to[switches - 1 :]
        self._patterns = [None, *(self._patterns[pattern] for pattern in waiting.tolist())]
        self._switch_to = np.where(waiting == _DARK, _DARK, np.arange(1, len(waiting) + 1))
        self._mark_times = self._mark_times[-1:]
        self._addr = self._addr[-1:]
        self._has_addr = self._has_addr[-1:]
        self._epoch = self._epoch[-1:]
        return flashes

    def _flashes(self, times: Times, pattern: Rows, until: int) -> Flashes:
        # Each change of row or epoch cuts the light in two.
        marks = self._mark_times[1:]
        after = times.searchsorted(marks, "right")
        starts = np.insert(times, after, marks)
        pattern = np.insert(pattern, after, pattern[after - 1])
        mark = np.insert(np.zeros(len(times), np.intp), after, 1).cumsum()
        ends = np.append(starts[1:], until)
        lit = np.flatnonzero((pattern != _DARK) & (ends > starts) & self._has_addr[mark])
        if not len(lit):
            return np.zeros(0, FLASH)
        starts, ends, pattern, mark = (column[lit] for column in (starts, ends, pattern, mark))
        firsts = np.flatnonzero(np.diff(mark, prepend=-1) | np.diff(pattern, prepend=-1))
        flashes = np.zeros(len(firsts), FLASH)
        flashes["start"] = starts[firsts]
        flashes["end"] = np.maximum.reduceat(ends, firsts)
        flashes["length"] = np.add.reduceat(ends - starts, firsts)
        flashes["addr"] = self._addr[mark[firsts]]
        flashes["epoch"] = self._epoch[mark[firsts]]
        flashes["outputs"] = np.fromiter(self._patterns, object, len(self._patterns))[pattern[firsts]]
        return flashes
