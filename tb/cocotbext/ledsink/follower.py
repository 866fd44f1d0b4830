"""Golden models that keep in step with the simulation, while the checker's own are a batch behind."""

from cocotbext.ledsink.bus import LedBus
from cocotbext.ledsink.levels import Layout
from cocotbext.ledsink.monitor import Instant
from ledsink.golden import Bits, Chain
from ledsink.parts import Part

INPUTS = ("clk", "le", "oe_n", "sdi")


class Follower:
    """A golden `Chain` for each lane of a bus, driven one instant at a time."""

    def __init__(self, bus: LedBus, layout: Layout, part: Part, length: int) -> None:
        self.chains = [Chain(part, length) for _ in bus.lanes]
        self._layout = layout
        self._has_oe = bool(bus.wires["oe_n"])
        if not self._has_oe:
            for chain in self.chains:
                chain.logic.bypass_second_latch()
        self._started: set[str] = set()
        self.has_clocked = False

    def step(self, instant: Instant) -> None:
        """Apply one instant's inputs."""
        row = instant.row
        bits = self._layout.bits
        levels = {
            "clk": bits(row, "clk").bit(0),
            "le": bits(row, "le", pull=0).bit(0),
            "oe_n": bits(row, "oe_n", pull=1).bit(0) if self._has_oe else 0,
        }
        # X settling at reset is no edge, and neither is a CLK that starts high.
        self._started |= {pin for pin, level in levels.items() if level == 0 or (level == 1 and pin != "clk")}
        controls = {pin: levels[pin] for pin in self._started}
        self.has_clocked |= controls.get("clk") == 1
        sdi = bits(row, "sdi")
        for lane, chain in enumerate(self.chains):
            chain.drive(instant.time_ps, sdi=sdi.bit(lane), **controls)

    def sdo(self, lanes: int) -> Bits:
        """SDO of the first `lanes` lanes."""
        levels = [chain.sdo for chain in self.chains[:lanes]]
        return Bits(
            sum(1 << lane for lane, level in enumerate(levels) if level == 1),
            sum(1 << lane for lane, level in enumerate(levels) if level is None),
        )


def as_text(bits: Bits, width: int) -> str:
    """0, 1 or X for each bit, lowest first."""
    return "".join({0: "0", 1: "1", None: "X"}[bits.bit(index)] for index in range(width))
