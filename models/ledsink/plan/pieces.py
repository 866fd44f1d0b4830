"""How a bit plane is cut into pieces, and which pass over the rows shows each piece."""

import math
from collections.abc import Sequence
from typing import NamedTuple


class PlanePulses(NamedTuple):
    """The OE pulses that one plane gives one row in a frame. They differ by a cycle at most.

    Members:
        cycles: of all the pulses together.
        pieces: how many pulses there are; 0 if dimming has dropped the plane.
    """

    cycles: int
    pieces: int

    @property
    def short_cycles(self) -> int:
        return self.cycles // self.pieces if self.pieces else 0

    @property
    def long_pieces(self) -> int:
        """How many of the pieces have one cycle more than `short_cycles`."""
        return self.cycles - self.pieces * self.short_cycles

    def piece(self, rank: int) -> int:
        """The cycles of one piece. The lowest ranks are the long ones, and a rank beyond the last has no pulse."""
        if rank >= self.pieces:
            return 0
        return self.short_cycles + 1 if rank < self.long_pieces else self.short_cycles


DROPPED = PlanePulses(cycles=0, pieces=0)


class Slot(NamedTuple):
    """One shift, latch and pulse of a row: the piece of `plane` that has this `rank`."""

    plane: int
    rank: int


Pass = tuple[Slot, ...]


def count_pieces(lights: Sequence[float], subframes: int, *, shift: float, least: float) -> tuple[int, ...]:
    """Into how many pieces to cut each plane. All times are picoseconds, and no piece has under `least` of light.

    The top plane is in every pass. The others are in every pass, or every second, or every fourth and so on, whichever
    brings a piece nearest to the time of a `shift`: shorter pieces would wait for the next one's data, in the dark.
    """
    choices: set[int] = {math.ceil(subframes / 2**halvings) for halvings in range(subframes.bit_length() + 1)}
    wanted = min(shift, lights[-1] / subframes)

    def nearest(light: float) -> int:
        possible = [count for count in sorted(choices) if count == 1 or light / count >= least]
        return min(possible, key=lambda count: abs(math.log(light / count / wanted)))

    return (*map(nearest, lights[:-1]), subframes)


def spread_pieces(planes: Sequence[PlanePulses], subframes: int, *, shift: int) -> tuple[Pass, ...]:
    """The slots of each pass, lowest plane first. A slot takes the longer of its pulse and a `shift`, in cycles.

    A plane's pieces are evenly spaced. Where they start is chosen to keep the busiest pass short, as it sets the pace.
    """
    passes: list[list[Slot]] = [[] for _ in range(subframes)]
    busy = [0] * subframes
    for plane, pulses in reversed(list(enumerate(planes))):
        spaced = [index * subframes // pulses.pieces for index in range(pulses.pieces)]
        choices = ([(number + start) % subframes for number in spaced] for start in range(subframes))
        chosen = min(choices, key=lambda numbers: max(busy[number] for number in numbers))
        for rank, index in enumerate(_widest_gaps_first(pulses.pieces)):
            passes[chosen[index]].insert(0, Slot(plane, rank))
            busy[chosen[index]] += max(pulses.piece(rank), shift)
    return tuple(map(tuple, passes))


def _widest_gaps_first(count: int) -> list[int]:
    """0 to `count` - 1 in bit-reversed order, so that the first few, which dimming keeps, are spread out too."""
    return sorted(range(count), key=lambda index: f"{index:0{count.bit_length()}b}"[::-1])
