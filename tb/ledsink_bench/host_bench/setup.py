"""One run of the host bench: the design's parameters, and how much stimulus it gets."""

import math
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction

from ledsink.panel.config import DEFAULT_SKEW
from ledsink.parts import Part
from ledsink.plan import HostTiming
from ledsink.units import PS_PER_S


@dataclass(frozen=True)
class HostSetup:
    """Times are picoseconds.

    Members:
        sysclk: hertz.
        commands: how many random commands are sent.
        resets: at how many cycles of each command the host is reset; None for every one.
    """

    part: Part
    _: KW_ONLY
    sysclk: int = 50_000_000
    chain: int = 1
    lanes: int = 1
    pulse_bits: int = 10
    skew: int = DEFAULT_SKEW
    rext: float | None = None
    commands: int = 40
    resets: int | None = 4

    @property
    def stages(self) -> int:
        return self.chain * self.part.channels

    @property
    def period(self) -> int:
        """Of the simulated clock: rounded up to an even number, so that it is never faster than `sysclk`."""
        return 2 * math.ceil(Fraction(PS_PER_S, 2 * self.sysclk))

    @property
    def timing(self) -> HostTiming:
        """The cycle counts that the host is built with."""
        return HostTiming.of(self.part, self.sysclk, self.skew, self.rext, cascaded=self.chain > 1)

    def cycles(self, picoseconds: int) -> int:
        """The fewest cycles that last so long."""
        return math.ceil(Fraction(picoseconds * self.sysclk, PS_PER_S))
