"""A report as JUnit XML, which CI services show as tests: one for each rule."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ledsink.check import RULES, Report
from ledsink.reports.markup import printable, remarks
from ledsink.units import format_time


def junit_xml(report: Report, name: str, properties: Mapping[str, str] | None = None) -> str:
    """A rule fails as it fails the run, and is skipped if it checked nothing. Other findings go to a test's output."""
    suite = Element("testsuite", name=printable(name))
    listed = SubElement(suite, "properties")
    for key, value in {"part": report.part, "vdd": f"{report.vdd:g}", **(properties or {}), **_figures(report)}.items():
        SubElement(listed, "property", name=key, value=printable(value))
    reported = {*report.margins, *report.protocol, *report.not_run, *(finding.rule for finding in report.findings)}
    for rule in RULES:
        if rule in reported:
            _describe(SubElement(suite, "testcase", classname=printable(name), name=rule), rule, report)
    SubElement(suite, "system-out").text = printable("\n".join(remarks(report)))

    kinds = {"tests": "testcase", "failures": "*/failure", "errors": "*/error", "skipped": "*/skipped"}
    totals = {total: str(len(suite.findall(path))) for total, path in kinds.items()}
    suite.attrib |= totals
    root = Element("testsuites", totals, name="ledsink")
    root.append(suite)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _figures(report: Report) -> dict[str, str]:
    return dict(report.scan.facts()) if report.scan else {}


def _describe(case: Element, rule: str, report: Report) -> None:
    findings = [finding for finding in report.findings if finding.rule == rule]
    failures = [printable(str(finding)) for finding in findings if finding in report.failures]
    margin = report.margins.get(rule)
    checks = margin.checks if margin else report.protocol.get(rule, 0)
    if failures:
        SubElement(case, "failure", type=rule, message=failures[0]).text = "\n".join(
            [*failures, report.cure(findings[0])]
        )
    elif not checks and not findings:
        SubElement(case, "skipped", message=report.not_run.get(rule, "the trace has nothing for this rule to check"))
        return
    summary = f"checks: {checks}"
    if margin and margin.worst_ps is not None:
        summary += f", worst: {format_time(margin.worst_ps)}, limit: {format_time(margin.limit_ps)}"
    others = [printable(str(finding)) for finding in findings if finding not in report.failures]
    SubElement(case, "system-out").text = "\n".join([summary, *others])
