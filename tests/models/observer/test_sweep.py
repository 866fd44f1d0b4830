"""Healthy controllers of every style draw no finding, and each planted fault is named. All through `ledsink check`."""

import json
import random
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from ledsink_cli.main import main
from support.controllers import FAULTS, MODULATIONS, faulty, healthy, sampled, vcd_text

HEALTHY_FOR_A_SEED = 4 * len(MODULATIONS)
FAULTY_FOR_A_SEED = 2 * len(FAULTS)


@pytest.fixture
def check(tmp_path, capsys):
    def run(controller, *flags, samples=None, settings=None):
        trace = tmp_path / "t.vcd"
        trace.write_text(vcd_text(controller.samples() if samples is None else samples, controller.address_lines))
        Image.fromarray(controller.picture).save(tmp_path / "meant.png")
        settings = controller.settings if settings is None else settings
        described = [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]
        flags = [flag.format(tmp_path) for flag in flags]
        status = main(["check", str(trace), "--part", controller.part, "--json", *described, *flags])
        report = json.loads(capsys.readouterr().out)
        assert status == (report["verdict"] == "fail")
        return report

    return run


@pytest.mark.parametrize("number", range(HEALTHY_FOR_A_SEED))
def test_a_healthy_controller_draws_no_finding(check, tmp_path, seed, number):
    controller = healthy(seed * HEALTHY_FOR_A_SEED + number)
    report = check(controller, "--strict", "--expect={}/meant.png", "--image={}/shown.png")
    assert (report["findings"], report["picture"]["wrong_pixels"]) == ([], 0)
    assert not {"row-stuck", "missing-row", "uneven-rows", "bit-count", "never-lit"} & report["not_run"].keys()
    # MBI5168 takes 30 ns off each pulse, which is up to 5% of the shortest.
    assert np.abs(np.asarray(Image.open(tmp_path / "shown.png")).astype(int) - controller.picture).max() <= 3

    scan = report["scan"]
    weights = [weight for pulses in controller.passes() for weight, _ in pulses]
    assert (scan["rows"], scan["frames"]) == (controller.rows, int(controller.frames))
    assert scan["scan_hz"] == pytest.approx(scan["refresh_hz"] * len(controller.passes()))
    assert sorted(scan["pulses_ns"]) == sorted(weight * controller.unit for weight in weights)
    assert scan["row_lit_ns"] == [sum(weights) * controller.unit] * controller.rows


@pytest.mark.parametrize("number", range(HEALTHY_FOR_A_SEED))
def test_nor_does_a_capture_of_it_that_jitters_and_is_cut_anywhere(check, seed, number):
    controller = replace(healthy(seed * HEALTHY_FOR_A_SEED + number), jitter=20, dark_frames=0)
    samples = sampled(controller.samples(), 10_000)
    rng = random.Random(controller.seed)
    shortest = len(samples) // 4
    start = rng.randrange(len(samples) - shortest)
    cut = samples[start : rng.randrange(start + shortest, len(samples))]
    is_described = number % 2 or controller.row_address != "binary"
    pins = "clk=hub_clk", "le=hub_lat", "oe=hub_oe_n", "sdi=hub_rgb", "addr=hub_addr"
    flags = ["--sample-rate=100MHz", *(f"--pin={pin}" for pin in pins)]
    assert check(controller, *flags, samples=cut, settings=None if is_described else {})["findings"] == []


@pytest.mark.parametrize("number", range(FAULTY_FOR_A_SEED))
def test_a_planted_fault_is_named_and_is_the_only_error(check, seed, number):
    controller = faulty(seed * FAULTY_FOR_A_SEED + number)
    rule, severity = FAULTS[controller.fault]
    report = check(controller, "--strict", *(["--expect={}/meant.png"] if severity == "error" else []))
    found = {(finding["rule"], finding["severity"]) for finding in report["findings"]}
    assert (rule, severity) in found
    assert {name for name, level in found if level == "error"} <= {rule}
    assert report["verdict"] == "fail"
