"""`LedPanel`: a whole panel on a design's pins, and the picture that it shows."""

from collections.abc import Iterable
from os import PathLike
from typing import TYPE_CHECKING, Any

import cocotb
import numpy as np
from cocotb.handle import HierarchyObject
from cocotb.task import Task
from numpy.typing import NDArray

from cocotbext.ledsink.bus import LedBus, as_bus
from cocotbext.ledsink.chain import LedChain
from cocotbext.ledsink.simtime import timer
from ledsink.observer import PanelObserver
from ledsink.observer.waits import DEFAULT_TIMEOUT, OutputsByRowAndLane, PanelOptions, PanelWaits
from ledsink.panel import PanelConfig
from ledsink.parts import Part

if TYPE_CHECKING:
    from ledsink.panel.comparison import PictureComparison, PictureSource


class LedPanel(LedChain, PanelWaits):
    """A `LedChain` with the wiring of a panel, which measures how long each LED conducts and at what current.

    Pictures are arrays [y, x, colour] of 0 to 255, encoded with the panel's gamma. 255 is an LED that is on in every
    OE pulse of the median row, at power-on gain.

    Parameters:
        config: a `PanelConfig`, or the path of a panel file.
        options: panel settings such as `part`, `size`, `scan` and `gamma`, which override the file; the pins; and
            `LedChain`'s options. `events` is off by default, as a panel latches so often.
    """

    def __init__(
        self,
        design: HierarchyObject | LedBus,
        prefix: str | None = None,
        *,
        config: PanelConfig | str | PathLike[str] | None = None,
        **options: Any,
    ) -> None:
        panel, pins, chain_options = PanelOptions.of(config, options)
        bus = as_bus(design, prefix, pins, panel)
        self._attach_panel(panel, bus.lanes, bus)
        self._fault_follower: Task[None] | None = None
        super().__init__(bus, part=panel.part, length=panel.chain, **chain_options)

    def _observe(self, part: Part, length: int, rext: float | None, **options: Any) -> PanelObserver:
        return PanelObserver.of(self.panel, self.bus.lanes, keeps_total=True, **options)

    async def expose(self, duration: str) -> NDArray[np.uint8]:
        """Clear, wait, and return the picture of that time."""
        return await self._expose(self._waiter, duration)

    async def capture(self, scans: int | None = None, *, timeout: str = DEFAULT_TIMEOUT) -> NDArray[np.uint8]:
        """The picture of a whole frame that begins after this call. `timeout` is for each return to row 0.

        The frame is found from the pins. With `scans`, it is instead that many, each from one return to the next.
        """
        return await self._capture(self._waiter, scans, timeout)

    async def expect(
        self, picture: "PictureSource", *, tolerance: float | None = None, timeout: str = DEFAULT_TIMEOUT
    ) -> "PictureComparison":
        """Capture a frame, and fail with `wrong-picture` unless it is this one: a file, a Pillow image or an array.

        A static panel has no frames to wait for, so what it has shown so far is compared.
        """
        return await self._expect(self._waiter, picture, tolerance, timeout)

    def set_dead_leds(self, leds: Iterable[tuple[int, int, str]]) -> None:
        """From now on, exactly these LEDs are open: x and y in the picture, and "r", "g" or "b"."""
        dead = self._outputs_of(leds)
        if self._fault_follower:
            self._fault_follower.cancel()
        self._open_selected(dead)
        self._fault_follower = cocotb.start_soon(self._keep_open(dead))

    async def _keep_open(self, dead: OutputsByRowAndLane) -> None:
        while not self._is_finished:
            await self._monitor.next_change(("addr",))
            await timer(0)
            self._open_selected(dead)
