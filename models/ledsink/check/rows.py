"""row-ghost, stale-data and row-settle: what the outputs do around a change of row."""

import numpy as np

from ledsink.check.edges import distinct
from ledsink.check.ledger import Check, Ledger, Times
from ledsink.check.timeline import NEVER, Occasions, Timeline, onsets
from ledsink.parts import Part


class RowRules:
    def __init__(self, part: Part, ledger: Ledger, *, row_switch: int, mid_stream: bool) -> None:
        self._ledger = ledger
        self._after_oe = Check("row-ghost", "addr", "OE rise to row change", part.turn_off("oe", "max"))
        self._after_latch = Check("row-ghost", "addr", "latching zeros to row change", part.turn_off("le", "max"))
        self._stale = Check("stale-data", "oe", "latch to OE fall on a new row", part.latch_to_enable)
        self._settle = Check("row-settle", "oe", "row change to OE fall", row_switch)
        self._row_changes = Occasions()
        self._oe_falls = Occasions()
        self._oe_rises = Occasions()
        self._latch_changes = Occasions()
        # In mid-stream, the row that lights first may have been latched just before the run.
        self._latchings = Occasions(NEVER + 1 if mid_stream else NEVER - 1)
        self._lit_without_latch = Occasions()
        self._dark_by_oe = Occasions()
        self._dark_by_latch = Occasions()

    def check(self, timeline: Timeline) -> None:
        time = timeline.time
        row_changes = np.flatnonzero(timeline.row_changed)
        self._row_changes.next_batch(time[row_changes])
        self._oe_falls.next_batch(time[timeline.oe_falls])
        self._oe_rises.next_batch(time[timeline.oe_rises])
        self._latch_changes.next_batch(time[timeline.latch_changes])
        self._latchings.next_batch(time[distinct(np.flatnonzero(timeline.latched), timeline.latch_changes)])
        going_dark = onsets(~timeline.lit)
        by_latch = timeline.enabled[going_dark]
        self._dark_by_oe.next_batch(time[going_dark[~by_latch]])
        self._dark_by_latch.next_batch(time[going_dark[by_latch]])

        # Within one instant OE rises first, then the row changes, then the latch.
        while_lit = timeline.lit[row_changes - 1] & timeline.enabled[row_changes]
        self._check_ghosts(time[row_changes[while_lit]], time[row_changes[~while_lit]])
        self._check_first_light(time[timeline.oe_falls])
        self._check_late_latches(time[timeline.latch_changes[timeline.enabled[timeline.latch_changes]]])

    def _check_ghosts(self, while_lit: Times, while_dark: Times) -> None:
        self._ledger.miss(self._after_oe, while_lit, while_lit, "the row changes while OE is low and outputs are on")
        by_oe = self._dark_by_oe.latest(while_dark)
        by_latch = self._dark_by_latch.latest(while_dark)
        for check, went_dark, other in ((self._after_oe, by_oe, by_latch), (self._after_latch, by_latch, by_oe)):
            is_cause = went_dark > other
            self._ledger.measure(check, went_dark[is_cause], while_dark[is_cause])

    def _check_first_light(self, oe_falls: Times) -> None:
        is_new_row = self._row_changes.latest(oe_falls) > self._oe_falls.latest(oe_falls - 1)
        first_light = oe_falls[is_new_row]
        self._ledger.measure(self._settle, self._row_changes.latest(first_light), first_light)
        changed = self._latch_changes.latest(first_light)
        has_changed = changed > NEVER
        self._ledger.measure(self._stale, changed[has_changed], first_light[has_changed])
        lacks_latch = self._latchings.latest(first_light) < self._oe_rises.latest(first_light)
        self._lit_without_latch.next_batch(first_light[lacks_latch])

    def _check_late_latches(self, while_enabled: Times) -> None:
        """A new row that lights with the old row's data, and gets its own only during the pulse."""
        fell = self._oe_falls.latest(while_enabled)
        is_first_of_pulse = self._latch_changes.latest(while_enabled - 1) < fell
        is_late = is_first_of_pulse & (self._lit_without_latch.latest(while_enabled) == fell)
        message = "the new row is latched only after OE has fallen"
        self._ledger.miss(self._stale, fell[is_late], while_enabled[is_late], message)
