"""The stage that turns a `Shift` step into bits, and counts them."""

from collections.abc import Iterable

from amaranth import Const, Module, Mux, Signal, Value
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from ledsink_rtl.host.program import Shift, Source
from ledsink_rtl.host.serializer import bit_layout
from ledsink_rtl.logic import any_of, count_to

_SOURCES = data.StructLayout({source.value: 1 for source in Source})


class Shifter(wiring.Component):
    """Offers the serializer a chain's worth of bits, with no latency.

    Parameters:
        shifts: the steps that it must be able to end.
        avoids_lone_clock: the drivers take an OE pulse over exactly one clock for the start of a mode switch.

    Members:
        source: a flag for each `Source`, of which the running step's is high.
        beats: the command's data.
        sdo_ready: a read may go on, as SDO has settled and the last response is gone.
        steady, lit, outlasts_two_clocks: from the sequencer.
        may_clock: LE and OE allow a clock to begin.
        position: how many bits of the chain's worth have been taken.
        at_last: the next bit is the last, in any cycle in which it can be taken.
    """

    def __init__(self, shifts: Iterable[Shift], *, stages: int, lanes: int, avoids_lone_clock: bool) -> None:
        self._stages = stages
        self._lanes = lanes
        self._avoids_lone_clock = avoids_lone_clock
        super().__init__(
            {
                "source": In(_SOURCES),
                "beats": In(stream.Signature(lanes)),
                "bits": Out(stream.Signature(bit_layout(lanes))),
                "sdo_ready": In(1),
                "steady": In(1),
                "lit": In(1),
                "outlasts_two_clocks": In(1),
                "may_clock": Out(1),
                "position": Out(range(stages)),
                "at_last": Out(1),
            }
        )
        self._is_last_but = {0: self.at_last}
        for short in sorted({shift.short for shift in shifts} - {0}):
            self._is_last_but[short] = Signal(name=f"last_but_{short}")

    def ends(self, shift: Shift) -> Value:
        """If `shift` is the running step, its last bit is being taken."""
        return self._has_bit(shift.source) & self.bits.ready & self.may_clock & self._is_last_but[shift.short]

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.d.comb += self.may_clock.eq(self.steady)
        if self._avoids_lone_clock:
            # So a pulse gets no clock, or two at least.
            at_first = Signal()
            m.d.sync += at_first.eq(self.position == 0)
            is_first_in_pulse = at_first & self.lit
            m.d.comb += self.bits.payload.paired.eq(is_first_in_pulse)
            with m.If(is_first_in_pulse & ~self.outlasts_two_clocks):
                m.d.comb += self.may_clock.eq(0)

        has_bit = any_of(self.source[source.value] & self._has_bit(source) for source in Source)
        takes_data = self.source.command & self.may_clock
        filling = self.source.ones.replicate(self._lanes)
        m.d.comb += [
            self.bits.valid.eq(has_bit & self.may_clock),
            self.bits.payload.sdi.eq(Mux(takes_data & self.beats.valid, self.beats.payload, filling)),
            self.beats.ready.eq(takes_data & self.bits.ready),
        ]

        with m.If(self.bits.valid & self.bits.ready):
            m.d.sync += self.position.eq(count_to(self.position, self._stages, self.at_last))
        for short, is_last in self._is_last_but.items():
            # A cycle late, which is in time: bits are two cycles apart at least.
            m.d.sync += is_last.eq(self.position == self._stages - 1 - short)
        return m

    def _has_bit(self, source: Source) -> Value:
        match source:
            case Source.COMMAND:
                return self.beats.valid
            case Source.READ:
                return self.sdo_ready
            case Source.ZEROS | Source.ONES:
                return Const(1)
