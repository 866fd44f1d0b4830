"""The baseline of sim_speed.py: a cocotb monitor that wakes on each CLK edge, and only reads the pins."""

from typing import Any

import cocotb
from cocotb.triggers import RisingEdge

from ledsink_bench.launcher import link


@cocotb.test()
async def read_every_clock(dut: Any) -> None:
    edge = RisingEdge(dut.clk)
    pins = (dut.sdi, dut.le, dut.oe_n)
    seen = set()
    for _ in range(link.settings()):
        await edge
        seen.add(tuple(int(pin.value) for pin in pins))
    assert len(seen) > 8, "the controller sent no picture"
