"""grey-order: whether a row's planes make greys that rise."""

import numpy as np

from ledsink.check.edges import distinct
from ledsink.check.ledger import Ledger, Times
from ledsink.observer.address import NO_ROW, rows_of
from ledsink.observer.breach import Breach
from ledsink.observer.planes import Planes, weighted_planes
from ledsink.observer.pulses import Pulses, pulse_light
from ledsink.panel.config import PanelConfig
from ledsink.parts import Part
from ledsink.units import format_time

# All that a verdict depends on. `data` stands for the latches.
_JUDGED_FIELDS = ("addr", "data", "lit", "oe_rises")


class GreyRule:
    def __init__(self, part: Part, panel: PanelConfig | None, sample_period: int) -> None:
        self._part = part
        self._panel = panel
        self._sample_period = sample_period
        self._checks = 0
        self._breach: Breach | None = None
        self._last_judged: tuple[object, ...] = ()
        self._last_checks = 0

    def judge(self, periods: Pulses, *, is_still: bool) -> None:
        """Take [repeat, pulse]. `is_still` says that the last repeat shows one picture."""
        # A still picture brings the same pulses frame after frame, and they get the same verdict.
        judged = (is_still, periods.shape, *(periods[field].tobytes() for field in _JUDGED_FIELDS))
        if judged != self._last_judged:
            self._last_judged = judged
            self._last_checks = self._judge_rows(periods, is_still=is_still)
        self._checks += self._last_checks

    def _judge_rows(self, periods: Pulses, *, is_still: bool) -> int:
        """Returns how many planes were judged."""
        last = periods[-1]
        rows = rows_of(last["addr"], self._panel)
        lengths = periods["lit"].mean(axis=0).round().astype(np.int64)
        light = pulse_light(last, self._part, lengths)
        doubt = np.ptp(periods["lit"], axis=0) + self._sample_period * np.maximum(1, last["oe_rises"])
        breaches = []
        checks = 0
        for row in distinct(rows[rows != NO_ROW]).tolist():
            own = np.flatnonzero(rows == row)
            planes = weighted_planes(last[own], lengths[own], 2 * self._sample_period, is_still=is_still)
            checks += len(planes)
            if step := _first_step_back(planes, light[own], doubt[own]):
                plane, words = step
                pulse = periods[0][own[planes[plane][0]]]
                breaches.append(Breach(int(pulse["start"]), int(pulse["end"]), f"on row {row}, {words}"))
        # In a capture, one row of one frame may just have been hit by jitter.
        may_be_jitter = self._sample_period and len(periods) == 1 and len(breaches) == 1
        if breaches and not may_be_jitter and self._breach is None:
            self._breach = breaches[0]._replace(rows=len(breaches))
        return checks

    def finish(self, ledger: Ledger) -> None:
        ledger.checks["grey-order"] += self._checks
        if not self._checks:
            ledger.not_run["grey-order"] = (
                "no three weighted planes" if self._last_judged else "the pulses do not repeat"
            )
        if self._breach:
            self._breach.enter(ledger, "grey-order", "oe")


def _first_step_back(planes: Planes, light: Times, doubt: Times) -> tuple[int, str] | None:
    """The plane, and what is wrong with it. `doubt` is how far each pulse's light may be mismeasured."""
    lower = 0
    lower_doubt = 0
    for plane, pieces in enumerate(planes):
        own = int(light[pieces].sum())
        own_doubt = int(doubt[pieces].sum())
        if own + own_doubt < lower - lower_doubt:
            return plane, (
                f"plane {plane} gives {format_time(own)} of light and the lower planes {format_time(lower)} together, "
                f"so level {2**plane - 1} outshines level {2**plane}"
            )
        lower += own
        lower_doubt += own_doubt
    return None
