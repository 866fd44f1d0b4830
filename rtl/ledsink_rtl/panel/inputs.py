"""The two ways in for pixels. Each turns its port into writes at (x, y), and says when a picture is complete."""

from amaranth import Cat, Module, Signal, Value
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from ledsink.panel import PanelConfig
from ledsink.plan.placement import bits_for
from ledsink_rtl.logic import count_to

WISHBONE_DATA_BITS = 32

_BYTE = 8
_COLOURS = 3


def colour_bits(config: PanelConfig) -> int:
    return _BYTE if config.mono else _COLOURS * _BYTE


def lane_bytes(config: PanelConfig, packed: Value) -> list[Value]:
    """For each lane, the byte of its colour in `packed`, which is 0xRRGGBB or, if monochrome, one byte."""
    last = len(packed) // _BYTE - 1
    return [packed.word_select(last - colour, _BYTE) for colour in config.lane_colours]


def write_signature(config: PanelConfig) -> wiring.Signature:
    """From an input to the frame buffer. After `commit`, `pending` is high until the picture has been swapped in."""
    width, height = config.picture_size
    pixel = data.StructLayout({"x": range(width), "y": range(height), "data": colour_bits(config)})
    return wiring.Signature({"pixel": Out(stream.Signature(pixel)), "commit": Out(1), "pending": In(1)})


class RasterInput(wiring.Component):
    """Pixels in raster order. The last one completes the picture, and one marked `first` starts a new one."""

    def __init__(self, config: PanelConfig) -> None:
        self._size = config.picture_size
        pixel = data.StructLayout({"data": colour_bits(config), "first": 1})
        super().__init__({"port": In(stream.Signature(pixel)), "writes": Out(write_signature(config))})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        width, height = self._size
        port = self.port
        pixel = self.writes.pixel
        x = Signal(range(width))
        y = Signal(range(height))
        # `ready` is a pulse some cycles after `valid`, so these have time to follow.
        at_right = Signal()
        at_bottom = Signal()
        m.d.sync += [at_right.eq(x == width - 1), at_bottom.eq(y == height - 1)]

        m.d.sync += pixel.valid.eq(~pixel.ready & (pixel.valid | (port.valid & ~self.writes.pending)))
        with m.If(port.valid & port.payload.first & ~pixel.valid):
            m.d.sync += [x.eq(0), y.eq(0)]
        with m.Elif(pixel.ready):
            m.d.sync += x.eq(count_to(x, width, at_right))
            with m.If(at_right):
                m.d.sync += y.eq(count_to(y, height, at_bottom))

        m.d.comb += [
            pixel.payload.eq(Cat(x, y, port.payload.data)),
            port.ready.eq(pixel.ready),
            self.writes.commit.eq(pixel.ready & at_right & at_bottom),
        ]
        return m


class WishboneInput(wiring.Component):
    """A classic Wishbone slave with a word for each pixel, and the swap register above them.

    Writes wait while a swap is pending. One beyond the picture's edge is acknowledged and dropped.
    """

    def __init__(self, config: PanelConfig) -> None:
        self._size = config.picture_size
        width, height = self._size
        bus = {
            "cyc": Out(1),
            "stb": Out(1),
            "we": Out(1),
            "adr": Out(bits_for(width) + bits_for(height) + 1),
            "dat_w": Out(WISHBONE_DATA_BITS),
            "dat_r": In(WISHBONE_DATA_BITS),
            "ack": In(1),
        }
        super().__init__({"port": In(wiring.Signature(bus)), "writes": Out(write_signature(config))})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        width, height = self._size
        bus = self.port
        pixel = self.writes.pixel
        x = bus.adr[: bits_for(width)]
        y = bus.adr[bits_for(width) : -1]
        is_control = bus.adr[-1]
        requested = bus.cyc & bus.stb
        answered = Signal()
        abandoned = Signal()

        m.d.sync += [answered.eq(0), self.writes.commit.eq(0)]
        with m.If(pixel.valid):
            m.d.sync += abandoned.eq(abandoned | ~requested)
            with m.If(pixel.ready):
                m.d.sync += [pixel.valid.eq(0), answered.eq(requested & ~abandoned)]
        with m.Elif(requested & ~answered & ~(bus.we & self.writes.pending)):
            # A master may give up in mid-cycle, so the write works from a copy.
            m.d.sync += [abandoned.eq(0), pixel.payload.eq(Cat(x, y, bus.dat_w))]
            with m.If(bus.we & ~is_control & (x < width) & (y < height)):
                m.d.sync += pixel.valid.eq(1)
            with m.Else():
                m.d.sync += [answered.eq(1), self.writes.commit.eq(bus.we & is_control)]

        m.d.comb += [bus.ack.eq(answered & requested), bus.dat_r.eq(is_control & self.writes.pending)]
        return m
