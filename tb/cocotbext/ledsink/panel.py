"""`LedPanel`: a whole panel on a design's pins, and the picture that it shows."""

from collections import defaultdict
from collections.abc import Iterable
from os import PathLike
from typing import TYPE_CHECKING, Any

import cocotb
import numpy as np
from cocotb.handle import HierarchyObject
from cocotb.task import Task
from cocotb.triggers import SimTimeoutError
from numpy.typing import NDArray

from cocotbext.ledsink.bus import PINS, LedBus, as_bus
from cocotbext.ledsink.chain import DEFAULT_TIMEOUT, LedChain
from cocotbext.ledsink.simtime import timer
from ledsink.errors import LedsinkError
from ledsink.observer import PanelObserver
from ledsink.observer.attachment import PanelAttachment
from ledsink.panel import PanelConfig, RowAddress, load_panel
from ledsink.parts import Part
from ledsink.units import parse_time

if TYPE_CHECKING:
    from ledsink.panel.comparison import PictureComparison, PictureSource

_CHAIN_OPTIONS = ("severities", "strict", "drive_sdo", "fail", "mid_stream", "events")
_COLOURS = "rgb"


class LedPanel(LedChain, PanelAttachment):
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
        pins = {name: options.pop(name) for name in PINS if name in options}
        chain_options: dict[str, Any] = {"events": False} | {
            name: options.pop(name) for name in _CHAIN_OPTIONS if name in options
        }
        if isinstance(config, PanelConfig) and options:
            raise LedsinkError(f"a PanelConfig already has its settings: leave out {', '.join(options)}")
        panel = config if isinstance(config, PanelConfig) else load_panel(config, **options)
        bus = as_bus(design, prefix, pins, panel)
        self._attach_panel(panel, bus.lanes, bus)
        self._fault_follower: Task[None] | None = None
        super().__init__(bus, part=panel.part, length=panel.chain, **chain_options)

    def _observe(self, part: Part, length: int, rext: float | None, **options: Any) -> PanelObserver:
        return PanelObserver.of(self.panel, self.bus.lanes, keeps_total=True, **options)

    async def expose(self, duration: str) -> NDArray[np.uint8]:
        """Clear, wait, and return the picture of that time."""
        self.clear()
        await timer(parse_time(duration))
        return self._average()

    async def capture(self, scans: int | None = None, *, timeout: str = DEFAULT_TIMEOUT) -> NDArray[np.uint8]:
        """The picture of a whole frame that begins after this call. `timeout` is for each return to row 0.

        The frame is found from the pins. With `scans`, it is instead that many, each from one return to the next.
        """
        if self.panel.scan == 1 or (scans is not None and scans < 1):
            raise LedsinkError("capture needs scanned rows and at least one scan: use expose() for a static panel")
        if scans is None:
            return await self._capture_a_frame(timeout)
        await self._next_scan(timeout)
        self.clear()
        for _ in range(scans):
            await self._next_scan(timeout)
        return self._average()

    async def expect(
        self, picture: "PictureSource", *, tolerance: float | None = None, timeout: str = DEFAULT_TIMEOUT
    ) -> "PictureComparison":
        """Capture a frame, and fail with `wrong-picture` unless it is this one: a file, a Pillow image or an array.

        A static panel has no frames to wait for, so what it has shown so far is compared.
        """
        from ledsink.panel.comparison import load_expected

        expected = load_expected(picture, self.panel)
        if self.panel.scan > 1:
            await self.capture(timeout=timeout)
        return self._compare(expected, tolerance)

    async def _capture_a_frame(self, timeout: str) -> NDArray[np.uint8]:
        self.clear()
        picture = None
        passes = 0
        while picture is None:
            passes += 1
            try:
                await self._next_scan(timeout)
            except SimTimeoutError:
                # A design that stops after a few frames has still shown them.
                if passes < 3:
                    raise
                picture = self._take_frame(passes, is_last_chance=True)
            else:
                picture = self._take_frame(passes)
        return picture

    def set_dead_leds(self, leds: Iterable[tuple[int, int, str]]) -> None:
        """From now on, exactly these LEDs are open: x and y in the picture, and "r", "g" or "b"."""
        by_row: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        width, height = self.panel.picture_size
        wiring = self._wiring
        for x, y, colour in leds:
            if not (0 <= x < width and 0 <= y < height and colour in list(_COLOURS)):
                raise LedsinkError(f"there is no LED {x, y, colour}: the panel is {width}x{height}, in r, g and b")
            lane = wiring.lane[y, x, _COLOURS.index(colour)]
            by_row[int(wiring.row[y, x]), int(lane)].append(int(wiring.output[y, x]))
        if self._fault_follower:
            self._fault_follower.cancel()
        self._open_selected(by_row)
        self._fault_follower = cocotb.start_soon(self._keep_open(by_row))

    async def _keep_open(self, by_row: dict[tuple[int, int], list[int]]) -> None:
        """An output serves one LED of each row, so it is open only while a dead one's row is selected."""
        while not self._is_finished:
            await self._monitor.next_change(("addr",))
            await timer(0)
            self._open_selected(by_row)

    def _open_selected(self, by_row: dict[tuple[int, int], list[int]]) -> None:
        self._catch_up()
        selected = self._observer.selected if self.panel.scan > 1 else 0
        rows = [] if selected is None else self._wiring.rows_selected(selected)
        for lane in range(self.panel.lanes):
            self.set_open_leds((output for row in rows for output in by_row.get((row, lane), ())), lane)

    async def _next_scan(self, timeout: str) -> None:
        if self.panel.row_address is RowAddress.BINARY:
            await self._within(self._binary_return, "a return to row 0", timeout)
            return

        def scans() -> int:
            self._catch_up()
            return self._observer.scans

        before = scans()
        await self._wait(lambda: scans() > before, ("addr",), "a return to row 0", timeout)

    async def _binary_return(self) -> None:
        """The pins show this themselves, which saves running the checker at every row."""
        has_left = bool(self._present_row())
        while True:
            await self._monitor.next_edge(("addr",))
            if has_left and self._present_row() != 0:
                continue
            await timer(0)  # the lines may change one by one
            row = self._present_row()
            if has_left and row == 0:
                return
            has_left |= bool(row)

    def _present_row(self) -> int | None:
        value, unknown = self._monitor.present("addr")
        lines = (1 << self.panel.address_lines) - 1
        return None if unknown & lines else value & lines
