"""The verbs in which the driver bench's scenarios are told."""

from collections.abc import Callable
from random import Random
from typing import Self

from ledsink.parts import Part
from ledsink_bench.script import IDLE, NS, Script

Scenario = Callable[[], object]

ONES = -1  # as many as any chain needs


class RandomScript(Script):
    """A script for a chain of `length` units. `together` lets other inputs change at the instant of a CLK rise."""

    slack = 10 * NS

    def __init__(self, part: Part, length: int, random: Random, together: bool) -> None:
        super().__init__()
        self.part = part
        self.random = random
        self.together = together
        self.stages = length * part.channels

    def tick(self, **levels: int) -> Self:
        """SDI is random unless given."""
        return super().tick(**{"sdi": self.random.getrandbits(1)} | levels)

    def noise(self, steps: int) -> None:
        for _ in range(steps):
            count = self.random.choice((1, 1, 1, 2, 3)) if self.together else 1
            pins = self.random.choices(list(IDLE), weights=(4, 2, 2, 2), k=count)
            self.then(**{pin: 1 - self.levels[pin] for pin in pins})

    def fill(self, word: int | None = None) -> None:
        self.shift(self.random.getrandbits(self.stages) if word is None else word, self.stages)

    def load(self, word: int | None = None, command: str = "latch") -> None:
        """Fill the chain, with LE over as many of the last bits as `command` needs."""
        if word is None:
            word = self.random.getrandbits(self.stages)
        inside = self.part.clocks_in_le(command)
        for stage in reversed(range(self.stages)):
            self.tick(sdi=(word >> stage) & 1, le=int(stage < inside))
        self.latch()

    def set_mode(self, special: bool) -> None:
        if self.part.has_modes:
            self.ticks("11", "00").switch(special)  # two idle clocks end whatever sequence the noise began
