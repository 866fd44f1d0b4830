"""The fixed pace of rows and frames, which keeps the refresh the same at every brightness."""

from dataclasses import dataclass
from functools import cached_property

from ledsink.plan.modulation import Modulation
from ledsink.plan.pieces import Pass, spread_pieces
from ledsink.plan.schedule import Schedule


@dataclass(frozen=True)
class Pace:
    """What each pass shows, and when. Times are cycles. A pass visits each row once, and all visits are as long."""

    schedule: Schedule
    modulation: Modulation

    @cached_property
    def passes(self) -> tuple[Pass, ...]:
        return spread_pieces(self.modulation.planes, self.modulation.subframes, shift=self.schedule.shift_cycles)

    def pulses(self, brightness: int) -> list[list[int]]:
        """For each pass, the cycles of each pulse that a row gets; 0 where dimming has dropped one."""
        planes = self.modulation.dimmed[brightness]
        return [[planes[plane].piece(rank) for plane, rank in slots] for slots in self.passes]

    @cached_property
    def longest_pulses(self) -> list[list[int]]:
        """As `pulses`, over all brightnesses. A dimmed plane with fewer pieces can have longer ones."""
        by_plane = [set(choices) for choices in zip(*self.modulation.dimmed, strict=True)]
        return [
            [max(pulses.piece(rank) for pulses in by_plane[plane]) for plane, rank in slots] for slots in self.passes
        ]

    @cached_property
    def shortest_row(self) -> int:
        """The time that a row needs in the busiest pass."""
        return max(map(self.schedule.visit_cycles, self.longest_pulses))

    @property
    def shortest_exact_frame(self) -> int:
        """The shortest frame that the upkeep would not lengthen."""
        return (self._visits - 1) * self.shortest_row + self._last_row

    @cached_property
    def frame_cycles(self) -> int:
        config = self.schedule.config
        if config.frame_rate is None:
            return self._visits * self.shortest_row
        return round(config.sysclk / config.frame_rate)

    @cached_property
    def row_cycles(self) -> int:
        """From one row to the next. Rows share a frame's padding, so that the light still comes evenly."""
        equal_share = self.frame_cycles // self._visits
        if self.schedule.config.frame_rate is None or self._visits == 1:
            return equal_share
        return min(equal_share, (self.frame_cycles - self._last_row) // (self._visits - 1))

    @property
    def last_pass_cycles(self) -> int:
        """The last pass also has what is left over of the frame."""
        config = self.schedule.config
        return self.frame_cycles - (config.subframes - 1) * config.scan * self.row_cycles

    def upkeep_cycles(self, brightness: int) -> int:
        """How much longer a frame is when it ends in a write of the gain or the registers.

        The write first uses any time that the last row has left over.
        """
        if not self.schedule.has_upkeep:
            return 0
        needed = self.schedule.visit_with_upkeep(self.pulses(brightness)[-1], or_shorter=False)
        available = self.frame_cycles - (self._visits - 1) * self.row_cycles
        return max(0, needed - available)

    @property
    def longest_upkeep(self) -> int:
        """A bound on `upkeep_cycles` at any brightness."""
        return self._last_row - self.shortest_row

    @property
    def _visits(self) -> int:
        return self.schedule.config.scan * self.schedule.config.subframes

    @cached_property
    def _last_row(self) -> int:
        """The time that a frame's last visit needs, with any upkeep that can follow it."""
        config = self.schedule.config
        is_repeated = self.schedule.has_upkeep and config.configuration_interval > 0
        if not (is_repeated or config.part.features.adjusts_gain):
            return self.shortest_row
        return max(self.shortest_row, self.schedule.visit_with_upkeep(self.longest_pulses[-1], or_shorter=True))
