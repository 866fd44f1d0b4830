"""Finishes an LE pulse that a reset interrupted, on drivers that count the clocks inside it."""

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out


class LeCounter(wiring.Component):
    """Says whether LE may fall. It is a cycle late, which is in time: clocks are two cycles apart at least.

    It has no reset, as it must remember what the drivers have seen.

    Parameters:
        longest: the highest `count`.

    Members:
        count: the clocks to which the next pulse must be made up. It is taken while `le` and `hold` are low.
        clock_begins: from the serializer.
        unfinished: LE is high, and has had fewer clocks than that.
    """

    def __init__(self, *, longest: int) -> None:
        super().__init__(
            {
                "count": In(range(longest + 1)),
                "hold": In(1),
                "le": In(1),
                "clock_begins": In(1),
                "unfinished": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        owed = Signal(len(self.count), reset_less=True, name="clocks_owed")
        with m.If(~self.le & ~self.hold):
            m.d.sync += owed.eq(self.count)
        with m.Elif(self.le & self.clock_begins):
            m.d.sync += owed.eq(owed - 1)

        owes_any = Signal(reset_less=True)
        m.d.sync += owes_any.eq(owed != 0)
        m.d.comb += self.unfinished.eq(self.le & owes_any)
        return m
