"""Parts with a special mode, which adjusts the current, detects open LEDs, or does both."""

from fractions import Fraction

from ledsink.golden.bits import Bits
from ledsink.golden.logic import Action, Logic, Mode
from ledsink.golden.switch import SwitchDetector
from ledsink.parts import Part
from ledsink.parts.features import GAIN_BITS
from ledsink.samples import X

_CLOCKS_TO_START_DETECTION = 2
_CLOCKS_THAT_AN_IDLE_DETECTOR_REMEMBERS = 2


def current_gain(code: int) -> Fraction:
    """The current gain CG of a configuration code. Bit 0 is CM, bit 1 is HC, and bits 2 to 7 are CC0 to CC5."""
    multiplier = code & 1
    high_band = code >> 1 & 1
    # CC0 is the most significant bit of D, so D reads against the register's own order.
    mantissa = sum((code >> (2 + index) & 1) << (5 - index) for index in range(6))
    voltage_gain = (1 + high_band) * (1 + Fraction(mantissa, 64)) / 4
    return voltage_gain if multiplier else voltage_gain / 3


class SwitchingLogic(Logic):
    """The sequence detector, an LE that it can block, and the gain code if the special mode writes one."""

    detector: SwitchDetector

    def __init__(self, part: Part, length: int) -> None:
        super().__init__(part, length)
        features = part.features
        self.detector = SwitchDetector(every_pair=features.mode_switch == "strict")
        self._special_mode = Mode(str(features.special_mode))
        self._adjusts_gain = features.adjusts_gain
        self._le_selected_mode = False
        one_code = (1 << GAIN_BITS) - 1
        self._gain_mask = sum(one_code << first for first in range(0, self.stages, part.channels))
        if features.adjusts_gain:
            self.config = Bits(self._gain_mask)  # every code powers on as all ones

    def is_steady(self) -> bool:
        return self.le != X and self.detector.is_idle(self.oe_n)

    def shift(self, value: int, unknown: int, count: int) -> None:
        for _ in range(min(count, _CLOCKS_THAT_AN_IDLE_DETECTOR_REMEMBERS)):
            self.detector.sample(self.oe_n, self.le)
        super().shift(value, unknown, count)

    def clock(self, time: int, value: int, unknown: int) -> Mode | None:
        special = self.detector.sample(self.oe_n, self.le)
        if special is not None:
            self.mode = self._special_mode if special else Mode.NORMAL
        if self.detector.at_edge_4 and self.le == 1:
            self._le_selected_mode = True
        self._clock_register(time, value, unknown)
        return None if special is None else self.mode

    def _clock_register(self, time: int, value: int, unknown: int) -> None:
        super().shift(value, unknown, 1)

    def set_le(self, level: int) -> Action | None:
        action = super().set_le(level)
        selected_mode = self._le_selected_mode
        self._le_selected_mode = False
        if action is None:
            return None
        if self.detector.blocks_le:
            return Action.SELECT_MODE if selected_mode else Action.SWALLOWED
        return Action.WRITE_CONFIG if self._le_writes_gain() else Action.LATCH

    def _le_writes_gain(self) -> bool:
        return self._adjusts_gain and self.mode is not Mode.NORMAL

    def _follow_register(self) -> None:
        if self.detector.blocks_le:
            return
        if self._le_writes_gain():
            value, unknown = self._through_latch(self.config)
            self.config = Bits(value & self._gain_mask, unknown & self._gain_mask)
        else:
            super()._follow_register()


class ErrorDetectLogic(SwitchingLogic):
    """A special mode in which OE held low loads the LEDs' status into the shift register.

    Members:
        oe_fell, status_loaded: the times of OE's latest fall, and of the latest load since.
    """

    def __init__(self, part: Part, length: int) -> None:
        super().__init__(part, length)
        self._settling_time = part.limit("tw(ED2)")
        self._low_samples = 0
        self.oe_fell = 0
        self.status_loaded: int | None = None

    def is_steady(self) -> bool:
        return super().is_steady() and (self.mode is Mode.NORMAL or self.oe_n == 1)

    def shift(self, value: int, unknown: int, count: int) -> None:
        self._count_low_samples(count)
        super().shift(value, unknown, count)

    def set_oe(self, time: int, level: int) -> None:
        super().set_oe(time, level)
        if level == 0:
            self.oe_fell = time
            self.status_loaded = None

    def _count_low_samples(self, count: int) -> None:
        self._low_samples = 0 if self.oe_n == 1 else self._low_samples + count

    def _clock_register(self, time: int, value: int, unknown: int) -> None:
        self._count_low_samples(1)
        if self.mode is Mode.NORMAL or self._low_samples <= _CLOCKS_TO_START_DETECTION:
            super()._clock_register(time, value, unknown)
            return
        self.status_loaded = time
        has_settled = self.oe_n == 0 and time - self.oe_fell >= self._settling_time
        self.value, self.unknown = self._status() if has_settled else self.all_unknown
        if self.le:
            self._follow_register()

    def _status(self) -> Bits:
        may_conduct = (self.latch.value | self.latch.unknown) & ~self.open_leds.value
        unknown = may_conduct & (self.latch.unknown | self.open_leds.unknown)
        return Bits(may_conduct & ~unknown, unknown)
