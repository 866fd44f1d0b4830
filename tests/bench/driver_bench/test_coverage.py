"""Coverage has to follow the pins, and the stimulus has to reach every bin whatever the seed."""

from random import Random

import pytest

from ledsink.golden import Bits, Chain
from ledsink.parts import load_part, part_names
from ledsink_bench.driver_bench.coverage import Coverage
from ledsink_bench.driver_bench.stimulus import stimulus
from ledsink_bench.script import IDLE, Script
from support.feature_mixes import MIXES, ONE_OF_EACH_KIND, part_or_mix, quick_or_regress


def hits(part, steps, length=1):
    chain, coverage, now = Chain(part, length), Coverage(part), 0
    for step in steps:
        now += step.delay
        chain.drive(now, **{pin: level for pin, level in step.levels.items() if pin in IDLE})
        if "open_led" in step.levels:
            chain.open_leds = Bits(step.levels["open_led"])
        coverage.sample(step, chain)
    return coverage.hits


@pytest.mark.parametrize(
    ("name", "script", "expected"),
    [
        ("MBI5168", Script().tick(), set()),
        ("MBI5168", Script().latch().latch(), {"normal mode: LE pulse while dark", "LE: two pulses between clocks"}),
        ("MBI5169", Script().switch(special=False), {"normal mode: clock while lit", "transition: normal to normal"}),
        ("MBI5169", Script().ticks("11111", "00000"), {"near miss: OE wrong at edge 2"}),
        (
            "MBI5124",
            Script().ticks("1111", "1110"),
            {"normal mode: clock inside LE", "normal mode: LE pulse while dark", "clocks inside LE: 3"},
        ),
    ],
)
def test_only_what_happened_is_counted(name, script, expected):
    assert {name for name, count in hits(load_part(name), script.steps).items() if count} == expected


@pytest.mark.parametrize("name", quick_or_regress([*part_names(), *MIXES], ONE_OF_EACH_KIND))
def test_any_seed_reaches_every_bin(name, seed):
    part = part_or_mix(name)
    for trial in range(5):
        steps = stimulus(part, 2, Random(f"{seed}.{trial}"))
        assert [name for name, count in hits(part, steps, 2).items() if not count] == []


def test_the_seed_decides_the_stimulus():
    first, again, other = (stimulus(load_part("MBI5169"), 1, Random(seed)) for seed in (1, 1, 2))
    assert first == again != other
