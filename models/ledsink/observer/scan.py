"""missing-row, uneven-rows and grey-order: how the light is shared among the rows and the planes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledsink.check.edges import distinct
from ledsink.check.ledger import Ledger, Times
from ledsink.check.rules import Severity
from ledsink.observer.address import NO_ROW, rows_of
from ledsink.observer.frames import Frames
from ledsink.observer.planes import first_step_back, whole_planes
from ledsink.observer.pulses import Pulses, visit_starts
from ledsink.observer.repetitions import Repetition
from ledsink.panel.config import MAX_DEPTH, MAX_SCAN, PanelConfig
from ledsink.panel.render import median_of_lit_rows
from ledsink.parts import Part
from ledsink.units import format_time

UNEVEN_SHARE = 0.05
# A reset or a change of mode may cost a row a frame's light, or give it one more.
_FRAMES_OF_SLACK = 2
_MOST_ROWS_NAMED = 8
_NO_FRAME = "the scan does not come round"


class _Breach(NamedTuple):
    start: int
    time: int
    message: str
    rows: int = 1


class ScanRules:
    """Keeps each rule's first breach until the end, when it is known what kind of address the pins were.

    Members:
        has_come_round: some repetition of several rows has been judged.
    """

    def __init__(self, part: Part, panel: PanelConfig | None, sample_period: int, address_lines: int) -> None:
        self._part = part
        self._panel = panel
        self._sample_period = sample_period
        self._is_scanned = panel.scan > 1 if panel else address_lines > 1
        self._most_rows = panel.scan if panel else min(MAX_SCAN, 1 << address_lines)
        self._visits = np.zeros(MAX_SCAN, np.int64)
        self._last_row = NO_ROW
        self._breaches: dict[str, _Breach] = {}
        self._checks = {"uneven-rows": 0, "grey-order": 0}
        self._data_came_round = False
        self._has_repeated = False
        self.has_come_round = False

    @property
    def rows_lit(self) -> list[int]:
        rows: list[int] = np.flatnonzero(self._visits).tolist()
        return rows

    @property
    def rows(self) -> int:
        """As stated, or else up to the highest that was lit."""
        return self._panel.scan if self._panel else max(self.rows_lit, default=0) + 1

    def add(self, pulses: Pulses) -> None:
        rows = rows_of(pulses["addr"], self._panel)
        if len(rows := rows[rows != NO_ROW]):
            self._visits += np.bincount(rows[np.diff(rows, prepend=self._last_row) != 0], minlength=MAX_SCAN)
            self._last_row = int(rows[-1])

    def judge(self, pulses: Pulses, repetition: Repetition, frames: Frames | None) -> None:
        periods = repetition.whole_periods(pulses)
        rows = rows_of(periods[0]["addr"], self._panel)
        self._has_repeated = True
        self._judge_greys(periods, rows)
        if len(visit_starts(periods[0])) > 1:
            self.has_come_round = True
            self._judge_rows(pulses, repetition, periods, rows)
        else:
            self._look_for_a_dead_address(repetition, frames)

    def _look_for_a_dead_address(self, repetition: Repetition, frames: Frames | None) -> None:
        """One row takes everything, again and again, for longer than two whole scans would take."""
        rows = self._most_rows
        # Plane by plane, one period takes in every row. Row by row, it is a single row's planes.
        periods_for_two_scans = 2 if repetition.period >= 2 * rows else 2 * rows
        planes_repeat = repetition.period > 1 and repetition.length >= periods_for_two_scans * repetition.period
        picture_repeats = frames is not None and frames.repeats > 1 and frames.length > repetition.period
        self._data_came_round |= planes_repeat or picture_repeats

    def _judge_rows(self, pulses: Pulses, repetition: Repetition, periods: Pulses, rows: NDArray[np.int64]) -> None:
        turns = row_times(rows, np.ones(len(rows)), self.rows)[self.rows_lit]
        is_most_of_the_run = repetition.is_seen_twice and 2 * repetition.length > len(pulses)
        if len(set(turns.tolist())) > 1 and not (is_most_of_the_run or repetition.repeats_often):
            return  # rows in a changing order can repeat for a while by chance
        start = int(periods["start"][0, 0])
        end = int(periods["end"][0, -1])
        lit = row_times(rows, periods["lit"].mean(axis=0), self.rows)
        if repetition.is_seen_twice and not lit.all():
            dark = np.flatnonzero(lit == 0).tolist()
            self._keep("missing-row", _Breach(start, end, f"the scan comes round without {_named(dark)}", len(dark)))
        if not lit.any():
            return
        self._checks["uneven-rows"] += int(np.count_nonzero(lit))
        sampling = self._sample_period * periods[0]["oe_rises"] / len(periods) ** 0.5
        one_stray = np.ptp(periods["lit"], axis=0) / len(periods)
        self._find_odd_rows(lit, row_times(rows, sampling + one_stray, self.rows), 1, start, end)
        if len(pulses) - periods.size >= 2 * repetition.period:
            self._judge_sums(pulses, lit, int(turns.max()))

    def _judge_sums(self, pulses: Pulses, lit: NDArray[np.float64], turns: int) -> None:
        """Flaws lie between the repetitions. If they keep hitting the same row, that shows in the sums."""
        rows = rows_of(pulses["addr"], self._panel)
        totals = row_times(rows, pulses["lit"], self.rows)[: len(lit)] * (lit > 0)
        longest_pulse = np.zeros(MAX_SCAN + 1)
        np.maximum.at(longest_pulse, rows, pulses["lit"])
        brightest_frame = turns * median_of_lit_rows(longest_pulse[:MAX_SCAN])
        frames = median_of_lit_rows(totals) / median_of_lit_rows(lit)
        slack = np.full(len(lit), _FRAMES_OF_SLACK * brightest_frame)
        self._find_odd_rows(totals, slack, frames, int(pulses["start"][0]), int(pulses["end"][-1]))

    def _find_odd_rows(
        self, lit: NDArray[np.float64], slack: NDArray[np.float64], frames: float, start: int, end: int
    ) -> None:
        usual = median_of_lit_rows(lit)
        excess = np.where(lit > 0, np.abs(lit - usual) - UNEVEN_SHARE * usual - slack, 0)
        if odd := int(np.count_nonzero(excess > 0)):
            row = int(excess.argmax())
            message = (
                f"row {row} is lit for {format_time(round(lit[row] / frames))} in a frame, "
                f"{lit[row] / usual:.0%} of the median row's {format_time(round(usual / frames))}"
            )
            self._keep("uneven-rows", _Breach(start, end, message, odd))

    def _judge_greys(self, periods: Pulses, rows: NDArray[np.int64]) -> None:
        lengths = periods["lit"].mean(axis=0).round().astype(np.int64)
        light = pulse_light(periods[-1], self._part, lengths)
        doubt = np.ptp(periods["lit"], axis=0) + self._sample_period * np.maximum(1, periods[-1]["oe_rises"])
        breaches = []
        for row in distinct(rows[rows != NO_ROW]).tolist():
            own = np.flatnonzero(rows == row)
            planes = whole_planes(periods[-1][own], lengths[own], 2 * self._sample_period)
            self._checks["grey-order"] += len(planes)
            if step := first_step_back(planes, light[own], doubt[own]):
                pulse = periods[0][own[step.pulse]]
                level = 1 << step.plane
                message = (
                    f"on row {row}, plane {step.plane} gives {format_time(step.light)} of light and the lower planes "
                    f"{format_time(step.lower)} together, so level {level - 1} outshines level {level}"
                )
                breaches.append(_Breach(int(pulse["start"]), int(pulse["end"]), message))
        # In a capture, one row of one frame may just have been hit by jitter.
        may_be_jitter = self._sample_period and len(periods) == 1 and len(breaches) == 1
        if breaches and not may_be_jitter:
            self._keep("grey-order", breaches[0]._replace(rows=len(breaches)))

    def _keep(self, rule: str, breach: _Breach) -> None:
        self._breaches.setdefault(rule, breach)

    def finish_rows(self, ledger: Ledger, end: int) -> None:
        lit = self.rows_lit
        never = [row for row in range(self.rows) if row not in lit]
        # Rows in a changing order never repeat, but no frame visits every row more often than it has planes.
        goes_round = self.has_come_round or (len(lit) > 1 and self._visits[lit].min() > MAX_DEPTH)
        if len(lit) == 1 and self._is_scanned and self._data_came_round:
            message = f"only row {lit[0]} ever lights, though the data comes round: the address is stuck"
            self._breaches["missing-row"] = _Breach(end, end, message, max(1, len(never)))
        elif not goes_round:
            ledger.not_run["missing-row"] = _NO_FRAME
        elif never:
            message = f"the scan comes round, and {_named(never)} never {'lights' if len(never) == 1 else 'light'}"
            self._breaches["missing-row"] = _Breach(end, end, message, len(never))
        if "missing-row" not in ledger.not_run:
            ledger.checks["missing-row"] += self.rows
        if breach := self._breaches.get("missing-row"):
            start, time, message, count = breach
            severity: Severity | None = None if self._panel else "warning"
            ledger.fault("missing-row", "addr", time, message, count, start=start, severity=severity)
            ledger.explain("missing-row", "wrong-picture")

    def finish_evenness(self, ledger: Ledger) -> None:
        self._finish(ledger, "uneven-rows", _NO_FRAME)

    def finish_greys(self, ledger: Ledger) -> None:
        self._finish(ledger, "grey-order", "no three weighted planes" if self._has_repeated else _NO_FRAME)

    def _finish(self, ledger: Ledger, rule: str, why_not: str) -> None:
        ledger.checks[rule] += self._checks[rule]
        if not self._checks[rule]:
            ledger.not_run[rule] = why_not
        if breach := self._breaches.get(rule):
            ledger.fault(rule, "oe", breach.time, breach.message, breach.rows, start=breach.start)


def row_times(rows: NDArray[np.int64], lengths: NDArray[np.number], count: int) -> NDArray[np.float64]:
    """The sum of the lengths for each of `count` rows."""
    on_a_row = rows != NO_ROW
    return np.bincount(rows[on_a_row], lengths[on_a_row], count).astype(np.float64)


def pulse_light(pulses: Pulses, part: Part, lengths: Times) -> Times:
    """How long an output conducts in pulses of these lengths."""
    light: Times = np.maximum(0, lengths + part.stretch * pulses["oe_rises"])
    return light


def _named(rows: list[int]) -> str:
    names = [str(row) for row in rows[:_MOST_ROWS_NAMED]]
    if len(rows) > _MOST_ROWS_NAMED:
        names.append(f"{len(rows) - _MOST_ROWS_NAMED} more")
    return f"row {names[0]}" if len(names) == 1 else f"rows {', '.join(names[:-1])} and {names[-1]}"
