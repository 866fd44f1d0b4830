"""Scenarios for a count of clocks inside LE, and for a second latch."""

from collections.abc import Iterator
from functools import partial

from ledsink_bench.driver_bench.random_script import ONES, RandomScript, Scenario


def command_scenarios(script: RandomScript) -> Iterator[Scenario]:
    features = script.part.features
    if not features.counts_clocks:
        return
    counts = {command: count for count, command in features.commands.items()}
    # The longer pulses would be commands again if the count wrapped.
    wrapping = (base + count for base in (8, 16, 32) for count in counts.values())
    for clocks in (*range(max(features.commands) + 4), *wrapping):
        yield partial(_command, script, clocks)
    for register in features.registers:
        word = script.random.getrandbits(script.stages)
        yield partial(_write_and_read, script, word, register.write_command, latch=False)
        yield partial(_write_and_read, script, ~word, register.write_command, latch=True)
    if script.together:
        for clocks in features.commands:
            yield partial(_command, script, clocks, clk=1)


def _command(script: RandomScript, clocks: int, **with_le_falling: int) -> None:
    """The outputs are lit afresh at the end, so that a second latch shows what the first took."""
    script.ticks("00", "00").then(le=1).ticks("0" * clocks, "1" * clocks).then(clk=0).then(le=0, **with_le_falling)
    script.then(oe_n=1).then(oe_n=0)


def _write_and_read(script: RandomScript, word: int, write: str, *, latch: bool) -> None:
    script.load(word, write)
    if script.part.features.reads_back:
        _command(script, script.part.clocks_in_le("read"))
    if latch:
        script.latch()
    script.fill()


def second_latch_scenarios(script: RandomScript) -> Iterator[Scenario]:
    if not script.part.features.second_latch:
        return
    yield partial(_latch_under_a_pulse, script)
    if script.together:
        yield partial(_light_as_the_latch_moves, script)


def _latch_under_a_pulse(script: RandomScript) -> None:
    word = script.random.getrandbits(script.stages)
    script.then(oe_n=1).load(word)
    script.then(oe_n=0).load(~word)
    script.then(oe_n=1).then(oe_n=0)


def _light_as_the_latch_moves(script: RandomScript) -> None:
    """OE falls together with the LE edge that replaces zeros by ones."""
    script.then(oe_n=1).load(0)
    script.fill(ONES)
    if script.part.features.counts_clocks:
        script.then(le=1)
        for _ in range(script.part.clocks_in_le("latch")):
            script.tick(sdi=1)
    script.then(oe_n=0, le=1 - script.levels["le"]).then(le=0)
    script.then(oe_n=1).then(oe_n=0)
