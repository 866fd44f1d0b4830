"""`HostBench`: the drivers, monitors and scoreboards on the harness, and the verbs that scenarios are told in."""

from collections import Counter
from collections.abc import Coroutine, Sequence
from random import Random
from typing import Any

import cocotb
from cocotb.task import Task
from cocotb.triggers import First

from cocotbext.ledsink import DriverScoreboard, LedChain
from cocotbext.ledsink.simtime import now_ps, timer
from ledsink.check import Report
from ledsink.golden import Bits, Mode
from ledsink.units import format_time
from ledsink_bench.host_bench.commands import Command, CommandMaker, Lanes, register_writes
from ledsink_bench.host_bench.effects import EventMonitor, FlashMonitor, joined
from ledsink_bench.host_bench.predictor import Predictor
from ledsink_bench.host_bench.recovery import Interruption
from ledsink_bench.host_bench.scoreboard import HostScoreboard
from ledsink_bench.host_bench.setup import HostSetup
from ledsink_bench.host_bench.streams import CommandDriver, ResponseMonitor, Stalls

# The rules between two pins, to which the skew allowance is added.
_SKEWED_RULES = ("tsu(D)", "th(D)", "tsu(L)", "th(L)", "tsu(OE)", "th(OE)", "tw(ED2)", "row-ghost", "stale-data")
# These judge how the commands share out the light. The bench's are no scan: they light any row, for any time.
_SCAN_RULES = ("missing-row", "uneven-rows", "grey-order")


class HostBench:
    """Every verb starts and ends at a falling edge of the system clock."""

    def __init__(self, dut: Any, setup: HostSetup, random: Random) -> None:
        self.dut = dut
        self.setup = setup
        self.random = random
        self.maker = CommandMaker(setup, random)
        self.stalls = Stalls(setup, random)
        self.driver = CommandDriver(dut, setup, self.stalls, random)
        self.predictor = Predictor(setup, self.maker.ops)
        self.tally: Counter[str] = Counter()

        part = setup.part
        length = setup.chain
        self._flashes = FlashMonitor()
        self.chain = LedChain(
            dut,
            "led",
            part=part,
            length=length,
            rext=setup.rext,
            drive_sdo=False,
            fail="never",
            severities=dict.fromkeys(_SCAN_RULES, "waived"),
            watchers=[self._flashes],
        )
        self._driver_rtl = DriverScoreboard(dut, "led", part=part, length=length)
        self._events = EventMonitor(self.chain.bus.lanes, part.channels)
        self.scoreboard = HostScoreboard(dut)
        self.scoreboard.watch("response", ResponseMonitor(dut, setup, self.stalls), self.predictor.responses)
        self.scoreboard.watch("flash", self._flashes, self.predictor.flashes)
        self.scoreboard.watch("event", self._events, self.predictor.events)

        timing = setup.timing
        slowest_beat = 4 * timing.clk_period + 2 * timing.min_pulse + timing.sdo
        # Far beyond any command, with every beat stalled, behind the longest pulse.
        self._patience = 2 * self.maker.longest_pulse + timing.detect + 10 * (setup.stages + 20) * slowest_beat

    async def power_on(self) -> None:
        """Wait for the start-up, with no reset. Nothing may light."""
        self.scoreboard.set_aside = {"event": []}
        await self.wait(1)
        self.set_open_leds(self.predictor.zeros)
        await self.rest()
        self.scoreboard.set_aside = {}
        if self.setup.part.features.needs_configuration:
            await self.send(*map(self.maker.make, register_writes(self.setup.part)))
            await self.rest()

    async def send(self, *commands: Command) -> None:
        """Send commands back to back. It returns when the last beat is taken."""
        for command in commands:
            self.predictor.apply(command)
            self.tally[command.op.name] += 1
            await self._in_time(self.driver.send(command), f"take {command.op.name}")

    async def rest(self) -> None:
        """Wait until the host is idle. By then all that was asked for must have happened, and nothing else."""
        await self._wait_for_idle()
        self.scoreboard.check_nothing_is_due()
        lanes = [self.chain.lane(lane) for lane in range(self.setup.lanes)]
        when = f"when the host is idle at {format_time(now_ps())}"
        assert lanes[0].mode is Mode.NORMAL, f"the drivers are in {lanes[0].mode} mode {when}"
        assert not self._flashes.is_lit, f"LEDs are on {when}"
        if not self.setup.part.features.counts_clocks:
            assert not self.dut.shifted_inside_le.value, f"the host has shifted through an open latch {when}"
        latch = tuple(lane.latch for lane in lanes)
        assert latch == tuple(map(Bits, self.predictor.latch)), f"the latch is {latch} {when}"
        for held, due in zip(self._registers(), self.predictor.registers, strict=True):
            assert due is None or held == due, f"the gain or configuration is {held} {when}"

    async def interrupt(self, commands: Sequence[Command], after: int) -> None:
        """Send `commands`, reset the host `after` cycles, and check its recovery."""
        sent = [command.data for command in commands if command.data]
        latches = [self.predictor.latch, self.predictor.ones, *sent]
        registers = list(self.predictor.registers)
        sending = cocotb.start_soon(self.send(*commands))
        await self.wait(after)
        reset_at = await self.reset(sending)
        await self.check_recovery(Interruption(reset_at, latches, registers, commands))

    async def reset(self, sending: Task[None] | None = None) -> int:
        """Reset the host, mostly for one cycle, and return when that began. `check_recovery` must follow."""
        self._catch_up(is_idle=False)
        self.scoreboard.set_aside = self.scoreboard.set_aside or {"response": [], "flash": [], "event": []}
        self.tally["reset"] += 1
        reset_at = now_ps()
        self.dut.rst.value = 1
        await self.wait(1)
        if sending:  # a source that shares the reset has still offered its beat in that cycle
            sending.cancel()
        self.driver.withdraw()
        await self.wait(self.random.choice((0, 0, 0, 1, 3 * self.setup.timing.clk_period)))
        self.dut.rst.value = 0
        return reset_at

    async def check_recovery(self, reset: Interruption) -> None:
        """Wait for the start-up, judge what happened meanwhile, and predict from there."""
        part = self.setup.part
        await self._wait_for_idle()
        aside = self.scoreboard.set_aside
        self.scoreboard.set_aside = {}
        flashes = [flash for flash in aside["flash"] if flash.end > reset.time]
        reset.check_flashes(part, flashes, self.predictor.longest_forced_flash)
        self.tally["flash after reset"] += len(flashes)
        assert len(aside["response"]) <= 1, f"responses go on after {reset}"  # one may be taken as it begins
        if part.features.registers:
            reset.check_registers(part, self._registers())
            self.predictor.registers = self._registers()
        self.predictor.reset()
        await self.rest()

    async def wait(self, cycles: int) -> None:
        if cycles:
            await timer(cycles * self.setup.period)

    def set_open_leds(self, faults: Lanes) -> None:
        stages = self.setup.stages
        self.predictor.open_leds = faults
        self.dut.open_leds.value = sum(bits << lane * stages for lane, bits in enumerate(faults))
        for lane, bits in enumerate(faults):
            self.chain.lane(lane).open_leds = self._driver_rtl.chains[lane].open_leds = Bits(bits)

    def check_skew_allowance(self) -> None:
        for rule, margin in self.chain.margins.items():
            if rule in _SKEWED_RULES and margin.worst_ps is not None and margin.limit_ps is not None:
                spare = margin.worst_ps - margin.limit_ps
                assert spare >= self.setup.skew, f"{rule} leaves only {format_time(spare)} for skew"

    def check_data_changes_as_clock_falls(self) -> None:
        timing = self.setup.timing
        for rule, cycles in (("tsu(D)", timing.clk_low), ("th(D)", timing.clk_high)):
            worst = self.chain.margins[rule].worst_ps or 0
            assert worst == cycles * self.setup.period, f"SDI does not change as CLK falls: {rule} is {worst} ps"

    async def finish(self) -> Report:
        """The checker's report, in which even a warning is a failure."""
        assert not self.dut.response_withdrawn.value, "a response changed before it was taken"
        assert not self.dut.pin_unregistered.value, "a pin changed between two rising edges of the system clock"
        self.tally.update({f"compared {kind}": count for kind, count in self.scoreboard.compared.items()})
        return _without_findings(await self.chain.finish())

    async def _wait_for_idle(self) -> None:
        async def strobe() -> None:
            await timer(self.setup.period // 2)  # past this cycle's
            await self.dut.at_rest.rising_edge

        await self._in_time(strobe(), "become idle")
        self._catch_up(is_idle=True)

    async def _in_time(self, work: Coroutine[Any, Any, None], what: str) -> None:
        task = cocotb.start_soon(work)
        try:
            await First(task.complete, timer(self._patience * self.setup.period))
            assert task.done(), f"the host does not {what}, by {format_time(now_ps())}"
        finally:
            task.cancel()

    def _catch_up(self, *, is_idle: bool) -> None:
        report = self.chain.report()
        if is_idle:  # in the middle of a mode switch, findings are provisional
            _without_findings(report)
        self._events.catch_up(report.events or [])

    def _registers(self) -> list[Lanes | None]:
        """What the golden models hold, in the form of `Predictor.registers`."""
        lanes = [self.chain.lane(lane) for lane in range(self.setup.lanes)]
        registers: list[Lanes | None] = []
        for index in range(len(self.predictor.registers)):
            held = [joined(lane.config2 if index else lane.config, self.setup.part.channels) for lane in lanes]
            known = tuple(bits for bits in held if bits is not None)
            registers.append(known if len(known) == len(lanes) else None)
        return registers


def _without_findings(report: Report) -> Report:
    findings = [*report.errors, *report.warnings]
    assert not findings, "\n".join(map(str, findings))
    return report
