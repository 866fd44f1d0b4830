"""The cocotb test. Each unit of a package gets stimulus of its own, all at the same time."""

from collections.abc import Sequence
from random import Random
from typing import Any

import cocotb
from cocotb.handle import HierarchyObject
from cocotb.simtime import get_sim_time
from cocotb.triggers import gather

from cocotbext.ledsink import DriverScoreboard, HostDriver, LedBus
from ledsink.golden import Bits, Mode
from ledsink_bench.driver_bench.coverage import Coverage
from ledsink_bench.driver_bench.run import Settings
from ledsink_bench.driver_bench.stimulus import stimulus
from ledsink_bench.launcher import link
from ledsink_bench.script import Step, play
from ledsink_bench.state import register_ports, state_outputs


class _UnitBench:
    """The scoreboard compares the pins. This adds the outputs that show state, and the power-on values."""

    def __init__(self, dut: Any, suffix: str, settings: Settings) -> None:
        self._dut = dut
        self._suffix = suffix
        self._settings = settings
        part = settings.part
        length = settings.length
        pins: dict[str, Any] = {pin: pin + suffix for pin in ("clk", "le", "oe_n", "sdi", "sdo")}
        bus = LedBus(dut, addr=False, **pins)
        self._host = HostDriver(bus, part=part, length=length)
        self._chain = DriverScoreboard(bus, part=part, length=length, out_n=f"out_n{suffix}").chains[0]
        random = Random(f"{settings.seed}{suffix}")
        self._steps = stimulus(part, length, random, together=settings.together, rounds=settings.rounds)
        self._has_clocked = False
        self.coverage = Coverage(part)

    async def run(self) -> int:
        await play(self._host, self._steps, self._suffix, self._settled)
        return len(self._steps)

    def _settled(self, step: Step) -> None:
        if "open_led" in step.levels:
            self._chain.open_leds = Bits(step.levels["open_led"])
        self._has_clocked |= "clk" in step.levels
        self.coverage.sample(step, self._chain)
        self._compare_state()

    def _compare_state(self) -> None:
        chain = self._chain
        part = self._settings.part
        length = self._settings.length
        outputs = state_outputs(part)
        if "mode" in outputs:
            self._expect("mode", [chain.mode is not Mode.NORMAL] * length)
        if "precharge" in outputs:
            self._expect("precharge", [chain.precharge] * length)
        for port in register_ports(part):
            words = chain.config2 if port == "cfg2" else chain.config
            self._expect(port, words if self._has_clocked else [word or 0 for word in words])
        if not self._has_clocked:  # the model calls these unknown, and the RTL promises zeros
            self._expect("out_n", [(1 << part.channels) - 1] * length)
            self._expect("sdo", [0])

    def _expect(self, port: str, words: Sequence[int | None]) -> None:
        """`words` has an item for each chip, nearest first."""
        shown = str(self._dut[port + self._suffix].value)
        width = len(shown) // len(words)
        wanted = "".join("-" * width if word is None else f"{word:0{width}b}" for word in reversed(words))
        if not all(bit in "01" and expected in ("-", bit) for bit, expected in zip(shown, wanted, strict=True)):
            raise AssertionError(f"{port}{self._suffix} is {shown} at {get_sim_time('ns')} ns, and should be {wanted}")


@cocotb.test()
async def rtl_matches_golden_model(dut: HierarchyObject) -> None:
    settings: Settings = link.settings()
    units = [_UnitBench(dut, suffix, settings) for suffix in settings.suffixes]
    steps = await gather(*(unit.run() for unit in units))
    link.publish("steps", sum(steps))
    # A bin counts as often as the unit that hit it least.
    link.publish("coverage", {name: min(unit.coverage.hits[name] for unit in units) for name in units[0].coverage.hits})
