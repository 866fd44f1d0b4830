"""Drives SDO back into an Amaranth design, as the last driver of each lane would."""

from collections import deque

from amaranth.hdl import DriverConflict
from amaranth.sim import Simulator, SimulatorContext

from ledsink.errors import LedsinkError
from ledsink.golden import Chain
from ledsink.parts import Part
from ledsink_rtl.sim.pins import Pins
from ledsink_rtl.sim.recorder import Timeline
from ledsink_rtl.sim.waiter import seconds

_INPUTS = ("clk", "le", "oe_n", "sdi")


class SdoDriver:
    """SDO changes `delay_ps` after its cause. Amaranth has no X, so an unknown level is driven as 0.

    Members:
        chains: a golden model of each lane that keeps in step with the simulation, while the checker's own lag behind.
    """

    def __init__(
        self, simulator: Simulator, pins: Pins, timeline: Timeline, part: Part, length: int, delay_ps: int
    ) -> None:
        self.chains = [Chain(part, length) for _ in pins.lanes]
        if not pins.wires["oe_n"]:
            for chain in self.chains:
                chain.logic.bypass_second_latch()
        self._pins = pins
        self._inputs = [pins.value(pin) for pin in _INPUTS]
        self._sdo = pins.value("sdo")
        self._timeline = timeline
        self._delay_ps = delay_ps
        self._has_clk_been_low = False
        self._is_stopped = False
        simulator.add_testbench(self._drive, background=True)

    def stop(self) -> None:
        self._is_stopped = True

    async def _drive(self, context: SimulatorContext) -> None:
        any_change = context.changed(*self._pins.signals([*_INPUTS, "sdo"]))
        on_the_way: deque[tuple[int, int]] = deque()  # when each level is due
        latest_level = 0
        shown = 0
        if not self._is_stopped:
            self._show(context, shown)
        while not self._is_stopped:
            now = self._timeline.now_ps()
            if context.get(self._sdo) != shown:
                raise self._second_driver()
            while on_the_way and on_the_way[0][0] <= now:
                _, shown = on_the_way.popleft()
                self._show(context, shown)
            level = self._step(context, now)
            if level != latest_level:
                latest_level = level
                on_the_way.append((now + self._delay_ps, level))
            if on_the_way:
                await any_change.delay(seconds(on_the_way[0][0] - now))
            else:
                await any_change

    def _step(self, context: SimulatorContext, now: int) -> int:
        """Apply the present inputs, and return the level that SDO is to take."""
        clk, le, oe_n, sdi = map(context.get, self._inputs)
        controls = {"le": le, "oe_n": oe_n}
        self._has_clk_been_low |= clk == 0
        if self._has_clk_been_low:  # a CLK that starts high is no edge
            controls["clk"] = clk
        for lane, chain in enumerate(self.chains):
            chain.drive(now, sdi=(sdi >> lane) & 1, **controls)
        return sum(1 << lane for lane, chain in enumerate(self.chains[: len(self._sdo)]) if chain.sdo == 1)

    def _show(self, context: SimulatorContext, level: int) -> None:
        try:
            context.set(self._sdo, level)
        except DriverConflict:
            raise self._second_driver() from None
        except ValueError:
            raise LedsinkError(f"{self._pins.describe('sdo')} cannot be driven: give a signal as sdo") from None

    def _second_driver(self) -> LedsinkError:
        """A controller may call its data output sdo. Driving that, and watching its idle input, would check nothing."""
        return LedsinkError(
            f"something else drives {self._pins.describe('sdo')}: if it is a controller's data output, give it as sdi; "
            "if it is a driver's SDO, give drive_sdo=False"
        )
