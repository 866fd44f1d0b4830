"""How much light each output gives: its current, integrated over the time that it conducts."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledsink.check.edges import Rows
from ledsink.check.ledger import Times
from ledsink.check.timeline import NEVER, Outputs, Timeline, changes
from ledsink.golden import Bits, Chain

# Light of one pattern on one row, from `start` to `end`. It is on for `length` of that, as when OE dims it.
# `epoch` says which of the run's latches and row changes it follows.
FLASH = np.dtype([("start", "i8"), ("end", "i8"), ("length", "i8"), ("addr", "u8"), ("epoch", "i8"), ("outputs", "O")])
Flashes = NDArray[Any]

# Patterns that are unpacked to arrays at once.
_PATTERNS_AT_ONCE = 1024
_DARK = 0


class Exposure(NamedTuple):
    """The light of `duration` picoseconds, in mA x ps.

    Members:
        charge: `charge[addr][lane, output]` is what each output passed while that row was selected.
        white: what an output of the strongest lane would have passed there at power-on gain, with its bit always 1.
    """

    duration: int
    charge: dict[int, NDArray[np.float64]]
    white: dict[int, float]

    def plus(self, later: "Exposure") -> "Exposure":
        charge = dict(self.charge)
        white = dict(self.white)
        for addr, amount in later.charge.items():
            charge[addr] = charge.get(addr, 0) + amount
            white[addr] = white.get(addr, 0) + later.white[addr]
        return Exposure(self.duration + later.duration, charge, white)


class Currents:
    """Turns patterns of outputs into currents. Unknown outputs and gains, and open LEDs, give no light.

    Members:
        lane_white: each lane's current at power-on gain, in mA.
    """

    def __init__(self, chains: Sequence[Chain]) -> None:
        self._part = part = chains[0].part
        self._stages = chains[0].logic.stages
        # Models of our own, since a pattern's gain is seldom the one that the checker's models hold by now.
        self._models = [Chain(part, chain.length, chain.rext) for chain in chains]
        self.lane_white = np.array([part.current_ma(chain.rext) for chain in chains])

    def of(self, patterns: Sequence[Outputs]) -> NDArray[np.float64]:
        """[pattern, lane, output], in mA."""
        size = (self._stages + 7) // 8
        masks = [
            (latch.value & ~open_leds.value).to_bytes(size, "little")
            for outputs in patterns
            for latch, open_leds in zip(outputs.latches, outputs.open_leds, strict=True)
        ]
        packed = np.frombuffer(b"".join(masks), dtype=np.uint8).reshape(len(patterns), len(self._models), size)
        is_on = np.unpackbits(packed, axis=2, count=self._stages, bitorder="little")
        set_to = self.lane_white[:, None]
        if self._part.features.adjusts_gain:
            by_gain = {configs: self._set_to(configs) for configs in {outputs.configs for outputs in patterns}}
            set_to = np.array([by_gain[outputs.configs] for outputs in patterns]).reshape(is_on.shape)
        currents: NDArray[np.float64] = is_on * set_to
        return currents

    def _set_to(self, configs: tuple[Bits, ...]) -> NDArray[np.float64]:
        for model, config in zip(self._models, configs, strict=True):
            model.logic.config = config
        units = [[current or 0.0 for current in model.unit_currents_ma()] for model in self._models]
        return np.repeat(np.array(units), self._part.channels, axis=1)

    def expose(self, flashes: Flashes, duration: int) -> Exposure:
        on_times: defaultdict[int, defaultdict[Outputs, int]] = defaultdict(lambda: defaultdict(int))
        for addr, outputs, length in zip(
            *(flashes[name].tolist() for name in ("addr", "outputs", "length")), strict=True
        ):
            on_times[addr][outputs] += length
        charge = {addr: self._charge(by_pattern) for addr, by_pattern in on_times.items()}
        strongest = float(self.lane_white.max())
        white = {addr: strongest * sum(by_pattern.values()) for addr, by_pattern in on_times.items()}
        return Exposure(duration, charge, white)

    def _charge(self, on_times: dict[Outputs, int]) -> NDArray[np.float64]:
        patterns = list(on_times)
        lengths = np.fromiter(on_times.values(), np.float64)
        charge = np.zeros((len(self._models), self._stages))
        for start in range(0, len(patterns), _PATTERNS_AT_ONCE):
            some = slice(start, start + _PATTERNS_AT_ONCE)
            charge += np.einsum("p,plo->lo", lengths[some], self.of(patterns[some]))
        return charge


class LightTotal:
    """Adds up flashes, in memory that does not grow."""

    def __init__(self, currents: Currents) -> None:
        self._currents = currents
        self._since: int | None = None
        self._sum = Exposure(0, {}, {})
        self._waiting: list[Flashes] = []

    def begin(self, time: int) -> None:
        """The first call sets the start of the first exposure."""
        if self._since is None:
            self._since = time

    def add(self, flashes: Flashes) -> None:
        if len(flashes):
            self._waiting.append(flashes)
        if sum(map(len, self._waiting)) >= _PATTERNS_AT_ONCE:
            self._add_up()

    def take(self, last: Flashes, until: int) -> Exposure:
        """The light since the last call, with its `last` flashes."""
        if self._since is None:
            return self._sum
        self._waiting.append(last)
        self._add_up()
        exposure = self._sum._replace(duration=until - self._since)
        self._sum = Exposure(0, {}, {})
        self._since = until
        return exposure

    def _add_up(self) -> None:
        self._sum = self._sum.plus(self._currents.expose(np.concatenate(self._waiting), 0))
        self._waiting = []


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
