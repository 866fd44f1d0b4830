"""Turns packets into pixels, and lets only a whole and intact picture be shown."""

from amaranth import Array, Cat, Const, Module, Mux, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.crc.catalog import CRC32_ISO_HDLC
from amaranth.lib.wiring import In, Out

from ledsink.link.packets import CRC_BYTES, PACKET_TAG_AT, Shape, Status, packet_header
from ledsink_rtl.loader.pixels import pixel_stream
from ledsink_rtl.loader.unstuffer import TOKEN

VERDICT = data.StructLayout({"status": 8, "tag": 8})


class PacketReader(wiring.Component):
    """Pixels pass on as they come, into the controller's hidden buffer.

    The controller shows that buffer when it gets the last pixel, so that one is held back until the packet has ended
    in the right place with the right CRC.

    Members:
        shown: the controller's `frame_new`.
        verdict, judged: what became of a packet, for one cycle.
    """

    def __init__(self, *, shape: Shape) -> None:
        self._shape = shape
        super().__init__(
            {
                "tokens": In(stream.Signature(TOKEN)),
                "pixels": Out(pixel_stream(shape)),
                "shown": In(1),
                "verdict": Out(VERDICT),
                "judged": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.crc = crc = CRC32_ISO_HDLC(data_width=8).create()
        header = packet_header(self._shape, tag=0)
        count = self._shape.width * self._shape.height
        token = self.tokens.payload
        pixel = self.pixels.payload

        index = Signal(range(len(header)))  # within the header, a pixel or the CRC
        position = Signal(count.bit_length())
        at_last_pixel = Signal()
        foreign = Signal()  # the header is for another shape of picture
        whole = Signal()  # the packet ended right after its CRC
        intact = Signal()  # the CRC is right
        differs = Signal()  # this byte is not the header's
        got_byte = Signal()
        got_end = Signal()
        byte = Signal(8)

        # Taking a token a cycle before acting on it keeps the paths short.
        taken = self.tokens.valid & self.tokens.ready
        m.d.sync += [
            got_byte.eq(taken & ~token.end),
            got_end.eq(taken & token.end),
            byte.eq(token.byte),
            differs.eq(token.byte != Array(Const(expected, 8) for expected in header)[index]),
            intact.eq(crc.match_detected),
            at_last_pixel.eq(position == count - 1),
        ]
        m.d.comb += [crc.data.eq(byte), crc.valid.eq(got_byte)]

        def read(length: int, then: str) -> None:
            """Count `length` bytes, unless the packet ends first."""
            m.d.comb += self.tokens.ready.eq(~got_byte & ~got_end)
            with m.If(got_end):
                m.next = "JUDGE"
            with m.Elif(got_byte):
                m.d.sync += index.eq(index + 1)
                with m.If(index == length - 1):
                    m.d.sync += index.eq(0)
                    m.next = then

        with m.FSM():
            with m.State("START"):
                m.d.comb += crc.start.eq(1)
                m.d.sync += [
                    index.eq(0),
                    position.eq(0),
                    foreign.eq(0),
                    whole.eq(0),
                    pixel.first.eq(1),
                ]
                m.next = "HEADER"

            with m.State("HEADER"):
                read(len(header), then="CHOOSE")
                with m.If(got_end & (index == 0)):  # delimiters in a row are no packet
                    m.next = "HEADER"
                with m.If(got_byte & (index == PACKET_TAG_AT)):
                    m.d.sync += self.verdict.tag.eq(byte)
                with m.Elif(got_byte & differs):
                    m.d.sync += foreign.eq(1)

            with m.State("CHOOSE"):
                with m.If(foreign):
                    m.next = "SKIP"
                with m.Else():
                    m.next = "PIXEL"

            with m.State("PIXEL"):
                read(self._shape.channels, then="OFFER")
                with m.If(got_byte):
                    m.d.sync += pixel.data.eq(Cat(byte, pixel.data))

            with m.State("OFFER"):
                with m.If(at_last_pixel):
                    m.next = "CRC"
                with m.Else():
                    m.d.sync += [self.pixels.valid.eq(1), position.eq(position + 1)]
                    m.next = "HAND_OVER"

            with m.State("HAND_OVER"):
                with m.If(self.pixels.ready):
                    m.d.sync += [self.pixels.valid.eq(0), pixel.first.eq(0)]
                    m.next = "PIXEL"

            with m.State("CRC"):
                read(CRC_BYTES, then="END")

            with m.State("END"):
                read(1, then="SKIP")
                m.d.sync += whole.eq(got_end)

            with m.State("SKIP"):
                read(1, then="SKIP")

            with m.State("JUDGE"):
                m.d.sync += self.verdict.status.eq(Mux(intact & foreign, Status.WRONG_SHAPE, Status.DAMAGED))
                with m.If(intact & whole):
                    m.d.sync += self.pixels.valid.eq(1)
                    m.next = "COMMIT"
                with m.Else():
                    m.next = "REPLY"

            with m.State("COMMIT"):
                with m.If(self.pixels.ready):
                    m.d.sync += [self.pixels.valid.eq(0), self.verdict.status.eq(Status.SHOWN)]
                    m.next = "SWAP"

            # Replying only now paces the sender: its next picture never meets a controller that is not ready.
            with m.State("SWAP"):
                with m.If(self.shown):
                    m.next = "REPLY"

            with m.State("REPLY"):
                m.d.comb += self.judged.eq(1)
                m.next = "START"
        return m
