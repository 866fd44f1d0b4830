"""The stage that owns CLK and SDI."""

from amaranth import Module, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from ledsink.plan import HostTiming
from ledsink_rtl.logic import holdoff


def bit_layout(lanes: int) -> data.StructLayout:
    return data.StructLayout({"sdi": lanes, "paired": 1})


class Serializer(wiring.Component):
    """Sends one CLK pulse for each bit. SDI changes one cycle after a bit is taken, and CLK rises `clk_low` later.

    It has no reset: a bit that was taken is always sent whole, so no reset can cut CLK short.

    Members:
        bits: `sdi` has a bit for each lane; between clocks the pins follow it even if it is not valid. A bit that is
            `paired` gets a second clock at full speed: the next bit's if that is waiting, or else its own again. The
            first bit of a chain's worth may safely be sent twice, as the spare copy drops off the far end.
        quiet: LE and OE may be told to change, as the last clock's hold time will have passed when they do.
        started: a clock begins, whether for a new bit or a repeated one.
        finishing: a clock is in its last cycle but one, so `bits` is ready in the next.
    """

    def __init__(self, timing: HostTiming, *, lanes: int) -> None:
        self._timing = timing
        super().__init__(
            {
                "bits": In(stream.Signature(bit_layout(lanes))),
                "quiet": Out(1),
                "started": Out(1),
                "finishing": Out(1),
                "led_clk": Out(1),
                "led_sdi": Out(lanes),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        timing = self._timing
        clk = Signal(reset_less=True, name="clk_pin")
        sdi = Signal(len(self.led_sdi), reset_less=True, name="sdi_pin")
        # Cycles until the next clock may begin.
        left = Signal(range(timing.clk_period), reset_less=True)
        free = Signal(init=1, reset_less=True)
        owes_clock = Signal(reset_less=True)

        m.d.comb += [self.started.eq(free & (self.bits.valid | owes_clock)), self.finishing.eq(~free & (left == 1))]
        with m.If(free):
            m.d.sync += [
                left.eq(timing.clk_period - 1),
                clk.eq(0),
                free.eq(~self.started),
                owes_clock.eq(self.bits.valid & self.bits.payload.paired & ~owes_clock),
            ]
            with m.If(self.bits.valid | ~owes_clock):
                m.d.sync += sdi.eq(self.bits.payload.sdi)
        with m.Else():
            m.d.sync += [
                left.eq(left - 1),
                clk.eq(clk | (left == timing.clk_high)),
                free.eq(left == 1),
            ]

        held = holdoff(m, self.started, timing.clk_low + timing.hold, "held")
        m.d.comb += [
            self.bits.ready.eq(free),
            self.quiet.eq(held & ~owes_clock),
            self.led_clk.eq(clk),
            self.led_sdi.eq(sdi),
        ]
        return m
