"""The open-LED scan's requests and results."""

from amaranth import Cat, Module, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from ledsink.panel import PanelConfig
from ledsink.plan import Plan
from ledsink_rtl.logic import count_to, rom


def result_signature(config: PanelConfig) -> stream.Signature:
    # One bit at least, as Verilog has no empty port.
    layout = {"row": range(max(2, config.scan)), "position": range(max(2, config.stages)), "lanes": config.lanes}
    return stream.Signature(data.StructLayout(layout))


class OpenLedReporter(wiring.Component):
    """Turns the host's read-backs for a frame of rows into one result for each place with an open LED.

    Members:
        start: ask for a scan. It is ignored while `busy`.
        between_frames: one cycle, in which a request becomes `scanning`.
        scanning: each row of this frame is to be scanned.
        status: from the host: a 1 for each lane whose LED conducts.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        config = plan.config
        super().__init__(
            {
                "start": In(1),
                "busy": Out(1),
                "between_frames": In(1),
                "scanning": Out(1),
                "status": In(stream.Signature(data.StructLayout({"data": config.lanes, "last": 1}))),
                "results": Out(result_signature(config)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        config = self._plan.config
        status = self.status
        results = self.results
        row = Signal(range(config.scan))
        position = Signal(range(config.stages))
        is_last_row = row == config.scan - 1
        requested = Signal()

        with m.If(self.between_frames):
            m.d.sync += [self.scanning.eq(requested), requested.eq(0)]
        with m.If(self.start & ~self.busy):
            m.d.sync += [self.busy.eq(1), requested.eq(1)]

        open_lanes = ~status.payload.data
        if masks := self._plan.placement.wired_groups:
            wired = rom(m, "wired", masks, config.groups, Cat(position, row))
            open_lanes &= Cat(bit.replicate(config.lanes // config.groups) for bit in wired)

        # A read-back is held while it is judged and, if it shows a fault, until that has been taken.
        m.d.comb += [
            results.payload.row.eq(row),
            results.payload.position.eq(position),
            results.payload.lanes.eq(open_lanes),
        ]
        with m.If(status.ready):
            m.d.sync += [status.ready.eq(0), position.eq(count_to(position, config.stages, status.payload.last))]
            with m.If(status.payload.last):
                m.d.sync += [row.eq(count_to(row, config.scan, is_last_row)), self.busy.eq(~is_last_row)]
        with m.Elif(results.valid):
            m.d.sync += [results.valid.eq(~results.ready), status.ready.eq(results.ready)]
        with m.Elif(status.valid):
            m.d.sync += [results.valid.eq(open_lanes.any()), status.ready.eq(~open_lanes.any())]
        return m
