"""What a controller achieves, as measured on its pins."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from ledsink.units import PS_PER_NS, counted, format_frequency, format_time

_MOST_PULSES_IN_TEXT = 16


@dataclass(frozen=True)
class ScanFigures:
    """Figures over whole frames. Times are those for which OE is low, before the driver's delays.

    Members:
        frames: how many whole frames the run had.
        refresh_hz, scan_hz: frames a second, and passes over all rows a second.
        duty: the share of the time for which some row is enabled.
        row_lit_ps: each row's time in a frame.
        pulses_ps: the median row's pulses in a frame, in order of time.
    """

    rows: int
    frames: int
    refresh_hz: float
    scan_hz: float
    duty: float
    row_lit_ps: Sequence[int]
    pulses_ps: Sequence[int]

    def to_dict(self) -> dict[str, Any]:
        return {
            "rows": self.rows,
            "frames": self.frames,
            "refresh_hz": self.refresh_hz,
            "scan_hz": self.scan_hz,
            "duty": self.duty,
            "row_lit_ns": [time / PS_PER_NS for time in self.row_lit_ps],
            "pulses_ns": [time / PS_PER_NS for time in self.pulses_ps],
        }

    def facts(self) -> list[tuple[str, str]]:
        """Labelled lines for people."""
        refresh = f"{format_frequency(self.refresh_hz)}, over {counted(self.frames, 'whole frame')}"
        if self.scan_hz != self.refresh_hz:
            refresh += f"; passes at {format_frequency(self.scan_hz)}"
        return [
            ("refresh", refresh),
            ("duty", f"{self.duty:.1%}"),
            ("rows", f"{self.rows}, {self._row_times()} in a frame"),
            ("pulses", self._pulses()),
        ]

    def _row_times(self) -> str:
        least = min(self.row_lit_ps)
        most = max(self.row_lit_ps)
        if least == most:
            return f"each lit for {format_time(least)}"
        dimmest = f"{format_time(least)} (row {self.row_lit_ps.index(least)})"
        return f"lit from {dimmest} to {format_time(most)} (row {self.row_lit_ps.index(most)})"

    def _pulses(self) -> str:
        texts = []
        for length, equals in groupby(sorted(self.pulses_ps)):
            count = len(list(equals))
            texts.append(format_time(length) if count == 1 else f"{count} x {format_time(length)}")
        if len(texts) > _MOST_PULSES_IN_TEXT:
            shortest = format_time(min(self.pulses_ps))
            return f"{len(self.pulses_ps)}, from {shortest} to {format_time(max(self.pulses_ps))}"
        return ", ".join(texts)
