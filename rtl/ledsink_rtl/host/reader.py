"""The stage that samples SDO."""

from amaranth import Module
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from ledsink.plan import HostTiming
from ledsink_rtl.logic import holdoff


def response_signature(lanes: int) -> stream.Signature:
    return stream.Signature(data.StructLayout({"data": lanes, "last": 1}))


class Reader(wiring.Component):
    """Samples SDO before each clock of a read. The response is offered one cycle later.

    Members:
        disturbed: SDO may be about to change.
        ready: SDO has settled, and the last response is gone.
        sample: take a sample if `ready`. `last` goes with it.
    """

    def __init__(self, timing: HostTiming, *, lanes: int) -> None:
        self._timing = timing
        super().__init__(
            {
                "sdo": In(lanes),
                "disturbed": In(1),
                "ready": Out(1),
                "sample": In(1),
                "last": In(1),
                "response": Out(response_signature(lanes)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        # A clock that begins now rises `clk_low` cycles later.
        has_settled = holdoff(m, self.disturbed, self._timing.clk_low + self._timing.sdo, "sdo_valid")
        m.d.comb += self.ready.eq(has_settled & ~self.response.valid)
        with m.If(self.sample & self.ready):
            m.d.sync += [
                self.response.valid.eq(1),
                self.response.payload.data.eq(self.sdo),
                self.response.payload.last.eq(self.last),
            ]
        with m.Elif(self.response.ready):
            m.d.sync += self.response.valid.eq(0)
        return m
