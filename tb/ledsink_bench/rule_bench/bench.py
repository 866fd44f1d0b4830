"""The cocotb test: plays each case on bare pins, with a fresh `LedChain` attached."""

import logging
from typing import Any

import cocotb
from cocotb.handle import HierarchyObject
from cocotb.triggers import Timer

from cocotbext.ledsink import HostDriver, LedBus, LedChain
from ledsink.check import RULES, Report
from ledsink.parts import Part
from ledsink_bench.launcher import link
from ledsink_bench.rule_bench.case import Case
from ledsink_bench.rule_bench.protocol_cases import protocol_cases
from ledsink_bench.rule_bench.run_cases import run_cases
from ledsink_bench.rule_bench.timing_cases import timing_cases
from ledsink_bench.script import play

_log = logging.getLogger("cocotb.rules")


async def _check(dut: Any, part: Part, case: Case) -> Report:
    # Without a row address the run is a chain, which need not scan.
    needs = RULES[case.rule].needs
    bus = LedBus(dut, sdo=None if "sdo" in needs else False, addr=None if "addr" in needs else False)
    host = HostDriver(bus, part=part)
    dut.addr.value = 0
    dut.sdo.value = 0
    await Timer(1, "us")
    options: dict[str, Any] = dict(case.options)
    chain = LedChain(bus, part=part, fail="never", drive_sdo=False, **options)
    chain.log.setLevel(logging.CRITICAL)
    await play(host, case.steps)
    await Timer(1, "us")
    return await chain.finish()


@cocotb.test()
async def rules_fire_only_when_broken(dut: HierarchyObject) -> None:
    four_state = "verilator" not in cocotb.SIM_NAME.lower()
    coverage: dict[str, int] = {}
    wrong = []
    for part, limits in link.settings():
        for case in (*timing_cases(part, limits), *protocol_cases(part, four_state), *run_cases(part)):
            title = f"{part.name} at {part.vdd:g} V, {case.name}"
            _log.info(title)
            complaints = case.complaints(await _check(dut, part, case))
            wrong += [f"{title}: {complaint}" for complaint in complaints]
            name = f"rule {'broken' if case.severity else 'met'}: {case.rule}"
            coverage.setdefault(name, 0)
            if not complaints:
                coverage[name] += 1
    link.publish("coverage", coverage)
    assert not wrong, "\n".join(wrong)
