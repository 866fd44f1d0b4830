"""The timing rules on LE and OE.

On a part with modes, what applies to an edge depends on whether it belongs to a switch sequence, which shows only
a few clocks later. Such measurements wait until then.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ledsink.check.control_pulses import ClockedPulseFinder
from ledsink.check.edges import Changes, Edges
from ledsink.check.history import CLOCKS_TO_SETTLE, LAST_EDGE, ModeHistory
from ledsink.check.ledger import Check, Ledger, Times
from ledsink.check.spans import PulseFinder, SetupAndHold, Spans
from ledsink.golden.switch import SwitchDetector
from ledsink.parts import Part

Mask = NDArray[np.bool_]

_EDGE_NAMES = {0: "fall", 1: "rise"}
# In a switch sequence, the clock edges after which each pin moves.
_OE_FALLS_AFTER = 1
_OE_RISES_AFTER = 2
_LE_RISES_AFTER = 3
_LE_FALLS_AFTER = 4


@dataclass
class _Measurement:
    """One kind of interval: its check in ordinary use, and its check where `is_special` says so. None is no check."""

    ordinary: Check | None
    special: Check | None
    is_special: Callable[[Times], Mask]
    waiting: Spans = field(default_factory=Spans)

    def judge(self, spans: Spans, ledger: Ledger) -> None:
        if not len(spans.gap):
            return
        special = self.is_special(spans.gap)
        for check, chosen in ((self.ordinary, ~special), (self.special, special)):
            if check is not None:
                ledger.measure(check, spans.starts[chosen], spans.ends[chosen])


@dataclass
class _EdgeTiming:
    """The setup and the hold of one kind of edge."""

    setup: _Measurement
    hold: _Measurement
    pairing: SetupAndHold = field(default_factory=SetupAndHold)


class ControlRules:
    """tsu(L), th(L), tw(L), tw(OE), tsu(OE) and th(OE). `detector` is the golden model's, on a part with modes."""

    def __init__(
        self, part: Part, rext: float | None, ledger: Ledger, history: ModeHistory, detector: SwitchDetector | None
    ) -> None:
        self._part = part
        self._ledger = ledger
        self._history = history
        self._detector = detector
        self._clocks = 0

        self._le_pulses = PulseFinder(1)
        self._le_width = Check("tw(L)", "le", "LE high", part.limit("tw(L)"))
        self._le_edges = {
            level: _EdgeTiming(self._le_measurement("tsu(L)", level), self._le_measurement("th(L)", level))
            for level in _EDGE_NAMES
        }

        self._oe_pulses = PulseFinder(0)
        self._clocked_oe_pulses = ClockedPulseFinder(0)
        self._oe_width = Check("tw(OE)", "oe", "OE low", part.limit("tw(OE)", rext))
        self._one_clock_pulse = _Measurement(self._oe_width, None, self._is_switch_pulse)
        self._oe_edges: _EdgeTiming | None = None
        if part.has_modes:
            self._oe_edges = _EdgeTiming(
                self._oe_measurement("tsu(OE)", "OE edge to CLK rise"),
                self._oe_measurement("th(OE)", "CLK rise to OE edge"),
            )

    def check(self, edges: Edges) -> None:
        """Take a batch that the golden models have already been through."""
        self._clocks = edges.clocks_before + len(edges.rises)
        starts, ends, _ = self._le_pulses.find(edges.le)
        self._ledger.measure(self._le_width, starts, ends)
        for level, timing in self._le_edges.items():
            self._check_edges(timing, edges, edges.le, edges.le.to(level))

        if self._oe_edges is None:
            starts, ends, _ = self._oe_pulses.find(edges.oe)
            self._ledger.measure(self._oe_width, starts, ends)
        else:
            self._check_oe_width_with_modes(edges)
            self._check_edges(self._oe_edges, edges, edges.oe, edges.oe.to(0) | edges.oe.to(1))
            self._history.forget_before(self._clocks - CLOCKS_TO_SETTLE)

    def judge_waiting(self, ledger: Ledger) -> None:
        """Add the measurements that still wait to `ledger`, as they stand if the run ends here."""
        measurements = [self._one_clock_pulse]
        for timing in (*self._le_edges.values(), self._oe_edges):
            if timing is not None:
                measurements += [timing.setup, timing.hold]
        for measurement in measurements:
            measurement.judge(measurement.waiting, ledger)

    def _le_measurement(self, rule: str, level: int) -> _Measurement:
        part = self._part
        edge = f"LE {_EDGE_NAMES[level]}"
        interval = f"{edge} to CLK rise" if rule == "tsu(L)" else f"CLK rise to {edge}"
        is_timed = level == 0 or part.features.times_le_rise(rule)
        sequence_edges = [_LE_RISES_AFTER, _LE_FALLS_AFTER]
        if rule == "th(L)" and part.features.mode_switch == "strict":
            sequence_edges.append(LAST_EDGE)  # a strict switch samples LE there too
        return _Measurement(
            Check(rule, "le", interval, part.limit(rule), None if is_timed else "warning"),
            Check(rule, "le", f"in a mode switch, {interval}", part.switch_limit(rule)),
            lambda gaps: self._history.follows_edge(gaps, sequence_edges, self._unfinished()),
        )

    def _oe_measurement(self, rule: str, interval: str) -> _Measurement:
        return _Measurement(None, Check(rule, "oe", interval, self._part.limit(rule)), self._is_oe_sampled)

    def _completion_after(self, edge: int) -> int:
        """The clock of a sequence's edge 5, if the latest clock was its edge `edge`."""
        return self._clocks + LAST_EDGE - edge

    def _unfinished(self) -> list[int]:
        """The clocks at which the sequences that still match will have their edge 5."""
        completions = []
        if self._detector is not None and self._detector.choice is not None:
            completions.append(self._completion_after(edge=4))
        if self._detector is not None and self._detector.at_edge_3:
            completions.append(self._completion_after(edge=3))
        return completions

    def _is_oe_sampled(self, gaps: Times) -> Mask:
        is_sampled = self._history.follows_edge(gaps, (_OE_FALLS_AFTER, _OE_RISES_AFTER), self._unfinished())
        if self._part.features.detects_open_leds:
            is_sampled |= self._history.in_special_mode(gaps)
        return is_sampled

    def _is_switch_pulse(self, gaps: Times) -> Mask:
        unfinished = self._unfinished()
        # A run that stops right after edge 2 cannot show that the pulse was an ordinary one.
        if self._detector is not None and self._detector.opening == 2:
            unfinished.append(self._completion_after(edge=2))
        return self._history.follows_edge(gaps, (_OE_RISES_AFTER,), unfinished)

    def _check_oe_width_with_modes(self, edges: Edges) -> None:
        """A pulse over exactly one clock may be a sequence's own, which is exempt."""
        pulses, clocks = self._clocked_oe_pulses.find(edges, edges.oe)
        ordinary = pulses.where(clocks != 1)
        self._ledger.measure(self._oe_width, ordinary.starts, ordinary.ends)
        self._queue(self._one_clock_pulse, pulses.where(clocks == 1))

    def _check_edges(self, timing: _EdgeTiming, edges: Edges, changes: Changes, chosen: Mask) -> None:
        gaps = edges.rises_before(changes.rows[chosen])
        setups, holds = timing.pairing.spans(edges, changes.times[chosen], gaps)
        self._queue(timing.setup, setups)
        self._queue(timing.hold, holds)

    def _queue(self, measurement: _Measurement, spans: Spans) -> None:
        if self._detector is None:
            if measurement.ordinary is not None:
                self._ledger.measure(measurement.ordinary, spans.starts, spans.ends)
        elif len(spans.gap) or len(measurement.waiting.gap):
            spans = measurement.waiting.then(spans)
            is_settled = spans.gap + CLOCKS_TO_SETTLE <= self._clocks
            measurement.judge(spans.where(is_settled), self._ledger)
            measurement.waiting = spans.where(~is_settled)
