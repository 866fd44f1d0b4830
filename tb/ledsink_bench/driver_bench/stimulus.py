"""Seeded stimulus: every scenario once in each round, in random order, with random data and noise in between.

It ignores the timing rules, since neither the RTL nor the golden model has delays.
"""

from collections.abc import Iterator
from functools import partial
from itertools import product
from random import Random

from ledsink.parts import Part
from ledsink_bench.driver_bench.latching import command_scenarios, second_latch_scenarios
from ledsink_bench.driver_bench.modes import detection_scenarios, switch_scenarios
from ledsink_bench.driver_bench.random_script import RandomScript, Scenario
from ledsink_bench.script import Step

_NOISE_STEPS = 12


def stimulus(part: Part, length: int, random: Random, *, together: bool = True, rounds: int = 1) -> list[Step]:
    """`together` lets other inputs change at the instant of a CLK rise."""
    script = RandomScript(part, length, random, together)
    _power_on(script)
    kinds = (_common_scenarios, switch_scenarios, detection_scenarios, command_scenarios, second_latch_scenarios)
    for _ in range(rounds):
        deck = [scenario for kind in kinds for scenario in kind(script)]
        random.shuffle(deck)
        for scenario in deck:
            script.then(le=0)
            scenario()
            script.noise(random.randrange(_NOISE_STEPS))
    return script.steps


def _power_on(script: RandomScript) -> None:
    if script.part.features.detects_open_leds:
        script.then(open_led=0)
    script.then(oe_n=0).latch()
    script.ticks("0111", "0010")  # a sequence that lacks its first edge: the detector starts empty
    script.fill()


def _common_scenarios(script: RandomScript) -> Iterator[Scenario]:
    word = script.random.getrandbits(script.stages)
    modes = (False, True) if script.part.has_modes else (False,)
    for special in modes:
        yield partial(_show, script, special, word)
        yield partial(_show, script, special, ~word)
        yield partial(_clock_inside_le, script, special)
    yield partial(script.noise, 20 * _NOISE_STEPS)
    if script.together:
        for pin, level in product(("sdi", "le", "oe_n"), (0, 1)):
            yield partial(_on_the_edge, script, pin, level)


def _show(script: RandomScript, special: bool, word: int) -> None:
    """Latch in the dark, then light, then latch twice while lit."""
    script.set_mode(special)
    script.then(oe_n=1).load(word)
    script.then(oe_n=0).tick().tick().latch().latch()


def _clock_inside_le(script: RandomScript, special: bool) -> None:
    script.set_mode(special)
    script.ticks("0000", "1110")


def _on_the_edge(script: RandomScript, pin: str, level: int) -> None:
    script.tick(**{"oe_n": 0, pin: 1 - level}).then(clk=0).then(clk=1, **{pin: level}).then(oe_n=0).tick()
