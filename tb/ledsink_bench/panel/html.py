"""report.html of a simulation."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ledsink.panel.greys import WHITE
from ledsink.panel.pictures import Frame, encode_animation, encode_png
from ledsink.reports.chart import Series, value_chart
from ledsink.reports.findings import SignalNames, explained_findings
from ledsink.reports.page import Html, element, join, page, picture, section, side_by_side, table
from ledsink.reports.panel_sections import camera_section, comparison_section, scan_section
from ledsink.reports.tables import margins_table, verdict
from ledsink.reports.waveform import Mark, Row, waveform
from ledsink.traces.discovery import find_pins
from ledsink.traces.formats import open_trace
from ledsink.traces.recording import Recording
from ledsink_bench.panel.result import Result
from ledsink_bench.panel.viewer import planned_response

_LANES_DRAWN = 3
_CLOCKS_ENLARGED = 12
_PINS = ("clk=clk", "le=le", "oe=oe_n", "sdi=sdi", "addr=addr", "sdo=")


def report_page(result: Result, pins_vcd: Path) -> str:
    """The findings are drawn from the run's own `pins_vcd`."""
    job = result.job
    report = result.report
    pictures = side_by_side(
        _figure(job.pictures[: job.pictures_to_send], "Input, fitted to the panel"),
        _figure(result.frames, "Panel, from each LED's conduction time and current"),
    )
    sections = []
    if report.findings:
        trace = open_trace(pins_vcd)
        names = SignalNames(Recording(trace, find_pins(trace, _PINS)), job.panel.lane_names)
        sections.append(section("Findings", explained_findings(report, names)))
    if report.picture:
        sections.append(comparison_section(report.picture))
    sections.append(section("Summary", table(("Item", "Result"), result.facts())))
    if report.scan:
        sections.append(scan_section(report.scan))
    if result.seen.view:
        sections.append(camera_section(result.seen.view, job.exposure))
    sections.append(section("Grey-ramp response", _response(result)))
    sections.append(section("One row's waveform", _row(result)))
    sections.append(section("Margins", margins_table(report)))
    return page(f"Simulated {report.part} panel", verdict(report), pictures, *sections)


def _figure(frames: Sequence[Frame], caption: str) -> Html:
    return picture(encode_animation(frames, "PNG") if len(frames) > 1 else encode_png(frames[0].pixels), caption)


def _response(result: Result) -> Html:
    config = result.job.config
    plan = result.plan
    planned = planned_response(plan)
    ideal = planned[WHITE] * (np.arange(WHITE + 1) / WHITE) ** config.gamma
    step = (planned[WHITE] or 1) / (2**config.depth - 1)
    least, most = result.seen.response.T
    measured = int(np.isfinite(least).sum())
    light = [
        Series("ideal", 100 * ideal),
        Series("planned", 100 * planned),
        Series("measured", 100 * least, 100 * most),
    ]
    error = [
        Series("ideal", 0 * ideal),
        Series("planned", (planned - ideal) / step),
        Series("measured", (least - ideal) / step, (most - ideal) / step),
    ]
    explanation = (
        f"The input holds {measured} of the 256 values. Each mark spans the light of all LEDs with that value, before "
        f"their colour's gain. Ideal is gamma {config.gamma:g}, and a step is 1/{2**config.depth - 1} of white."
    )
    charts = side_by_side(value_chart("Light, % of white", light), value_chart("Distance from ideal, steps", error))
    return join([charts, element("p", explanation)])


def _row(result: Result) -> Html:
    samples = result.seen.row
    if len(samples) < 2:
        return element("p", "The controller scanned no row.")
    lanes = [Row(name, "sdi", lane) for lane, name in enumerate(result.job.panel.lane_names[:_LANES_DRAWN])]
    rows = [Row("clk", "clk"), *lanes, Row("le", "le"), Row("oe_n", "oe_n"), Row("addr", "addr")]
    changes = samples.time[1:][samples.addr[1:] != samples.addr[:-1]]
    latches = samples.time[1:][samples.le[1:] > samples.le[:-1]]
    if not len(changes) and not len(latches):
        return waveform(samples, rows=rows)
    what = "row change" if len(changes) else "latch"
    middle = int(changes[0] if len(changes) else latches[0])
    reach = _CLOCKS_ENLARGED * result.plan.timing.picoseconds(result.plan.timing.clk_period)
    start = max(middle - reach, int(samples.time[0]))
    end = middle + reach
    return join(
        [
            waveform(samples, rows=rows, marks=[Mark(start, end, "enlarged below")]),
            waveform(samples, start, end, rows=rows, marks=[Mark(middle, middle, what)]),
        ]
    )
