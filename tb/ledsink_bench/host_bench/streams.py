"""A driver for the host's command stream and a monitor for its responses. Both act on falling clock edges."""

from collections.abc import Callable
from random import Random
from typing import Any, NamedTuple

import cocotb
from cocotb_bus.drivers import BusDriver
from cocotb_bus.monitors import BusMonitor

from cocotbext.ledsink.simtime import now_ps, timer
from ledsink_bench.host_bench.commands import Command, Op, beats
from ledsink_bench.host_bench.setup import HostSetup


class Stalls:
    """How long a stream rests before a beat.

    Members:
        chance: of any rest at all.
        after_first_beat: cycles that each command rests there, whatever the chance.
    """

    def __init__(self, setup: HostSetup, random: Random) -> None:
        self._random = random
        # Within a clock, over a few clocks, and for longer than a short pulse.
        self._scales = (1, setup.timing.clk_period, 3 * setup.timing.clk_period, 2 * setup.timing.min_pulse)
        self.chance = 0.0
        self.after_first_beat = 0

    def cycles(self) -> int:
        if self._random.random() >= self.chance:
            return 0
        return self._random.randint(1, self._random.choice(self._scales))


class CommandDriver(BusDriver):
    """Sends a `Command`. Every field that the host should ignore holds noise.

    Members:
        taken_at: when each beat of the latest command was taken.
    """

    _signals = ("valid", "op", "data", "cycles", "taken")

    def __init__(self, dut: Any, setup: HostSetup, stalls: Stalls, random: Random) -> None:
        super().__init__(dut, "command", dut.clk, case_insensitive=False)
        self._setup = setup
        self._stalls = stalls
        self._random = random
        self.taken_at: list[int] = []

    def withdraw(self) -> None:
        """Offer nothing."""
        self._drive(valid=0)

    async def _driver_send(self, transaction: Command, sync: bool = True) -> None:
        self.taken_at = []
        payloads = (
            [{"data": bits} for bits in beats(transaction.data, self._setup.stages)] if transaction.data else [{}]
        )
        payloads[0]["op"] = int(transaction.op)
        if transaction.op is Op.PULSE:
            payloads[0]["cycles"] = transaction.cycles
        for index, payload in enumerate(payloads):
            cycles = self._stalls.cycles()
            if index == 1:
                cycles += self._stalls.after_first_beat
            if cycles:
                self.withdraw()
                await timer(cycles * self._setup.period)
            self._drive(valid=1, **payload)
            await timer(self._setup.period // 2)  # past the strobe of an earlier beat
            await self.bus.taken.rising_edge
            self.taken_at.append(now_ps())
        self.withdraw()

    def _drive(self, valid: int, **fields: int) -> None:
        self.bus.valid.value = valid
        for name in ("op", "data", "cycles"):
            signal = getattr(self.bus, name)
            signal.value = fields[name] if name in fields else self._random.getrandbits(len(signal))


class Response(NamedTuple):
    data: int
    last: bool


class ResponseMonitor(BusMonitor):
    """Takes each `Response`, and stalls the stream."""

    _signals = ("valid", "data", "last")

    def __init__(self, dut: Any, setup: HostSetup, stalls: Stalls, callback: Callable[[Response], None] | None = None):
        super().__init__(dut, "received", dut.clk, callback=callback, case_insensitive=False)
        self._period = setup.period
        self._stalls = stalls

    async def _monitor_recv(self) -> None:
        self.entity.response_ready.value = 1
        while True:
            await self.bus.valid.rising_edge
            self._recv(Response(int(self.bus.data.value), bool(self.bus.last.value)))
            if cycles := self._stalls.cycles():
                self.entity.response_ready.value = 0
                cocotb.start_soon(self._resume(cycles))

    async def _resume(self, cycles: int) -> None:
        # Counted from the next offer, so that every stall holds a beat back.
        await timer(self._period)
        if not self.entity.response_valid.value:
            await self.entity.response_valid.rising_edge
            await self.clock.falling_edge
        await timer(cycles * self._period)
        self.entity.response_ready.value = 1
