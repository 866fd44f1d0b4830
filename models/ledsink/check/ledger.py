"""Running totals of checks and findings. Memory does not grow with the number of violations."""

from collections import Counter
from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import NamedTuple, Self, get_args

import numpy as np
from numpy.typing import NDArray

from ledsink.check.report import Finding, Occurrence
from ledsink.check.rules import RULES, Severity
from ledsink.units import format_time

Times = NDArray[np.int64]
_Key = tuple[str, Severity, str]

_rank = get_args(Severity).index


class Check(NamedTuple):
    """One kind of interval, and its least length. `severity` is given where it is not the rule's usual one."""

    rule: str
    pin: str
    interval: str
    limit: int
    severity: Severity | None = None


class Ledger:
    """The totals do not depend on the order in which results arrive.

    Members:
        worst: for each timed rule, the least margin and the limit that it was measured against.
        not_run: the rules that had too little to go on, each with the reason.
    """

    def __init__(self, sample_period: int | None, severities: Mapping[str, Severity], is_panel: bool = True) -> None:
        self._sample_period = sample_period or 0
        self._severities = severities
        self._is_panel = is_panel
        self.checks: Counter[str] = Counter()
        self.worst: dict[str, tuple[int, int]] = {}
        self.not_run: dict[str, str] = {}
        self.notes: list[str] = []
        self._findings: dict[_Key, Finding] = {}
        self._repeats: Counter[_Key] = Counter()
        self._consequences: list[tuple[str, str]] = []

    @property
    def findings(self) -> dict[_Key, Finding]:
        """By rule, severity and pin."""
        while self._repeats:
            key, count = self._repeats.popitem()
            self._findings[key] = replace(self._findings[key], count=self._findings[key].count + count)
        return self._findings

    def copy(self) -> Self:
        twin = copy(self)
        for name in ("checks", "worst", "not_run", "notes", "_findings", "_repeats", "_consequences"):
            setattr(twin, name, getattr(self, name).copy())
        return twin

    def measure(self, check: Check, starts: Times, ends: Times) -> None:
        """Check many intervals, given in order of time."""
        if not len(starts):
            return
        lengths = ends - starts
        shortest = int(lengths.min())
        self._tally(check, len(lengths), shortest)
        if shortest >= check.limit:
            return
        short = lengths < check.limit
        certain = short & (lengths <= check.limit - self._sample_period)
        for breaches, is_certain in ((certain, True), (short & ~certain, False)):
            if count := int(np.count_nonzero(breaches)):
                first, worst = (
                    Occurrence(int(starts[index]), int(ends[index]), int(lengths[index]))
                    for index in (breaches.argmax(), np.where(breaches, lengths, check.limit).argmin())
                )
                self._breach(check, first, worst, count, is_certain)

    def measure_one(self, check: Check, start: int, end: int) -> None:
        self.measure(check, np.array([start]), np.array([end]))

    def miss(self, check: Check, starts: Times, ends: Times, message: str) -> None:
        """The intervals had not even begun at `ends`, which no sample rate can explain. `starts` give the context."""
        if not len(ends):
            return
        self._tally(check, len(ends), 0)
        severity = self._severity(check.rule)
        self._add(
            Finding(check.rule, severity, len(ends), int(ends[0]), check.pin, 0, check.limit, message, int(starts[0]))
        )

    def fault(
        self,
        rule: str,
        pin: str,
        time: int,
        message: str,
        count: int = 1,
        *,
        start: int | None = None,
        severity: Severity | None = None,
    ) -> None:
        """Record breaches of a rule that has no time limit. The caller counts the checks."""
        severity = self._severity(rule, severity)
        key = (rule, severity, pin)
        # A capture can have millions of these, and a later one changes only the count.
        if key in self._findings and self._findings[key].time_ps < time:
            self._repeats[key] += count
        else:
            self._add(Finding(rule, severity, count, time, pin, None, None, message, time if start is None else start))

    def explain(self, cause: str, *consequences: str) -> None:
        """One fault gives one finding: while `cause` stands, what merely follows from it is left out."""
        self._consequences += [(cause, consequence) for consequence in consequences]

    def drop_consequences(self) -> None:
        """Apply `explain`. A cause never hides a finding that is graver than itself, as when it is waived."""
        gravest: dict[str, int] = {}
        for rule, severity, _ in self.findings:
            gravest[rule] = min(_rank(severity), gravest.get(rule, _rank("waived")))
        for cause, consequence in self._consequences:
            if cause in gravest and consequence in gravest and gravest[cause] <= gravest[consequence]:
                self._findings = {key: one for key, one in self._findings.items() if one.rule != consequence}
                self.not_run.setdefault(consequence, f"mend {cause} first")

    def gravest_first(self) -> list[Finding]:
        return sorted(self.findings.values(), key=lambda one: (_rank(one.severity), one.time_ps, one.rule, one.pin))

    def _tally(self, check: Check, count: int, shortest: int) -> None:
        self.checks[check.rule] += count
        margin = (shortest - check.limit, check.limit)
        self.worst[check.rule] = min(self.worst.get(check.rule, margin), margin)

    def _severity(self, rule: str, special: Severity | None = None) -> Severity:
        in_a_chain = None if self._is_panel else RULES[rule].chain_severity
        return self._severities.get(rule) or special or in_a_chain or RULES[rule].severity

    def _breach(self, check: Check, first: Occurrence, worst: Occurrence, count: int, is_certain: bool) -> None:
        severity = self._severity(check.rule, check.severity)
        start, end, measured = first
        message = (
            f"{check.interval} is {format_time(measured)}, "
            f"{format_time(check.limit - measured)} short of {format_time(check.limit)}"
        )
        if not is_certain:
            message += f"; at {format_time(self._sample_period)} a sample, the sample rate cannot settle it"
            severity = "warning" if severity == "error" else severity
        other = worst if worst != first else None
        self._add(Finding(check.rule, severity, count, end, check.pin, measured, check.limit, message, start, other))

    def _add(self, finding: Finding) -> None:
        key = (finding.rule, finding.severity, finding.pin)
        if known := self._findings.get(key):
            first = min(known, finding, key=lambda one: (one.time_ps, -one.start_ps, one.message))
            finding = replace(first, count=known.count + finding.count, worst=_worst(first, known, finding))
        self._findings[key] = finding


def _worst(first: Finding, *findings: Finding) -> Occurrence | None:
    """The shortest interval of the findings, and the earliest of equals; None if `first` is no longer."""
    occurrences = [
        one.worst or Occurrence(one.start_ps, one.time_ps, one.measured_ps)
        for one in findings
        if one.measured_ps is not None
    ]
    if first.measured_ps is None:
        return None
    worst = min(occurrences, key=lambda one: (one.measured_ps, one.time_ps, -one.start_ps))
    return worst if worst.measured_ps < first.measured_ps else None
