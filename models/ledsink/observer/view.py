"""What a viewer sees of a frame, and the figures that go with it."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import and_
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ledsink.check.figures import ScanFigures
from ledsink.light import Currents, Exposure, Flashes
from ledsink.observer.address import NO_ROW, row_times, rows_of
from ledsink.observer.history import Frame
from ledsink.observer.pulses import Pulses, pulse_light
from ledsink.panel.config import PanelConfig
from ledsink.panel.render import encode_light, median_of_lit_rows, relative_light
from ledsink.panel.wiring import Wiring
from ledsink.units import PS_PER_S

if TYPE_CHECKING:
    from ledsink.panel.camera import FramePulses
    from ledsink.panel.comparison import PictureComparison, PictureSource

# Blank pulses that take more of a row's time than this are more likely a top plane that is stuck at 0.
_MOST_BLANKING = 1 / 3
_UNEQUAL_SHARE = 0.01


@dataclass(frozen=True, eq=False)
class PanelView:
    """The light of the latest whole frame. Where there was none, it is that of whatever was seen.

    Members:
        duration: picoseconds; None if this is no whole frame.
    """

    panel: PanelConfig
    pulses: Pulses
    flashes: Flashes
    duration: int | None
    currents: Currents
    sample_period: int = 0

    @cached_property
    def wiring(self) -> Wiring:
        return Wiring(self.panel)

    @cached_property
    def exposure(self) -> Exposure:
        return self.currents.expose(self.flashes, self.duration or 0)

    @cached_property
    def light(self) -> NDArray[np.float64]:
        """[y, x, colour]. 1 is an LED that is on in every pulse of the median row, so that an odd row shows.

        If a cut has left some rows with more pulses than others, each row is scaled by its own.
        """
        _, pulses_of_rows = np.unique(self.pulses["addr"], return_counts=True)
        is_fair = self.duration is not None or len(set(pulses_of_rows.tolist())) == 1
        return relative_light(self.exposure, self.wiring, rows_had_equal_turns=is_fair)

    def pixels(self) -> NDArray[np.uint8]:
        return encode_light(self.light, self.panel.gamma)

    def frame_pulses(self) -> "FramePulses | None":
        """For a camera. None if this is no whole frame."""
        from ledsink.panel.camera import FramePulses

        rows = rows_of(self.flashes["addr"], self.panel)
        flashes = self.flashes[rows != NO_ROW]
        if self.duration is None or not len(flashes):
            return None
        lengths = flashes["length"].astype(np.float64)
        levels = self.currents.of(flashes["outputs"].tolist()).astype(np.float32) / self.currents.lane_white.max()
        starts = (flashes["start"] - flashes["start"][0]).astype(np.float64)
        return FramePulses(self.duration, starts, lengths, rows[rows != NO_ROW], levels)

    def compare(self, expected: "PictureSource", tolerance: float | None = None) -> "PictureComparison":
        """Hold the light against the picture that was meant. Pulses that only blank the panel are no part of white."""
        comparison = self._compare(expected, tolerance)
        if comparison.wrong_pixels and (view := self._without_blanking()):
            second_look = view._compare(expected, tolerance)
            if not second_look.wrong_pixels:
                message = f"{second_look.message}, but for pulses that are blank on every row"
                return replace(second_look, message=message)
        return comparison

    def _without_blanking(self) -> "PanelView | None":
        """Without the blank pulses that all rows have alike. A plane of a dark picture looks the same."""
        pulses = self.pulses
        rows = [pulses[pulses["addr"] == addr] for addr in np.unique(pulses["addr"])]
        blanks = [Counter(row["lit"][~row["has_ones"]].tolist()) for row in rows]
        if not blanks or not (shared := reduce(and_, blanks)):
            return None
        blanking = [
            row["epoch"][~row["has_ones"] & (row["lit"] == length)][:count]
            for row in rows
            for length, count in shared.items()
        ]
        epochs = np.concatenate(blanking)
        kept = pulses[~np.isin(pulses["epoch"], epochs)]
        if kept["lit"].sum() < (1 - _MOST_BLANKING) * pulses["lit"].sum():
            return None
        return replace(self, pulses=kept, flashes=self.flashes[~np.isin(self.flashes["epoch"], epochs)])

    def has_unequal_rows(self) -> bool:
        """By more than sampling explains."""
        rows = rows_of(self.pulses["addr"], self.panel)
        lit = row_times(rows, self.pulses["lit"], self.panel.scan)
        sampling = 2 * self.sample_period * len(self.pulses) / self.panel.scan
        return bool(lit.any() and np.ptp(lit[lit > 0]) > _UNEQUAL_SHARE * lit.max() + sampling)

    def _compare(self, expected: "PictureSource", tolerance: float | None) -> "PictureComparison":
        """The colours' resistors are the board's business, and are taken out."""
        from ledsink.panel.comparison import compare_pictures, load_expected

        strength = self.currents.lane_white / self.currents.lane_white.max()
        rows = rows_of(self.pulses["addr"], self.panel)
        light = pulse_light(self.pulses, self.panel.part, self.pulses["lit"])
        own = light[rows == _median_row(rows, light, self.panel.scan)]
        white = max(1, int(own.sum()))
        return compare_pictures(
            self.light / strength[self.wiring.lane],
            load_expected(expected, self.panel),
            self.panel,
            pulses=own / white if own.any() else [1.0],
            tolerance=tolerance,
            jitter=self._jitter(rows, light, len(own)) / white,
        )

    def _jitter(self, rows: NDArray[np.int64], light: NDArray[np.int64], count: int) -> int:
        """How much the rows' like pulses differ, as far as sampling can be the cause."""
        alike = [np.sort(own) for row in range(self.panel.scan) if len(own := light[rows == row]) == count]
        return int(np.minimum(np.ptp(alike, axis=0), 2 * self.sample_period).sum()) if alike and count else 0


def scan_figures(frame: Frame, frames: int, rows: int, panel: PanelConfig | None) -> ScanFigures | None:
    """None if the frame lights no row."""
    lengths = frame.pulses["lit"]
    pulse_rows = rows_of(frame.pulses["addr"], panel)
    lit = row_times(pulse_rows, lengths, rows)
    if not lit.any():
        return None
    is_a_new_visit = pulse_rows != np.roll(pulse_rows, 1)
    visits = row_times(pulse_rows, is_a_new_visit.astype(np.int64), rows)
    refresh_hz = PS_PER_S / frame.duration
    return ScanFigures(
        rows=rows,
        frames=frames,
        refresh_hz=refresh_hz,
        scan_hz=refresh_hz * max(1.0, median_of_lit_rows(visits)),
        duty=float(lit.sum() / frame.duration),
        row_lit_ps=lit.round().astype(np.int64).tolist(),
        pulses_ps=lengths[pulse_rows == _median_row(pulse_rows, lengths, rows)].tolist(),
    )


def _median_row(rows: NDArray[np.int64], lengths: NDArray[np.int64], count: int) -> int:
    lit = row_times(rows, lengths, count)
    return int((lit == median_of_lit_rows(lit)).argmax())
