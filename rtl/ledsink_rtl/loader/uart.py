"""An 8N1 receiver and transmitter. A bit need not last a whole number of cycles."""

from fractions import Fraction

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import cdc, stream, wiring
from amaranth.lib.wiring import In, Out

from ledsink.link.packets import BITS_PER_BYTE

FEWEST_CYCLES_PER_BIT = 8
# Spare bits of the phase accumulator. They keep the rate within 0.4% of the wanted one.
_RATE_BITS = 7


def _bit_ticks(m: Module, cycles_per_bit: Fraction, run: Value) -> Value:
    """A strobe once a bit while `run` is high, first after half a bit."""
    width = int(cycles_per_bit).bit_length() + _RATE_BITS
    step = round(2**width / cycles_per_bit)
    phase = Signal(width)
    was_running = Signal()
    was_past_half = Signal()
    # The first step makes up for the two cycles that it takes to start. Loading a head start in its place would give
    # the bits different resets, which breaks an iCE40's carry chain.
    m.d.sync += [
        phase.eq(Mux(run, phase + Mux(was_running, step, 3 * step), 0)),
        was_running.eq(run),
        was_past_half.eq(phase[-1]),
    ]
    return phase[-1] & ~was_past_half


class Receiver(wiring.Component):
    """Samples each bit in its middle. A byte without a stop bit is dropped.

    Members:
        rx: the line, from any clock domain.
        data, valid: a byte, for one cycle. The line cannot wait.
    """

    def __init__(self, *, cycles_per_bit: Fraction) -> None:
        self._cycles_per_bit = cycles_per_bit
        super().__init__({"rx": In(1, init=1), "data": Out(8), "valid": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        line = Signal()
        was_high = Signal()
        busy = Signal()
        bit = Signal(range(BITS_PER_BYTE))
        m.submodules.synchronizer = cdc.FFSynchronizer(self.rx, line, init=1)
        middle = _bit_ticks(m, self._cycles_per_bit, busy)

        m.d.sync += [was_high.eq(line), self.valid.eq(0)]
        with m.If(~busy):
            m.d.sync += [busy.eq(was_high & ~line), bit.eq(0)]
        with m.Elif(middle):
            m.d.sync += bit.eq(bit + 1)
            with m.If(bit == 0):
                m.d.sync += busy.eq(~line)  # a glitch is no start bit
            with m.Elif(bit == BITS_PER_BYTE - 1):
                m.d.sync += [busy.eq(0), self.valid.eq(line)]
            with m.Else():
                m.d.sync += self.data.eq(Cat(self.data[1:], line))
        return m


class Transmitter(wiring.Component):
    """Sends the bytes of a stream on `tx`, which is registered and rests high."""

    def __init__(self, *, cycles_per_bit: Fraction) -> None:
        self._cycles_per_bit = cycles_per_bit
        super().__init__({"bytes": In(stream.Signature(8)), "tx": Out(1, init=1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        bit_over = Signal()
        waiting = Signal(8)
        bits_left = Signal(range(BITS_PER_BYTE))

        m.d.sync += bit_over.eq(_bit_ticks(m, self._cycles_per_bit, Const(1)))
        with m.If(bit_over & (bits_left != 0)):
            m.d.sync += [Cat(self.tx, waiting).eq(Cat(waiting, 1)), bits_left.eq(bits_left - 1)]
        with m.Elif(bit_over & self.bytes.valid):
            m.d.comb += self.bytes.ready.eq(1)
            m.d.sync += [
                self.tx.eq(0),
                waiting.eq(self.bytes.payload),
                bits_left.eq(BITS_PER_BYTE - 1),
            ]
        return m
