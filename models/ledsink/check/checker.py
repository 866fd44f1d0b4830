"""`Checker`: takes pin levels in batches, and gives a report."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ledsink.check.account import account_for_each_rule
from ledsink.check.commands import CommandHints
from ledsink.check.control import ControlRules
from ledsink.check.edges import EdgeFinder
from ledsink.check.inputs import InputRules
from ledsink.check.latches import LatchRules
from ledsink.check.ledger import Ledger
from ledsink.check.lighting import LightingRules
from ledsink.check.protocol import ProtocolRules
from ledsink.check.replay import Replay, Watcher
from ledsink.check.report import Event, Finding, Report
from ledsink.check.rows import RowRules
from ledsink.check.rules import RULES, rule_limit
from ledsink.check.setting import Setting, checked_severities, lane_names
from ledsink.check.streams import SdoRule
from ledsink.check.timeline import Timeline
from ledsink.check.timing import ClockRules, DataRules
from ledsink.errors import LedsinkError
from ledsink.golden import Chain
from ledsink.parts import Part, load_part
from ledsink.samples import Samples
from ledsink.units import PS_PER_S, counted, format_time

# Fewer rows would make NumPy's cost for each call count, and more would only take memory.
_ROWS_AT_ONCE = 1 << 18


class Checker:
    """Runs golden models and the rules over a chain's pins. How the run is cut into batches makes no difference.

    The rules about rows, frames and pictures need a `PanelObserver`, which is a `Checker` too.

    Parameters:
        chain: drivers on each lane; for MBI5368, units.
        lanes: how many SDI lanes there are, or a name for each, lowest bit first.
        rext: the current-setting resistor in ohms, or one for each lane. Without it, tw(OE) takes the current to be
            under 60 mA.
        sample_period: picoseconds, for a sampled capture. A shortfall under one sample is then only a warning.
        has_oe, has_addr: whether those pins were recorded. With no OE the outputs are taken to be always enabled.
        sdo_lanes: a mask of the lanes whose SDO was recorded.
        mid_stream: the run starts in mid-row, so the first latch is no partial shift.
        severities: "error", "warning" or "waived" for any rule.
        strict: warnings fail the run too.
        events: keep a log of latches, configuration writes and mode switches.
        watchers: called as `watcher(time_ps, addr, chains)` after each instant that may have changed the light.
        setting: what else is known about the run.

    Members:
        chains: the golden model of each lane.
    """

    def __init__(
        self,
        part: Part | str,
        chain: int = 1,
        lanes: Sequence[str] | int = ("sdi",),
        *,
        rext: float | Sequence[float | None] | None = None,
        sample_period: int | None = None,
        has_oe: bool = True,
        has_addr: bool = False,
        sdo_lanes: int = 0,
        mid_stream: bool = False,
        severities: Mapping[str, str] | None = None,
        strict: bool = False,
        events: bool = False,
        watchers: Sequence[Watcher] = (),
        setting: Setting | None = None,
    ) -> None:
        self.part = part = load_part(part)
        self._lanes = lanes = lane_names(lanes)
        resistors = rext if isinstance(rext, Sequence) else [rext] * len(lanes)
        if len(resistors) != len(lanes):
            raise LedsinkError(f"rext has {counted(len(resistors), 'resistor')}: give one, or one for each lane")
        self.chains = [Chain(part, chain, ohms) for ohms in resistors]
        # The highest current decides tw(OE).
        self._rext = min((ohms for ohms in resistors if ohms is not None), default=None)
        self._setting = setting = setting or Setting()
        self._has_oe = has_oe
        self._has_addr = has_addr
        self._severities = checked_severities(severities or {})
        self._strict = strict
        self._lacking = setting.lacking(
            oe=has_oe,
            addr=has_addr,
            sdo=sdo_lanes != 0,
            chain=chain,
            sampled=bool(sample_period),
            mid_stream=mid_stream,
        )
        self._end: int | None = None
        self._is_finished = False
        self._ignored_pins: set[str] = set()

        recorded = {lane: name for lane, name in enumerate(lanes) if sdo_lanes >> lane & 1}
        for lane, model in enumerate(self.chains):
            if lane in recorded and part.features.detects_open_leds:
                # A real chain reports its own open LEDs on SDO, which the model cannot know.
                model.open_leds = model.logic.all_unknown
            if not has_oe:
                model.logic.bypass_second_latch()

        is_panel = has_addr or setting.is_panel
        self._ledger = ledger = Ledger(sample_period, self._severities, is_panel)
        self._finder = EdgeFinder(len(lanes))
        self._protocol = ProtocolRules(self.chains, lanes, ledger, mid_stream=mid_stream, events=events)
        self._latches = LatchRules(
            self.chains[0], ledger, is_panel=is_panel, is_stated=setting.length_is_stated, mid_stream=mid_stream
        )
        self._replay = Replay(
            self.chains,
            self._protocol,
            self._latches,
            SdoRule(part, recorded, sample_period, ledger) if recorded else None,
            watchers,
            has_oe=has_oe,
            follows_open_latch=is_panel or setting.measures_light,
        )
        self._inputs = InputRules(lanes, ledger, has_addr=has_addr)
        self._lighting = LightingRules(part, ledger, mid_stream=mid_stream)
        self._rows = RowRules(part, ledger, row_switch=setting.row_switch, mid_stream=mid_stream)
        self._control = ControlRules(part, self._rext, ledger, self._protocol.history, self.chains[0].logic.detector)
        self._hints = CommandHints(part)
        self._edge_rules = (ClockRules(part, chain, ledger), DataRules(part, lanes, ledger), self._control, self._hints)

    @property
    def events(self) -> Sequence[Event] | None:
        """The events so far, if they are kept."""
        return self._protocol.events

    @property
    def clocks(self) -> int:
        return self._finder.clocks

    def feed(self, samples: Samples) -> None:
        """Check the next batch."""
        if self._is_finished:
            raise LedsinkError("this checker has finished; make a new one for more samples")
        if not len(samples):
            return
        self._refuse_what_cannot_be_checked(samples)
        self._end = int(samples.time[-1])
        if not self._has_addr and samples.addr.any():
            self._ignored_pins.add("addr")
        if not self._has_oe:
            if samples.oe_n.any() and not samples.oe_n.all():
                self._ignored_pins.add("oe")
            samples = replace(samples, oe_n=np.zeros(len(samples), dtype=np.uint8))
        for start in range(0, len(samples), _ROWS_AT_ONCE):
            self._check(samples[start : start + _ROWS_AT_ONCE])

    def _refuse_what_cannot_be_checked(self, samples: Samples) -> None:
        if (samples.time[1:] <= samples.time[:-1]).any() or (self._end is not None and samples.time[0] <= self._end):
            raise LedsinkError("sample times must rise strictly; merge the changes of one instant into one row")
        used = max(int(samples.sdi.max()), int(samples.sdi_unknown.max())).bit_length()
        if used > len(self._lanes):
            declared = counted(len(self._lanes), "lane")
            raise LedsinkError(f"sdi uses lane {used - 1}, but the checker was given {declared}; give lanes={used}")

    def _check(self, pins: Samples) -> None:
        pins, selected = self._select_rows(pins)
        edges = self._finder.find(selected)
        timeline = self._replay.play(edges)
        self._inputs.check(edges, pins.addr_unknown)
        self._latches.check(edges, timeline)
        for rules in self._edge_rules:
            rules.check(edges)
        if self._has_oe:
            self._lighting.check(timeline)
        if self._has_oe and self._has_addr:
            self._rows.check(timeline)
        self._watch(timeline)

    def _select_rows(self, samples: Samples) -> tuple[Samples, Samples]:
        """The pins that reach the panel, and the same with the selected rows in place of the address."""
        return samples, samples

    def _watch(self, timeline: Timeline) -> None:
        """Take what the outputs did in a batch."""

    def record(self, rule: str, checks: int, finding: Finding | None = None) -> None:
        """Add the result of a rule that the caller has checked. Waivers apply to it as to any other."""
        self._ledger.checks[rule] += checks
        if "expected" in RULES[rule].needs:
            self._lacking.pop("expected", None)
        if finding:
            self._ledger.fault(rule, finding.pin, finding.time_ps, finding.message, finding.count)

    def finish(self) -> Report:
        """End the run, which adds the rules about all of it, and return the report."""
        if not self._is_finished:
            self._is_finished = True
            self._judge_the_run(self._end or 0)
        return self.report()

    def _judge_the_run(self, end: int) -> None:
        ledger = self._ledger
        self._protocol.finish()
        ledger.checks["no-clock"] += 1
        if not self.clocks:
            ledger.fault("no-clock", "clk", end, "CLK never rises, so nothing was checked")
            ledger.explain("no-clock", "never-lit", "wrong-picture")
        ledger.checks["no-oe"] += 1
        if self._setting.oe_is_missing:
            ledger.fault("no-oe", "oe", end, "no OE pin was found, so the outputs are taken to be always on")
        self._judge_time_scale(end)
        self._latches.finish(end)
        self._inputs.finish(self._latches.rows_latched)
        if self._has_oe:
            self._lighting.finish(end, self._latches.rows_latched, is_meant_dark=self._setting.is_meant_dark)

    def _judge_time_scale(self, end: int) -> None:
        if "simulation" in self._lacking or "fCLK" not in self._ledger.worst:
            return
        self._ledger.checks["time-scale"] += 1
        margin, limit = self._ledger.worst["fCLK"]
        if (period := limit + margin) >= PS_PER_S:
            self._ledger.fault("time-scale", "clk", end, f"the shortest CLK period is {format_time(period)}")
            self._ledger.explain("time-scale", "row-stuck")

    def has_failed(self) -> bool:
        """Whether a finding so far fails the run. Cheaper than a report."""
        failing = ("error", "warning") if self._strict else ("error",)
        return any(severity in failing for _, severity, _ in self._ledger.findings)

    def report(self) -> Report:
        """The report so far."""
        ledger = self._ledger.copy()
        self._control.judge_waiting(ledger)
        ledger.checks["le-command"] = ledger.checks["lost-latch"] = self._protocol.le_pulses
        notes = self._hints.explain(ledger) + self._protocol.notes() + ledger.notes
        notes += [f"{pin} moves, but was not checked: give has_{pin}=True" for pin in sorted(self._ignored_pins)]
        ledger.drop_consequences()
        events = None if self.events is None else list(self.events)
        report = Report(
            self.part.name,
            self.part.vdd,
            findings=ledger.gravest_first(),
            margins={},
            protocol={},
            not_run={},
            severities=dict(self._severities),
            events=events,
            clocks=self.clocks,
            notes=notes,
            strict=self._strict,
        )
        limit_of = partial(rule_limit, self.part, rext=self._rext, row_switch=self._setting.row_switch)
        account_for_each_rule(report, ledger, self.part, self._lacking, limit_of, has_ended=self._is_finished)
        return report
