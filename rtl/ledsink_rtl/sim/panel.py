"""`LedPanel`: a whole panel on the pins of a design in Amaranth's simulator, and the picture that it shows."""

from collections.abc import Iterable
from os import PathLike
from typing import TYPE_CHECKING, Any

from amaranth.sim import Simulator, SimulatorContext

from ledsink.chooser.by_name import check_address
from ledsink.observer import PanelObserver
from ledsink.observer.waits import DEFAULT_TIMEOUT, OutputsByRowAndLane, PanelOptions, PanelWaits, Picture
from ledsink.panel import PanelConfig
from ledsink.parts import Part
from ledsink_rtl.sim.chain import LedChain
from ledsink_rtl.sim.pins import Pins

if TYPE_CHECKING:
    from ledsink.panel.comparison import PictureComparison, PictureSource


class LedPanel(LedChain, PanelWaits):
    """A `LedChain` with the wiring of a panel. It has the members of `cocotbext.ledsink.LedPanel`.

    Parameters:
        config: a `PanelConfig`, or the path of a panel file.
        options: panel settings such as `part`, `size` and `scan`, the pins, and `LedChain`'s options.
    """

    def __init__(
        self,
        simulator: Simulator,
        design: object,
        prefix: str | None = None,
        *,
        config: PanelConfig | str | PathLike[str] | None = None,
        **options: Any,
    ) -> None:
        panel, given, chain_options = PanelOptions.of(config, options)
        pins = Pins(design, prefix, given, panel)
        check_address(panel, len(pins.wires["addr"]), pins.describe("addr"), is_given=given.get("addr") is not None)
        self._attach_panel(panel, pins.lanes, pins)
        super().__init__(simulator, pins, part=panel.part, length=panel.chain, **chain_options)
        self._dead: OutputsByRowAndLane = {}
        if pins.signals(["addr"]):
            simulator.add_testbench(self._keep_open, background=True)

    async def expose(self, ctx: SimulatorContext, duration: str) -> Picture:
        """Clear, wait, and return the picture of that time."""
        return await self._expose(self._waiter(ctx), duration)

    async def capture(
        self, ctx: SimulatorContext, scans: int | None = None, *, timeout: str = DEFAULT_TIMEOUT
    ) -> Picture:
        """The picture of a whole frame that begins after this call, or of so many `scans`."""
        return await self._capture(self._waiter(ctx), scans, timeout)

    async def expect(
        self,
        ctx: SimulatorContext,
        picture: "PictureSource",
        *,
        tolerance: float | None = None,
        timeout: str = DEFAULT_TIMEOUT,
    ) -> "PictureComparison":
        """Capture a frame, and fail with `wrong-picture` unless it is this one: a file, a Pillow image or an array."""
        return await self._expect(self._waiter(ctx), picture, tolerance, timeout)

    def set_dead_leds(self, leds: Iterable[tuple[int, int, str]]) -> None:
        """From now on, exactly these LEDs are open: x and y in the picture, and "r", "g" or "b"."""
        self._dead = self._outputs_of(leds)
        self._open_selected(self._dead)

    def _observe(self, part: Part, length: int, rext: float | None, **options: Any) -> PanelObserver:
        return PanelObserver.of(self.panel, self._pins.lanes, keeps_total=True, **options)

    async def _keep_open(self, context: SimulatorContext) -> None:
        """No testbench can be added later, so this one runs from the start, and at time 0 learns the first row."""
        waiter = self._waiter(context)
        row_change = context.changed(*self._pins.signals(["addr"]))
        while not self._is_finished:
            await waiter.sleep(0)
            if self._dead:
                self._open_selected(self._dead)
            await row_change
