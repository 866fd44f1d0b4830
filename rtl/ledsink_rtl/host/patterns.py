"""The fixed patterns of OE and LE that switch a driver's mode, and the one that detects open LEDs."""

from enum import Enum

from amaranth import Module, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from ledsink.plan import HostTiming
from ledsink_rtl.host.sequencer import LEVELS
from ledsink_rtl.logic import holdoff


class Pattern(Enum):
    NORMAL = 0
    SPECIAL = 1
    DETECT = 2

    def __str__(self) -> str:
        return "detect open LEDs" if self is Pattern.DETECT else f"switch to {self.name.lower()} mode"


# CLK edges, counted from 1.
_SWITCH_OE_EDGE = 2
_SWITCH_LE_EDGE = 4
_SWITCH_EDGES = 5
_STATUS_EDGE = 3


class PatternGenerator(wiring.Component):
    """Plays a pattern one CLK edge at a time: levels to the sequencer, then a clock from the serializer.

    A mode switch is five edges, with OE low at the second and, for the special mode, LE high at the fourth. Detection
    is three edges with OE low. OE then rises with no further clock, which would shift the first result away.

    It has no reset: a driver is never left with half a pattern.

    Members:
        start: taken when no pattern is playing.
        done: the pattern's last request is being taken.
    """

    def __init__(self, timing: HostTiming) -> None:
        self._timing = timing
        super().__init__(
            {
                "start": In(stream.Signature(Pattern)),
                "done": Out(1),
                "levels": Out(stream.Signature(LEVELS)),
                "clock": Out(stream.Signature(0)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        special = Signal(reset_less=True)
        detecting = Signal(reset_less=True)
        setting = Signal(reset_less=True)
        clocking = Signal(reset_less=True)
        edges = Signal(_SWITCH_EDGES, reset_less=True)  # one-hot, from the first
        at = {number + 1: bit for number, bit in enumerate(edges)}

        is_set = self.levels.valid & self.levels.ready
        is_clocked = self.clock.valid & self.clock.ready
        ends_unclocked = detecting & at[_STATUS_EDGE + 1]
        detection_begins = is_set & detecting & at[1]
        # The clock that loads the status rises `clk_low` cycles after it is taken.
        detected = holdoff(m, detection_begins, self._timing.detect - self._timing.clk_low, "detected")
        m.d.comb += [
            self.start.ready.eq(~setting & ~clocking),
            self.levels.valid.eq(setting),
            self.levels.payload.oe.eq(at[_SWITCH_OE_EDGE] | (detecting & edges[:_STATUS_EDGE].any())),
            self.levels.payload.le.eq(special & at[_SWITCH_LE_EDGE]),
            self.clock.valid.eq(clocking & (detected | ~at[_STATUS_EDGE])),
            self.done.eq((is_set & ends_unclocked) | (is_clocked & at[_SWITCH_EDGES])),
        ]

        with m.If(self.start.ready):
            m.d.sync += [
                setting.eq(self.start.valid),
                special.eq(self.start.payload == Pattern.SPECIAL),
                detecting.eq(self.start.payload == Pattern.DETECT),
                edges.eq(1),
            ]
        with m.Elif(is_set):
            m.d.sync += [setting.eq(0), clocking.eq(~ends_unclocked)]
        with m.Elif(is_clocked):
            m.d.sync += [
                clocking.eq(0),
                setting.eq(~at[_SWITCH_EDGES]),
                edges.eq(edges << 1),
            ]
        return m
