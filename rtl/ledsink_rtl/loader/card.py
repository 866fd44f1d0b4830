"""The picture from power-on. It is drawn by counters, so it needs no memory at any size."""

import math
from fractions import Fraction

from amaranth import Array, Cat, Const, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ledsink.link.packets import Shape
from ledsink_rtl.loader.pixels import pixel_stream

# Colours as bits for red, green and blue.
_BARS = (0b111, 0b110, 0b011, 0b010, 0b101, 0b100, 0b001, 0b000)
_RAMPS = (0b100, 0b010, 0b001, 0b111)
_GREEN = 1
_WHITE = 255


class _Axis(wiring.Component):
    """Counts `length` positions, while `level` rises evenly from 0 to 255. `last` follows a step by one cycle."""

    def __init__(self, length: int) -> None:
        self._length = length
        super().__init__({"step": In(1), "position": Out(length.bit_length()), "level": Out(8), "last": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        fraction_bits = self._length.bit_length()
        # Rounded up, so that the last position reaches 255; the fraction is wide enough that it never passes it.
        rise = math.ceil(Fraction(_WHITE << fraction_bits, max(1, self._length - 1)))
        fine_level = Cat(Signal(fraction_bits, name="fraction"), self.level)

        m.d.sync += self.last.eq(self.position == self._length - 1)
        with m.If(self.step):
            m.d.sync += [
                self.position.eq(Mux(self.last, 0, self.position + 1)),
                fine_level.eq(Mux(self.last, 0, fine_level + rise)),
            ]
        return m


class PowerOnCard(wiring.Component):
    """Offers one picture after reset, then raises `done`.

    The upper half has eight bars, from white to black. Below are ramps of red, green, blue and grey, dark on the left.
    An inverted diagonal from the top left corner shows rows that are out of order. Monochrome takes the green.
    """

    def __init__(self, *, shape: Shape) -> None:
        self._shape = shape
        super().__init__({"pixels": Out(pixel_stream(shape)), "done": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.x = x = _Axis(self._shape.width)
        m.submodules.y = y = _Axis(self._shape.height)
        colour = Signal(3)
        level = Signal(8)
        inverted = Signal()

        # A level's top bits say in which half, quarter or eighth of the picture the pixel is.
        in_ramps = y.level[-1]
        bar = Array(Const(bits, 3) for bits in _BARS)[x.level[-3:]]
        ramp = Array(Const(bits, 3) for bits in _RAMPS)[y.level[-3:-1]]
        m.d.sync += [
            colour.eq(Mux(in_ramps, ramp, bar)),
            level.eq(Mux(in_ramps, x.level, _WHITE)),
            inverted.eq(x.position == y.position),
        ]
        lit = [colour[_GREEN]] if self._shape.channels == 1 else list(colour)
        m.d.comb += self.pixels.payload.data.eq(Cat(Mux(on, level, 0) ^ inverted.replicate(8) for on in lit))

        started = Signal()
        m.d.comb += self.pixels.payload.first.eq(~started)
        with m.FSM():
            with m.State("DRAW"):
                m.d.sync += self.pixels.valid.eq(1)
                m.next = "OFFER"
            with m.State("OFFER"):
                with m.If(self.pixels.ready):
                    m.d.sync += [self.pixels.valid.eq(0), started.eq(1)]
                    m.next = "STEP"
            with m.State("STEP"):
                m.d.comb += [x.step.eq(1), y.step.eq(x.last)]
                with m.If(x.last & y.last):
                    m.d.sync += self.done.eq(1)
                    m.next = "DONE"
                with m.Else():
                    m.next = "DRAW"
            with m.State("DONE"):
                pass
        return m
