"""The numbers of a plan: all that the panel controller is built from, and all that it is expected to do."""

from dataclasses import dataclass
from functools import cached_property

from ledsink.panel import PanelConfig
from ledsink.panel.config import POWER_ON_GAIN
from ledsink.plan.margins import PlannedMargin, planned_margins
from ledsink.plan.modulation import FULL_BRIGHTNESS, WHITE, Modulation, gamma_levels
from ledsink.plan.pace import Pace
from ledsink.plan.placement import Placement, bits_for
from ledsink.plan.schedule import Schedule
from ledsink.plan.timing import HostTiming
from ledsink.units import PS_PER_S

# A pixel is registered, looked up in the gamma table and, after its writes, acknowledged.
_PIXEL_LATENCY = 4
_BUFFERED_PICTURES = 2


@dataclass(frozen=True)
class Figures:
    """Times are picoseconds, and take the system clock to be exact."""

    config: PanelConfig
    timing: HostTiming
    modulation: Modulation

    @cached_property
    def schedule(self) -> Schedule:
        return Schedule(self.config, self.timing)

    @cached_property
    def pace(self) -> Pace:
        return Pace(self.schedule, self.modulation)

    @cached_property
    def placement(self) -> Placement:
        return Placement(self.config)

    @cached_property
    def levels(self) -> tuple[int, ...]:
        """The gamma table: the level of each 8-bit value."""
        return gamma_levels(self.config.gamma, self.config.depth)

    @property
    def pulses(self) -> tuple[int, ...]:
        """Cycles of OE for each plane at full brightness, lowest first; with subframes, of all its pieces together."""
        return tuple(plane.cycles for plane in self.modulation.planes)

    @property
    def longest_pulse(self) -> int:
        """The cycles of the longest single pulse."""
        return max(map(max, self.pace.longest_pulses))

    @property
    def brightness_code(self) -> int:
        """The value of the `brightness` port that is nearest to the configured brightness."""
        return round(self.config.brightness * FULL_BRIGHTNESS)

    @property
    def gain_port(self) -> int:
        """The value of the `gain` port for the configured gains."""
        codes = self.config.gain or (POWER_ON_GAIN,) * 3
        return codes[0] if self.config.mono else int.from_bytes(bytes(codes))

    def light_ps(self, value: int, brightness_code: int = FULL_BRIGHTNESS) -> int:
        """How long an LED with this 8-bit value conducts in one frame."""
        lights = self.modulation.lights(brightness_code)
        return round(sum(light for plane, light in enumerate(lights) if self.levels[value] >> plane & 1))

    @property
    def white_ps(self) -> int:
        return self.light_ps(WHITE)

    @property
    def lsb_ps(self) -> int:
        return round(self.modulation.lights()[0])

    @property
    def clk_hz(self) -> float:
        return float(self.timing.sysclk / self.timing.clk_period)

    @property
    def row_cycles(self) -> int:
        """From one row to the next, within a pass."""
        return self.pace.row_cycles

    @property
    def frame_cycles(self) -> int:
        return self.pace.frame_cycles

    @property
    def frame_ps(self) -> int:
        return self.timing.picoseconds(self.frame_cycles)

    @cached_property
    def upkeep_cycles(self) -> int:
        """What a write of the gain or the registers adds to a frame, at the configured brightness."""
        return self.pace.upkeep_cycles(self.brightness_code)

    @property
    def upkeep_frames(self) -> int:
        """Frames from one such write to the next; 0 if it is not repeated."""
        if not (self.schedule.has_upkeep and self.config.configuration_interval):
            return 0
        return max(1, self.config.configuration_interval // self.frame_ps)

    @property
    def refresh_hz(self) -> float:
        """Frames in a second, on average."""
        upkeep = self.upkeep_cycles / self.upkeep_frames if self.upkeep_frames else 0
        return float(self.timing.sysclk) / (self.frame_cycles + upkeep)

    @property
    def scan_hz(self) -> float:
        """Passes over all rows in a second, on average."""
        return self.refresh_hz * self.config.subframes

    @property
    def slowest_scan_hz(self) -> float:
        """The rate of the longest pass, which is a frame's last when the upkeep follows it."""
        upkeep = self.upkeep_cycles if self.upkeep_frames else 0
        return float(self.timing.sysclk) / (self.pace.last_pass_cycles + upkeep)

    @property
    def refresh_limit_hz(self) -> float:
        """The refresh if each plane had one pulse, and took only the longer of its shift and its light."""
        shift = self.timing.picoseconds(self.schedule.shift_cycles)
        row = sum(max(shift, light) for light in self.modulation.lights())
        return PS_PER_S / (self.config.scan * row)

    @property
    def duty(self) -> float:
        """The share of the time that a white picture lights some row, at full brightness."""
        return min(1.0, self.white_ps * self.config.scan * self.refresh_hz / PS_PER_S)

    @property
    def startup_cycles(self) -> int:
        """A bound on the time from power-on until a frame can begin."""
        return self.schedule.startup_cycles

    @property
    def pixel_cycles(self) -> int:
        """A bound on the time for one pixel. The frame buffer takes a write for each plane, one in each CLK period."""
        depth = self.config.depth
        shifts_begun = 1 + depth // self.config.stages
        return depth * self.timing.clk_period + _PIXEL_LATENCY + shifts_begun * self.schedule.write_gap

    @property
    def stall_cycles(self) -> int:
        """A bound on how long a pixel waits, which is longest for a frame's first: the swap comes before it."""
        frame = self.frame_cycles + self.row_cycles + self.pace.longest_upkeep
        if self.config.open_led_scan:
            frame += self.config.scan * self.schedule.open_led_scan_cycles
        return self.startup_cycles + frame + self.pixel_cycles

    @property
    def load_cycles(self) -> int:
        """A bound on the time for one whole picture."""
        return self.stall_cycles + self.config.width * self.config.height * self.pixel_cycles

    @property
    def wishbone_stride(self) -> int:
        """Words from one line of the picture to the next."""
        return 1 << bits_for(self.config.picture_size[0])

    @property
    def wishbone_control(self) -> int:
        """The word address of the swap register."""
        return self.wishbone_stride << bits_for(self.config.picture_size[1])

    @property
    def buffer_words(self) -> int:
        """Words of the frame buffer, each with a bit for every lane. Positions and rows are padded to powers of two."""
        plane_words = 1 << (bits_for(self.config.stages) + bits_for(self.config.scan))
        return _BUFFERED_PICTURES * self.config.depth * plane_words

    @cached_property
    def margins(self) -> dict[str, PlannedMargin]:
        """For each timing rule, at the configured brightness."""
        passes = self.pace.pulses(self.brightness_code)
        lit = [pulse for pulses in passes for pulse in pulses if pulse]
        drops_first_pulse = not all(pulses[0] for pulses in passes)
        shortest = min(lit, default=self.modulation.planes[0].short_cycles)
        return planned_margins(self.schedule, shortest, drops_first_pulse=drops_first_pulse)

    def locate(self, row: int, position: int, lane: int) -> tuple[int, int, int] | None:
        """The picture's (x, y) and the colour, 0 for red to 2 for blue, of an output. None if it has no LED."""
        pixel = self.placement.pixel_at(lane * self.config.groups // self.config.lanes, row, position)
        return None if pixel is None else (*pixel, self.config.lane_colours[lane])
