"""Starts the rule bench."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ledsink.errors import LedsinkError
from ledsink.parts import Part
from ledsink_bench.launcher import Design, Outcome, run_cocotb
from ledsink_bench.rule_bench.limits import LIMITS

_PINS = "module pins(input clk, input sdi, input le, input oe_n, input addr, input sdo);\nendmodule\n"


def run_rule_bench(
    parts: Sequence[Part],
    *,
    simulator: str,
    directory: Path,
    check: bool = True,
    limits: Mapping[str, float] | None = None,
) -> Outcome:
    """Try every rule on each of `parts`, against the limits typed in for its name and supply.

    A part of your own needs `limits`, in the form of those in limits.py. The result "coverage" counts, for each rule
    met and each rule broken, the cases that came out as expected.
    """
    settings = [(part, limits or _typed_limits(part)) for part in parts]
    bench = "ledsink_bench.rule_bench.bench"
    return run_cocotb(
        Design("pins", [_PINS]), bench, directory=directory, simulator=simulator, settings=settings, check=check
    )


def _typed_limits(part: Part) -> Mapping[str, float]:
    if (part.name, part.vdd) not in LIMITS:
        raise LedsinkError(
            f"no limits are typed in for {part.name} at {part.vdd:g} V: add them to rule_bench/limits.py"
        )
    return LIMITS[part.name, part.vdd]
