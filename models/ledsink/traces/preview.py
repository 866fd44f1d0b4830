"""What a look at a recording tells before it is checked: the chain's length, and the stretch that was recorded."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ledsink.errors import LedsinkError
from ledsink.samples import Samples
from ledsink.traces.recording import Recording
from ledsink.traces.trace import Trace
from ledsink.units import PS_PER_NS, format_time

_LATCHES_SURVEYED = 100
_CLOCKS_SURVEYED = 2_000_000
# Many benches dump their first values only after a clock cycle or a reset, and have missed nothing.
_LATE_START = 1000 * PS_PER_NS


def usual_clocks_per_latch(recording: Recording, at_least: int) -> int | None:
    """The usual number of clocks between the first LE pulses, of those that are `at_least` that many."""
    clocks = 0
    clocks_at_latch: list[int] = []
    for _, rises, latches in _edges(recording):
        clocks_at_latch += (clocks + np.searchsorted(rises, latches[:_LATCHES_SURVEYED], "right")).tolist()
        clocks += len(rises)
        if len(clocks_at_latch) >= _LATCHES_SURVEYED or clocks > _CLOCKS_SURVEYED:
            break
    ends = [count for count in clocks_at_latch[:_LATCHES_SURVEYED] if count <= _CLOCKS_SURVEYED]
    counts = np.diff(ends, prepend=0).tolist()
    if recording.starts_in_mid_run() and max(counts[1:], default=0) >= at_least:
        del counts[0]  # the first row is only the end of one
    tally = Counter(count for count in counts if count >= at_least)
    # Surplus clocks are harmless, as with a read-back or a skipped latch, so the shortest usual row is the chain.
    commonest = max(tally.values(), default=0)
    usual = [count for count, times in tally.items() if times > commonest / 2]
    return min(usual, default=None)


def starts_in_mid_stream(recording: Recording) -> bool:
    """Whether the panel may have been running already: in any capture, and in a dump that starts late or is cut."""
    if not recording.trace.is_simulation or recording.starts_in_mid_run():
        return True
    with closing(recording.batches()) as batches:
        first = next(batches, None)
    return first is not None and bool(first.time[0] >= _LATE_START)


def without_pauses(recording: Recording) -> Recording:
    """Narrow a recording with pauses, as by `$dumpoff`, to the stretch that has clocks. Call it after a full read."""
    trace = recording.trace
    stops = np.array(list(trace.pauses), dtype=np.int64)
    with_clocks: set[int] = set()  # stretch n ends at pause n
    for samples, rises, _ in _edges(recording):
        with_clocks.update(np.unique(np.searchsorted(stops, samples.time[rises])).tolist())
    stretch = min(with_clocks, default=0)
    pauses = list(trace.pauses.items())
    if len(with_clocks) > 1:
        raise _clocks_on_both_sides(trace, *pauses[stretch])
    starts = [recording.start]
    ends = [recording.until]
    if stretch > 0:
        _, resume = pauses[stretch - 1]
        starts.append(resume)
    if stretch < len(pauses):
        stop, _ = pauses[stretch]
        ends.append(stop - 1)
    narrowed = replace(
        recording,
        start=max((time for time in starts if time is not None), default=None),
        until=min((time for time in ends if time is not None), default=None),
    )
    if not with_clocks or narrowed == recording:
        return recording
    trace.note(f"Recording was paused with {trace.pause_cause}. Only the recorded stretch that has clocks was checked.")
    return narrowed


def _clocks_on_both_sides(trace: Trace, stop: int, resume: int | None) -> LedsinkError:
    resume = resume or stop
    until = format_time(stop - 1).replace(" ", "")
    start = format_time(resume).replace(" ", "")
    gap = f"recorded nothing from {format_time(stop)} to" if resume > stop else "breaks off at"
    return LedsinkError(
        f"{trace.path} {gap} {format_time(resume)} ({trace.pause_cause}); "
        f"check each side by itself, with --until {until} and with --from {start}"
    )


def _edges(recording: Recording) -> Iterator[tuple[Samples, NDArray[np.intp], NDArray[np.intp]]]:
    """Each batch, with the rows at which CLK rises and those at which LE falls."""
    # The levels before the batch. With these, the first row of all is no edge.
    clk = 1
    le = 0
    with closing(recording.batches()) as batches:
        for samples in batches:
            rises = (samples.clk == 1) & (np.insert(samples.clk[:-1], 0, clk) == 0)
            falls = (samples.le != 1) & (np.insert(samples.le[:-1], 0, le) == 1)
            clk = samples.clk[-1]
            le = samples.le[-1]
            yield samples, np.flatnonzero(rises), np.flatnonzero(falls)
