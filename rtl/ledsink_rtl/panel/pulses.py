"""The length of each OE pulse, at each brightness."""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from ledsink.plan import Plan
from ledsink.plan.modulation import BRIGHTNESS_BITS
from ledsink.plan.pieces import PlanePulses
from ledsink_rtl.logic import rom


class PulseTable(wiring.Component):
    """`cycles` is `PlanePulses.piece` in logic. It follows the inputs within three cycles, and a shift takes longer."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        super().__init__(
            {
                "brightness": In(BRIGHTNESS_BITS),
                "plane": In(range(plan.config.depth)),
                "rank": In(range(plan.config.subframes)),
                "cycles": Out(plan.longest_pulse.bit_length()),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        config = self._plan.config
        entries = [planes[plane] for plane in range(config.depth) for planes in self._plan.modulation.dimmed]
        address = Cat(self.brightness, self.plane)
        if config.subframes == 1:
            table = [pulses.cycles for pulses in entries]
            m.d.sync += self.cycles.eq(rom(m, "table", table, len(self.cycles), address))
            return m

        # A table of every piece would be many times larger than these three numbers for each plane.
        layout = data.StructLayout(
            {
                "short_cycles": len(self.cycles),
                "long_pieces": range(config.subframes),
                "pieces": range(config.subframes + 1),
            }
        )
        table = [_packed(layout, pulses) for pulses in entries]
        entry = data.View(layout, rom(m, "table", table, layout.size, address))
        is_long = Signal()
        is_lit = Signal()
        m.d.sync += [
            is_long.eq(self.rank < entry.long_pieces),
            is_lit.eq(self.rank < entry.pieces),
            self.cycles.eq(Mux(is_lit, entry.short_cycles + is_long, 0)),
        ]
        return m


def _packed(layout: data.StructLayout, pulses: PlanePulses) -> int:
    return int(layout.const({name: getattr(pulses, name) for name in layout.members}).as_bits())
