"""Turns verdicts into the bytes of replies."""

from amaranth import Array, Const, Module, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from ledsink.link.packets import REPLY_STATUS_AT, REPLY_TAG_AT, Reply, Shape, Status, encode_reply
from ledsink_rtl.loader.reader import VERDICT


class Replier(wiring.Component):
    """Never holds up the reader: of the verdicts that come during a reply, only the newest is sent after it."""

    def __init__(self, *, shape: Shape) -> None:
        self._shape = shape
        super().__init__({"verdict": In(VERDICT), "judged": In(1), "bytes": Out(stream.Signature(8))})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        newest = Signal(VERDICT)
        sending = Signal(VERDICT)
        waiting = Signal()
        reply = [Const(byte, 8) for byte in encode_reply(Reply(Status.SHOWN, 0, self._shape))]
        reply[REPLY_STATUS_AT] = sending.status
        reply[REPLY_TAG_AT] = sending.tag
        index = Signal(range(len(reply)))

        m.d.comb += self.bytes.payload.eq(Array(reply)[index])
        with m.If(~self.bytes.valid):
            m.d.sync += [
                self.bytes.valid.eq(waiting),
                waiting.eq(0),
                sending.eq(newest),
                index.eq(0),
            ]
        with m.Elif(self.bytes.ready):
            m.d.sync += [self.bytes.valid.eq(index != len(reply) - 1), index.eq(index + 1)]
        with m.If(self.judged):
            m.d.sync += [waiting.eq(1), newest.eq(self.verdict)]
        return m
