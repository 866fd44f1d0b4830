"""The stage that owns LE and OE."""

from amaranth import Module, Mux, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from ledsink.plan import HostTiming
from ledsink_rtl.logic import at_least, holdoff

# `oe` is 1 to light the outputs, which is the pin low.
LEVELS = data.StructLayout({"le": 1, "oe": 1})


class Sequencer(wiring.Component):
    """Moves LE and OE, one cycle after it takes a request. It takes none until the limits allow the edge.

    It has no reset, so that none can cut a pulse short of its limit. The two streams must not be valid together.

    Members:
        levels: new levels for both pins, which stay until the next. LE rises only while the outputs are dark.
        pulse: lower OE for this many cycles, or for `min_pulse` if that is more. Zero does nothing.
        cut: end the running pulse as soon as it is long enough.
        quiet: from the serializer: the last clock's hold time is over.
        steady: the serializer may take a bit, as LE's setup time will have passed when CLK rises.
        lit: a pulse is running. `goes_on`: and this is not its last cycle.
        outlasts_two_clocks: the pulse will outlast two clocks that begin now.
        dark: OE has been high for long enough that no output conducts.
    """

    def __init__(self, timing: HostTiming, *, pulse_bits: int) -> None:
        self._timing = timing
        super().__init__(
            {
                "levels": In(stream.Signature(LEVELS)),
                "pulse": In(stream.Signature(pulse_bits)),
                "cut": In(1),
                "quiet": In(1),
                "steady": Out(1),
                "lit": Out(1),
                "goes_on": Out(1),
                "outlasts_two_clocks": Out(1),
                "dark": Out(1),
                "le": Out(1),
                "oe_n": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        timing = self._timing
        le = Signal(reset_less=True, name="le_pin")
        oe_n = Signal(init=1, reset_less=True, name="oe_n_pin")
        oe_held = Signal(reset_less=True)
        lit = Signal(reset_less=True, name="pulsing")
        is_long = Signal(reset_less=True)
        left = Signal(len(self.pulse.payload), reset_less=True)
        expired = Signal(reset_less=True)

        changes = self.levels.valid & self.levels.ready
        with m.If(changes):
            m.d.sync += [le.eq(self.levels.payload.le), oe_held.eq(self.levels.payload.oe)]

        long_enough = holdoff(m, ~lit, timing.min_pulse, "long_enough")
        takes_pulse = self.pulse.valid & self.pulse.ready
        stays_lit = Mux(lit, ~(expired & long_enough), takes_pulse & self.pulse.payload.any())
        # `expired` is high in a pulse's last cycle, when `left` is 1. It is worked out a cycle ahead.
        expires_next = expired | ~at_least(left, 3) | self.cut
        is_one_cycle = ~at_least(self.pulse.payload, 2)
        m.d.sync += [
            lit.eq(stays_lit),
            oe_n.eq(~(stays_lit | Mux(changes, self.levels.payload.oe, oe_held))),
            left.eq(Mux(lit, left - 1, self.pulse.payload)),
            expired.eq(Mux(lit, expires_next, is_one_cycle)),
            is_long.eq(self.goes_on & ~self.cut & at_least(left, timing.two_clock_pulse)),
        ]

        dark = oe_n
        if timing.blank > 1:
            # Worked out a cycle ahead, as every handshake depends on it.
            dark = Signal(init=1, reset_less=True, name="is_dark")
            lights = takes_pulse | (changes & self.levels.payload.oe)
            m.d.sync += dark.eq(oe_n & holdoff(m, ~oe_n, timing.blank - 1, "blanked") & ~lights)

        spaced = holdoff(m, changes, timing.le_width, "spaced")
        settled = holdoff(m, le, timing.settle, "settled")
        m.d.comb += [
            self.dark.eq(dark),
            self.steady.eq(holdoff(m, changes, timing.le_setup - timing.clk_low, "le_steady")),
            self.levels.ready.eq(self.quiet & spaced & (le | oe_held | (self.dark & settled))),
            self.pulse.ready.eq(self.quiet & self.dark & settled),
            self.lit.eq(lit),
            self.goes_on.eq(lit & ~expired),
            self.outlasts_two_clocks.eq(is_long),
            self.le.eq(le),
            self.oe_n.eq(oe_n),
        ]
        return m
