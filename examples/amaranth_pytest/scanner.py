"""Scans a 16x8 HUB75 panel of MBI5124 drivers, with two bits for each colour, from a 50 MHz clock."""

from amaranth import Cat, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import Out

WIDTH = 16
SCAN = 4
LOWEST_PLANE = 25  # cycles of light


def levels(x, y):
    """Red, green and blue, from 0 to 3, for integers or for Amaranth values."""
    checker = ((x >> 2) ^ (y >> 2)) & 1
    return x >> 2, y >> 1, checker * 3


class Scanner(wiring.Component):
    hub75: Out(wiring.Signature({"clk": Out(1), "rgb": Out(6), "lat": Out(1), "oe_n": Out(1, init=1), "addr": Out(2)}))

    def elaborate(self, platform):
        m = Module()
        pins = self.hub75
        cycle = Signal(7)
        row = Signal(range(SCAN))
        plane = Signal()

        def move_on(after, to):
            with m.If(cycle == after - 1):
                m.d.sync += cycle.eq(0)
                m.next = to

        m.d.sync += [cycle.eq(cycle + 1), pins.clk.eq(0), pins.lat.eq(0), pins.oe_n.eq(1), pins.addr.eq(row)]
        with m.FSM():
            with m.State("SHIFT"):
                # Each bit takes four cycles. Data changes as CLK falls, far from the rising edge.
                x = cycle[2:6]
                both_halves = [*levels(x, row), *levels(x, row + SCAN)]
                m.d.sync += pins.rgb.eq(Cat(level.bit_select(plane, 1) for level in both_halves))
                m.d.sync += pins.clk.eq(cycle[1])
                move_on(after=4 * WIDTH, to="LATCH")
            with m.State("LATCH"):
                m.d.sync += pins.lat.eq(cycle < 2)
                move_on(after=5, to="LIGHT")
            with m.State("LIGHT"):
                m.d.sync += pins.oe_n.eq(0)
                move_on(after=LOWEST_PLANE << plane, to="BLANK")
            with m.State("BLANK"):  # the outputs are off before the row changes
                move_on(after=3, to="NEXT")
            with m.State("NEXT"):
                m.d.sync += [plane.eq(~plane), row.eq(row + plane)]
                move_on(after=1, to="SHIFT")
        return m
