"""Other people's controllers, replayed onto pins: healthy ones draw no finding, and each planted fault is named."""

from dataclasses import replace

import cocotb
import numpy as np
import pytest
from cocotb.triggers import Timer
from cocotb.types import LogicArray

from cocotbext.ledsink import LedPanel, RuleError
from ledsink_bench.launcher import Design, link
from support.attached import HDL, run_file
from support.controllers import FAULTS, MODULATIONS, Controller, faulty, healthy


def digits(value, unknown, width):
    return "".join("X" if unknown >> bit & 1 else str(value >> bit & 1) for bit in reversed(range(width)))


def address_pins(dut, controller):
    return [getattr(dut, f"a{line}") for line in range(controller.address_lines)]


async def replay(dut, controller, rows):
    samples = controller.samples()[rows]
    pins = [dut.hub_clk, dut.hub_lat, dut.hub_oe_n, dut.hub_rgb, *address_pins(dut, controller)]
    before = [None] * len(pins)
    for row, wait in enumerate(np.diff(samples.time, append=samples.time[-1] + 1000).tolist()):
        levels = ["01X"[pin[row]] for pin in (samples.clk, samples.le, samples.oe_n)]
        levels.append(digits(int(samples.sdi[row]), int(samples.sdi_unknown[row]), 6))
        levels += digits(int(samples.addr[row]), int(samples.addr_unknown[row]), controller.address_lines)[::-1]
        for pin, old, new in zip(pins, before, levels, strict=True):
            if new != old:
                pin.value = LogicArray(new)
        before = levels
        await Timer(wait, "ps")


async def attached(dut, controller, **options):
    """The panel, and the task that drives its pins."""
    await replay(dut, controller, slice(1))
    settings = controller.settings | {"part": controller.part, "depth": controller.depth} | options
    panel = LedPanel(dut, "hub", addr=address_pins(dut, controller), **settings)
    return panel, cocotb.start_soon(replay(dut, controller, slice(None)))


def has_x():
    return "verilator" not in cocotb.SIM_NAME.casefold()


@cocotb.test
@cocotb.parametrize(number=range(len(MODULATIONS)))
async def a_healthy_controller_is_captured_with_no_help(dut, number):
    controller = healthy(link.settings() * len(MODULATIONS) + number)
    controller = replace(controller, frames=7, dark_frames=0)
    panel, driver = await attached(dut, controller, strict=True, depth=controller.top.bit_length())
    comparison = await panel.expect(controller.picture)
    assert not driver.done(), "the frame was not found while the controller ran"
    assert np.abs(panel.picture().astype(int) - controller.picture).max() <= 3
    assert (comparison.wrong_pixels, panel.scan.rows) == (0, controller.rows)
    assert panel.scan.scan_hz == pytest.approx(panel.scan.refresh_hz * len(controller.passes()))
    report = await panel.finish()
    assert (report.findings, "unknown-input" in report.protocol) == ([], has_x())


@cocotb.test
@cocotb.parametrize(number=range(len(FAULTS)))
async def a_planted_fault_is_named(dut, number):
    controller = faulty(link.settings() * len(FAULTS) + number)
    rule, severity = FAULTS[controller.fault]
    if rule == "unknown-input" and not has_x():
        pytest.skip("this simulator has no X")
    panel, driver = await attached(dut, controller, fail="never", strict=True)
    if rule == "wrong-picture":
        assert (await panel.expect(controller.picture)).cause == "colour-order"
    await driver
    report = await panel.finish()
    assert (rule, severity) in {(finding.rule, finding.severity) for finding in report.failures}
    assert {finding.rule for finding in report.errors} <= {rule}


@cocotb.test(expect_error=RuleError)
async def a_wrong_picture_fails_the_test_with_its_cure(dut):
    controller = Controller(fault="colours-swapped")
    panel, _ = await attached(dut, controller)
    with pytest.raises(RuleError, match="red and blue are swapped"):
        await panel.expect(controller.picture)


@cocotb.test(expect_error=RuleError)
async def strict_fails_the_test_on_a_warning(dut):
    _, driver = await attached(dut, Controller(fault="row-dim"), strict=True)
    await driver


@cocotb.test
async def a_pwm_whose_first_steps_are_alike_is_not_taken_for_one_bit(dut):
    levels = np.random.default_rng(0).choice([0, 5, 7], (4, 16, 3))
    controller = Controller(modulation="pwm", order=(0, 1), levels=levels, frames=4)
    panel, _ = await attached(dut, controller)
    assert (await panel.capture() == controller.picture).all()


@pytest.mark.parametrize(
    "any_simulator",
    [
        pytest.param("icarus", marks=pytest.mark.needs("icarus")),
        pytest.param("verilator", marks=[pytest.mark.needs("verilator"), pytest.mark.regress]),
    ],
)
def test_sweep(any_simulator, seed, tmp_path):
    design = Design("connector", [HDL / "connector.v"])
    outcome = run_file(__file__, any_simulator, tmp_path, design, settings=seed)
    assert len(outcome.tests) >= len(MODULATIONS) + len(FAULTS)
