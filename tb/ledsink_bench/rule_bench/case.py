"""One waveform, and all that the checker must say about it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from ledsink.check import Report
from ledsink_bench.script import Script, Step


@dataclass(frozen=True)
class Case:
    """`script` keeps `rule` if `severity` is None, and breaks it otherwise.

    Members:
        measured, limit: for a timed rule, the closest interval in the script and its limit, in picoseconds.
        also: other rules that the script cannot help breaking.
        options: for `LedChain`.
    """

    name: str
    rule: str
    script: Script
    severity: str | None = None
    pin: str | None = None
    measured: int | None = None
    limit: int | None = None
    also: frozenset[str] = frozenset()
    options: Mapping[str, int] = field(default_factory=dict)

    @property
    def steps(self) -> list[Step]:
        return self.script.steps

    def complaints(self, report: Report) -> list[str]:
        """Where `report` differs from what is expected."""
        margin = report.margins.get(self.rule)
        own = [finding for finding in report.findings if finding.rule == self.rule]
        pairs: dict[str, tuple[object, object]] = {
            "other rules": ({finding.rule for finding in report.findings} - {self.rule}, set(self.also)),
            "severities": ([finding.severity for finding in own], [self.severity] if self.severity else []),
            "was checked": (bool(margin.checks if margin else report.protocol.get(self.rule)), True),
        }
        if self.limit is not None:
            pairs["worst time and limit"] = (margin and margin[1:], (self.measured, self.limit))
            for finding in own:
                details = (finding.pin, finding.measured_ps, finding.limit_ps)
                pairs["pin, time and limit"] = (details, (self.pin, self.measured, self.limit))
        return [f"{what}: {found}, not {wanted}" for what, (found, wanted) in pairs.items() if found != wanted]


def kept_and_broken(rule: str, severity: str, kept: Script, broken: Script) -> Iterator[Case]:
    yield Case(f"{rule}, kept", rule, kept)
    yield Case(f"{rule}, broken", rule, broken, severity)
