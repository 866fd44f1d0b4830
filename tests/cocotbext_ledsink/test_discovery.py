"""The chooser of pins on a running design, where a memory's address and a system clock lie beside them."""

import cocotb
import pytest

from cocotbext.ledsink import LedBus, LedPanel
from ledsink.errors import LedsinkError
from ledsink.panel import load_panel
from ledsink_bench.launcher import Design
from support.attached import run_file

CLUTTERED = """
`timescale 1ns / 1ps
module cluttered;
    reg clk = 0, rst = 0;
    reg [9:0] addr = 0, gpio = 0;
    reg hubCk = 0, hubLat = 0, hubBlank = 1;
    reg [5:0] hubData = 0;
    reg [1:0] hubRow = 0;
    reg [2:0] hubA = 0;
endmodule
"""


def panel(scan):
    return load_panel(part="MBI5168", size=f"8x{2 * scan}", scan=scan)


@cocotb.test
async def a_connector_needs_no_prefix_and_the_panel_settles_its_address(dut):
    with pytest.raises(LedsinkError, match="addr of cluttered could be hubA or hubRow"):
        LedBus(dut)
    expected = "clk=hubCk, le=hubLat, oe_n=hubBlank, sdi=hubData, sdo=none, addr=hubA"
    assert str(LedBus(dut, panel=panel(8))) == expected
    assert str(LedBus(dut, "hub", panel=panel(8))) == expected


@cocotb.test
async def a_panel_refuses_a_memorys_address(dut):
    with pytest.raises(LedsinkError, match=r"2 address lines and addr has 10 \(addr\): it may be a memory's"):
        LedPanel(dut, config=panel(4), clk="gpio[0]", le="gpio[1]", oe_n="gpio[2]", sdi="gpio[8:3]")


@cocotb.test
async def only_the_user_can_say_that_there_is_no_oe(dut):
    assert LedBus(dut, addr=False, oe_n=False).oe_declared_absent
    assert not LedBus(dut, addr=False).oe_declared_absent


@pytest.mark.needs("icarus")
def test_discovery(tmp_path):
    assert len(run_file(__file__, "icarus", tmp_path, Design("cluttered", [CLUTTERED])).tests) == 3
