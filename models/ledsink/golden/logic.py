"""Shift, latch and enable: the behaviour that every part starts from."""

from enum import Enum, StrEnum, auto

from ledsink.golden.bits import Bits, either
from ledsink.golden.switch import SwitchDetector
from ledsink.parts import Part
from ledsink.samples import X


class Mode(StrEnum):
    NORMAL = "normal"
    ERROR_DETECT = "error-detect"
    CURRENT_ADJUST = "current-adjust"
    SPECIAL = "special"  # both of the above at once


class Action(Enum):
    """What an LE pulse turned out to do."""

    LATCH = auto()
    WRITE_CONFIG = auto()
    READ_CONFIG = auto()
    NO_SUCH_COMMAND = auto()
    SELECT_MODE = auto()
    SWALLOWED = auto()


class Logic:
    """The state of a cascade of units. They share CLK, LE and OE, so they act as one long unit.

    Levels are 0, 1 or `X`. The register is kept as two plain integers, because shifting it is the hot path.

    Members:
        latch: what drives the outputs while OE is low.
        first_latch: what LE has filled. It differs from `latch` only while a second latch holds older bits.
        config, config2: the gain code or register 1, and register 2.
        detector: None unless the part has a mode switch.
    """

    def __init__(self, part: Part, length: int) -> None:
        self.stages = part.channels * length
        self.all_unknown = Bits(0, (1 << self.stages) - 1)
        self.value, self.unknown = self.all_unknown
        self.latch = self.all_unknown
        self.first_latch = self.all_unknown
        self.config = self.all_unknown
        self.config2 = self.all_unknown
        self.detector: SwitchDetector | None = None
        self.open_leds = Bits(0)
        self.mode = Mode.NORMAL
        self.le = 0
        self.oe_n = 1
        self._has_second_latch = part.features.second_latch
        self._has_held_an_earlier_pulse = False

    @property
    def register(self) -> Bits:
        return Bits(self.value, self.unknown)

    @property
    def lacks_configuration(self) -> bool:
        """Whether the part needs its registers written before it lights, and one has not been."""
        return False

    @property
    def has_held_outputs(self) -> bool:
        """Whether a second latch keeps new bits from enabled outputs now, or did so as an OE pulse ended."""
        return self._has_held_an_earlier_pulse or (self.oe_n == 0 and self.latch != self.first_latch)

    def bypass_second_latch(self) -> None:
        """For a run whose OE was not recorded, and so never seems to fall: let the outputs follow the first latch."""
        self._has_second_latch = False

    def is_steady(self) -> bool:
        """Whether `shift` may take the coming clocks in one step, as long as LE and OE keep their levels."""
        if self._has_second_latch and self.le and self.oe_n == X:
            return False  # any of the words that pass through the first latch may reach the second
        return self.le != X

    def shift(self, value: int, unknown: int, count: int) -> None:
        """Take `count` clocks. The first bit sent is the highest of `value`."""
        mask = self.all_unknown.unknown
        self.value = (self.value << count | value) & mask
        if unknown or self.unknown:
            self.unknown = (self.unknown << count | unknown) & mask
        if self.le:
            self._follow_register()

    def clock(self, time: int, value: int, unknown: int) -> Mode | None:
        """Take one clock in any state. Returns the new mode if this clock completes a switch sequence."""
        self.shift(value, unknown, 1)
        return None

    def lose_clock(self) -> None:
        """CLK is unknown, so any number of edges may come."""
        self.value, self.unknown = self.all_unknown
        if self.le:
            self._follow_register()

    def set_le(self, level: int) -> Action | None:
        """Change LE. A falling edge returns what the pulse did."""
        fell = self.le == 1 and level == 0
        self.le = level
        if level:
            self._follow_register()
        return Action.LATCH if fell else None

    def set_oe(self, time: int, level: int) -> None:
        if not self._has_second_latch:
            self.oe_n = level
            return
        self._has_held_an_earlier_pulse = self.has_held_outputs
        self.oe_n = level
        self._fill_latch(self.first_latch)

    def _fill_latch(self, bits: Bits) -> None:
        """Set the first latch, and the outputs' latch too unless it is a second one that OE holds shut."""
        self.first_latch = bits
        if not self._has_second_latch or self.oe_n == 1:
            self.latch = bits
        elif self.oe_n == X:
            self.latch = either(self.latch, bits)

    def _follow_register(self) -> None:
        """Called whenever LE is not low and either it or the register has changed."""
        self._fill_latch(self._through_latch(self.first_latch))

    def _through_latch(self, held: Bits) -> Bits:
        return self.register if self.le == 1 else either(held, self.register)
