"""`check_trace`: from a file to a report."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ledsink.check import Checker, Finding, Report
from ledsink.check.setting import Setting
from ledsink.errors import LedsinkError
from ledsink.golden.chain import MAX_CHAIN
from ledsink.observer import PanelObserver, PanelView
from ledsink.observer.description import Description, PanelSource
from ledsink.panel import PanelConfig
from ledsink.parts import Part
from ledsink.traces.discovery import find_pins
from ledsink.traces.formats import open_trace
from ledsink.traces.preview import starts_in_mid_stream, usual_clocks_per_latch, without_pauses
from ledsink.traces.recording import Recording
from ledsink.traces.result import TraceCheck as TraceCheck
from ledsink.units import format_frequency, format_time

if TYPE_CHECKING:
    from ledsink.panel.comparison import PictureSource

_LARGE_BLOCK_BYTES = 30 << 20  # just under the 32 MiB up to which glibc adapts


def check_trace(
    path: Path | str,
    part: Part | str | None = None,
    *,
    chain: int | None = None,
    pins: Sequence[str] = (),
    start: int | None = None,
    until: int | None = None,
    rext: float | str | None = None,
    sample_rate: Fraction | int | None = None,
    severities: Mapping[str, str] | None = None,
    strict: bool = False,
    events: bool = False,
    config: PanelSource = None,
    expect: "PictureSource | None" = None,
    tolerance: float | None = None,
    light: bool = False,
    progress: Callable[[float], None] | None = None,
    **settings: Any,
) -> TraceCheck:
    """Check a simulator's dump or an analyser's capture against a part's datasheet, and judge it as a panel.

    Parameters:
        chain: drivers on each lane; by default, what the panel has, or what the clocks between latches suggest.
        pins: texts such as "oe=!enable", for the pins that do not have a usual name.
        start, until: picoseconds.
        config: a `PanelConfig`, or the path of a panel file.
        expect, tolerance: the picture that was meant, and by how many pixel values an LED may differ from it.
        light: a picture is wanted, even of a run that is no panel.
        progress: called now and then with the share of the file that has been read.
        settings: panel settings such as `size`, `scan` and `gamma`, which override the file.
    """
    description = Description(config, part=part, rext=rext, **settings)
    if start is not None and until is not None and start >= until:
        raise LedsinkError(f"--from {format_time(start)} is not before --until {format_time(until)}; swap them")
    _refuse_bad_settings(description.part, chain, severities)
    _keep_freed_memory()
    trace = open_trace(Path(path), sample_rate)
    recording = Recording(trace, find_pins(trace, pins, description.whole, start=start, until=until), start, until)
    options = {"severities": severities, "strict": strict, "events": events}
    job = _Job(description, chain, options, expect, tolerance, light or expect is not None, progress)
    result = job.run(recording)
    if trace.pauses and (narrowed := without_pauses(recording)) != recording:
        result = job.run(narrowed)
    return replace(result, report=replace(result.report, notes=trace.notes + result.report.notes))


def _refuse_bad_settings(part: Part, chain: int | None, severities: Mapping[str, str] | None) -> None:
    """A check of nothing finds them before the file is read. It must also fail."""
    of_nothing = Checker(part, 1 if chain is None else chain, severities=severities).finish()
    if not of_nothing.errors:
        raise LedsinkError("no-clock must stay an error, for a trace with no CLK edge shows nothing; leave it out")


def _keep_freed_memory() -> None:
    """Once glibc has freed a block this large, it reuses the memory of each batch instead of mapping it afresh."""
    np.empty(_LARGE_BLOCK_BYTES, dtype=np.uint8)


def _refuse_an_impossible_rate(recording: Recording, report: Report) -> None:
    """Too low a rate, as from `--sample-rate 24` for 24 MHz, would turn every error into a warning."""
    trace = recording.trace
    shortest = report.margins["fCLK"].worst_ps
    if trace.sample_rate and shortest is not None and shortest < (recording.sample_period or 0):
        raise LedsinkError(
            f"{trace.path} cannot have been sampled at {format_frequency(trace.sample_rate)}, for CLK rises twice "
            f"in {format_time(shortest)}; give the analyser's rate with its unit, as in --sample-rate 24MHz"
        )


@dataclass(frozen=True)
class _Job:
    """What `check_trace` was asked for. It is run a second time if the recording turns out to have pauses."""

    description: Description
    chain: int | None
    options: Mapping[str, Any]
    expect: "PictureSource | None"
    tolerance: float | None
    wants_picture: bool
    progress: Callable[[float], None] | None

    def run(self, recording: Recording) -> TraceCheck:
        notes: list[str] = []
        panel, chain = self._panel_and_chain(recording, notes)
        observer = self._observer(recording, panel, chain)
        span: tuple[int, int] | None = None
        with closing(recording.batches()) as batches:  # so that an error here also closes the file
            for samples in batches:
                observer.feed(samples)
                first = span[0] if span else int(samples.time[0])
                span = (first, int(samples.time[-1]))
                if self.progress:
                    self.progress(recording.trace.progress)
        observer.finish()
        view = self._view(observer, notes, span[1] if span else 0)
        report = observer.report()
        _refuse_an_impossible_rate(recording, report)
        report.notes += notes
        return TraceCheck(report, recording, observer.part, chain, span, view)

    def _panel_and_chain(self, recording: Recording, notes: list[str]) -> tuple[PanelConfig | None, int]:
        """The panel is None if only the trace can tell its rows."""
        lanes = len(recording.pins.sdi)
        if self.description.has_size:
            panel = self.description.with_size(lanes)
            return panel, self.chain or panel.chain
        chain = self.chain or self._infer_chain(recording, notes)
        rows = self.description.stated_rows(len(recording.pins.addr))
        if rows is None:
            return None, chain
        return self.description.around(lanes, chain, rows), chain

    def _infer_chain(self, recording: Recording, notes: list[str]) -> int:
        channels = self.description.part.channels
        clocks = usual_clocks_per_latch(recording, at_least=channels // 2)
        if clocks is None or clocks > MAX_CHAIN * channels:
            notes.append("The latches suggest no chain length, so it was taken to be 1. Set it with --chain.")
            return 1
        # The nearest number of drivers. Surplus clocks are the likelier, so a tie goes down.
        chain = max(1, (clocks + channels // 2 - 1) // channels)
        notes.append(f"A row usually has {clocks} clocks, so the chain was taken to be {chain}. Set it with --chain.")
        return chain

    def _observer(self, recording: Recording, panel: PanelConfig | None, chain: int) -> PanelObserver:
        pins = recording.pins
        setting = Setting(
            is_simulation=recording.trace.is_simulation,
            shows_unknown=recording.trace.shows_unknown,
            oe_is_missing=not (pins.oe or pins.oe_declared_absent),
            length_is_stated=self.description.has_size or self.chain is not None,
            measures_light=self.wants_picture,
            row_switch=self.description.row_switch,
        )
        return PanelObserver(
            self.description.part,
            chain,
            pins.lane_names,
            panel=panel,
            description=self.description,
            address_lines=len(pins.addr),
            rext=self.description.lane_rext(len(pins.sdi)),
            sample_period=recording.sample_period,
            has_oe=bool(pins.oe),
            sdo_lanes=(1 << len(pins.sdo)) - 1,
            mid_stream=starts_in_mid_stream(recording),
            setting=setting,
            **self.options,
        )

    def _view(self, observer: PanelObserver, notes: list[str], end: int) -> PanelView | None:
        """A picture that cannot be drawn costs nothing else. Nor can it pass for the expected one."""
        if not (self.wants_picture or observer.is_panel):
            return None
        try:
            view = observer.view()
        except LedsinkError as obstacle:
            if self.wants_picture:
                notes.append(f"No picture was drawn: {obstacle}.")
            if self.expect is not None:
                message = f"there is no picture to compare: {obstacle}"
                observer.record(
                    "wrong-picture", 1, Finding("wrong-picture", "error", 1, end, "sdi", None, None, message, end)
                )
            return None
        if self.wants_picture and not self.description.has_size:
            size = f"{view.panel.width}x{view.panel.height}"
            notes.append(f"No size was given, so the picture is that of a {size} panel. Describe it with --size.")
        if self.expect is not None:
            observer.expect(self.expect, self.tolerance)
        return view
