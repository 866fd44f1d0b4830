"""The order of a frame: slots within a visit to a row, rows within a pass, and passes within the frame."""

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from ledsink.plan import Plan
from ledsink.plan.placement import bits_for
from ledsink_rtl.logic import count_to, rom


def slot_signature(plan: Plan) -> wiring.Signature:
    """One shift, latch and pulse: which piece of which plane it shows on which row, and where in the frame it is."""
    config = plan.config
    return wiring.Signature(
        {
            "plane": Out(range(config.depth)),
            "rank": Out(range(config.subframes)),
            "row": Out(range(config.scan)),
            "starts_visit": Out(1),
            "ends_visit": Out(1),
            "in_first_visit": Out(1),
            "in_last_row": Out(1),
            "in_last_pass": Out(1),
        }
    )


class ScanOrder(wiring.Component):
    """Steps through the plan's slots. `plane` and `row` are those of the next slot within three cycles of `shifted`.

    Members:
        shifting, shifted: a slot's data is being shifted; its last bit is taken.
        plane, row: what to shift.
        slot: what is being shifted, or was last. It holds until the next shift, so it describes the coming pulse.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        super().__init__(
            {
                "shifting": In(1),
                "shifted": In(1),
                "plane": Out(range(plan.config.depth)),
                "row": Out(range(plan.config.scan)),
                "slot": Out(slot_signature(plan)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        config = self._plan.config
        slot = self.slot
        step = Signal(range(max(map(len, self._plan.pace.passes))))
        pass_number = Signal(range(config.subframes))

        if config.subframes == 1:
            # The steps are the planes themselves, which needs no table.
            m.d.comb += [self.plane.eq(step), slot.in_last_pass.eq(1)]
            is_last_step = step == config.depth - 1
            next_step = count_to(step, config.depth, slot.ends_visit)
        else:
            entry = self._look_up(m, step, pass_number)
            m.d.comb += self.plane.eq(entry.plane)
            is_last_step = entry.is_last
            next_step = Mux(slot.ends_visit, 0, step + 1)
            with m.If(self.shifting):
                m.d.sync += [slot.rank.eq(entry.rank), slot.in_last_pass.eq(pass_number == config.subframes - 1)]

        with m.If(self.shifting):
            m.d.sync += [
                slot.plane.eq(self.plane),
                slot.row.eq(self.row),
                slot.starts_visit.eq(step == 0),
                slot.ends_visit.eq(is_last_step),
                slot.in_first_visit.eq(Cat(self.row, pass_number) == 0),
                slot.in_last_row.eq(self.row == config.scan - 1),
            ]

        was_shifted = Signal()
        m.d.sync += was_shifted.eq(self.shifting & self.shifted)
        with m.If(was_shifted):
            m.d.sync += step.eq(next_step)
            with m.If(slot.ends_visit):
                m.d.sync += self.row.eq(count_to(self.row, config.scan, slot.in_last_row))
                with m.If(slot.in_last_row):
                    m.d.sync += pass_number.eq(count_to(pass_number, config.subframes, slot.in_last_pass))
        return m

    def _look_up(self, m: Module, step: Value, pass_number: Value) -> data.View:
        """The slot at `step` of a pass, one cycle later."""
        config = self._plan.config
        layout = data.StructLayout({"plane": bits_for(config.depth), "rank": bits_for(config.subframes), "is_last": 1})
        table = [0] * (config.subframes << len(step))
        for number, slots in enumerate(self._plan.pace.passes):
            for index, (plane, rank) in enumerate(slots):
                entry = layout.const({"plane": plane, "rank": rank, "is_last": index == len(slots) - 1})
                table[(number << len(step)) + index] = entry.as_bits()
        return data.View(layout, rom(m, "slots", table, layout.size, Cat(step, pass_number)))
