"""The cocotb test that attach_speed.py runs on the Verilog example: bare, or with a panel used in one of two ways."""

import json
import os
import time
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, Timer

SCAN_NS = 93_280  # of examples/cocotb_verilog


@cocotb.test
async def timed(dut):
    use = os.environ["ATTACH_USE"]
    scans = int(os.environ["ATTACH_SCANS"])
    duration_ns = (scans + 1) * SCAN_NS  # `capture` first waits for a scan to begin

    before_import = time.process_time()
    if use != "bare":
        from cocotbext.ledsink import LedPanel
    started = time.process_time()

    if use != "bare":
        panel = LedPanel(dut, "hub", part="MBI5124", size="32x16", scan=8, gamma=1)
    Clock(dut.clk, 20, "ns").start()
    dut.rst.value = 1
    await ClockCycles(dut.clk, 2)
    dut.rst.value = 0

    if use == "bare":
        await Timer(duration_ns, "ns")
    else:
        picture = await (panel.capture(scans) if use == "capture" else panel.expose(f"{duration_ns}ns"))
        report = await panel.finish()
        assert not report.findings
        assert report.clocks >= scans * 8 * 3 * 32
        assert picture.max() == 255

    assert abs(cocotb.simtime.get_sim_time("ns") - duration_ns) < SCAN_NS
    seconds = {"test": time.process_time() - started, "import": started - before_import}
    Path("seconds.json").write_text(json.dumps(seconds))
