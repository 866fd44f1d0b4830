"""What the rig reads back from the driver RTL: both registers, and open LEDs behind each kind of row driver."""

from dataclasses import replace

import pytest

from ledsink.panel import load_panel
from ledsink_bench.panel.controller import controller_subject
from ledsink_bench.panel.faults import Led
from ledsink_bench.panel.job import Job
from ledsink_bench.panel.simulate import simulate
from support.panels import noise

pytestmark = pytest.mark.needs("icarus")

TWO_REGISTERS = {"part": "FM6126A", "size": "16x2", "depth": 1}


def errors(directory, config, subject):
    result = simulate(Job(config, [noise(config)]), directory, simulator="icarus", subject=subject)
    return {finding.rule: finding.message for finding in result.report.errors}


def test_a_wrong_word_in_register_2_is_named(tmp_path):
    other = controller_subject(load_panel(**TWO_REGISTERS, configuration2="0x41,0x41,0x41"))
    found = errors(tmp_path, load_panel(**TWO_REGISTERS), other)
    assert found == {"wrong-config": "register 2 of a driver holds 0x41, not 0x40"}


def test_register_2_of_the_rtl_is_compared_with_the_model(tmp_path):
    config = load_panel(**TWO_REGISTERS)
    subject = controller_subject(config)
    stuck = replace(subject, body=f"{subject.body}\ninitial force panel.lanes[1].lane_cfg2 = 16'h0048;")
    assert errors(tmp_path, config, stuck)["rtl-mismatch"].endswith("register 2's bit 3")


@pytest.mark.parametrize("rows", [pytest.param("one-low", marks=pytest.mark.regress), "sm5266"])
def test_a_scan_finds_dead_leds_and_leaves_the_gain(rows, tmp_path):
    config = load_panel(part="TLC5926", size="16x9", scan=9, mono=True, depth=1, row_address=rows, gain="0x83")
    dead = [Led(3, 0), Led(15, 8)]
    result = simulate(Job(config, [noise(config)], dead=frozenset(dead)), tmp_path, simulator="icarus")
    assert result.report.findings == []
    assert result.seen.open_leds == dead
    assert result.seen.configuration == [[0x83]]
