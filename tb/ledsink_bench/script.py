"""Pin changes written out in advance, and played into a simulation through the host-side driver."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple, Self

from cocotb.triggers import Timer

from cocotbext.ledsink import HostDriver
from ledsink.units import PS_PER_NS

NS = PS_PER_NS
UNKNOWN = -1
IDLE = {"clk": 0, "sdi": 0, "le": 0, "oe_n": 1}

# The picoseconds that the host-side driver waits after setting pins. They count towards the next step's delay.
_REST = 1


class Step(NamedTuple):
    """Pins that change together, `delay` picoseconds after the step before."""

    delay: int
    levels: dict[str, int]


class Script:
    """Steps from idle pins on. Each verb leaves `slack` between its edges, which suits every rule but tw(OE)."""

    slack = 100 * NS

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.levels = dict(IDLE)
        self._since_last_step = 0

    def after(self, delay: int, /, **levels: int) -> Self:
        """Set pins together after a time."""
        self._since_last_step += delay
        if changes := {pin: level for pin, level in levels.items() if self.levels.get(pin) != level}:
            self.steps.append(Step(self._since_last_step, changes))
            self.levels |= changes
            self._since_last_step = 0
        return self

    def then(self, **levels: int) -> Self:
        return self.after(self.slack, **levels)

    def tick(self, **levels: int) -> Self:
        """One CLK rise that samples these levels. CLK stays high."""
        return self.then(clk=0, **levels).then(clk=1)

    def ticks(self, oe_n: str, le: str) -> Self:
        """One CLK rise for each pair of digits."""
        for oe_level, le_level in zip(oe_n, le, strict=True):
            self.tick(oe_n=int(oe_level), le=int(le_level))
        return self

    def switch(self, special: bool) -> Self:
        """The sequence that leads to the special mode, or back to normal."""
        return self.ticks("10111", "00010" if special else "00000")

    def shift(self, word: int, bits: int) -> Self:
        """The lowest `bits` of `word`, highest first."""
        for stage in reversed(range(bits)):
            self.tick(sdi=(word >> stage) & 1)
        return self

    def latch(self) -> Self:
        return self.then(le=1).then(le=0)


async def play(
    host: HostDriver, steps: Iterable[Step], suffix: str = "", settled: Callable[[Step], None] = lambda step: None
) -> None:
    """Apply each step, and call `settled` just after it. What a host cannot drive is written to `<pin><suffix>`."""
    host.timing = replace(host.timing, rest=_REST)
    design: Any = host.bus.entity
    await host.set()
    for step in steps:
        await Timer(step.delay - _REST, "ps")
        hosted = {pin: level for pin, level in step.levels.items() if pin in IDLE and level != UNKNOWN}
        for pin in step.levels.keys() - hosted:
            design[pin + suffix].value = "X" if step.levels[pin] == UNKNOWN else step.levels[pin]
        await host.set(**hosted)
        settled(step)
