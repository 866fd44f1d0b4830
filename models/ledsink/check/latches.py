"""no-latch and bit-count: whether the data that is shifted arrives, and all of it."""

from collections import Counter

import numpy as np

from ledsink.check.edges import Edges
from ledsink.check.ledger import Ledger
from ledsink.check.rules import Severity
from ledsink.check.timeline import Timeline
from ledsink.golden import Chain
from ledsink.golden.logic import Action
from ledsink.units import counted

# A clock that runs freely could give a new length at every latch.
_MOST_LENGTHS = 1024
# With no stated length, this many clocks are more than two rows of any usual panel.
_CLOCKS_BEYOND_DOUBT = 4096
# LE has died if the scan goes on for this many times the longest earlier wait for a latch.
_PATIENCE = 10
# CLK has died if this many rows light with no clock. A few may, where a controller skips rows that are alike.
_ROWS_WITH_NO_CLOCK = 32
_ROWS_WORTH_A_WARNING = 8


class LatchRules:
    """`is_stated` says that the chain's length is the user's word, and not taken from the trace.

    Members:
        latches: how many LE pulses have latched.
    """

    def __init__(self, chain: Chain, ledger: Ledger, *, is_panel: bool, is_stated: bool, mid_stream: bool) -> None:
        self._stages = chain.logic.stages
        self._follows_level = not chain.part.features.counts_clocks
        self._ledger = ledger
        self._is_panel = is_panel
        self._is_stated = is_stated
        self.latches = 0
        self._last_latch = 0
        self._clocks = 0
        self._clocks_at_load = 0
        # False where the clocks since the last load are not all data, or were not all seen.
        self._count_is_sound = not mid_stream
        self._start_is_missing = mid_stream
        self._longest_wait = self._stages
        self._lengths: Counter[int] = Counter()
        self._first_span: dict[int, tuple[int, int]] = {}
        self._last_load = 0
        self._le_was_high = False
        self._le_is_high = False
        self._pulses_since_latch = 0
        self._rows_since_latch = 0
        self._last_clock = 0
        self._pulses_since_clock = 0
        self._rows_since_clock = 0

    def le_fell(self, time: int, clocks: int, action: Action) -> None:
        """`clocks` is the number of CLK rises so far."""
        shifted = clocks - self._clocks_at_load
        if action is Action.LATCH:
            self._latched(time, shifted)
        elif action is Action.WRITE_CONFIG:
            self._configured(time, shifted)
        else:
            self._count_is_sound = False
            return
        self._clocks_at_load = clocks
        self._last_load = time
        self._count_is_sound = True
        self._start_is_missing = False

    def latched_alike(self, count: int, time: int, clocks: int) -> None:
        """Stands for `le_fell` of so many more latches like the last one. The last of them is at `time`."""
        shifted = (clocks - self._clocks_at_load) // count
        if shifted in self._lengths:
            self._lengths[shifted] += count
        self.latches += count
        self._last_latch = time
        self._last_load = time
        self._clocks_at_load = clocks

    def mode_switched(self) -> None:
        self._count_is_sound = False

    def _latched(self, time: int, shifted: int) -> None:
        self.latches += 1
        self._last_latch = time
        self._longest_wait = max(self._longest_wait, shifted)
        if shifted and self._count_is_sound and (shifted in self._lengths or len(self._lengths) < _MOST_LENGTHS):
            self._lengths[shifted] += 1
            self._first_span.setdefault(shifted, (self._last_load, time))

    def _configured(self, time: int, shifted: int) -> None:
        if self._is_stated and not self._start_is_missing and 0 < shifted < self._stages:
            message = f"a configuration is written after {shifted} of the chain's {self._stages} bits"
            self._ledger.fault("bit-count", "le", time, message, start=self._last_load, severity="warning")

    def check(self, edges: Edges, timeline: Timeline) -> None:
        """Take a batch that the golden models have already been through."""
        self._clocks = edges.clocks_before + len(edges.rises)
        if len(edges.le.after):
            self._le_was_high |= bool((edges.le.after == 1).any())
            self._le_is_high = edges.le.after[-1] == 1
        since = 0
        if len(latched := np.flatnonzero(timeline.latched)):
            since = int(latched[-1])
            self._pulses_since_latch = 0
            self._rows_since_latch = 0
        self._pulses_since_latch += int(np.count_nonzero(timeline.oe_falls >= since))
        self._rows_since_latch += int(np.count_nonzero(timeline.row_changed[since:]))
        if len(edges.rises):
            self._last_clock = int(edges.rises[-1])
            self._pulses_since_clock = 0
            self._rows_since_clock = 0
        since = int(timeline.time.searchsorted(self._last_clock, "right"))
        self._pulses_since_clock += int(np.count_nonzero(timeline.oe_falls >= since))
        self._rows_since_clock += int(np.count_nonzero(timeline.row_changed[since:]))

    @property
    def usual_length(self) -> int | None:
        """The commonest number of clocks for a latch, and of equally common ones the nearest to the chain's length."""
        if self._lengths.total() < 2:
            return None
        return max(self._lengths, key=lambda length: (self._lengths[length], -abs(length - self._stages), length))

    @property
    def longer_rows(self) -> Counter[int]:
        """How often each number of clocks above the usual one was latched. The first latch may follow a start-up."""
        usual = self.usual_length
        if usual is None:
            return Counter()
        later = self._lengths - Counter([next(iter(self._lengths))])
        return Counter({length: count for length, count in later.items() if length > usual})

    @property
    def rows_latched(self) -> int:
        """How many times new data has reached the outputs, be it through a latch that stays open."""
        return self._clocks // self._stages if self._is_open and not self.latches else self.latches

    @property
    def _is_open(self) -> bool:
        return self._follows_level and self._le_is_high

    def finish(self, end: int) -> None:
        self._judge_latching(end)
        if self._is_stated:
            self._judge_length()
        rows_with_no_clock = min(self._rows_since_clock, self._pulses_since_clock)
        if self.usual_length and rows_with_no_clock >= _ROWS_WORTH_A_WARNING:
            message = f"CLK stops here, and the scan goes on to light {rows_with_no_clock:,} rows with the same data"
            severity: Severity | None = None if rows_with_no_clock >= _ROWS_WITH_NO_CLOCK else "warning"
            self._ledger.fault("bit-count", "clk", self._last_clock, message, severity=severity)
            self._ledger.explain("bit-count", "wrong-picture")

    def _judge_latching(self, end: int) -> None:
        ledger = self._ledger
        unlatched = self._clocks - self._clocks_at_load
        if self.latches or self._is_open:
            ledger.checks["no-latch"] += 1
            scan_goes_on = self._rows_since_latch > 1 and self._pulses_since_latch > 1
            if scan_goes_on and not self._is_open and unlatched >= _PATIENCE * self._longest_wait:
                message = f"nothing latches after this, though the scan goes on for {unlatched:,} clocks"
                self._fail_to_latch(self._last_latch, message)
        elif self._has_had_two_rows(unlatched):
            ledger.checks["no-latch"] += 1
            behaviour = "LE never makes a pulse that latches" if self._le_was_high else "LE never rises"
            self._fail_to_latch(end, f"{behaviour}, so none of {counted(unlatched, 'clock')} reaches the outputs")
        else:
            ledger.not_run["no-latch"] = "under two rows of clocks"

    def _has_had_two_rows(self, clocks: int) -> bool:
        if clocks < 2 * self._stages:
            return False
        if self._is_stated or not self._is_panel:
            return True
        # With no latch to show a row's length, the trace may simply end inside its first long row.
        return clocks >= _CLOCKS_BEYOND_DOUBT or max(self._pulses_since_latch, self._rows_since_latch) > 1

    def _fail_to_latch(self, time: int, message: str) -> None:
        self._ledger.fault("no-latch", "le", time, message)
        for cause in ("le-command", "lost-latch"):
            self._ledger.explain(cause, "no-latch", "wrong-picture")
        self._ledger.explain("no-latch", "unknown-lit", "wrong-picture", "uneven-rows", "grey-order")

    def _judge_length(self) -> None:
        usual = self.usual_length
        if usual is None:
            self._ledger.not_run["bit-count"] = "under two whole rows were latched"
            return
        self._ledger.checks["bit-count"] += self._lengths.total()
        if usual == self._stages:
            return
        start, time = self._first_span[usual]
        is_short = usual < self._stages
        difference = f"{abs(usual - self._stages)} {'fewer' if is_short else 'more'}"
        message = f"a latch usually follows {counted(usual, 'clock')}, {difference} than the chain's {self._stages}"
        severity: Severity | None = None if is_short else "warning"
        self._ledger.fault("bit-count", "clk", time, message, self._lengths[usual], start=start, severity=severity)
        self._ledger.explain("bit-count", "wrong-picture")
