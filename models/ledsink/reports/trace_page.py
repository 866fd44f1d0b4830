"""The page of `ledsink check --html`."""

from ledsink.panel.exposure import DEFAULT_EXPOSURE
from ledsink.reports.findings import SignalNames, explained_findings
from ledsink.reports.page import page, section, table
from ledsink.reports.panel_sections import camera_section, comparison_section, picture_section, scan_section
from ledsink.reports.tables import margins_table, verdict
from ledsink.traces import TraceCheck


def trace_page(check: TraceCheck, *, exposure: int = DEFAULT_EXPOSURE) -> str:
    """The whole page. It reads the trace again, as far as the last finding that it draws."""
    report = check.report
    recording = check.recording
    names = SignalNames(recording, recording.pins.lane_names)
    sections = [section("Findings", explained_findings(report, names))]
    if report.picture:
        sections.append(comparison_section(report.picture))
    elif check.view:
        sections.append(picture_section(check.view))
    if report.scan:
        sections.append(scan_section(report.scan))
    if check.view:
        sections.append(camera_section(check.view, exposure))
    sections.append(section("Margins", margins_table(report)))
    sections.append(section("What was checked", table(("Item", "Value"), check.facts().items())))
    return page(f"ledsink check: {recording.trace.path.name}", verdict(report), *sections)
