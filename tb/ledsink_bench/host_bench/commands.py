"""The host's commands as its manual gives them. The numbers are typed in, not taken from the RTL."""

from enum import IntEnum
from random import Random
from typing import NamedTuple

from ledsink.parts import Part
from ledsink_bench.host_bench.setup import HostSetup


class Op(IntEnum):
    WRITE = 0
    PULSE = 1
    WRITE_CONFIG = 2
    READ_CONFIG = 3
    SET_GAIN = 4
    SCAN = 5
    WRITE_CONFIG_2 = 6
    SPARE_7 = 7


_WITH_DATA = (Op.WRITE, Op.WRITE_CONFIG, Op.WRITE_CONFIG_2, Op.SET_GAIN)

Lanes = tuple[int, ...]
"""A number for each lane, in which bit n belongs to stage n."""


class Command(NamedTuple):
    """`data` is empty if the command is a single beat."""

    op: Op
    data: Lanes = ()
    cycles: int = 0


def ops_of(part: Part) -> tuple[Op, ...]:
    features = part.features
    ops = [Op.WRITE, Op.PULSE, *register_writes(part)]
    if features.reads_back:
        ops.append(Op.READ_CONFIG)
    if features.adjusts_gain:
        ops.append(Op.SET_GAIN)
    if features.detects_open_leds:
        ops.append(Op.SCAN)
    return tuple(ops)


def register_writes(part: Part) -> tuple[Op, ...]:
    return (Op.WRITE_CONFIG, Op.WRITE_CONFIG_2)[: len(part.features.registers)]


def beats(data: Lanes, stages: int) -> list[int]:
    """A bit of each lane at a time, from the highest output of the farthest driver."""
    return [sum((word >> stage & 1) << lane for lane, word in enumerate(data)) for stage in reversed(range(stages))]


class CommandMaker:
    """Random commands for one setup.

    Members:
        ops: those that the part has.
    """

    def __init__(self, setup: HostSetup, random: Random) -> None:
        self._setup = setup
        self._random = random
        self.ops = ops_of(setup.part)
        self.longest_pulse = (1 << setup.pulse_bits) - 1

    def lanes(self) -> Lanes:
        """Random bits, but never a lane of zeros, whose light nobody could see."""
        return tuple(self._random.randrange(1, 1 << self._setup.stages) for _ in range(self._setup.lanes))

    def pulse(self, cycles: int) -> Command:
        return Command(Op.PULSE, cycles=min(cycles, self.longest_pulse))

    def make(self, op: Op) -> Command:
        if op is Op.PULSE:
            timing = self._setup.timing
            # Lengths that end near the shortest pulse, near the first clocks of a write, and near its latch.
            scale = self._random.choice((2, timing.min_pulse, 3 * timing.clk_period, self.write_cycles))
            return self.pulse(self._random.randint(0, scale + scale // 2 + 2))
        return Command(op, self.lanes() if op in _WITH_DATA and op in self.ops else ())

    def any(self) -> Command:
        """Mostly writes and pulses, and now and then an op that the part lacks."""
        weights = dict.fromkeys(Op, 0.4) | dict.fromkeys(self.ops, 3) | {Op.WRITE: 8, Op.PULSE: 8}
        return self.make(self._random.choices(list(weights), list(weights.values()))[0])

    @property
    def write_cycles(self) -> int:
        return self._setup.stages * self._setup.timing.clk_period
