"""Drives SDO back into the design, as the last driver of each lane would."""

from typing import Literal, TypeAlias, get_args

import cocotb
from cocotb.task import Task

from cocotbext.ledsink import pins
from cocotbext.ledsink.bus import LedBus
from cocotbext.ledsink.follower import INPUTS, Follower, as_text
from cocotbext.ledsink.monitor import Instant, InstantMonitor
from cocotbext.ledsink.simtime import now_ps, timer
from ledsink.errors import LedsinkError, suggest
from ledsink.golden import Bits
from ledsink.golden.bits import either
from ledsink.parts import Part
from ledsink.units import format_time

SdoDelay: TypeAlias = Literal["min", "typ", "max", "window"]


class SdoDriver:
    """SDO changes a datasheet delay after its cause. With "window" it is X from the least delay to the greatest."""

    def __init__(self, bus: LedBus, part: Part, length: int, delay: SdoDelay) -> None:
        if delay not in get_args(SdoDelay):
            raise LedsinkError(f"drive_sdo cannot be {delay!r}; {suggest(str(delay), get_args(SdoDelay))} or False")
        self._wires = bus.wires["sdo"]
        self._earliest = part.sdo_delay("min" if delay == "window" else delay)
        self._latest = part.sdo_delay("max" if delay == "window" else delay)
        self._monitor = InstantMonitor(bus.path, {pin: bus.wires[pin] for pin in (*INPUTS, "sdo")}, self._step)
        self.follower = Follower(bus, self._monitor.layout, part, length)
        self._level: Bits | None = None
        self._seen: Bits | None = None
        self._written_at: int | None = None
        # What SDO may show: the last level that has fully arrived, and each that has begun to.
        self._possible: list[Bits] = []
        self._in_flight: list[Task[None]] = []

    def kill(self) -> None:
        """Stop driving."""
        self._monitor.kill()
        for task in self._in_flight:
            task.cancel()

    def _step(self, instant: Instant) -> None:
        self._refuse_a_second_driver(instant)
        self.follower.step(instant)
        level = self.follower.sdo(len(self._wires))
        if level != self._level:
            self._level = level
            self._in_flight = [task for task in self._in_flight if not task.done()]
            self._in_flight.append(cocotb.start_soon(self._propagate(level)))

    def _refuse_a_second_driver(self, instant: Instant) -> None:
        """A controller may call its data output sdo. Driving that, and watching its idle input, would check nothing."""
        before = self._seen
        self._seen = self._monitor.layout.bits(instant.row, "sdo")
        if self._seen != before and self.follower.has_clocked and instant.time_ps != self._written_at:
            raise LedsinkError(
                f"something else drives {self._wires[0].signal._path}, at {format_time(instant.time_ps)}: "
                "if it is a controller's data output, give it as sdi; if it is a driver's SDO, give drive_sdo=False"
            )

    async def _propagate(self, level: Bits) -> None:
        await timer(self._earliest)
        self._possible.append(level)
        if self._latest > self._earliest:
            self._show()
            await timer(self._latest - self._earliest)
        if self._possible[0] is not level:
            del self._possible[0]
        self._show()

    def _show(self) -> None:
        shown = self._possible[0]
        for level in self._possible[1:]:
            shown = either(shown, level)
        self._written_at = now_ps()
        pins.write(self._wires, as_text(shown, len(self._wires)))
