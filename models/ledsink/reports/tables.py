"""A checker's report as HTML: the verdict, the findings and the margins."""

from collections.abc import Callable

from ledsink.check import Finding, Report
from ledsink.reports.markup import remarks
from ledsink.reports.page import Html, bullets, element, join, table
from ledsink.units import counted, format_time


def _time(picoseconds: int | None) -> str:
    return "" if picoseconds is None else format_time(picoseconds)


def verdict(report: Report) -> Html:
    """One line with the result, then the report's notes."""
    errors = counted(sum(finding.count for finding in report.errors), "error")
    warnings = counted(sum(finding.count for finding in report.warnings), "warning")
    result = element("strong", report.verdict.upper(), style=report.verdict)
    detail = f" as {report.part} at {report.vdd:g} V: {errors} and {warnings} in {counted(report.clocks, 'clock')}"
    notes = remarks(report)
    return join([element("p", result, detail, style="verdict"), bullets(notes) if notes else ""])


def findings_table(report: Report, name_of_pin: Callable[[str], str] = str) -> Html:
    """One row for each rule, severity and pin."""
    if not report.findings:
        return element("p", "None.")
    headings = ("Rule", "Severity", "Pin", "Count", "First at", "Measured", "Worst", "Limit")
    rows = [_finding_row(finding, name_of_pin(finding.pin or "")) for finding in report.findings]
    return table(headings, rows, numeric=headings[3:])


def _finding_row(finding: Finding, pin: str) -> list[str]:
    severity = element("span", finding.severity, style=finding.severity)
    times = (finding.time_ps, finding.measured_ps, (finding.worst or finding).measured_ps, finding.limit_ps)
    return [finding.rule, severity, pin, f"{finding.count:,}", *map(_time, times)]


def margins_table(report: Report) -> Html:
    """The checks and the worst margin of each rule, then the rules that did not run."""
    rows: list[list[str]] = []
    for rule, margin in report.margins.items():
        spare: str = ""
        if margin.worst_ps is not None:
            difference = margin.worst_ps - margin.limit_ps
            spare = element("span", format_time(difference), style="error" if difference < 0 else "pass")
        rows.append([rule, f"{margin.checks:,}", _time(margin.worst_ps), _time(margin.limit_ps), spare])
    rows += [[rule, f"{checks:,}", "", "", ""] for rule, checks in report.protocol.items()]
    headings = ("Rule", "Checks", "Worst", "Limit", "Margin")
    not_run = (element("p", f"{rule} did not run: {reason}", style="waived") for rule, reason in report.not_run.items())
    return join([table(headings, rows, numeric=headings[1:]), *not_run])
