"""`pytest test_under_cocotb.py` exports the design and runs it under Verilator. SIM=icarus chooses Icarus."""

import os
from pathlib import Path

import cocotb
import numpy as np
from amaranth.back import verilog
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotb_tools.runner import get_runner
from scanner import Scanner, levels

from cocotbext.ledsink import LedPanel
from ledsink import use_verilator


@cocotb.test
async def shows_the_picture(dut):
    Clock(dut.clk, 20, "ns").start()
    dut.rst.value = 1
    await ClockCycles(dut.clk, 2)
    dut.rst.value = 0

    # From here on, a broken rule fails the test.
    panel = LedPanel(dut, "hub75", part="MBI5124", size="16x8", scan=4, gamma=1)
    picture = await panel.capture()

    expected = [[levels(x, y) for x in range(16)] for y in range(8)]
    np.testing.assert_allclose(picture, np.array(expected) * 85, atol=2)


def test_scanner(tmp_path):
    source = tmp_path / "scanner.v"
    source.write_text(verilog.convert(Scanner(), name="scanner"))

    simulator = os.environ.get("SIM", "verilator")
    build_args = []
    if simulator == "verilator":
        use_verilator()  # the one that is installed with ledsink, unless the system has one
        build_args = ["-Wno-fatal"]  # Verilator has remarks on any netlist from Yosys

    runner = get_runner(simulator)
    runner.build(
        sources=[source], hdl_toplevel="scanner", build_args=build_args, build_dir=tmp_path, timescale=("1ns", "1ps")
    )
    runner.test(test_module=Path(__file__).stem, hdl_toplevel="scanner")
