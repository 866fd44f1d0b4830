"""The rules about a chain's whole run, each just kept and just broken."""

from collections.abc import Iterator

from ledsink.parts import Part
from ledsink.units import PS_PER_S
from ledsink_bench.rule_bench.case import Case, kept_and_broken
from ledsink_bench.rule_bench.stories import ALL_ONES, configured, light, send
from ledsink_bench.script import Script


def run_cases(part: Part) -> Iterator[Case]:
    def two_rows(bits: int) -> Script:
        script = configured(part)
        for _ in range(2):
            send(script, part, "latch", ALL_ONES, bits)
        return script

    healthy = light(two_rows(part.channels))
    yield from kept_and_broken("no-latch", "warning", healthy, Script().shift(ALL_ONES, 2 * part.channels))
    yield from kept_and_broken("never-lit", "warning", healthy, two_rows(part.channels))
    yield from kept_and_broken("bit-count", "warning", healthy, light(two_rows(part.channels + 1)))
    a_clock_short = light(two_rows(part.channels - 1))
    yield Case("bit-count, a clock short", "bit-count", a_clock_short, "warning", also=frozenset({"partial-shift"}))
    yield from kept_and_broken("time-scale", "error", _one_period(PS_PER_S - 1), _one_period(PS_PER_S))


def _one_period(period: int) -> Script:
    return Script().tick().then(clk=0).after(period - Script.slack, clk=1)
