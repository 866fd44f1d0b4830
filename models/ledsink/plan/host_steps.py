"""How many cycles the host's steps take. This mirrors `ledsink_rtl.host`, and tests hold it to the simulated pins.

Times count from the cycle in which the host takes a pulse. A step's time is the cycle in which the host takes its last
request; the pin follows a cycle later.
"""

from dataclasses import dataclass

from ledsink.parts import Part
from ledsink.plan.timing import HostTiming

# From the end of one command to the first bit of the next: one cycle takes the op, and the next takes the bit.
COMMAND_LATENCY = 2
# From LE being told to fall until the host is idle.
IDLE_LATENCY = 1

# From the end of a load to the first levels of a mode switch: one cycle starts the pattern, and the next sets them.
_PATTERN_LATENCY = 2
_SWITCH_EDGES = 5
# OE rises before edge 3 of a mode switch, and the levels of the next edge wait for the outputs to be dark.
_SWITCH_EDGE_IN_THE_DARK = 4


@dataclass(frozen=True)
class HostSteps:
    """The host for a chain of `stages` bits."""

    part: Part
    timing: HostTiming
    stages: int

    @property
    def clock_to_levels(self) -> int:
        """From a bit being taken until LE or OE may be told to change."""
        return self.timing.clk_low + self.timing.hold

    @property
    def levels_to_clock(self) -> int:
        """From LE or OE being told to change until a bit may be taken."""
        return max(1, self.timing.le_setup - self.timing.clk_low)

    def load_under(self, pulse: int, *, delay: int = 0, or_shorter: bool) -> int:
        """When LE is told to fall on the plane that is shifted under `pulse`, and is asked for `delay` cycles late.

        With `or_shorter`, the latest that this can be for any pulse up to that length.
        """
        first_bit = COMMAND_LATENCY + delay
        if self.part.has_modes:
            # A pulse over one clock would start a mode switch, so CLK waits for the end of any that is so short.
            longest_unclocked = min(pulse, self.timing.two_clock_pulse + delay - 1)
            may_wait = or_shorter or longest_unclocked == pulse
            if may_wait and longest_unclocked >= self.timing.min_pulse:
                first_bit = max(first_bit, longest_unclocked + 1)
        return self.load(first_bit, under=pulse)

    def load(self, first_bit: int, *, under: int = 0, command: str = "latch") -> int:
        """When LE is told to fall on a chain's worth of bits. It rises only after the pulse of `under` cycles."""
        timing = self.timing
        clocks_in_le = self.part.clocks_in_le(command)
        clocks_before_le = self.stages - clocks_in_le
        # The LE edge before this load came a cycle earlier at the latest, and CLK waits for its setup time.
        first_bit += self.levels_to_clock - 1
        last_before_le = first_bit + (clocks_before_le - 1) * timing.clk_period
        le_rises = max(last_before_le + self.clock_to_levels, under + timing.blank, timing.le_width)
        if not clocks_in_le:
            return le_rises + timing.le_width

        first_in_le = max(le_rises + self.levels_to_clock, last_before_le + timing.clk_period)
        last_in_le = first_in_le + (clocks_in_le - 1) * timing.clk_period
        return max(last_in_le + self.clock_to_levels, le_rises + timing.le_width)

    def write_registers(self, first_bit: int, *, under: int) -> int:
        """When the host is idle after writing each register in turn, the first of them under a pulse."""
        written = first_bit - COMMAND_LATENCY
        for register in self.part.features.registers:
            written = self.load(written + COMMAND_LATENCY, under=under, command=register.write_command)
        return written + IDLE_LATENCY

    def set_gain(self, cleared: int) -> int:
        """When the host is idle again, if the zeros that begin the command were latched at `cleared`."""
        in_special_mode = self.switch_mode(cleared)
        written = self.load(in_special_mode + self.timing.clk_period)
        return self.switch_mode(written) + self.clock_to_levels

    def switch_mode(self, latched: int) -> int:
        """When the last clock of a mode switch is taken, after a load that ended at `latched`."""
        timing = self.timing
        levels = latched + max(_PATTERN_LATENCY, timing.settle, timing.le_width)
        clock = levels + self.levels_to_clock
        for edge in range(2, _SWITCH_EDGES + 1):
            blank = timing.blank if edge == _SWITCH_EDGE_IN_THE_DARK else 0
            levels = max(clock + self.clock_to_levels, levels + max(timing.le_width, blank))
            clock = max(levels + self.levels_to_clock, clock + timing.clk_period)
        return clock
