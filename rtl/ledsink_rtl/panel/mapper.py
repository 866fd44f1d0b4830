"""From a pixel's (x, y) to its place on the panel."""

from amaranth import Cat, Const, Module, Mux, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ledsink.plan import Plan
from ledsink_rtl.logic import rom


class PixelMapper(wiring.Component):
    """`place` follows `x` and `y` within `latency` cycles. It packs position, row and group, as `Placement` does."""

    def __init__(self, plan: Plan) -> None:
        self._logic = plan.placement.logic
        self.latency = 2 if self._logic.table_bits else 0
        width, height = plan.config.picture_size
        super().__init__({"x": In(range(width)), "y": In(range(height)), "place": Out(plan.placement.bits)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        logic = self._logic
        number = Cat(self.x, self.y)
        place: Value = Const(logic.table[0], len(self.place))
        if logic.table_bits:
            place = rom(m, "places", logic.table, len(self.place), Cat(number[bit] for bit in logic.table_bits))
        for bit, flips in logic.flips.items():
            place ^= Mux(number[bit], flips, 0)
        m.d["sync" if self.latency else "comb"] += self.place.eq(place)
        return m
