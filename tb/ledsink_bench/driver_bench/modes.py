"""Scenarios for a mode switch, and for the detection of open LEDs."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from ledsink_bench.driver_bench.random_script import ONES, RandomScript, Scenario


def switch_scenarios(script: RandomScript) -> Iterator[Scenario]:
    if not script.part.has_modes:
        return
    for before, target in product((False, True), repeat=2):
        yield partial(_sequence, script, before, "10111", "00010" if target else "00000")
    # Each near miss aims at the other mode, so that being taken for a sequence would show.
    for edge in range(5):
        before = bool(script.random.getrandbits(1))
        le = "00000" if before else "00010"
        yield partial(_sequence, script, before, _flip("10111", edge), le)
        if edge != 3:
            yield partial(_sequence, script, before, "10111", _flip(le, edge))
    for before in (False, True):
        yield partial(_sequence, script, before, "1010111", "00010" + script.random.choice(("00", "10")))
        yield partial(_sequence, script, before, "1010111", "0000010")
        yield partial(_sequence, script, before, "101111", "001111")
        for edges in range(2, 6):
            yield partial(_pulse_between_edges, script, before, edges)
            if script.together:
                yield partial(_pulse_from_an_edge, script, before, edges)


def _sequence(script: RandomScript, before: bool, oe_n: str, le: str) -> None:
    script.set_mode(before)
    script.ticks(oe_n, le).then(oe_n=0).then(oe_n=1)


def _pulse_between_edges(script: RandomScript, before: bool, edges: int) -> None:
    """An LE pulse that no clock samples, with the outputs on so that its effect shows."""
    script.set_mode(before)
    for edge, oe_n in enumerate((1, 0, 1, 1, 1), start=1):
        script.tick(oe_n=oe_n)
        if edge == edges:
            script.then(oe_n=0).latch()


def _pulse_from_an_edge(script: RandomScript, before: bool, edge: int) -> None:
    """LE rises together with one of a sequence's clocks, while the register differs from both latches."""
    script.set_mode(before)
    script.fill(0)
    script.latch().fill(ONES)
    script.ticks("10111"[: edge - 1], "0" * (edge - 1))
    script.then(clk=0, oe_n=int(edge != 2)).then(clk=1, le=1).then(le=0).then(oe_n=0).then(oe_n=1)


def detection_scenarios(script: RandomScript) -> Iterator[Scenario]:
    if script.part.features.detects_open_leds:
        yield partial(_detect, script, "00", wait=True)
        yield partial(_detect, script, "000", wait=False)
        yield partial(_detect, script, "000", wait=True, word=ONES)
        yield partial(_detect, script, "00000", wait=True)
        yield partial(_detect, script, "0011", wait=True)
        if script.together:
            yield partial(_latch_at_a_load, script)


def _light_and_switch(script: RandomScript, word: int | None) -> None:
    """Latch `word` where LE reaches the outputs, and be in the special mode."""
    if script.part.features.adjusts_gain:
        script.set_mode(False)
        script.load(word)
        script.set_mode(True)
    else:
        script.set_mode(True)
        script.load(word)


def _detect(script: RandomScript, le: str, *, wait: bool, word: int | None = None) -> None:
    """One low sample of OE for each digit of `le`, then the read-out."""
    _light_and_switch(script, word)
    # At least one LED is open and, in a chain of more than one LED, at least one is not.
    opened, *others = script.random.sample(range(script.stages), min(2, script.stages))
    opens = script.random.getrandbits(script.stages) | (1 << opened)
    for sound in others:
        opens &= ~(1 << sound)
    script.then(open_led=opens).then(oe_n=0)
    if wait:
        script.after(script.part.limit("tw(ED2)"))
    script.ticks("0" * len(le), le).then(le=0).then(oe_n=1)
    script.fill()


def _latch_at_a_load(script: RandomScript) -> None:
    """LE rises together with the clock that loads the status, and replaces a latch of zeros."""
    _light_and_switch(script, 0)
    script.fill(ONES)
    script.then(open_led=0).then(oe_n=0).after(script.part.limit("tw(ED2)"))
    script.ticks("00", "00").then(clk=0).then(clk=1, le=1).then(le=0).then(oe_n=1)
    script.fill()


def _flip(digits: str, index: int) -> str:
    return f"{digits[:index]}{1 - int(digits[index])}{digits[index + 1 :]}"
