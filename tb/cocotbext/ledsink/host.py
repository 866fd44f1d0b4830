"""`HostDriver`: plays the controller, to test a design of a driver."""

from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from dataclasses import asdict
from os import PathLike
from typing import Any

from cocotb.handle import HierarchyObject
from cocotb.triggers import Lock
from cocotb_bus.drivers import Driver

from cocotbext.ledsink import pins as wiring
from cocotbext.ledsink.bus import LedBus, Pin, as_bus
from cocotbext.ledsink.follower import as_text
from cocotbext.ledsink.levels import Layout
from cocotbext.ledsink.simtime import is_settled, now_ps, step_ps, timer
from cocotbext.ledsink.timing import Timing, round_up
from cocotbext.ledsink.waveform import Cycle, Waveform
from cocotbext.ledsink.words import Data, lane_registers
from ledsink.errors import LedsinkError, suggest
from ledsink.golden import Bits, Mode
from ledsink.parts import Part, load_part
from ledsink.units import format_time, parse_time

# OE falls, detection takes two clocks to start, and the third loads the status.
_CLOCKS_BEFORE_STATUS = 2


class HostDriver(Driver):
    """Drives CLK, SDI, LE and OE, starting with all of them idle. It obeys `timing`, even where that breaks a rule.

    Data is one word for every driver, a list with the nearest driver's first, or such a list for each lane.
    `append(data)` queues a `write`, as with any cocotb-bus driver.

    Parameters:
        design, prefix, pins: as for `LedBus`; or `design` is a `LedBus`.
        length: drivers on each lane; for MBI5368, units.
        timing: `Timing.relaxed` by default. The member may be replaced between verbs.
    """

    def __init__(
        self,
        design: HierarchyObject | LedBus,
        prefix: str | None = None,
        *,
        part: Part | str | PathLike[str],
        vdd: float | str | None = None,
        length: int = 1,
        timing: Timing | None = None,
        **pins: Pin,
    ) -> None:
        if length < 1:
            raise LedsinkError(f"length must be 1 or more, not {length}")
        self.bus = as_bus(design, prefix, pins)
        self.part = load_part(part, vdd)
        self.length = length
        self.timing = timing or Timing.relaxed(self.part).rounded_up(_whole_step())
        self._stages = length * self.part.channels
        sdo_period = round_up(self.part.cascade_period, _whole_step())
        self._wave = Waveform(self.timing, len(self.bus.lanes), sdo_period)
        self._sdo = Layout({"sdo": self.bus.wires["sdo"]})
        self._readings: list[Bits] = []
        self._lock = Lock()
        self._idle_until = now_ps() + self.timing.clk_low  # a first value is no edge, so show it for a while
        super().__init__()
        for pin, level in self._wave.levels.items():
            self._drive(pin, level)

    async def shift(self, data: Data, *, le_clocks: int = 0) -> None:
        """Fill the shift registers, with LE high for the last `le_clocks` clocks."""
        async with self._verb() as wave:
            self._shift(wave, data, le_clocks)
            wave.release("le")

    async def latch(self) -> None:
        """Pulse LE, with no clock. That latches every built-in part; `write` sends the count that a datasheet gives."""
        async with self._verb() as wave:
            wave.latch()

    async def write(self, data: Data) -> None:
        """Shift and latch."""
        await self._load(data, "latch")

    async def pulse(self, width: str | None = None) -> None:
        """Enable the outputs for a time: `timing.oe_width` by default."""
        async with self._verb() as wave:
            wave.pulse(self.timing.oe_width if width is None else _exact("the pulse", parse_time(width)))

    async def clock(self, cycles: Iterable[Cycle]) -> None:
        """Any sequence of clocks. LE and OE then stay as the last cycle had them."""
        async with self._verb() as wave:
            wave.clock(cycles)

    async def set(self, **levels: int) -> None:
        """Change any of clk, le, oe_n, sdi and addr now, whatever the timing says, and then rest."""
        for pin, level in levels.items():
            width = len(self.bus.wires.get(pin, ()))
            if pin == "sdo" or not width or not 0 <= level < 1 << width:
                raise LedsinkError(f"cannot set {pin} to {level}: the bus has {self.bus}")
        async with self._verb() as wave:
            for pin, level in levels.items():
                wave.put(max(now_ps(), self._idle_until), pin, level)

    async def switch_mode(self, mode: Mode | str) -> None:
        """Send the five-clock sequence for "normal", or for the part's special mode."""
        special = self.part.features.special_mode
        modes = [Mode.NORMAL, special] if special else []
        if mode not in modes:
            cure = suggest(str(mode), modes) if modes else "it has no mode switch"
            raise LedsinkError(f"{self.part.name} cannot switch to {mode!r}; {cure}")
        # OE is low at the second clock, and LE at the fourth chooses the mode.
        oe_levels = (1, 0, 1, 1, 1)
        le_levels = (0, 0, 0, int(mode != Mode.NORMAL), 0)
        await self.clock(Cycle(le=le, oe_n=oe_n) for oe_n, le in zip(oe_levels, le_levels, strict=True))

    async def write_config(self, data: Data, register: int = 1) -> None:
        """Write a configuration register."""
        commands = {each.number: each.write_command for each in self.part.features.registers}
        self._need(bool(commands), "configuration to write", "MBI5124")
        if register not in commands:
            raise LedsinkError(f"{self.part.name} has no register {register!r}: use {' or '.join(map(str, commands))}")
        await self._load(data, commands[register])

    async def read_config(self, lane: int = 0) -> list[int | None]:
        """Read each driver's register 1 through SDO, nearest first."""
        self._need(self.part.features.reads_back, "configuration to read", "MBI5124")
        count = self.part.clocks_in_le("read")
        async with self._verb() as wave:
            self._need_sdo(lane)
            wave.clock([Cycle(le=1)] * count)
            wave.end_command(count)
            wave.clock([Cycle(read=True)] * self._stages)
        return self._read_back(lane).words(self.part.channels, self.length)

    async def set_gain(self, data: Data) -> None:
        """Write the gain codes, and return to normal mode."""
        features = self.part.features
        self._need(features.adjusts_gain, "gain to set", "MBI5368")
        await self.switch_mode(str(features.special_mode))
        await self.write(data)
        await self.switch_mode(Mode.NORMAL)

    async def scan_open_leds(self, lane: int = 0) -> list[int]:
        """The outputs that do not report a conducting LED. Leaves normal mode, with all ones latched."""
        features = self.part.features
        self._need_sdo(lane)
        self._need(features.detects_open_leds, "open-LED detection", "MBI5169")
        all_on = (1 << self.part.channels) - 1
        if features.adjusts_gain:
            # In the special mode, LE would write the gain instead.
            await self.write(all_on)
            await self.switch_mode(str(features.special_mode))
        else:
            await self.switch_mode(str(features.special_mode))
            await self.write(all_on)
        async with self._verb() as wave:
            wave.clock([Cycle(oe_n=0)] * _CLOCKS_BEFORE_STATUS)
            wave.clock([Cycle(after=("oe_n", self.timing.detect))])
            wave.clock([Cycle(oe_n=1, read=True)] * self._stages)
        status = self._read_back(lane)
        await self.switch_mode(Mode.NORMAL)
        return [output for output in range(self._stages) if status.bit(output) != 1]

    async def _driver_send(self, transaction: Data, sync: bool = True, **kwargs: Any) -> None:
        await self.write(transaction)

    @asynccontextmanager
    async def _verb(self) -> AsyncIterator[Waveform]:
        """Let the block place its edges, then play them."""
        async with self._lock:
            for name, interval in asdict(self.timing).items():
                _exact(name, interval or 0)
            if is_settled():
                await timer(self.timing.rest)
            self._wave.timing = self.timing
            self._readings = []
            self._wave.begin(max(now_ps(), self._idle_until))
            yield self._wave
            for time, pin, level in self._wave.take():
                if time > now_ps():
                    await timer(time - now_ps())
                if pin == "sdo":
                    self._readings.append(self._sdo.bits("".join(map(wiring.read, self._sdo.signals)), pin))
                else:
                    self._drive(pin, level)
            await timer(self.timing.rest)

    def _drive(self, pin: str, level: int) -> None:
        wires = self.bus.wires[pin]
        wiring.write(wires, as_text(Bits(level), len(wires)))

    async def _load(self, data: Data, command: str) -> None:
        count = self.part.clocks_in_le(command)
        async with self._verb() as wave:
            self._shift(wave, data, count)
            wave.end_command(count)

    def _shift(self, wave: Waveform, data: Data, le_clocks: int) -> None:
        registers = lane_registers(data, len(self.bus.lanes), self.length, self.part.channels)
        for stage in reversed(range(self._stages)):
            sdi = sum(((register >> stage) & 1) << lane for lane, register in enumerate(registers))
            wave.clock([Cycle(sdi, le=int(stage < le_clocks))])

    def _need(self, has_feature: bool, feature: str, example: str) -> None:
        if not has_feature:
            raise LedsinkError(f"{self.part.name} has no {feature}; that is for parts such as {example}")

    def _need_sdo(self, lane: int) -> None:
        if lane not in range(len(self.bus.wires["sdo"])):
            raise LedsinkError(f"lane {lane} has no SDO to read: give sdo=dut.NAME")

    def _read_back(self, lane: int) -> Bits:
        """The first bit read is the farthest stage."""
        stages = list(enumerate(reversed(self._readings)))
        return Bits(
            sum(((bits.value >> lane) & 1) << stage for stage, bits in stages),
            sum(((bits.unknown >> lane) & 1) << stage for stage, bits in stages),
        )


def _whole_step() -> int:
    return max(1, int(step_ps()))


def _exact(name: str, interval: int) -> int:
    """Rounding would move a time that was put just short of a limit back onto it."""
    if interval % _whole_step():
        raise LedsinkError(
            f"{name} is {format_time(interval)}, and the simulator's step is {format_time(_whole_step())}: "
            "use whole steps, or a finer time precision"
        )
    return interval
