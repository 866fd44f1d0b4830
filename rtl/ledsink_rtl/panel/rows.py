"""The stages that own the row address: one for each kind of row driver.

Their registers have no reset, so that a reset neither moves the row under a running pulse nor cuts a row clock short.
"""

from typing import NamedTuple

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ledsink.panel import RowAddress
from ledsink.panel.config import SM5266_ROWS
from ledsink.plan import Plan
from ledsink.plan.placement import bits_for
from ledsink_rtl.logic import holdoff


class RowStage(wiring.Component):
    """The pins start to change one cycle after `select`, and have finished `Schedule.row_shift` cycles after that.

    Rows are selected in order, from 0, and only while no output conducts.

    Members:
        row: valid with `select`.
        unused: the panel is dark, and stays so until `ready`.
        ready: the first row after a reset may be selected.
        shifting: the pins are still changing.

    Attributes:
        meaning: what the pins mean, for the header of the Verilog file.
    """

    meaning: str

    def __init__(self, plan: Plan, *, idle_address: int = 0) -> None:
        self._plan = plan
        super().__init__(
            {
                "select": In(1),
                "row": In(range(plan.config.scan)),
                "unused": In(1),
                "ready": Out(1, init=1),
                "shifting": Out(1),
                "addr": Out(plan.config.address_lines, init=idle_address),
            }
        )

    def _show(self, address: Value) -> Module:
        """A stage that just puts `address` on the pins."""
        m = Module()
        pins = Signal.like(self.addr, reset_less=True, name="addr_pins")
        with m.If(self.select):
            m.d.sync += pins.eq(address)
        m.d.comb += self.addr.eq(pins)
        return m


class BinaryRows(RowStage):
    meaning = "the row, in binary; A is bit 0"

    def elaborate(self, platform: object) -> Module:
        return self._show(self.row)


class OneHotRows(RowStage):
    meaning = "a line for each row, high while it is selected"

    def elaborate(self, platform: object) -> Module:
        return self._show(1 << self.row)


class OneLowRows(RowStage):
    meaning = "a line for each row, low while it is selected"

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan, idle_address=(1 << plan.config.scan) - 1)

    def elaborate(self, platform: object) -> Module:
        return self._show(~(1 << self.row))


class ShiftRegisterRows(RowStage):
    """Walks a single 1 along the row driver. After a reset, it first flushes whatever that holds."""

    meaning = "the row driver's clock (bit 0), enable (bit 1) and data (bit 2)"

    def elaborate(self, platform: object) -> Module:
        m = Module()
        scan = self._plan.config.scan
        enable = Signal(reset_less=True, name="row_enable")
        data = Signal(reset_less=True, name="row_data")
        clock = _row_clock(m, self._plan, enable)
        to_flush = Signal(range(scan + 1), init=scan)
        flushes = self.unused & (to_flush != 0)

        with m.If(~enable):
            m.d.sync += enable.eq(self.select | flushes)
            m.d.sync += data.eq(self.select & (self.row == 0))
            with m.If(flushes):
                m.d.sync += to_flush.eq(to_flush - 1)
        with m.Elif(clock.falls):
            m.d.sync += [enable.eq(0), data.eq(0)]

        flushed = Signal()
        m.d.sync += flushed.eq(~enable & (to_flush == 0))
        m.d.comb += [
            self.ready.eq(flushed),
            self.shifting.eq(enable),
            self.addr.eq(Cat(clock.pin, enable, data)),
        ]
        return m


class Sm5266Rows(RowStage):
    """Chooses the row's chip, and sends all of that chip's stages, the highest first."""

    meaning = "the row drivers' clock (bit 0), data (bit 1) and enable (bit 2), and the chip (bits 3 and 4)"

    def elaborate(self, platform: object) -> Module:
        m = Module()
        stage_bits = bits_for(SM5266_ROWS)
        enable = Signal(reset_less=True, name="row_enable")
        chip = Signal(2, reset_less=True, name="row_chip")
        stages = Signal(SM5266_ROWS, reset_less=True, name="row_stages")
        sent = Signal(stage_bits, reset_less=True)
        clock = _row_clock(m, self._plan, enable)

        with m.If(self.select):
            m.d.sync += [
                enable.eq(1),
                chip.eq(self.row[stage_bits:]),
                stages.eq(1 << self.row[:stage_bits]),
            ]
        with m.Elif(clock.falls):
            m.d.sync += [
                enable.eq(sent != SM5266_ROWS - 1),
                sent.eq(sent + 1),
                stages.eq(stages << 1),
            ]

        m.d.comb += [
            self.ready.eq(~enable),
            self.shifting.eq(enable),
            self.addr.eq(Cat(clock.pin, stages[-1], enable, chip)),
        ]
        return m


ROW_STAGES: dict[RowAddress, type[RowStage]] = {
    RowAddress.BINARY: BinaryRows,
    RowAddress.ONE_HOT: OneHotRows,
    RowAddress.ONE_LOW: OneLowRows,
    RowAddress.SHIFT_REGISTER: ShiftRegisterRows,
    RowAddress.SM5266: Sm5266Rows,
}


class _RowClock(NamedTuple):
    """`falls` is high in the cycle before `pin` goes low."""

    pin: Value
    falls: Value


def _row_clock(m: Module, plan: Plan, enable: Value) -> _RowClock:
    """A clock that runs while `enable` is high, and begins with its low time."""
    pin = Signal(reset_less=True, name="row_clock")
    low_is_over = holdoff(m, ~enable | pin, plan.schedule.row_clock_low, "row_low_is_over")
    high_is_over = holdoff(m, ~pin, plan.schedule.row_clock_high, "row_high_is_over")
    m.d.sync += pin.eq(Mux(pin, ~high_is_over, enable & low_is_over))
    return _RowClock(pin, falls=pin & high_is_over)
