"""`ledsink rules`."""

import argparse
import json
from typing import Any

from ledsink.check.rules import RULES, Rule, rule_limit
from ledsink.check.setting import rule_named
from ledsink.parts import Part, load_part
from ledsink.units import PS_PER_NS, format_time
from ledsink_cli.dispatch import PASSED


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("rule", nargs="?", metavar="RULE", help="explain this one, with its usual cure")
    parser.add_argument("--part", metavar="P", help="only this part's rules, with their limits")
    parser.add_argument("--vdd", metavar="V", help="the part's supply voltage (default: its highest)")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> int:
    part = None if args.part is None else load_part(args.part, args.vdd)
    if args.rule is None:
        rules = {name: rule for name, rule in RULES.items() if part is None or rule.applies_to(part)}
    else:
        rules = {rule_named(args.rule): RULES[rule_named(args.rule)]}
    if args.json:
        listed = [_as_dict(name, rule, part) for name, rule in rules.items()]
        print(json.dumps({"schema": 1, "rules": listed}, indent=2))
        return PASSED
    for name, rule in rules.items():
        limit = _limit(name, rule, part)
        summary = rule.summary if limit is None else f"{rule.summary}: {format_time(limit)}"
        print(f"{name:<16}{rule.severity:<9}{summary}")
        if args.rule is not None:
            print(*_details(rule, part), sep="\n")
    return PASSED


def _limit(name: str, rule: Rule, part: Part | None) -> int | None:
    return rule_limit(part, name) if part and rule.timed and rule.applies_to(part) else None


def _details(rule: Rule, part: Part | None) -> list[str]:
    lines = [f"  {rule.cure}"]
    if rule.chain_severity:
        lines.append(f"  It is a {rule.chain_severity} where the run is no panel.")
    if part and not rule.applies_to(part):
        lines.append(f"  {part.name} does not have this rule.")
    return lines


def _as_dict(name: str, rule: Rule, part: Part | None) -> dict[str, Any]:
    limit = _limit(name, rule, part)
    return {
        "rule": name,
        "severity": rule.severity,
        "summary": rule.summary,
        "cure": rule.cure,
        "limit_ns": None if limit is None else limit / PS_PER_NS,
    }
