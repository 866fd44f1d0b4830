"""missing-row and uneven-rows: how the light is shared among the rows."""

import numpy as np
from numpy.typing import NDArray

from ledsink.check.ledger import Ledger, Times
from ledsink.check.rules import Severity
from ledsink.observer.address import NO_ROW, row_times, rows_of
from ledsink.observer.breach import NO_FRAME, Breach
from ledsink.observer.frames import Frames
from ledsink.observer.pulses import Pulses, visit_starts
from ledsink.observer.repetitions import Repetition
from ledsink.panel.config import PanelConfig
from ledsink.panel.limits import MAX_SCAN
from ledsink.panel.render import median_of_lit_rows
from ledsink.units import format_time

UNEVEN_SHARE = 0.05
# With rows in any order, one row can have two turns between two of another's. Three cannot be.
_TURNS_BEYOND_CHANCE = 3
# Either end of the run, or a reset, may cost a row a visit or give it one more.
_VISITS_OF_SLACK = 2
_MOST_ROWS_NAMED = 8


class RowShares:
    """Keeps each rule's first breach until the end, when it is known what kind of address the pins were.

    Members:
        has_come_round: some repetition of several rows has been judged.
    """

    def __init__(self, panel: PanelConfig | None, sample_period: int, address_lines: int) -> None:
        self._panel = panel
        self._sample_period = sample_period
        self._is_scanned = panel.scan > 1 if panel else address_lines > 1
        self._most_rows = panel.scan if panel else min(MAX_SCAN, 1 << address_lines)
        self._visits = np.zeros(MAX_SCAN, np.int64)
        self._last_row = NO_ROW
        self._missing: Breach | None = None
        self._missing_rows: list[int] = []
        self._uneven: Breach | None = None
        self._is_uneven_in_equal_turns = False
        self._rows_compared = 0
        self._data_came_round = False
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

    def judge_repetition(self, pulses: Pulses, repetition: Repetition, frames: Frames | None) -> None:
        periods = repetition.whole_periods(pulses)
        if len(visit_starts(periods[0])) == 1:
            self._look_for_a_dead_address(repetition, frames)
            return
        self.has_come_round = True
        rows = rows_of(periods[0]["addr"], self._panel)
        turns = row_times(rows, np.ones(len(rows)), self.rows)[self.rows_lit]
        is_most_of_the_run = repetition.is_seen_twice and 2 * repetition.length > len(pulses)
        has_equal_turns = len(set(turns.tolist())) == 1
        if not has_equal_turns and not (is_most_of_the_run or repetition.repeats_often):
            return  # rows in a changing order can repeat for a while by chance
        start = int(periods["start"][0, 0])
        end = int(periods["end"][0, -1])
        lit = row_times(rows, _without_blank_pauses(periods).mean(axis=0), self.rows)
        if repetition.is_seen_twice and not lit.all():
            dark = np.flatnonzero(lit == 0).tolist()
            self._note_missing(dark, start, end, f"the scan comes round without {_named(dark)}")
        sampling = self._sample_period * periods[0]["oe_rises"] / len(periods) ** 0.5
        one_stray = np.ptp(periods["lit"], axis=0) / len(periods)
        is_uneven = self._compare(lit, row_times(rows, sampling + one_stray, self.rows), "in a frame", start, end)
        self._is_uneven_in_equal_turns |= is_uneven and has_equal_turns

    def _note_missing(self, rows: list[int], start: int, end: int, message: str) -> None:
        if self._missing is None:
            self._missing = Breach(start, end, message, len(rows))
            self._missing_rows = rows

    def _look_for_a_dead_address(self, repetition: Repetition, frames: Frames | None) -> None:
        """One row takes everything, again and again, for longer than two whole scans would take."""
        rows = self._most_rows
        # Plane by plane, one period takes in every row. Row by row, it is a single row's planes.
        periods_for_two_scans = 2 if repetition.period >= 2 * rows else 2 * rows
        planes_repeat = repetition.period > 1 and repetition.length >= periods_for_two_scans * repetition.period
        picture_repeats = frames is not None and frames.repeats > 1 and frames.length > repetition.period
        self._data_came_round |= planes_repeat or picture_repeats

    def judge_visits(self, pulses: Pulses) -> None:
        """What needs no repetition, and so also sees faults that come late or now and then."""
        pulses = pulses[rows_of(pulses["addr"], self._panel) != NO_ROW]
        starts = visit_starts(pulses)
        if len(starts) <= 2 * _TURNS_BEYOND_CHANCE:
            return
        rows = rows_of(pulses["addr"][starts], self._panel)
        self._look_for_rows_that_drop_out(rows, pulses["start"][starts], int(pulses["end"][-1]))
        # The first visit may hold a reset, and the last one a wait for the end.
        rows = rows[1:-1]
        lengths = np.add.reduceat(_without_blank_pauses(pulses), starts)[1:-1]
        if median_of_lit_rows(row_times(rows, np.ones(len(rows)), self.rows)) < _TURNS_BEYOND_CHANCE:
            return
        longest = np.zeros(self.rows)
        np.maximum.at(longest, rows, lengths)
        slack = np.full(self.rows, _VISITS_OF_SLACK * median_of_lit_rows(longest))
        start = int(pulses["start"][0])
        self._compare(row_times(rows, lengths, self.rows), slack, "in all", start, int(pulses["end"][-1]))

    def _look_for_rows_that_drop_out(self, rows: NDArray[np.int64], times: Times, end: int) -> None:
        turns_needed = 2 if self.has_come_round else _TURNS_BEYOND_CHANCE
        last_visit = np.full(self.rows, -1)
        last_visit[rows] = np.arange(len(rows))
        for visit in np.sort(last_visit[last_visit >= 0])[::-1].tolist():
            later_turns = np.bincount(rows[visit + 1 :], minlength=1)
            if np.count_nonzero(later_turns) > 1 and later_turns[later_turns > 0].min() >= turns_needed:
                gone = np.flatnonzero((last_visit >= 0) & (last_visit <= visit)).tolist()
                message = f"the scan goes on without {_named(gone)} from {format_time(int(times[visit + 1]))}"
                self._note_missing(gone, int(times[visit]), end, message)
                return

    def _compare(self, lit: NDArray[np.float64], slack: NDArray[np.float64], when: str, start: int, end: int) -> bool:
        """Returns whether a row is off."""
        self._rows_compared += int(np.count_nonzero(lit))
        usual = median_of_lit_rows(lit)
        excess = np.where(lit > 0, np.abs(lit - usual) - UNEVEN_SHARE * usual - slack, 0)
        odd = int(np.count_nonzero(excess > 0))
        if odd and self._uneven is None:
            row = int(excess.argmax())
            message = (
                f"row {row} is lit for {format_time(round(lit[row]))} {when}, "
                f"{lit[row] / usual:.0%} of the median row's {format_time(round(usual))}"
            )
            self._uneven = Breach(start, end, message, odd)
        return odd > 0

    def finish_missing(self, ledger: Ledger, end: int, blank_rows: list[int]) -> None:
        """`blank_rows` were selected, and left dark because they had nothing to show."""
        lit = self.rows_lit
        never = [row for row in range(self.rows) if row not in lit and row not in blank_rows]
        if set(self._missing_rows) <= set(blank_rows):
            self._missing = None
        goes_round = self.has_come_round or (len(lit) > 1 and np.median(self._visits[lit]) >= _TURNS_BEYOND_CHANCE)
        if len(lit) == 1 and not blank_rows and self._is_scanned and self._data_came_round:
            message = f"only row {lit[0]} ever lights, though the data comes round: the address is stuck"
            self._missing = Breach(end, end, message, max(1, len(never)))
        elif goes_round and never:
            message = f"the scan comes round, and {_named(never)} never {'lights' if len(never) == 1 else 'light'}"
            self._missing = Breach(end, end, message, len(never))
        elif not goes_round and self._missing is None:
            ledger.not_run["missing-row"] = NO_FRAME
            return
        ledger.checks["missing-row"] += self.rows
        if self._missing:
            severity: Severity | None = None if self._panel else "warning"
            self._missing.enter(ledger, "missing-row", "addr", severity)
            ledger.explain("missing-row", "uneven-rows", "wrong-picture")

    def finish_evenness(self, ledger: Ledger, *, skips_blank_data: bool) -> None:
        if skips_blank_data and self._uneven and not self._is_uneven_in_equal_turns:
            ledger.not_run["uneven-rows"] = "OE stays high for blank data, so a row's time depends on the picture"
            return
        ledger.checks["uneven-rows"] += self._rows_compared
        if not self._rows_compared:
            ledger.not_run["uneven-rows"] = NO_FRAME
        if self._uneven:
            self._uneven.enter(ledger, "uneven-rows", "oe")


def _without_blank_pauses(pulses: Pulses) -> Times:
    """The pulses' lengths, but 0 for a wait with OE low and nothing on: one that outlasts the other rows' pulses."""
    addresses, row = np.unique(pulses["addr"], return_inverse=True)
    longest = np.zeros(len(addresses))
    np.maximum.at(longest, row.ravel(), pulses["lit"].ravel())
    is_a_wait = ~pulses["has_ones"] & (pulses["lit"] > 2 * median_of_lit_rows(longest))
    return np.where(is_a_wait, 0, pulses["lit"])


def _named(rows: list[int]) -> str:
    names = [str(row) for row in rows[:_MOST_ROWS_NAMED]]
    if len(rows) > _MOST_ROWS_NAMED:
        names.append(f"{len(rows) - _MOST_ROWS_NAMED} more")
    return f"row {names[0]}" if len(names) == 1 else f"rows {', '.join(names[:-1])} and {names[-1]}"
