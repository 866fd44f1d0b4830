"""Finishes an LE pulse that a reset interrupted, on drivers that count the clocks inside it."""

from collections.abc import Collection

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out


class LeCounter(wiring.Component):
    """Says whether LE may fall. It is a cycle late, which is in time: clocks are two cycles apart at least.

    It has no reset, as it must remember what the drivers have seen.

    Parameters:
        stops: the numbers of clocks at which LE may fall. No pulse has more clocks than the highest.

    Members:
        clock_begins: from the serializer.
        unfinished: LE is high, and the clocks in it are not among `stops`.
    """

    def __init__(self, stops: Collection[int]) -> None:
        self._stops = stops
        super().__init__({"le": In(1), "clock_begins": In(1), "unfinished": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        clocks = Signal(range(max(self._stops) + 1), reset_less=True, name="clocks_in_le")
        with m.If(~self.le):
            m.d.sync += clocks.eq(0)
        with m.Elif(self.clock_begins):
            m.d.sync += clocks.eq(clocks + 1)

        may_stop = Signal(reset_less=True)
        m.d.sync += may_stop.eq(clocks.matches(*self._stops))
        m.d.comb += self.unfinished.eq(self.le & ~may_stop)
        return m
