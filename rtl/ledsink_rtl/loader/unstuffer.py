"""Undoes the byte stuffing, and marks where packets end."""

from amaranth import Module, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from ledsink.link.packets import DELIMITER, LONGEST_BLOCK

# A byte of a packet or, with `end`, the delimiter after it.
TOKEN = data.StructLayout({"byte": 8, "end": 1})


class Unstuffer(wiring.Component):
    """One cycle of latency, and a byte every other cycle. A delimiter ends the packet whatever came before it."""

    def __init__(self) -> None:
        super().__init__({"bytes": In(stream.Signature(8)), "tokens": Out(stream.Signature(TOKEN))})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        byte = self.bytes.payload
        token = self.tokens.payload
        # Bytes to the next length, counting that length itself.
        distance = Signal(8, init=1)
        zero_owed = Signal()

        m.d.comb += self.bytes.ready.eq(~self.tokens.valid)
        with m.If(self.tokens.valid):
            m.d.sync += self.tokens.valid.eq(~self.tokens.ready)
        with m.Elif(self.bytes.valid):
            m.d.sync += [self.tokens.valid.eq(1), token.end.eq(byte == DELIMITER)]
            with m.If(distance == 1):
                # A length stands for the zero that ended the block before it, unless that block was a full one.
                m.d.sync += [
                    token.byte.eq(0),
                    distance.eq(byte),
                    zero_owed.eq(byte != LONGEST_BLOCK + 1),
                ]
                m.d.sync += self.tokens.valid.eq(zero_owed | (byte == DELIMITER))
            with m.Else():
                m.d.sync += [token.byte.eq(byte), distance.eq(distance - 1)]
        with m.If(self.tokens.valid & token.end):
            m.d.sync += [distance.eq(1), zero_owed.eq(0)]
        return m
