"""The waveform around chosen times, gathered in one more pass over a recording."""

from collections.abc import Iterable
from contextlib import closing

import numpy as np

from ledsink.samples import Samples
from ledsink.traces.recording import Recording

# Rows kept on each side of a time: more than a diagram can show.
_ROWS_AROUND = 2000


def excerpts(recording: Recording, times: Iterable[int]) -> dict[int, Samples]:
    """For each time, the rows around it. Empty if the recording has no rows."""
    wanted = set(times)
    found: dict[int, Samples] = {}
    if not wanted:
        return found
    recent = Samples.of([])
    with closing(recording.batches()) as batches:
        for batch in batches:
            recent = Samples.join([recent[-2 * _ROWS_AROUND :], batch])
            for time in wanted - found.keys():
                if np.searchsorted(recent.time, time) + _ROWS_AROUND <= len(recent):
                    found[time] = _around(recent, time)
            if found.keys() == wanted:
                break
    return found | {time: _around(recent, time) for time in wanted - found.keys()}


def _around(samples: Samples, time: int) -> Samples:
    row = int(np.searchsorted(samples.time, time))
    # Rows chosen by an array are copied, which lets go of the rest of the batch.
    return samples[np.arange(max(row - _ROWS_AROUND, 0), min(row + _ROWS_AROUND, len(samples)))]
