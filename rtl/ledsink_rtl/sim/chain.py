"""`LedChain`: drivers on the pins of a design in Amaranth's simulator, with every rule checked."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from types import TracebackType
from typing import Any, Literal, Self, get_args

from amaranth.sim import Simulator, SimulatorContext

from ledsink.check.setting import Setting
from ledsink.errors import LedsinkError, suggest
from ledsink.golden import Mode
from ledsink.observer import PanelObserver
from ledsink.observer.attachment import Fail, Words
from ledsink.observer.waits import DEFAULT_TIMEOUT, ChainWaits
from ledsink.parts import Part, load_part
from ledsink.parts.part import Corner
from ledsink.units import parse_resistance
from ledsink_rtl.sim.pins import Pin, Pins
from ledsink_rtl.sim.readback import SdoDriver
from ledsink_rtl.sim.recorder import Recorder
from ledsink_rtl.sim.waiter import AmaranthWaiter

_BATCH_ROWS = 4096


class LedChain(ChainWaits):
    """Watches the pins during a `with` block, at whose end it prints its report and raises `RuleError` on an error.

    It has the members of `cocotbext.ledsink.LedChain`. Waits take a testbench's context first, return a picosecond
    after their event, and may raise `TimeoutError`.

    Parameters:
        simulator: one that has not run yet.
        design: what has the pins: a component, an interface, any object with signals, or a dictionary of them.
        prefix: what the pins' names start with.
        pins: `clk`, `le`, `oe_n`, `sdi`, `sdo` or `addr`, as an expression, a name or a list of those; or False.
        others: as under cocotb.
    """

    def __init__(
        self,
        simulator: Simulator,
        design: object,
        prefix: str | None = None,
        *,
        part: Part | str | PathLike[str],
        vdd: float | str | None = None,
        length: int = 1,
        rext: float | str | None = None,
        severities: Mapping[str, str] | None = None,
        strict: bool = False,
        drive_sdo: Corner | Literal[False] = "max",
        fail: Fail = "end",
        mid_stream: bool = False,
        events: bool = True,
        **pins: Pin,
    ) -> None:
        if not isinstance(simulator, Simulator):
            raise LedsinkError(f"give the Simulator first and then the design, as in {type(self).__name__}(sim, dut)")
        if drive_sdo is not False and drive_sdo not in get_args(Corner):
            raise LedsinkError(
                f"drive_sdo cannot be {drive_sdo!r}; {suggest(str(drive_sdo), get_args(Corner))} or False"
            )
        self._pins = design if isinstance(design, Pins) else Pins(design, prefix, pins)
        wires = self._pins.wires
        every_sdo_lane = (1 << len(wires["sdo"])) - 1
        observer = self._observe(
            load_part(part, vdd),
            length,
            None if rext is None else parse_resistance(rext),
            has_oe=bool(wires["oe_n"]),
            address_lines=len(wires["addr"]),
            sdo_lanes=0 if drive_sdo else every_sdo_lane,  # what we drive, we do not compare
            mid_stream=mid_stream,
            severities=severities,
            strict=strict,
            events=events,
            setting=Setting(shows_unknown=False),
        )
        super().__init__(observer, self._pins.lanes, fail)
        self._is_entered = False
        try:
            simulator.add_process(self._refuse_to_run_unjudged)
        except RuntimeError:
            raise LedsinkError("the simulator is already running: attach before its first run") from None
        self._recorder = Recorder(simulator, self._pins, self._check, _BATCH_ROWS)
        self._sdo = None
        if drive_sdo and wires["sdo"]:
            delay = self.part.sdo_delay(drive_sdo)
            self._sdo = SdoDriver(simulator, self._pins, self._recorder.timeline, self.part, length, delay)

    def __enter__(self) -> Self:
        self._is_entered = True
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        self._is_finished = True
        self._recorder.stop()
        if self._sdo:
            self._sdo.stop()
        if not self._recorder.has_started:
            if error is None:
                raise LedsinkError("nothing was simulated: call sim.run() or sim.run_until() inside the `with` block")
            return
        report = self._end_the_run()
        print(f"ledsink: {self.part.name} on {self._pins}", *self._pins.notes, report.to_text(), sep="\n")
        if error is None:
            self._raise_if_failed(report)

    def set_open_leds(self, outputs: Iterable[int], lane: int | str = 0) -> None:
        """From now on, exactly these outputs of a lane have an open LED. Output 0 is the nearest driver's OUT0."""
        super().set_open_leds(outputs, lane)
        if self._sdo:
            number = self._lane_number(lane)
            self._sdo.chains[number].open_leds = self._observer.chains[number].open_leds

    async def wait_latch(self, ctx: SimulatorContext, lane: int | str = 0, *, timeout: str = DEFAULT_TIMEOUT) -> Words:
        """Wait until LE ends a latch, and return the lane's words."""
        return await self._next_words(self._waiter(ctx), "latch", lane, timeout)

    async def wait_config(self, ctx: SimulatorContext, lane: int | str = 0, *, timeout: str = DEFAULT_TIMEOUT) -> Words:
        """Wait until LE ends a write of the configuration or gain, and return the lane's words."""
        return await self._next_words(self._waiter(ctx), "config", lane, timeout)

    async def wait_mode(self, ctx: SimulatorContext, mode: Mode | str, *, timeout: str = DEFAULT_TIMEOUT) -> None:
        """Wait until the drivers are in a mode, which they may be already."""
        await self._wait_mode(self._waiter(ctx), mode, timeout)

    async def wait_until(
        self, ctx: SimulatorContext, condition: Callable[[], object], *, timeout: str = DEFAULT_TIMEOUT
    ) -> None:
        """Wait until `condition()` is true. It is tried now, and after each edge of CLK, LE and OE."""
        await self._wait_until(self._waiter(ctx), condition, timeout)

    def _observe(self, part: Part, length: int, rext: float | None, **options: Any) -> PanelObserver:
        return PanelObserver(part, length, self._pins.lanes, rext=rext, **options)

    def _waiter(self, context: SimulatorContext) -> AmaranthWaiter:
        return AmaranthWaiter(context, self._pins, self._recorder)

    def _catch_up(self) -> None:
        if not self._is_finished:
            self._recorder.flush()

    def _now_ps(self) -> int:
        # A panel asks while it is being made.
        return self._recorder.timeline.now_ps() if hasattr(self, "_recorder") else 0

    async def _refuse_to_run_unjudged(self, context: SimulatorContext) -> None:
        """Amaranth does not tell when a run has ended, so without the block a broken rule would pass unseen."""
        if not self._is_entered:
            name = type(self).__name__
            raise LedsinkError(f"{name} gives its verdict at the end of a block: run inside `with {name}(...):`")
