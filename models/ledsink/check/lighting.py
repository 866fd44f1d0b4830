"""never-lit, unknown-lit and not-configured: whether the outputs light, and whether they are ready to."""

import numpy as np

from ledsink.check.ledger import Ledger
from ledsink.check.timeline import Flags, Timeline
from ledsink.parts import Part

# OE looks inverted if nearly all of at least this many row changes come while it is low.
_ROW_CHANGES_TO_JUDGE = 4
_NEARLY_ALL = 0.9
# A dimmed controller may latch planes that it does not light, so a frame is taken to have at least as many as this.
_MOST_PLANES = 12
_DARK_FRAMES = 2


class LightingRules:
    """Each OE pulse counts once. In mid-stream, the latches are unknown only to us until they first are known."""

    def __init__(self, part: Part, ledger: Ledger, *, mid_stream: bool) -> None:
        self._ledger = ledger
        self._is_catching_up = mid_stream
        self._wants_configuration = part.features.needs_configuration and not mid_stream
        self._registers = "the register has" if len(part.features.registers) == 1 else "both registers have"
        self._pulses = 0
        self._last_faulty_pulse: dict[str, int] = {}
        self._has_data = False
        self._enabled_with_data = False
        self._last_enabled = 0
        self._latches_since_enabled = 0
        self._row_changes = 0
        self._row_changes_while_enabled = 0

    def check(self, timeline: Timeline) -> None:
        self._ledger.checks["unknown-lit"] += len(timeline.oe_falls)
        is_unknown = timeline.has_unknowns
        if self._is_catching_up:
            has_been_known = np.logical_or.accumulate(~is_unknown)
            self._is_catching_up = not has_been_known[-1]
            is_unknown = is_unknown & has_been_known
        message = "the outputs are enabled while latch bits are unknown"
        self._fault("unknown-lit", timeline, timeline.enabled & is_unknown, message)
        if self._wants_configuration:
            self._ledger.checks["not-configured"] += len(timeline.oe_falls)
            is_early = timeline.lit & timeline.where_outputs(lambda outputs: outputs.lacks_configuration)
            self._fault("not-configured", timeline, is_early, f"an output lights before {self._registers} been written")
        self._pulses += len(timeline.oe_falls)
        self._look_for_light(timeline)
        self._follow_darkness(timeline)
        self._row_changes += int(np.count_nonzero(timeline.row_changed))
        self._row_changes_while_enabled += int(np.count_nonzero(timeline.row_changed & timeline.enabled))

    def _look_for_light(self, timeline: Timeline) -> None:
        """An OE that is low only during reset, before there is anything to show, lights nothing."""
        if self._enabled_with_data:
            return
        has_data = timeline.renewed | self._has_data
        has_data[timeline.latch_changes] = True
        has_data = np.logical_or.accumulate(has_data)
        self._has_data = bool(has_data[-1])
        self._enabled_with_data = bool((has_data & timeline.enabled).any())

    def _follow_darkness(self, timeline: Timeline) -> None:
        dark_from = 0
        if len(timeline.oe_rises):
            dark_from = timeline.oe_rises[-1]
            self._last_enabled = int(timeline.time[dark_from])
            self._latches_since_enabled = 0
        self._latches_since_enabled += int(np.count_nonzero((timeline.latched & timeline.has_ones)[dark_from:]))
        if timeline.enabled[-1]:
            self._latches_since_enabled = 0

    def dark_since(self, pulses_in_a_frame: int) -> int | None:
        """When OE last rose, if over two frames' worth of data has been latched since."""
        has_died = self._pulses and self._latches_since_enabled > _DARK_FRAMES * max(pulses_in_a_frame, _MOST_PLANES)
        return self._last_enabled if has_died else None

    def _fault(self, rule: str, timeline: Timeline, is_faulty: Flags, message: str) -> None:
        if not is_faulty.any():
            return
        instants = np.flatnonzero(is_faulty)
        pulses = self._pulses + timeline.oe_falls.searchsorted(instants, "right")
        firsts = instants[np.diff(pulses, prepend=self._last_faulty_pulse.get(rule, -1)) != 0]
        self._last_faulty_pulse[rule] = int(pulses[-1])
        if len(firsts):
            self._ledger.fault(rule, "oe", int(timeline.time[firsts[0]]), message, len(firsts))

    def _why_dark(self) -> str:
        if not self._pulses:
            return "OE is never low"
        return "OE is low only before the first" if self._has_data else "OE never rises to open the second latch"

    def finish(self, end: int, rows_latched: int, *, is_meant_dark: bool) -> None:
        ledger = self._ledger
        if self._enabled_with_data:
            ledger.checks["never-lit"] += 1
        elif is_meant_dark:
            ledger.not_run["never-lit"] = "the brightness is 0"
        elif rows_latched < 2:
            ledger.not_run["never-lit"] = "under two whole rows were latched"
        else:
            ledger.checks["never-lit"] += 1
            ledger.fault("never-lit", "oe", end, f"data is latched {rows_latched:,} times, but {self._why_dark()}")
            ledger.explain("never-lit", "wrong-picture")
        has_evidence = self._pulses > 1 and self._row_changes >= _ROW_CHANGES_TO_JUDGE
        if has_evidence and self._row_changes_while_enabled >= _NEARLY_ALL * self._row_changes:
            ledger.notes.append(
                "OE pulses, yet the row changes while it is low, as if it were active high. A panel lights on low. "
                "If your board inverts the signal, put a ! before its name, as in --pin 'oe=!NAME'."
            )
