"""`PanelObserver`: a `Checker` that also knows rows, frames, light and the picture."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ledsink.check import Checker, Report
from ledsink.check.ledger import Check
from ledsink.check.rules import rule_limit
from ledsink.check.setting import Setting
from ledsink.check.timeline import NEVER, Timeline
from ledsink.errors import LedsinkError
from ledsink.light import Currents, LightTotal
from ledsink.observer import advice
from ledsink.observer.address import AddressLooks, rows_of
from ledsink.observer.description import Description
from ledsink.observer.greys import GreyRule
from ledsink.observer.history import Frame, History
from ledsink.observer.pulses import PulseLog, Pulses
from ledsink.observer.shares import RowShares
from ledsink.observer.unlit import UnlitLatches
from ledsink.observer.view import PanelView, scan_figures
from ledsink.observer.visits import VisitRule
from ledsink.panel.config import PanelConfig, RowAddress
from ledsink.panel.limits import MAX_SCAN
from ledsink.panel.rows import RowDecoder
from ledsink.parts import Part
from ledsink.samples import Samples
from ledsink.units import counted

if TYPE_CHECKING:
    from ledsink.light import Exposure
    from ledsink.panel.comparison import PictureComparison, PictureSource

_ROW_RULES = ("row-stuck", "missing-row", "uneven-rows")


class PanelObserver(Checker):
    """Judges a whole run. `of` makes one for a panel that is known.

    Parameters:
        panel: the panel, if its rows are known. Otherwise the address is taken as binary, and shows the rows itself.
        description: what else was said about a panel whose rows are not known, for its picture.
        address_lines: how many were recorded.
        keeps_total: add up all the light, for `take_light`.
        options: those of `Checker`.

    Members:
        is_panel: a panel was described, or the run has a row address.
        selected: the decoded address after the last sample; None if it is unknown.
        scans: how often the scan has returned to row 0.
        picture: the latest comparison with an expected picture, unless an earlier one failed.
    """

    def __init__(
        self,
        part: Part | str,
        chain: int,
        lanes: Sequence[str] | int,
        *,
        panel: PanelConfig | None = None,
        description: Description | None = None,
        address_lines: int = 0,
        keeps_total: bool = False,
        setting: Setting | None = None,
        **options: Any,
    ) -> None:
        is_static = panel is not None and panel.scan == 1
        setting = replace(setting or Setting(), is_panel=panel is not None)
        super().__init__(part, chain, lanes, has_addr=address_lines > 0 and not is_static, setting=setting, **options)
        if is_static:
            self._lacking["addr"] = "a static panel"
        self.is_panel = self._has_addr or panel is not None
        self._is_watching = self.is_panel or setting.measures_light
        if self._is_watching:
            del self._lacking["observer"]
        else:
            self._lacking["observer"] = self._lacking["addr"]
        self.panel = panel
        self._description = description or Description(part=self.part)
        self._address_lines = address_lines
        self._sample_period: int = options.get("sample_period") or 0
        self._decoder = RowDecoder(panel) if panel else None
        self._is_binary = panel is None or panel.row_address is RowAddress.BINARY
        mid_stream = options.get("mid_stream", False)
        self._looks = AddressLooks(address_lines)
        self._log = PulseLog(self.chains[0], mid_stream=mid_stream)
        self._visits = VisitRule(panel, mid_stream=mid_stream)
        self._shares = RowShares(panel, self._sample_period, address_lines)
        self._greys = GreyRule(self.part, panel, self._sample_period)
        self._history = History(self._log, self._shares, self._greys, slack=2 * self._sample_period)
        self._unlit = UnlitLatches()
        self._currents = Currents(self.chains)
        self._total = LightTotal(self._currents) if keeps_total else None
        self._last_row = 0
        self._last_light = NEVER
        self.selected: int | None = None
        self.scans = 0
        self.picture: PictureComparison | None = None

    @classmethod
    def of(
        cls, panel: PanelConfig, lanes: Sequence[str] | None = None, *, setting: Setting | None = None, **options: Any
    ) -> Self:
        """For pins that are known to fit the panel."""
        options.setdefault("address_lines", panel.address_lines)
        setting = replace(setting or Setting(), row_switch=panel.row_switch, is_meant_dark=panel.brightness == 0)
        names = lanes or panel.lane_names
        return cls(panel.part, panel.chain, names, panel=panel, rext=panel.lane_rext, setting=setting, **options)

    def _select_rows(self, samples: Samples) -> tuple[Samples, Samples]:
        if self._total:
            self._total.begin(int(samples.time[0]))
        if self._address_lines and self._is_binary:
            self._looks.add(samples)
        if self._decoder is None or not self._address_lines:
            return samples, samples
        return self._decoder.connected(samples), self._decoder.decode(samples)

    def _watch(self, timeline: Timeline) -> None:
        if not self._is_watching:
            return
        pulses, flashes = self._log.add(timeline)
        self._take(pulses)
        self._history.grew()
        self._follow_rows(timeline)
        if self.is_panel:
            self._unlit.add(timeline)
        if len(flashes):
            self._last_light = int(flashes["end"][-1])
        if self._total:
            self._total.add(flashes)

    def _take(self, pulses: Pulses) -> None:
        self._visits.add(pulses)
        self._shares.add(pulses)
        if not self._is_binary and len(pulses):
            times = pulses["start"][pulses["has_ones"] & (np.bitwise_count(pulses["addr"]) > 1)]
            check = Check("row-ghost", "addr", "", rule_limit(self.part, "row-ghost"))
            self._ledger.miss(check, times, times, "more than one row is selected while outputs are on")

    def _follow_rows(self, timeline: Timeline) -> None:
        self.selected = int(timeline.addr[-1]) if timeline.has_addr[-1] else None
        rows = rows_of(timeline.addr[timeline.row_changed & timeline.has_addr], self.panel)
        if len(rows := rows[rows >= 0]):
            self.scans += int(np.count_nonzero((rows == 0) & (np.diff(rows, prepend=self._last_row) != 0)))
            self._last_row = int(rows[-1])

    def take_light(self, until: int) -> "Exposure":
        """All the light since the last call, or since the first sample. No later sample may have been fed yet."""
        if self._total is None:
            raise LedsinkError("this observer keeps no total of the light; make it with keeps_total=True")
        return self._total.take(self._log.advance(until), until)

    def take_frame(self, start: int, end: int) -> None:
        """For a bench that knows where frames lie: one has just ended. Frames are then no longer looked for."""
        self._history.take_frame(start, end)

    def frame(self) -> Frame | None:
        """The latest whole frame."""
        return self._history.latest()

    def view(self) -> PanelView:
        """What the panel shows. Raises `LedsinkError` if that cannot be drawn, and says why."""
        panel = self._panel_to_draw()
        if frame := self.frame():
            return PanelView(panel, frame.pulses, frame.flashes, frame.duration, self._currents, self._sample_period)
        return PanelView(panel, *self._history.whole_passes(), None, self._currents, self._sample_period)

    def _panel_to_draw(self) -> PanelConfig:
        if kind := self._looks.other_kind():
            raise LedsinkError(f"the address is not binary; try --row-address {kind}")
        panel = self.panel
        if panel is None:
            if self._looks.highest >= MAX_SCAN:
                raise LedsinkError(f"the address reaches {self._looks.highest}, beyond any panel; check --pin addr=")
            # Until the scan has come round, there may be more rows than were seen.
            rows = self._looks.highest + 1 if self.frame() else 1 << self._looks.highest.bit_length()
            panel = self._description.around(len(self.chains), self.chains[0].length, rows)
        if misfit := advice.misfit(panel, len(self.chains), self.chains[0].length, self._address_lines):
            raise LedsinkError(misfit)
        return panel

    def expect(
        self, expected: "PictureSource", tolerance: float | None = None, since: int = NEVER
    ) -> "PictureComparison":
        """Compare what the panel shows with the picture that was meant. A difference is a finding.

        So is anything else that it shows after `since`, once it has shown that picture.
        """
        view = self.view()
        comparison = view.compare(expected, tolerance)
        if self.picture is None or not self.picture.wrong_pixels:
            self.picture = comparison
        self.record("wrong-picture", 1)
        if comparison.wrong_pixels:
            start = int(view.pulses["start"][0]) if len(view.pulses) else self._end or 0
            self._ledger.fault("wrong-picture", "sdi", start, comparison.message + self._doubt_about(view))
        elif frame := self.frame():
            self._judge_whether_it_stays(frame, since)
        return comparison

    def _doubt_about(self, view: PanelView) -> str:
        if view.duration is None:
            return "; the run has no whole frame"
        if self._unlit.skips_blank_data:
            return "; OE stays high for blank planes, so the scale of the greys is not known"
        if view.has_unequal_rows():
            return "; the rows are not lit equally long, as when the brightness changes within the frame"
        return ""

    def _judge_whether_it_stays(self, frame: Frame, since: int) -> None:
        """A warning, since a test may well show another picture for a while."""
        other_data, after_a_gap = self._history.departures(frame, since)
        if len(other_data):
            first = other_data[:1]
            what = f"other data shows in {counted(len(other_data), 'pulse')}, first on"
        elif len(after_a_gap):
            first = after_a_gap[:1]
            what = f"a latch, a pulse or a row is left out {counted(len(after_a_gap), 'time')}, first before a pulse of"
        else:
            return
        message = f"the picture does not stay: {what} row {rows_of(first['addr'], self.panel)[0]}"
        self._ledger.fault("wrong-picture", "sdi", int(first["start"][0]), message, severity="warning")

    def _judge_the_run(self, end: int) -> None:
        super()._judge_the_run(end)
        if not self._is_watching:
            return
        ledger = self._ledger
        self._take(self._log.unfinished)
        self._history.judge()
        if self.panel:
            advice.judge_fit(ledger, self.panel, len(self.chains), self._address_lines, end)
        if self._looks.other_kind() or (self.panel is None and self._looks.highest >= MAX_SCAN):
            ledger.not_run |= dict.fromkeys((*_ROW_RULES, "grey-order"), "the address is not binary")
            return
        if self._has_oe:
            self._greys.finish(ledger)
            self._judge_the_last_light()
        if self.panel and self._is_binary:
            advice.judge_address_range(ledger, self.panel, self._looks.highest, end)
        if not self._has_addr:
            return
        blank_rows = rows_of(np.array(self._unlit.blank_addresses, np.uint64), self.panel)
        self._shares.finish_missing(ledger, end, blank_rows.tolist())
        if self._has_oe:
            self._shares.finish_evenness(ledger, skips_blank_data=self._unlit.skips_blank_data)
            if self.panel or self._address_lines > 1 or self._visits.visits:
                self._visits.finish(ledger, has_come_round=self._shares.has_come_round)
            else:
                ledger.not_run["row-stuck"] = "the panel may be static"

    def _judge_the_last_light(self) -> None:
        """A warning, since a test may well turn the display off."""
        frame = self.frame()
        if frame and self._has_addr and (since := self._lighting.dark_since(len(frame.pulses))) is not None:
            message = (
                "OE stays high from here, though over two more frames are latched; if that is meant, end the check here"
            )
            self._ledger.fault("never-lit", "oe", since, message, severity="warning")

    def report(self) -> Report:
        report = super().report()
        report.picture = self.picture
        if not self.is_panel:
            return report
        if self._is_binary:
            report.notes += advice.on_the_address(self._looks, self.panel)
        if self.panel and self._setting.length_is_stated:
            report.notes += advice.on_the_length(self.panel, self._latches.usual_length)
        report.notes += advice.on_odd_lengths(self._latches.longer_rows)
        if self._looks.other_kind():
            return report
        frame = self.frame()
        if frame and self._has_oe:
            rows = max(self._shares.rows, int(rows_of(frame.pulses["addr"], self.panel).max()) + 1)
            report.scan = scan_figures(frame, self._history.count, rows, self.panel)
        if self._is_finished and self._last_light != NEVER:
            report.notes += advice.on_the_frames(frame, self._history.count, self._history.unexplained_since())
            if frame and self.picture is None:
                report.notes += advice.on_gaps(self._history.departures(frame).after_a_gap)
            report.notes += advice.on_unlit_latches(self._unlit)
            report.notes += advice.on_the_light(frame, report.scan, self._last_light, self._end or 0)
        return report
