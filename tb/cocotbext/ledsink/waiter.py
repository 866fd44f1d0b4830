"""Letting time pass under cocotb."""

from collections.abc import Callable, Sequence

from cocotb.triggers import SimTimeoutError, with_timeout

from cocotbext.ledsink.monitor import PinMonitor
from cocotbext.ledsink.simtime import steps, timer
from ledsink.golden import Bits
from ledsink.observer.waits import Wait


class CocotbWaiter:
    """A `Waiter` for any task."""

    def __init__(self, monitor: PinMonitor) -> None:
        self._monitor = monitor

    async def sleep(self, picoseconds: int) -> None:
        await timer(picoseconds)

    async def next_edge(self, pins: Sequence[str]) -> None:
        await self._monitor.next_edge(pins)

    async def next_change(self, pins: Sequence[str]) -> None:
        await self._monitor.next_change(pins)

    async def within(self, wait: Wait, picoseconds: int, explain: Callable[[], str]) -> None:
        try:
            await with_timeout(wait(), steps(picoseconds), "step")
        except SimTimeoutError:
            raise SimTimeoutError(explain()) from None

    def present(self, pin: str) -> Bits:
        return self._monitor.present(pin)
