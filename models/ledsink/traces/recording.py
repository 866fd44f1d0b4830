"""A trace's pins as batches of `Samples`, within a window of time."""

from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ledsink.errors import LedsinkError
from ledsink.samples import CLK_GLITCH, LE_GLITCH, Samples, X, ends_an_instant, marks_of_instants, pulses_of_no_width
from ledsink.traces.pins import Pins, Wires
from ledsink.traces.trace import INVERSE, MAX_TIME_PS, Bit, Levels, Trace, to_picoseconds
from ledsink.units import PS_PER_NS, PS_PER_S, format_time


@dataclass(frozen=True)
class Recording:
    """`start` and `until` are picoseconds on the trace's own time axis, and both are included."""

    trace: Trace
    pins: Pins
    start: int | None = None
    until: int | None = None

    @property
    def sample_period(self) -> int | None:
        """Picoseconds, rounded down, so that a shortfall of one whole sample always counts as one."""
        return max(1, PS_PER_S // self.trace.sample_rate) if self.trace.sample_rate else None

    def batches(self) -> Generator[Samples, None, None]:
        """Read the file. The first row has the levels at the window's start, and the last row is at its end."""
        bits = list(dict.fromkeys(wire.bit for wires in self.pins.by_role().values() for wire in wires))
        watched = {CLK_GLITCH: bits.index(self.pins.clk[0].bit), LE_GLITCH: bits.index(self.pins.le[0].bit)}
        with closing(self.trace.read(bits)) as source:
            windowed = self._windowed(self._on_grid(each for each in source if len(each.time)))
            for time, (*columns, glitches) in _settled(windowed, watched):
                yield self._samples(time, dict(zip(bits, columns, strict=True)), glitches)

    def starts_in_mid_run(self) -> bool:
        """Whether the design was already running: in a sampled capture, or where `start` cuts the trace."""
        if self.trace.sample_rate:
            return True
        if self.start is None:
            return False
        with closing(replace(self, start=None).batches()) as batches:
            first = next(batches, None)
        return first is not None and bool(first.time[0] < self.start)

    def _on_grid(self, batches: Iterable[Levels]) -> Iterator[Levels]:
        """Put times back on their samples, where an export has rounded them to nanoseconds."""
        period = PS_PER_S / self.trace.sample_rate if self.trace.sample_rate else Fraction(0)
        is_whole = period % PS_PER_NS == 0
        # Below 2 ns, a rounded time no longer tells which sample it was.
        if is_whole or not 2 * PS_PER_NS <= period <= PS_PER_S:
            yield from batches
            return
        origin = None
        for time, bits in batches:
            origin = int(time[0]) if origin is None else origin
            counts = np.minimum(np.rint((time - origin) / float(period)).astype(np.int64), MAX_TIME_PS // period)
            nearest = origin + to_picoseconds(counts, period)
            yield Levels(np.where(np.abs(nearest - time) < PS_PER_NS, nearest, time), bits)

    def _windowed(self, batches: Iterable[Levels]) -> Iterator[Levels]:
        """The rows from `start` to `until`, with a row added at each of those times."""
        before = None  # the last row ahead of the window
        latest = None  # the last row inside it
        for batch in batches:
            first = 0 if self.start is None else int(np.searchsorted(batch.time, self.start))
            last = len(batch.time) if self.until is None else int(np.searchsorted(batch.time, self.until, "right"))
            if first:
                before = batch.rows(slice(first - 1, first))
            if before is not None and first < len(batch.time):
                latest = before._replace(time=np.array([self.start]))
                before = None
                yield latest
            if first < last:
                latest = batch.rows(slice(last - 1, last))
                yield batch.rows(slice(first, last))
            if self.until is not None and last < len(batch.time):
                if latest is None:
                    start = format_time(int(batch.time[0]))
                    raise LedsinkError(f"{self.trace.path} starts at {start}, after --until; give a later time")
                yield latest._replace(time=np.array([self.until]))
                return
        if before is not None:
            end = format_time(int(before.time[0]))
            raise LedsinkError(f"{self.trace.path} ends at {end}, before --from; give an earlier time")

    def _samples(
        self, time: NDArray[np.int64], levels: dict[Bit, NDArray[np.uint8]], glitches: NDArray[np.uint8]
    ) -> Samples:
        def columns(wires: Wires) -> list[NDArray[np.uint8]]:
            return [INVERSE.take(levels[wire.bit]) if wire.inverted else levels[wire.bit] for wire in wires]

        [clk] = columns(self.pins.clk)
        [le] = columns(self.pins.le)
        always_on = np.zeros(len(time), dtype=np.uint8)
        [oe_n] = columns(self.pins.oe) or [always_on]
        sdi = _packed(columns(self.pins.sdi), len(time))
        addr = _packed(columns(self.pins.addr), len(time))
        sdo = _packed(columns(self.pins.sdo), len(time))
        return Samples(time, clk, le, oe_n, *sdi, *addr, *sdo, glitches)


def _packed(lanes: Sequence[NDArray[np.uint8]], length: int) -> tuple[NDArray[np.uint64], NDArray[np.uint64]]:
    """A bus's value and its unknown bits. They are gathered in the narrowest type, which is the quickest."""
    nothing = np.broadcast_to(np.uint64(0), length)
    if not lanes:
        return nothing, nothing
    narrow = np.min_scalar_type((1 << len(lanes)) - 1).type
    ones = np.zeros(length, dtype=narrow)
    unknown = np.zeros(length, dtype=narrow)
    for lane, levels in enumerate(lanes):
        ones |= (levels == 1).view(np.uint8) * narrow(1 << lane)
        if levels.max() >= X:
            unknown |= (levels >= X).view(np.uint8) * narrow(1 << lane)
    return ones.astype(np.uint64), unknown.astype(np.uint64) if unknown.any() else nothing


def _settled(batches: Iterable[Levels], watched: Mapping[int, int]) -> Iterator[Levels]:
    """Keep only the last of the rows that share a time, also across batches, and add a column of glitches.

    `watched` gives the column of the pin for each glitch mark.
    """
    held = None  # its last instant may go on in the next batch
    before = dict.fromkeys(watched, X)
    for time, bits in batches:
        batch = Levels(time, [*bits, np.zeros(len(time), dtype=np.uint8)])
        if held is not None and held.time[-1] == time[0]:
            batch = held.rows(slice(-1, None)).followed_by(batch)
            held = held.rows(slice(-1))
        if held is not None and len(held.time):
            before = {mark: int(held.bits[column][-1]) for mark, column in watched.items()}
            yield held
        held = batch
        is_last = ends_an_instant(batch.time)
        if not is_last.all():
            glitches = marks_of_instants(batch.bits[-1], is_last)
            for mark, column in watched.items():
                glitches[pulses_of_no_width(batch.bits[column], before[mark], is_last)] |= mark
            kept = Levels(batch.time, batch.bits[:-1]).rows(np.flatnonzero(is_last))
            held = Levels(kept.time, [*kept.bits, glitches])
    if held is not None:
        yield held
