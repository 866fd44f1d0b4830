"""Finding pins, selecting and inverting bits, and reading every kind of level."""

import cocotb
import pytest
from cocotb.triggers import Timer

from cocotbext.ledsink import HostDriver, Inverted, LedBus, LedChain
from ledsink.errors import LedsinkError
from support.attached import every_simulator, run_file


@cocotb.test
async def finds_a_hub75_connector_in_another_letter_case(dut):
    assert str(LedBus(dut, "hub")).lower() == (
        "clk=hub_clk, le=hub_lat, oe_n=hub_oe, sdi=hub_r1/hub_g1/hub_b1/hub_r2/hub_g2/hub_b2, sdo=none, "
        "addr=hub_a/hub_b"
    )


@cocotb.test
async def knows_the_names_that_check_knows(dut):
    assert str(LedBus(dut, "pmod")).lower() == (
        "clk=o_pmod_shcp, le=pmod_strobe_o, oe_n=pmod_noe, sdi=pmod_r0/pmod_g0/pmod_b0, sdo=none, addr=pmod_a/pmod_b"
    )


@cocotb.test
async def does_not_guess(dut):
    for prefix, pins, message in [
        ("two", {}, "could be two_clk or two_sck"),
        ("two", {"clk": dut.two_sck}, "oe_n=False if there is none"),
        ("lde", {}, "no signal with a name like lde_clk or .*: give another prefix"),
        (None, {}, "(?i)clk of header could be hub_clk or led_clk.*: give a prefix"),
        ("nowhere.led", {}, "no scope named 'nowhere'"),
        ("led", {"le": "nothing"}, "no signal named 'nothing'"),
        ("led", {"le": dut.gpio}, r"at most 1 bit.*gpio\[0\]"),
        ("led", {"le": "gpio[8]"}, "is outside"),
        ("led", {"le": "stop[0]"}, "not a vector"),
        ("led", {"le": 1}, "not a signal"),
        ("led", {"le": False}, "cannot be left out"),
        ("led", {"sdo": "gpio"}, "more bits than sdi"),
    ]:
        with pytest.raises(LedsinkError, match=message):
            LedBus(dut, prefix, **pins)


@cocotb.test
async def bits_of_one_vector_and_inverted_pins(dut):
    host = HostDriver(dut, part="MBI5168", clk="gpio[7]", le="!gpio[6]", oe_n="!gpio[5]", sdi="gpio[2:1]")
    chain = LedChain(dut, part="MBI5168", clk="gpio[7]", le=Inverted("gpio[6]"), oe_n="!gpio[5]", sdi="!gpio[1:2]")
    await host.write([[0x0F], [0x35]])
    assert str(dut.gpio.value)[:3] == "010"
    assert (chain.lane("gpio[2]").words, chain.lane(1).words) == ([0xCA], [0xF0])


@cocotb.test(skip=cocotb.is_simulation and cocotb.SIM_NAME == "GHDL")  # it has no such handles
async def handles_of_single_bits(dut):
    host = HostDriver(dut, "led", part="MBI5168", sdi="gpio[3]")
    chain = LedChain(dut, "led", part="MBI5168", sdi=dut.gpio[3])
    await host.write(0x35)
    assert chain.words == [0x35]


@cocotb.test
async def the_rightmost_bit_is_lane_0_in_either_direction(dut):
    await HostDriver(dut, "led", part="MBI5168", sdi=dut.ascending).set(sdi=0b0011)
    assert str(dut.ascending.value) == "0011"


@cocotb.test
async def with_no_oe_the_report_says_what_did_not_run(dut):
    bus = LedBus(dut, "two", clk=dut.two_sck, oe_n=False)
    host, chain = HostDriver(bus, part="MBI5168"), LedChain(bus, part="MBI5168")
    await host.write(0x35)
    assert chain.words == [0x35]
    assert "tw(OE)" in chain.report().not_run


async def write_with(dut, low, high, bits, first="X"):
    dut.led_clk.value = dut.led_le.value = dut.led_sdi.value = first
    dut.led_oe_n.value = "Z"
    await Timer(50, "ns")
    chain = LedChain(dut, "led", part="MBI5168", fail="never")
    steps = [step for bit in bits for step in ((low, low, bit), (high, low, bit))]
    for levels in [*steps, (low, high, low), (low, "Z", low)]:
        await Timer(50, "ns")
        dut.led_clk.value, dut.led_le.value, dut.led_sdi.value = levels
        dut.led_oe_n.value = high
    report = await chain.finish()
    return chain.words, [finding.rule for finding in report.findings]


@cocotb.test(skip=cocotb.is_simulation and cocotb.SIM_NAME == "Verilator")
async def x_is_a_finding_only_after_reset(dut):
    assert await write_with(dut, "0", "1", "00110101") == ([0x35], [])
    assert await write_with(dut, "0", "1", "0011X101") == ([None], ["unknown-input"])


@cocotb.test(skip=cocotb.is_simulation and cocotb.SIM_NAME != "GHDL")
async def weak_levels_count_and_u_is_unknown(dut):
    assert await write_with(dut, "L", "H", "LLHH01LH", first="U") == ([0x35], [])
    assert await write_with(dut, "L", "H", "LLHHU1LH", first="U") == ([None], ["unknown-input"])


@every_simulator
def test_bus(any_simulator, tmp_path):
    ran = {"icarus": 8, "verilator": 7, "ghdl": 8}
    assert len(run_file(__file__, any_simulator, tmp_path).tests) == ran[any_simulator]
