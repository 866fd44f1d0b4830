"""`LedChain`: drivers on a design's pins, with every rule checked."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal

import cocotb
from cocotb.handle import HierarchyObject

from cocotbext.ledsink.bus import LedBus, Pin, as_bus
from cocotbext.ledsink.ending import at_end_of_test
from cocotbext.ledsink.monitor import LONG_BATCH, SHORT_BATCH, PinMonitor
from cocotbext.ledsink.readback import SdoDelay, SdoDriver
from cocotbext.ledsink.simtime import now_ps, settle, timer
from cocotbext.ledsink.waiter import CocotbWaiter
from ledsink.check import Report
from ledsink.check.replay import Watcher
from ledsink.check.setting import Setting
from ledsink.golden import Mode
from ledsink.observer import PanelObserver
from ledsink.observer.attachment import Fail, Words
from ledsink.observer.attachment import RuleError as RuleError
from ledsink.observer.waits import DEFAULT_TIMEOUT, ChainWaits
from ledsink.parts import Part, load_part
from ledsink.units import parse_resistance


def simulator_shows_unknown() -> bool:
    """Whether the running simulator has X and Z."""
    return "verilator" not in cocotb.SIM_NAME.casefold()


def _log_level(report: Report) -> int:
    if report.failures:
        return logging.ERROR
    return logging.WARNING if report.warnings else logging.INFO


class LedChain(ChainWaits):
    """Watches the pins from now to the end of the test, which fails if any finding is an error.

    What it offers is the state after the last instant that has settled, so the present instant counts only after
    `ReadOnly`. Each wait returns one simulator step after its event, and may time out with `SimTimeoutError`.

    Parameters:
        design, prefix, pins: as for `LedBus`; or `design` is a `LedBus`.
        length: drivers on each lane; for MBI5368, units.
        severities: "error", "warning" or "waived" for any rule.
        strict: warnings fail the test too.
        drive_sdo: the delay with which SDO is driven. With False, the design's own SDO is compared instead.
        fail: at the "end" of the test, with the whole report; "early", within a few thousand edges; or "never".
        mid_stream: the design is already running, so its first latch may be a partial one.
        events: keep every latch, configuration write and mode switch. `wait_latch` and `wait_config` need them.
        watchers: passed to the `Checker`.
    """

    def __init__(
        self,
        design: HierarchyObject | LedBus,
        prefix: str | None = None,
        *,
        part: Part | str | PathLike[str],
        vdd: float | str | None = None,
        length: int = 1,
        rext: float | str | None = None,
        severities: Mapping[str, str] | None = None,
        strict: bool = False,
        drive_sdo: SdoDelay | Literal[False] = "max",
        fail: Fail = "end",
        mid_stream: bool = False,
        events: bool = True,
        watchers: Sequence[Watcher] = (),
        **pins: Pin,
    ) -> None:
        bus = as_bus(design, prefix, pins)
        self.bus = bus
        self.log = logging.getLogger(f"cocotb.{bus.path}")
        has_oe = bool(bus.wires["oe_n"])
        every_sdo_lane = (1 << len(bus.wires["sdo"])) - 1
        observer = self._observe(
            load_part(part, vdd),
            length,
            None if rext is None else parse_resistance(rext),
            has_oe=has_oe,
            address_lines=len(bus.wires["addr"]),
            sdo_lanes=0 if drive_sdo else every_sdo_lane,  # what we drive, we do not compare
            mid_stream=mid_stream,
            severities=severities,
            strict=strict,
            events=events,
            watchers=watchers,
            setting=Setting(
                shows_unknown=simulator_shows_unknown(), oe_is_missing=not (has_oe or bus.oe_declared_absent)
            ),
        )
        super().__init__(observer, bus.lanes, fail)
        self._sdo = SdoDriver(bus, self.part, length, drive_sdo) if drive_sdo and bus.wires["sdo"] else None
        self._monitor = PinMonitor(bus, self._check, batch=SHORT_BATCH if fail == "early" else LONG_BATCH)
        self._waiter = CocotbWaiter(self._monitor)
        at_end_of_test(self._conclude)
        self.log.info("%d x %s at %g V on %s", length, self.part.name, self.part.vdd, bus)

    def _observe(self, part: Part, length: int, rext: float | None, **options: Any) -> PanelObserver:
        return PanelObserver(part, length, self.bus.lanes, rext=rext, **options)

    def set_open_leds(self, outputs: Iterable[int], lane: int | str = 0) -> None:
        """From now on, exactly these outputs of a lane have an open LED. Output 0 is the nearest driver's OUT0."""
        super().set_open_leds(outputs, lane)
        if self._sdo:
            number = self._lane_number(lane)
            self._sdo.follower.chains[number].open_leds = self._observer.chains[number].open_leds

    async def wait_latch(self, lane: int | str = 0, *, timeout: str = DEFAULT_TIMEOUT) -> Words:
        """Wait until LE ends a latch, and return the lane's words."""
        return await self._next_words(self._waiter, "latch", lane, timeout)

    async def wait_config(self, lane: int | str = 0, *, timeout: str = DEFAULT_TIMEOUT) -> Words:
        """Wait until LE ends a write of the configuration or gain, and return the lane's words."""
        return await self._next_words(self._waiter, "config", lane, timeout)

    async def wait_mode(self, mode: Mode | str, *, timeout: str = DEFAULT_TIMEOUT) -> None:
        """Wait until the drivers are in a mode, which they may be already."""
        await self._wait_mode(self._waiter, mode, timeout)

    async def wait_until(self, condition: Callable[[], object], *, timeout: str = DEFAULT_TIMEOUT) -> None:
        """Wait until `condition()` is true. It is tried now, and after each edge of CLK, LE and OE."""
        await self._wait_until(self._waiter, condition, timeout)

    async def finish(self) -> Report:
        """Stop watching before the test ends. Returns the report, or raises `RuleError` unless `fail` is "never"."""
        await settle()
        try:
            self._conclude()
        finally:
            await timer(0)  # leave the read-only phase, so that the caller may write
        return self.report()

    def _conclude(self) -> None:
        if self._is_finished:
            return
        self._is_finished = True
        self._monitor.flush(final=True)
        self._monitor.kill()
        if self._sdo:
            self._sdo.kill()
        report = self._end_the_run()
        self.log.log(_log_level(report), "ledsink report\n%s", report.to_text())
        self._raise_if_failed(report)

    def _catch_up(self) -> None:
        if not self._is_finished:
            self._monitor.flush()

    def _now_ps(self) -> int:
        return now_ps()
