"""What the analysers inside an FPGA have in common: they count samples, and may leave some out."""

from fractions import Fraction
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ledsink.errors import LedsinkError
from ledsink.traces.trace import Trace


def needed_rate(path: Path, tool: str, sample_rate: Fraction | None) -> Fraction:
    """The user's sample rate, for a file that has none."""
    if not sample_rate:
        cure = "give the frequency of the analyser's clock, as in --sample-rate 50MHz"
        raise LedsinkError(f"{path} comes from {tool}, and counts samples instead of time; {cure}")
    return sample_rate


class PauseFinder:
    """Enters in `Trace.pauses` where an unknown time went unrecorded, during one reading of the file."""

    def __init__(self, trace: Trace) -> None:
        self._pauses = trace.pauses
        self._gap_start: int | None = None

    def add_seams(self, times: NDArray[np.int64]) -> None:
        """Each of the times starts a stretch that does not follow on from the sample before it."""
        for time in times.tolist():
            self._pauses.setdefault(time, time)

    def add_gaps(self, time: NDArray[np.int64], is_gap: NDArray[np.bool_]) -> None:
        """Some rows stand for samples that were not stored."""
        for row in np.flatnonzero(np.diff(is_gap, prepend=self._gap_start is not None)).tolist():
            if self._gap_start is None:
                self._gap_start = int(time[row])
                self._pauses.setdefault(self._gap_start, None)
            else:
                self._pauses[self._gap_start] = int(time[row])
                self._gap_start = None
