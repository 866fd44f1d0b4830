"""The detector of the five-clock sequence on OE and LE that changes a chip's mode."""

from amaranth.hdl import Const, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out


class ModeSwitch(wiring.Component):
    """`blocked` is high from a sequence's third CLK rise to its fifth, at which `special` takes the new mode.

    Parameters:
        strict: all five pairs of OE and LE must match. Otherwise OE = 1, 0, 1 is enough.

    Members:
        blocked_next, special_next: what those outputs become at the next CLK rise.
    """

    def __init__(self, *, strict: bool) -> None:
        self._strict = strict
        outputs = dict.fromkeys(("blocked", "blocked_next", "special", "special_next"), Out(1))
        super().__init__({"oe_n": In(1), "le": In(1), **outputs})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        le_fits = ~self.le if self._strict else Const(1)
        oe_fits = self.oe_n if self._strict else Const(1)

        # One flag for each length of match, not a state machine, because sequences may overlap.
        matched1 = Signal()
        matched2 = Signal()
        matched3 = Signal()
        matched4 = Signal()
        wanted = Signal()
        starts = matched2 & self.oe_n & le_fits
        completes = matched4 & oe_fits & le_fits
        m.d.sync += [
            matched1.eq(self.oe_n & le_fits),
            matched2.eq(matched1 & ~self.oe_n & le_fits),
            matched3.eq(starts),
            matched4.eq(matched3 & oe_fits),
            wanted.eq(self.le),
            self.blocked.eq(self.blocked_next),
            self.special.eq(self.special_next),
        ]
        m.d.comb += [
            self.blocked_next.eq(starts | matched3),
            self.special_next.eq(Mux(completes, wanted, self.special)),
        ]
        return m
