"""When each of a trace's bits moves, from a stretch that is long enough to judge by and cheap to read."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ledsink.samples import X
from ledsink.traces.pins import Wire, Wires
from ledsink.traces.trace import INVERSE, Bit, Levels, Trace

Times = NDArray[np.int64]

MAX_SURVEYED_BITS = 192

# The survey ends when it has seen plenty. In a long trace it also ends when it has had its share of the time.
_PLENTY_OF_ROWS = 50_000
_ENOUGH_LATCH_EDGES = 128
_MOST_ROWS = 500_000
_BATCHES_OF_A_LONG_TRACE = 16
_SHARE_OF_THE_TIME = 0.3
_BITS_OF_A_CHECK = 32  # reading so many more bits takes about as long again


@dataclass(frozen=True)
class Wave:
    """One bit's first level, and each later level with its time."""

    times: Times
    levels: NDArray[np.uint8]

    @cached_property
    def changes(self) -> Times:
        """Edges between 0 and 1. Coming out of X is no sign of life."""
        return self.times[1:][(self.levels[1:] < X) & (self.levels[:-1] < X)]

    @cached_property
    def rises(self) -> Times:
        return self._edges_to(1)

    @cached_property
    def falls(self) -> Times:
        return self._edges_to(0)

    def at(self, times: Times) -> NDArray[np.uint8]:
        return self.levels[np.maximum(np.searchsorted(self.times, times, "right") - 1, 0)]

    def _edges_to(self, level: int) -> Times:
        return np.compress((self.levels[1:] == level) & (self.levels[:-1] == 1 - level), self.times[1:])


_UNSEEN = Wave(np.zeros(1, dtype=np.int64), np.full(1, X, dtype=np.uint8))


@dataclass(frozen=True)
class Activity:
    """The waves of the surveyed bits, up to `end`. `is_whole` says that the trace has no more."""

    waves: Mapping[Bit, Wave]
    end: int
    is_whole: bool

    def wave(self, wire: Wire) -> Wave:
        wave = self.waves.get(wire.bit, _UNSEEN)
        return Wave(wave.times, INVERSE.take(wave.levels)) if wire.inverted else wave

    def changes(self, wires: Wires) -> Times:
        """The times at which any of the wires moves."""
        # Much quicker than np.unique, which hashes.
        times = np.sort(np.concatenate([self.wave(wire).changes for wire in wires]), kind="stable")
        return np.compress(np.diff(times, prepend=times[:1] - 1) != 0, times)

    def are_twins(self, one: Wires, other: Wires) -> bool:
        """GHDL, and Verilog's `assign`, give one net several codes. Only the waveform shows that they are one."""
        return len(one) == len(other) and all(map(self._are_same, one, other))

    def _are_same(self, one: Wire, other: Wire) -> bool:
        if one.bit == other.bit:
            return True
        if one.bit not in self.waves or other.bit not in self.waves:
            return False
        mine = self.waves[one.bit]
        theirs = self.waves[other.bit]
        return np.array_equal(mine.times, theirs.times) and np.array_equal(mine.levels, theirs.levels)


def survey(
    trace: Trace,
    wires: Iterable[Wire],
    latches: Sequence[Wire] = (),
    reach: int | None = None,
    *,
    start: int | None = None,
    until: int | None = None,
) -> Activity:
    """Watch `wires`, the most wanted first, from shortly before `latches` move.

    `start` and `until` set bounds. The survey goes on to the time `reach`, whatever that costs.
    """
    wanted = list(dict.fromkeys(wire.bit for wire in (*latches, *wires)))[:MAX_SURVEYED_BITS]
    bits = _readable(trace, wanted)
    cost = 1 + len(bits) / _BITS_OF_A_CHECK  # the time to survey a row, where the time to check one is 1
    stretch = _Stretch(len({wire.bit for wire in latches}.intersection(bits)))
    batches_read = 0
    with closing(trace.read(bits)) as batches:
        for batch in batches:
            first = 0 if start is None else int(np.searchsorted(batch.time, start))
            last = len(batch.time) if until is None else int(np.searchsorted(batch.time, until, "right"))
            if first < last:
                stretch.add(batch.rows(slice(first, last)))
            if stretch.batches:
                batches_read += 1
            if last < len(batch.time):
                break
            is_long = batches_read * cost >= _BATCHES_OF_A_LONG_TRACE
            has_reached = reach is None or stretch.end >= reach
            is_out_of_time = is_long and has_reached and trace.progress * cost >= _SHARE_OF_THE_TIME
            if stretch.is_long_enough or is_out_of_time:
                stretch.is_whole = False
                break
    waves = {bit: _joined(pieces) for bit, pieces in zip(bits, zip(*stretch.batches, strict=True), strict=False)}
    return Activity(waves, stretch.end, stretch.is_whole)


def _readable(trace: Trace, bits: list[Bit]) -> list[Bit]:
    """A column of volts or remarks must not stop the check. If it is chosen all the same, reading it will."""
    unreadable = {net for net in {bit.net for bit in bits} if not trace.can_read(net)}
    for signal in trace.signals:
        if signal.net in unreadable:
            trace.note(f"{signal.path} could not be read as levels. If it is a pin, name it with --pin to see why.")
    return [bit for bit in bits if bit.net not in unreadable]


class _Stretch:
    """The waves of some batches in a row. The first `latches` bits of each are latches."""

    def __init__(self, latches: int) -> None:
        self.batches: list[list[Wave]] = []
        self.end = 0
        self.is_whole = True
        self._latches = latches
        self._latch_edges = 0
        self._rows = 0

    @property
    def is_long_enough(self) -> bool:
        has_enough_latches = self._latch_edges >= _ENOUGH_LATCH_EDGES or not self._latches
        return self._rows >= (_PLENTY_OF_ROWS if has_enough_latches else _MOST_ROWS)

    def add(self, batch: Levels) -> None:
        is_starting_up = self._latches and not self._latch_edges
        if is_starting_up and self._rows > _PLENTY_OF_ROWS:
            self.batches = self.batches[-1:]  # what a design does before its first latch says little
            self._rows = 0
            self.is_whole = False
        waves = [_changes_only(batch.time, levels) for levels in batch.bits]
        self.batches.append(waves)
        self.end = int(batch.time[-1])
        self._rows += len(batch.time)
        self._latch_edges += max((len(wave.changes) for wave in waves[: self._latches]), default=0)


def _changes_only(times: Times, levels: NDArray[np.uint8]) -> Wave:
    rows = np.flatnonzero(np.concatenate([[True], levels[1:] != levels[:-1]]))
    return Wave(times[rows], levels[rows])


def _joined(pieces: Sequence[Wave]) -> Wave:
    """One wave, with only the last level of each instant."""
    times = np.concatenate([piece.times for piece in pieces])
    levels = np.concatenate([piece.levels for piece in pieces])
    is_last = np.append(times[1:] != times[:-1], True)
    return _changes_only(times[is_last], levels[is_last])
