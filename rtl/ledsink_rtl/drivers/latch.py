"""Latches made of flip-flops, in the clock domains that `Unit` makes of the pins."""

from amaranth.hdl import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out


def flag_between(m: Module, name: str, *, set_by: str, cleared_by: str) -> Signal:
    """A flag that an edge of one domain sets, and an edge of another clears. It starts low."""
    marked = Signal(name=f"{name}_marked")
    cleared = Signal(name=f"{name}_cleared")
    flag = Signal(name=name)
    m.d[set_by] += marked.eq(~cleared)
    m.d[cleared_by] += cleared.eq(marked)
    m.d.comb += flag.eq(marked != cleared)
    return flag


class TransparentLatch(wiring.Component):
    """`q` follows `d` while `le` and `enable` are high, with no latency.

    `d` and `enable` change only when CLK rises, so `q` can change only then or when LE rises. It is therefore two
    registers, one for each of those edges. A level-sensitive latch would race the shift register whenever one CLK
    edge both closes the latch and shifts.

    Members:
        d_next, enable_next: what `d` and `enable` become at the next CLK rise.
        q_at_clock: `q` as a CLK rise sees it. An LE that rises at that instant counts as having come first.
    """

    def __init__(self, *, width: int, init: int = 0) -> None:
        self._width = width
        self._init = init
        super().__init__(
            {
                "le": In(1),
                "d": In(width),
                "d_next": In(width),
                "enable": In(1, init=1),
                "enable_next": In(1, init=1),
                "q": Out(width),
                "q_at_clock": Out(width),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        at_le = Signal(self._width)
        at_clock = Signal(self._width, init=self._init)
        le_sampled = Signal()

        m.d.le_rise += at_le.eq(self.d)
        m.d.sync += le_sampled.eq(self.le)
        m.d.comb += self.q_at_clock.eq(Mux(self.le & self.enable, self.d, self.q))
        with m.If(self.le & self.enable_next):
            m.d.sync += at_clock.eq(self.d_next)
        with m.Else():
            m.d.sync += at_clock.eq(self.q_at_clock)

        # If the last CLK rise saw LE high, `at_clock` is up to date, even where the two edges came at one instant.
        le_rose = flag_between(m, "le_rose", set_by="le_rise", cleared_by="sync")
        le_is_newer = le_rose & ~le_sampled & self.enable
        m.d.comb += self.q.eq(Mux(le_is_newer, at_le, at_clock))
        return m


class SecondLatch(wiring.Component):
    """While OE is low, `q` is what `d` was just before OE fell. Nobody sees it while OE is high, so it is then 0."""

    def __init__(self, *, width: int) -> None:
        super().__init__({"d": In(width), "q": Out(width)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        held = Signal.like(self.d)
        m.d.oe_fall += held.eq(self.d)
        # Without this flag, the previous word would flash in the moment between OE's fall and the register's change.
        is_fresh = flag_between(m, "is_fresh", set_by="oe_fall", cleared_by="oe_rise")
        m.d.comb += self.q.eq(Mux(is_fresh, held, 0))
        return m
