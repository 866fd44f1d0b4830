"""What a test can wait for on a chain or a panel, in any simulator. Each simulator supplies a `Waiter`."""

from collections import defaultdict
from collections.abc import Callable, Coroutine, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ledsink.errors import LedsinkError, suggest
from ledsink.golden import Bits, Mode
from ledsink.observer.attachment import ChainAttachment, PanelAttachment, Words
from ledsink.panel import PanelConfig, RowAddress, load_panel
from ledsink.units import format_time, parse_time

if TYPE_CHECKING:
    from ledsink.check import Event
    from ledsink.panel.comparison import PictureComparison, PictureSource

Wait: TypeAlias = Callable[[], Coroutine[Any, Any, None]]
Picture: TypeAlias = NDArray[np.uint8]
OutputsByRowAndLane: TypeAlias = dict[tuple[int, int], list[int]]

DEFAULT_TIMEOUT = "10ms"

_CHAIN_OPTIONS = ("severities", "strict", "drive_sdo", "fail", "mid_stream", "events")
_PINS = ("clk", "le", "oe_n", "sdi", "sdo", "addr")
_COLOURS = "rgb"
_FEWEST_PASSES = 3


class Waiter(Protocol):
    """A simulator's ways to let time pass."""

    async def sleep(self, picoseconds: int) -> None:
        """Wait so long, and at least one step."""

    async def next_edge(self, pins: Sequence[str]) -> None:
        """Wait until one of `pins` may have changed."""

    async def next_change(self, pins: Sequence[str]) -> None:
        """As `next_edge`, but do not wait if a change has yet to be checked."""

    async def within(self, wait: Wait, picoseconds: int, explain: Callable[[], str]) -> None:
        """Run `wait`. If it takes longer, raise a `TimeoutError` with the text of `explain`."""

    def present(self, pin: str) -> Bits:
        """A pin as it is now."""


class ChainWaits(ChainAttachment):
    """Each wait returns one step after its event."""

    async def _next_words(self, waiter: Waiter, kind: str, lane: int | str, timeout: str) -> Words:
        name = self._lanes[self._lane_number(lane)]
        self._catch_up()
        events = self._observer.events
        if events is None:
            raise LedsinkError(f"waiting for a {kind} needs the events: attach with events=True")
        seen = len(events)

        def news() -> "list[Event]":
            self._catch_up()
            return [event for event in events[seen:] if (event.kind, event.lane) == (kind, name)]

        await self._wait(waiter, news, ("le",), f"a {kind}", timeout)
        return list(news()[0].words)

    async def _wait_mode(self, waiter: Waiter, mode: Mode | str, timeout: str) -> None:
        if mode not in list(Mode):
            raise LedsinkError(f"there is no mode {mode!r}; {suggest(str(mode), Mode)}")
        await self._wait(waiter, lambda: self.mode == mode, ("clk",), f"{mode} mode", timeout)

    async def _wait_until(self, waiter: Waiter, condition: Callable[[], object], timeout: str) -> None:
        def holds() -> object:
            # While changes are unchecked the wait goes a step at a time, and `condition` may never ask for them.
            self._catch_up()
            return condition()

        await self._wait(waiter, holds, ("clk", "le", "oe_n"), "the condition", timeout)

    async def _wait(
        self, waiter: Waiter, condition: Callable[[], object], pins: Sequence[str], what: str, timeout: str
    ) -> None:
        async def poll() -> None:
            while not condition():
                await waiter.next_change(pins)
                await waiter.sleep(0)

        await self._within(waiter, poll, what, timeout)

    async def _within(self, waiter: Waiter, wait: Wait, what: str, timeout: str) -> None:
        def explain() -> str:
            self._catch_up()
            progress = f"until {format_time(self._now_ps())}; CLK has risen {self._observer.clocks} times"
            return f"waited {timeout} for {what}, {progress}; if the design is that slow, give timeout="

        if self._is_finished:
            raise LedsinkError(f"cannot wait for {what} after finish(): attach again")
        await waiter.within(wait, parse_time(timeout), explain)


class PanelOptions(NamedTuple):
    """The keywords of a `LedPanel`, sorted by what they are for."""

    panel: PanelConfig
    pins: dict[str, Any]
    chain: dict[str, Any]

    @classmethod
    def of(cls, config: Any, options: dict[str, Any]) -> "PanelOptions":
        pins = {name: value for name, value in options.items() if name in _PINS}
        chain = {name: value for name, value in options.items() if name in _CHAIN_OPTIONS}
        settings = {name: value for name, value in options.items() if name not in pins | chain}
        chain.setdefault("events", False)
        if not isinstance(config, PanelConfig):
            return cls(load_panel(config, **settings), pins, chain)
        if settings:
            raise LedsinkError(f"a PanelConfig already has its settings: leave out {', '.join(settings)}")
        return cls(config, pins, chain)


class PanelWaits(ChainWaits, PanelAttachment):
    async def _expose(self, waiter: Waiter, duration: str) -> Picture:
        self.clear()
        await waiter.sleep(parse_time(duration))
        return self._average()

    async def _capture(self, waiter: Waiter, scans: int | None, timeout: str) -> Picture:
        if self.panel.scan == 1 or (scans is not None and scans < 1):
            raise LedsinkError("capture needs scanned rows and at least one scan: use expose() for a static panel")
        if scans is None:
            return await self._capture_a_frame(waiter, timeout)
        await self._next_scan(waiter, timeout)
        self.clear()
        for _ in range(scans):
            await self._next_scan(waiter, timeout)
        return self._average()

    async def _expect(
        self, waiter: Waiter, picture: "PictureSource", tolerance: float | None, timeout: str
    ) -> "PictureComparison":
        from ledsink.panel.comparison import load_expected

        expected = load_expected(picture, self.panel)
        if self.panel.scan > 1:
            await self._capture_a_frame(waiter, timeout)
        return self._compare(expected, tolerance)

    async def _capture_a_frame(self, waiter: Waiter, timeout: str) -> Picture:
        self.clear()
        picture = None
        passes = 0
        while picture is None:
            passes += 1
            try:
                await self._next_scan(waiter, timeout)
            except TimeoutError:
                # A design that stops after a few frames has still shown them.
                if passes < _FEWEST_PASSES:
                    raise
                picture = self._take_frame(passes, is_last_chance=True)
            else:
                picture = self._take_frame(passes)
        return picture

    async def _next_scan(self, waiter: Waiter, timeout: str) -> None:
        if self.panel.row_address is RowAddress.BINARY:
            await self._within(waiter, lambda: self._binary_return(waiter), "a return to row 0", timeout)
            return

        def scans() -> int:
            self._catch_up()
            return self._observer.scans

        before = scans()
        await self._wait(waiter, lambda: scans() > before, ("addr",), "a return to row 0", timeout)

    async def _binary_return(self, waiter: Waiter) -> None:
        """The pins show this themselves, which saves running the checker at every row."""
        has_left = bool(self._present_row(waiter))
        while True:
            await waiter.next_edge(("addr",))
            if has_left and self._present_row(waiter) != 0:
                continue
            await waiter.sleep(0)  # the lines may change one by one
            row = self._present_row(waiter)
            if has_left and row == 0:
                return
            has_left |= bool(row)

    def _present_row(self, waiter: Waiter) -> int | None:
        value, unknown = waiter.present("addr")
        lines = (1 << self.panel.address_lines) - 1
        return None if unknown & lines else value & lines

    def _outputs_of(self, leds: Iterable[tuple[int, int, str]]) -> OutputsByRowAndLane:
        outputs: OutputsByRowAndLane = defaultdict(list)
        width, height = self.panel.picture_size
        wiring = self._wiring
        for x, y, colour in leds:
            if not (0 <= x < width and 0 <= y < height and colour in list(_COLOURS)):
                raise LedsinkError(f"there is no LED {x, y, colour}: the panel is {width}x{height}, in r, g and b")
            lane = wiring.lane[y, x, _COLOURS.index(colour)]
            outputs[int(wiring.row[y, x]), int(lane)].append(int(wiring.output[y, x]))
        return outputs

    def _open_selected(self, dead: OutputsByRowAndLane) -> None:
        """An output serves one LED of each row, so it is open only while a dead one's row is selected."""
        self._catch_up()
        selected = self._observer.selected if self.panel.scan > 1 else 0
        rows = [] if selected is None else self._wiring.rows_selected(selected)
        for lane in range(self.panel.lanes):
            self.set_open_leds((output for row in rows for output in dead.get((row, lane), ())), lane)
