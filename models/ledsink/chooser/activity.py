"""When each of a trace's bits moves, from a stretch that is long enough to judge by and cheap to read."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledsink.samples import X
from ledsink.traces.pins import Wire, Wires
from ledsink.traces.trace import INVERSE, Bit, Levels, Trace

Times = NDArray[np.int64]

MAX_SURVEYED_BITS = 192

# The survey ends when it has seen plenty. In a long trace it also ends when it has had its share of the time.
_PLENTY_OF_ROWS = 200_000
_ENOUGH_LATCH_EDGES = 128
_ROWS_OF_A_LONG_TRACE = 1_000_000
_SHARE_OF_THE_TIME = 0.4
_BITS_OF_A_CHECK = 32  # reading so many more bits takes about as long again


class Wave(NamedTuple):
    """One bit's first level, and each later level with its time."""

    times: Times
    levels: NDArray[np.uint8]

    @property
    def changes(self) -> Times:
        """Edges between 0 and 1. Coming out of X is no sign of life."""
        return self.times[1:][(self.levels[1:] < X) & (self.levels[:-1] < X)]

    @property
    def rises(self) -> Times:
        return self.times[1:][(self.levels[1:] == 1) & (self.levels[:-1] == 0)]

    @property
    def falls(self) -> Times:
        return self.times[1:][(self.levels[1:] == 0) & (self.levels[:-1] == 1)]

    def at(self, times: Times) -> NDArray[np.uint8]:
        return self.levels[np.maximum(np.searchsorted(self.times, times, "right") - 1, 0)]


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
        return times[np.diff(times, prepend=times[:1] - 1) != 0]

    def are_twins(self, one: Wires, other: Wires) -> bool:
        """GHDL, and Verilog's `assign`, give one net several codes. Only the waveform shows that they are one."""
        return len(one) == len(other) and all(map(self._are_same, one, other))

    def _are_same(self, one: Wire, other: Wire) -> bool:
        if one.bit == other.bit:
            return True
        if one.bit not in self.waves or other.bit not in self.waves:
            return False
        return all(map(np.array_equal, self.waves[one.bit], self.waves[other.bit]))


def survey(trace: Trace, wires: Iterable[Wire], latches: Sequence[Wire] = (), start: int | None = None) -> Activity:
    """Watch `wires`, the most wanted first. What comes before `start`, or long before `latches` move, is left out."""
    bits = list(dict.fromkeys(wire.bit for wire in (*latches, *wires)))[:MAX_SURVEYED_BITS]
    latch_count = len({wire.bit for wire in latches})
    share = _SHARE_OF_THE_TIME / (1 + len(bits) / _BITS_OF_A_CHECK)
    kept: list[list[Wave]] = []
    rows_read = rows_kept = latch_edges = end = 0
    is_whole = True
    with closing(trace.read(bits)) as batches:
        for batch in batches:
            if start is not None:
                batch = batch.rows(slice(int(np.searchsorted(batch.time, start)), None))
            if not len(batch.time):
                continue
            if latches and not latch_edges and rows_kept > _PLENTY_OF_ROWS // 2:  # the design is still starting up
                kept = kept[-1:]
                rows_kept = 0
                is_whole = False
            kept.append(_waves(batch))
            end = int(batch.time[-1])
            rows_read += len(batch.time)
            rows_kept += len(batch.time)
            latch_edges += max((len(wave.changes) for wave in kept[-1][:latch_count]), default=0)
            has_enough = latch_edges >= _ENOUGH_LATCH_EDGES
            has_plenty = rows_kept >= _PLENTY_OF_ROWS and (has_enough or not latches)
            is_out_of_time = trace.progress >= share and rows_read >= _ROWS_OF_A_LONG_TRACE
            if has_plenty or is_out_of_time or rows_kept >= _ROWS_OF_A_LONG_TRACE:
                is_whole = False
                break
    waves = {bit: _joined(pieces) for bit, pieces in zip(bits, zip(*kept, strict=True), strict=False)}
    return Activity(waves, end, is_whole)


def _waves(batch: Levels) -> list[Wave]:
    return [_changes_only(batch.time, levels) for levels in batch.bits]


def _changes_only(times: Times, levels: NDArray[np.uint8]) -> Wave:
    rows = np.flatnonzero(np.concatenate([[True], levels[1:] != levels[:-1]]))
    return Wave(times[rows], levels[rows])


def _joined(pieces: Sequence[Wave]) -> Wave:
    """One wave, with only the last level of each instant."""
    times = np.concatenate([piece.times for piece in pieces])
    levels = np.concatenate([piece.levels for piece in pieces])
    is_last = np.append(times[1:] != times[:-1], True)
    return _changes_only(times[is_last], levels[is_last])
