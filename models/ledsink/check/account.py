"""Every rule of a part appears in a report: with its checks, or with the reason why it did not run."""

from collections.abc import Callable, Mapping

from ledsink.check.ledger import Ledger
from ledsink.check.report import Margin, Report
from ledsink.check.rules import RULES, RUN_RULES, Need
from ledsink.parts import Part


def account_for_each_rule(
    report: Report,
    ledger: Ledger,
    part: Part,
    lacking: Mapping[Need, str],
    limit_of: Callable[[str], int],
    *,
    has_ended: bool,
) -> None:
    """Fill in the report's `margins`, `protocol` and `not_run`. Outside `sim`, its own rules are left out."""
    broken = {finding.rule for finding in report.findings}
    for name, rule in RULES.items():
        if not rule.applies_to(part) or ("rig" in rule.needs and name not in ledger.checks):
            continue
        if name not in broken and (reason := _why_not_run(name, ledger, lacking, has_ended)):
            report.not_run[name] = reason
        elif not rule.timed:
            report.protocol[name] = ledger.checks[name]
        elif name in ledger.worst:
            margin, limit = ledger.worst[name]
            report.margins[name] = Margin(ledger.checks[name], limit + margin, limit)
        else:
            report.margins[name] = Margin(0, None, limit_of(name))


def _why_not_run(rule: str, ledger: Ledger, lacking: Mapping[Need, str], has_ended: bool) -> str | None:
    for need in RULES[rule].needs:
        if need in lacking:
            return lacking[need]
    # Programs may look for no-clock under `protocol` at any time.
    awaits_the_end = rule in RUN_RULES and rule != "no-clock" and not ledger.checks[rule]
    return "the run has not ended" if awaits_the_end and not has_ended else ledger.not_run.get(rule)
