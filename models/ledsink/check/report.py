"""The result of a check, as objects, as JSON and as text."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from ledsink.check.figures import ScanFigures
from ledsink.check.rules import RULES, Severity
from ledsink.units import PS_PER_NS, counted, format_time

if TYPE_CHECKING:
    from ledsink.panel.comparison import PictureComparison

SCHEMA = 1


def _ns(picoseconds: int | None) -> float | None:
    return None if picoseconds is None else picoseconds / PS_PER_NS


class Occurrence(NamedTuple):
    """One breach of a timed rule: the interval from `start_ps` to `time_ps`."""

    start_ps: int
    time_ps: int
    measured_ps: int


@dataclass(frozen=True)
class Finding:
    """All breaches of one rule with one severity on one pin. `count` is exact, and the rest describe the first.

    For a timed rule, the interval that was too short runs from `start_ps` to `time_ps`, and `worst` is the
    shortest of them all, unless that is the first.
    """

    rule: str
    severity: Severity
    count: int
    time_ps: int
    pin: str
    measured_ps: int | None
    limit_ps: int | None
    message: str
    start_ps: int
    worst: Occurrence | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "rule": self.rule,
            "severity": self.severity,
            "count": self.count,
            "time_ns": _ns(self.time_ps),
            "pin": self.pin,
            "measured_ns": _ns(self.measured_ps),
            "limit_ns": _ns(self.limit_ps),
            "message": self.message,
            "worst_ns": _ns(self.worst.measured_ps if self.worst else self.measured_ps),
            "worst_time_ns": _ns(self.worst.time_ps if self.worst else self.time_ps),
        }

    def __str__(self) -> str:
        when = f"{self.count:,} times, first at" if self.count > 1 else "at"
        return f"{self.severity}: {self.rule} on {self.pin} {when} {format_time(self.time_ps)}: {self.message}"


class Margin(NamedTuple):
    """How often a timed rule was checked, and the time that came nearest its limit or furthest past it."""

    checks: int
    worst_ps: int | None
    limit_ps: int


class Event(NamedTuple):
    """Something that the drivers did. "latch" and "config" have a lane and its words; "mode" has the new mode."""

    time_ps: int
    kind: str
    lane: str | None = None
    words: Sequence[int | None] = ()
    mode: str | None = None
    register: int = 1

    def to_dict(self) -> dict[str, Any]:
        event: dict[str, Any] = {"time_ns": _ns(self.time_ps), "kind": self.kind}
        if self.kind == "mode":
            return event | {"mode": self.mode}
        event |= {"lane": self.lane, "words": list(self.words)}
        return event | {"register": self.register} if self.kind == "config" else event


@dataclass
class Report:
    """What a `Checker` has seen.

    Members:
        findings: errors first, then by time.
        margins: every timed rule that could run.
        protocol: the number of checks of every other rule that could run.
        not_run: the part's remaining rules, each with the reason.
        severities: the rules that were waived or given another severity.
        events: None unless they were asked for.
        clocks: CLK rising edges.
        strict: warnings fail the run too.
        scan: what the controller achieves; None if the run is no panel, or has no whole frame.
        picture: how the picture compares with the expected one, if one was given.
    """

    part: str
    vdd: float
    findings: list[Finding]
    margins: dict[str, Margin]
    protocol: dict[str, int]
    not_run: dict[str, str]
    severities: dict[str, Severity]
    events: list[Event] | None
    clocks: int
    notes: list[str] = field(default_factory=list)
    strict: bool = False
    scan: ScanFigures | None = None
    picture: "PictureComparison | None" = None

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "error"]

    @property
    def warnings(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "warning"]

    @property
    def failures(self) -> list[Finding]:
        """The findings that fail the run."""
        return self.errors + self.warnings if self.strict else self.errors

    @property
    def verdict(self) -> str:
        return "fail" if self.failures else "pass"

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, with times in nanoseconds."""
        report = {
            "schema": SCHEMA,
            "part": self.part,
            "vdd": self.vdd,
            "verdict": self.verdict,
            "clocks": self.clocks,
            "findings": [finding.to_dict() for finding in self.findings],
            "margins": {
                rule: {"checks": margin.checks, "worst_ns": _ns(margin.worst_ps), "limit_ns": _ns(margin.limit_ps)}
                for rule, margin in self.margins.items()
            },
            "protocol": {rule: {"checks": checks} for rule, checks in self.protocol.items()},
            "not_run": self.not_run,
            "severities": self.severities,
            "notes": self.notes,
            "strict": self.strict,
            "scan": None if self.scan is None else self.scan.to_dict(),
        }
        if self.picture is not None:
            report["picture"] = self.picture.to_dict()
        if self.events is not None:
            report["events"] = [event.to_dict() for event in self.events]
        return report

    def to_text(self) -> str:
        """The margin table, then notes and findings, with the verdict last, where a terminal shows it."""
        remarks = [f"not run: {', '.join(rules)} ({why})" for why, rules in self._not_run_by_reason().items()]
        remarks += [
            f"note: {rule} is waived" if severity == "waived" else f"note: {rule} is set to {severity}"
            for rule, severity in self.severities.items()
        ]
        remarks += [f"note: {note}" for note in self.notes]
        figures = [f"{label + ':':<9}{text}" for label, text in self.scan.facts()] if self.scan else []
        if self.picture and not self.picture.wrong_pixels:
            figures.append(f"picture: {self.picture.message}; rounding moves none by more than {self.picture.worst}")
        sections = (self._margin_table(), figures, remarks, self._finding_lines(), [self._verdict_line()])
        return "\n\n".join("\n".join(lines) for lines in sections if lines)

    def cure(self, finding: Finding) -> str:
        """What to change. For a wrong picture whose cause was found, that is more exact than the rule's usual cure."""
        if finding.rule == "wrong-picture" and self.picture and self.picture.cure:
            return self.picture.cure
        return RULES[finding.rule].cure

    def _finding_lines(self) -> list[str]:
        lines = []
        unexplained = set(RULES)
        for finding in self.findings:
            lines.append(str(finding))
            # Callers may add findings of their own, which have no entry in the catalogue.
            if finding.severity != "waived" and finding.rule in unexplained:
                unexplained.remove(finding.rule)
                lines.append(f"  {self.cure(finding)}")
        return lines

    def _not_run_by_reason(self) -> dict[str, list[str]]:
        by_reason: dict[str, list[str]] = {}
        for rule, reason in self.not_run.items():
            by_reason.setdefault(reason, []).append(rule)
        return by_reason

    def _margin_table(self) -> list[str]:
        rows = [("rule", "checks", "limit", "worst", "margin")]
        for rule, (checks, worst, limit) in self.margins.items():
            measured = ("-", "never ran") if worst is None else (format_time(worst), format_time(worst - limit))
            rows.append((rule, f"{checks:,}", format_time(limit), *measured))
        rows += [(rule, f"{n:,}", "", "", "" if n else "never ran") for rule, n in self.protocol.items()]
        return [f"{row[0]:<14}{''.join(f' {cell:>12}' for cell in row[1:])}".rstrip() for row in rows]

    def _verdict_line(self) -> str:
        counts = (
            (self.clocks, "clock"),
            (sum(finding.count for finding in self.errors), "error"),
            (sum(finding.count for finding in self.warnings), "warning"),
        )
        totals = ", ".join(counted(count, noun) for count, noun in counts)
        why = " (strict)" if self.failures and not self.errors else ""
        return f"{self.verdict.upper()}: {self.part} at {self.vdd:g} V, {totals}{why}"
