"""How long the panel controller's visit to a row takes, in cycles. This mirrors `ledsink_rtl.panel.scanner`.

Times count from the cycle in which the host takes the visit's first pulse.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ledsink.panel import PanelConfig, RowAddress
from ledsink.panel.config import SM5266_ROWS
from ledsink.plan.host_steps import COMMAND_LATENCY, HostSteps
from ledsink.plan.timing import HostTiming
from ledsink.units import PS_PER_NS

# Assumed: no row driver's datasheet is among the parts. It is well above what 74HC shift registers need.
ROW_CLOCK_LOW = 100 * PS_PER_NS

# From LE being told to fall until the address changes: one cycle sees the host idle, and the next selects the row.
SELECT_LATENCY = 2
# The scanner spends this between two frames. Every visit is given it, so that all are alike.
_BETWEEN_FRAMES = 1

# Bounds on the steps before the first frame. A load is a chain's worth of bits with its LE pulse. They cover the
# recovery from a reset, the host's own start-up, the upkeep and the first plane. Each register adds a load.
_STARTUP_LOADS = 4
_STARTUP_LOADS_WITH_MODES = 8
_STARTUP_SWITCHES = 5
# Besides flushing a shifting row driver: a change that the reset interrupted, and the first row's.
_STARTUP_ROW_CHANGES = 2

# Bounds on the steps of one row's open-LED scan. Its patterns are two mode switches and the detection.
_SCAN_LOADS = 5
_SCAN_PATTERNS = 3
# The cycles in which the reporter judges one read-back, and takes it.
_RESULT_HANDSHAKE = 2

_CLOCKS_FOR_A_ROW = {
    RowAddress.BINARY: 0,
    RowAddress.ONE_HOT: 0,
    RowAddress.ONE_LOW: 0,
    RowAddress.SHIFT_REGISTER: 1,
    RowAddress.SM5266: SM5266_ROWS,
}


@dataclass(frozen=True)
class Schedule:
    """The scanner's steps, timed for one panel."""

    config: PanelConfig
    timing: HostTiming

    @cached_property
    def host(self) -> HostSteps:
        return HostSteps(self.config.part, self.timing, self.config.stages)

    @property
    def has_upkeep(self) -> bool:
        """Whether the drivers hold words that the controller must write: a gain, or registers."""
        return self.config.lane_words is not None

    @property
    def shift_cycles(self) -> int:
        return self.config.stages * self.timing.clk_period

    @property
    def row_clock_low(self) -> int:
        """From a shifting row driver's data being set until its clock rises."""
        return self.timing.cycles(ROW_CLOCK_LOW + self.config.skew)

    @property
    def row_clock_high(self) -> int:
        """Its data changes as the clock falls, so this is also the hold time."""
        return max(1, self.timing.cycles(self.config.row_clock + self.config.skew))

    @property
    def row_shift(self) -> int:
        """From the first change of the address pins to their last."""
        return _CLOCKS_FOR_A_ROW[self.config.row_address] * (self.row_clock_low + self.row_clock_high)

    @property
    def row_settle(self) -> int:
        """From the last change of the address pins to OE falling."""
        return max(1, self.timing.cycles(self.config.row_switch + self.config.skew))

    @property
    def row_change(self) -> int:
        """From the first change of the address pins to OE falling."""
        return self.row_shift + self.row_settle

    @property
    def latch_to_new_row(self) -> int:
        """From LE being told to fall on a row's first plane until its pulse is taken."""
        return max(self.timing.settle, SELECT_LATENCY + self.row_change)

    def visit_cycles(self, pulses: Sequence[int]) -> int:
        """The time of a visit with these pulses, or with any shorter ones."""
        next_row_latched = self.host.load_under(pulses[-1], delay=_BETWEEN_FRAMES, or_shorter=True)
        return self._to_last_pulse(pulses, or_shorter=True) + next_row_latched + self.latch_to_new_row

    def visit_with_upkeep(self, pulses: Sequence[int], *, or_shorter: bool) -> int:
        """The time of a frame's last visit, when the gain or the registers are written after it."""
        host = self.host
        if self.config.part.features.adjusts_gain:
            idle = host.set_gain(host.load_under(pulses[-1], delay=_BETWEEN_FRAMES, or_shorter=or_shorter))
        else:
            idle = host.write_registers(_BETWEEN_FRAMES + COMMAND_LATENCY, under=pulses[-1])
        next_row_latched = host.load(idle + COMMAND_LATENCY)
        return self._to_last_pulse(pulses, or_shorter=or_shorter) + next_row_latched + self.latch_to_new_row

    @property
    def startup_cycles(self) -> int:
        """A bound on the time from power-on or a reset until a frame can begin."""
        part = self.config.part
        if part.has_modes:
            steps = _STARTUP_LOADS_WITH_MODES * self._longest_load + _STARTUP_SWITCHES * self.host.switch_mode(0)
        else:
            steps = (_STARTUP_LOADS + len(part.features.registers)) * self._longest_load
        row_changes = self.config.scan + _STARTUP_ROW_CHANGES
        return steps + row_changes * (self.row_change + SELECT_LATENCY)

    @property
    def open_led_scan_cycles(self) -> int:
        """A bound on the time that the open-LED scan adds to each row, if its results are taken at once."""
        timing = self.timing
        read = self.config.stages * (timing.clk_period + timing.sdo + _RESULT_HANDSHAKE)
        # The detection is shorter than a mode switch, but for its wait.
        patterns = _SCAN_PATTERNS * self.host.switch_mode(0) + timing.detect
        return _SCAN_LOADS * self._longest_load + patterns + read

    @property
    def write_gap(self) -> int:
        """A bound on how long the frame buffer takes no write, which is while a shift starts or starts again."""
        timing = self.timing
        start = timing.settle + timing.two_clock_pulse + timing.le_setup + timing.le_width + timing.clk_period
        if not self.config.part.clocks_in_le("latch"):
            return start + COMMAND_LATENCY
        # The last bits wait for LE to rise, and LE for the dark.
        restart = timing.min_pulse + timing.blank + self.host.clock_to_levels + self.host.levels_to_clock
        return start + restart + 2 * COMMAND_LATENCY

    @property
    def _longest_load(self) -> int:
        first_bit = _BETWEEN_FRAMES + COMMAND_LATENCY
        commands = {"latch", *self.config.part.commands.values()}
        return max(self.host.load(first_bit, command=command) for command in commands) + self.timing.settle

    def _to_last_pulse(self, pulses: Sequence[int], *, or_shorter: bool) -> int:
        """Each plane is shifted under the pulse before its own."""
        return sum(self.host.load_under(pulse, or_shorter=or_shorter) + self.timing.settle for pulse in pulses[:-1])
