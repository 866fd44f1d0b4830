"""A unit whose latch follows LE's level, with or without a special mode."""

from amaranth.hdl import Cat, Module, Signal, Value

from ledsink.parts.features import GAIN_BITS
from ledsink_rtl.drivers.latch import TransparentLatch
from ledsink_rtl.drivers.switch import ModeSwitch
from ledsink_rtl.drivers.unit import Unit

_POWER_ON_GAIN = (1 << GAIN_BITS) - 1
_SAMPLES_BEFORE_A_LOAD = 2


class LevelUnit(Unit):
    """The latch is transparent while LE is high. The special mode may detect open LEDs, adjust the gain, or both."""

    def _add_storage(self, m: Module, register: Signal, latch: Signal) -> None:
        features = self._part.features
        register_next = Signal.like(register)
        m.d.comb += register_next.eq(self._shifted(register))
        m.d.sync += register.eq(register_next)

        m.submodules.output_latch = outputs = TransparentLatch(width=len(register))
        self._feed(m, outputs, register, register_next)
        m.d.comb += latch.eq(outputs.q)
        if features.mode_switch is None:
            return

        m.submodules.mode_switch = switch = ModeSwitch(strict=features.mode_switch == "strict")
        m.d.comb += [
            switch.oe_n.eq(self.oe_n),
            switch.le.eq(self.le),
            self.mode.eq(switch.special),
        ]
        if features.adjusts_gain:
            m.submodules.gain_latch = gain = TransparentLatch(width=GAIN_BITS, init=_POWER_ON_GAIN)
            self._feed(m, gain, register[:GAIN_BITS], register_next[:GAIN_BITS])
            m.d.comb += self.cfg.eq(gain.q)
            _share_le(m, switch, normal=outputs, special=gain)
        else:
            m.d.comb += [outputs.enable.eq(~switch.blocked), outputs.enable_next.eq(~switch.blocked_next)]
        if features.detects_open_leds:
            self._add_detection(m, switch, outputs, register_next)

    def _feed(self, m: Module, latch: TransparentLatch, d: Value, d_next: Value) -> None:
        m.d.comb += [
            latch.le.eq(self.le),
            latch.d.eq(d),
            latch.d_next.eq(d_next),
        ]

    def _add_detection(self, m: Module, switch: ModeSwitch, outputs: TransparentLatch, register_next: Signal) -> None:
        """In the special mode, the third and later low samples of OE load the LEDs' status instead of shifting."""
        oe_was_low = Signal(_SAMPLES_BEFORE_A_LOAD)
        m.d.sync += oe_was_low.eq(Cat(~self.oe_n, oe_was_low[:-1]))
        with m.If(switch.special & oe_was_low.all() & ~self.oe_n):
            m.d.comb += register_next.eq(outputs.q_at_clock & ~self.open_led)


def _share_le(m: Module, switch: ModeSwitch, *, normal: TransparentLatch, special: TransparentLatch) -> None:
    """LE opens the latch of the present mode, and neither while a sequence blocks it."""
    m.d.comb += [
        normal.enable.eq(~switch.blocked & ~switch.special),
        normal.enable_next.eq(~switch.blocked_next & ~switch.special_next),
        special.enable.eq(~switch.blocked & switch.special),
        special.enable_next.eq(~switch.blocked_next & switch.special_next),
    ]
