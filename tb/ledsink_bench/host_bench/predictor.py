"""What each command should do, from the host's manual. It knows nothing of clocks and pins."""

from dataclasses import dataclass

from ledsink.golden import Bits, Mode
from ledsink_bench.host_bench.commands import Command, Lanes, Op, beats
from ledsink_bench.host_bench.effects import Flash, Load, loads
from ledsink_bench.host_bench.setup import HostSetup
from ledsink_bench.host_bench.streams import Response
from ledsink_bench.state import register_ports

# Beyond the time that detection must take, the LEDs may stay on for this many CLK periods.
_SPARE_CLOCKS = 4
_GAIN_MASK = 0xFF


@dataclass(frozen=True)
class DueFlash:
    """These outputs, for a time within these bounds."""

    outputs: Lanes
    shortest: int
    longest: int

    def is_met_by(self, flash: Flash) -> bool:
        is_same = flash.outputs == tuple(map(Bits, self.outputs))
        return is_same and self.shortest <= flash.end - flash.start <= self.longest


class Predictor:
    """The state that the drivers should be in, and what the monitors should still deliver.

    Members:
        registers: the gain codes, or the words of each configuration register. None while they are unknown.
    """

    def __init__(self, setup: HostSetup, ops: tuple[Op, ...]) -> None:
        self._setup = setup
        self._ops = ops
        self.zeros = (0,) * setup.lanes
        self.ones = ((1 << setup.stages) - 1,) * setup.lanes
        self.latch = self.zeros
        self.open_leds = self.zeros
        self.registers: list[Lanes | None] = [None] * len(register_ports(setup.part))
        self.responses: list[Response] = []
        self.flashes: list[DueFlash] = []
        self.events: list[Load | str] = []
        self.reset()

    @property
    def longest_forced_flash(self) -> int:
        """The most light that the part's limits can force on the host: a shortest pulse, or a detection."""
        setup = self._setup
        rules = ("tw(OE)", "tw(ED2)") if setup.part.features.detects_open_leds else ("tw(OE)",)
        cycles = setup.cycles(max(setup.part.limit(rule, setup.rext) for rule in rules) + setup.skew)
        return (cycles + _SPARE_CLOCKS * setup.timing.clk_period) * setup.period

    def reset(self) -> None:
        """Whatever was under way is dropped."""
        for due in (self.responses, self.flashes, self.events):
            due.clear()
        self.latch = self.zeros
        if self._setup.part.features.adjusts_gain:
            self.registers = [self._gain_codes(self.ones)]

    def apply(self, command: Command) -> None:
        setup = self._setup
        match command.op if command.op in self._ops else None:
            case Op.WRITE:
                self._latch(command.data)
            case Op.PULSE if command.cycles and any(self.latch):
                length = max(command.cycles, setup.cycles(setup.part.limit("tw(OE)", setup.rext))) * setup.period
                self.flashes.append(DueFlash(self.latch, length, length))
            case Op.WRITE_CONFIG:
                self._configure(command.data, register=1)
            case Op.WRITE_CONFIG_2:
                self._configure(command.data, register=2)
            case Op.READ_CONFIG:
                config = self.registers[0]
                assert config is not None, "the bench must write the configuration before it reads it"
                self._respond(config)
            case Op.SET_GAIN:
                self._enter_mode()
                self._configure(self._gain_codes(command.data), register=1)
                self._leave_mode()
            case Op.SCAN:
                self._scan()

    def _scan(self) -> None:
        part = self._setup.part
        detection = DueFlash(self.ones, part.limit("tw(ED2)"), self.longest_forced_flash)
        if part.features.adjusts_gain:
            # The ones can be latched only in normal mode, so the OE pulse of each switch shows them.
            self._latch(self.ones)
            self._enter_mode()
            timing = self._setup.timing
            longest = (2 * timing.clk_period + timing.le_setup + timing.hold + timing.le_width) * self._setup.period
            switch = DueFlash(self.ones, 0, longest)
            self.flashes += [switch, detection, switch]
        else:
            self._enter_mode()
            self._latch(self.ones)
            self.flashes.append(detection)
        self._respond(tuple(ones & ~faults for ones, faults in zip(self.ones, self.open_leds, strict=True)))
        self._leave_mode()

    def _gain_codes(self, data: Lanes) -> Lanes:
        """`data` without the bits of each driver's word that are no part of its code."""
        channels = self._setup.part.channels
        mask = sum(_GAIN_MASK << chip * channels for chip in range(self._setup.chain))
        return tuple(bits & mask for bits in data)

    def _latch(self, data: Lanes) -> None:
        self.latch = data
        self.events += [load for load in loads("latch", data) if load.bits]

    def _configure(self, data: Lanes, register: int) -> None:
        self.registers[register - 1] = data
        self.events += loads("config", data, register)

    def _enter_mode(self) -> None:
        self.events.append(Mode(str(self._setup.part.features.special_mode)))

    def _leave_mode(self) -> None:
        self.events.append(Mode.NORMAL)
        self.latch = self.zeros

    def _respond(self, data: Lanes) -> None:
        stages = self._setup.stages
        self.responses += [Response(bits, number == stages) for number, bits in enumerate(beats(data, stages), 1)]
