"""The generated controller on a panel of driver RTL."""

import json
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from ledsink.panel import load_panel
from ledsink.panel.pictures import Frame, load_frames
from ledsink.parts import load_part, part_names
from ledsink.samples import Samples
from ledsink.traces import check_trace
from ledsink_bench.launcher import SimulationError
from ledsink_bench.panel.controller import controller_subject
from ledsink_bench.panel.faults import Led
from ledsink_bench.panel.job import Job
from ledsink_bench.panel.simulate import simulate
from support.feature_mixes import ONE_OF_EACH_KIND, under_each_simulator
from support.panels import noise, worst_difference

pytestmark = pytest.mark.needs("icarus")


def small(part="MBI5124", **settings):
    return load_panel(part=part, **{"size": "20x4", "depth": 4, "gamma": 1} | settings)


def run(directory, config, pictures=None, simulator="icarus", **job):
    return simulate(Job(config, pictures or [noise(config)], **job), directory, simulator=simulator)


PARTS_AND_SUPPLIES = under_each_simulator(
    [(name, vdd) for name in part_names() for vdd in load_part(name).supplies],
    icarus=[(name, 5) for name in ONE_OF_EACH_KIND],
    verilator=[("MBI5124", 5), ("FM6126A", 5)],
)


@pytest.mark.parametrize(("simulator", "part", "vdd"), list(PARTS_AND_SUPPLIES), indirect=["simulator"])
def test_every_part_shows_the_picture(part, vdd, simulator, tmp_path):
    config = small(part, vdd=vdd)
    result = run(tmp_path, config, simulator=simulator)
    assert result.report.findings == []
    assert worst_difference(Image.open(tmp_path / "panel.png"), noise(config).pixels) <= 8
    report = json.loads((tmp_path / "report.json").read_text())
    assert (report["verdict"], report["simulator"]) == ("pass", simulator)
    # The rig records each instant once it has settled, and Verilator has no X.
    assert set(report["not_run"]) == {"icarus": {"glitch"}, "verilator": {"glitch", "unknown-input"}}[simulator]
    # Both edges of the pulse of each plane of each row, on six lanes of at least 24 outputs.
    assert report["comparisons"]["bits"] >= 2 * 4 * 2 * 6 * 24
    assert report["protocol"]["sdo-mismatch"]["checks"] > 0


WIDE_ADDRESSES = [("one-hot", 64), ("one-low", 64), ("one-hot", 33)]


@pytest.mark.parametrize(
    ("simulator", "row_address", "scan"),
    list(under_each_simulator(WIDE_ADDRESSES, icarus=WIDE_ADDRESSES, verilator=[])),
    indirect=["simulator"],
)
def test_a_line_for_each_row_is_recorded_up_to_the_last(row_address, scan, simulator, tmp_path):
    config = small(size=f"2x{scan}", scan=scan, row_address=row_address, depth=1, mono=True)
    result = run(tmp_path, config, [Frame(np.full((scan, 2, 3), 255, np.uint8))], simulator=simulator, frames=2)
    assert result.report.findings == []
    assert (result.picture == 255).all()


def test_the_trace_holds_the_whole_run_at_the_planned_refresh(tmp_path):
    config = small(sysclk="75MHz")
    result = run(tmp_path, config, frames=3)
    checked = check_trace(tmp_path / "pins.vcd", "MBI5124", chain=2)
    assert (checked.report.findings, checked.report.margins) == ([], result.report.margins)
    pins = Samples.join(list(checked.recording.batches()))
    second_rows = pins.time[1:][(pins.addr[1:] == 1) & (pins.addr[:-1] == 0)]
    assert (result.seen.refreshes, len(second_rows)) == (3, 3)
    assert 1e12 / np.diff(second_rows) == pytest.approx([result.plan.refresh_hz] * 2, rel=0.005)


@pytest.mark.needs("verilator")
def test_the_build_for_long_runs_gives_the_same_trace_as_icarus(tmp_path, monkeypatch):
    monkeypatch.setattr("ledsink_bench.panel.simulate._LONG_RUN_CYCLES", 0)
    config = small(sysclk="75MHz")
    fast, plain = (run(tmp_path / name, config, simulator=name, frames=2) for name in ("verilator", "icarus"))
    assert (fast.report.findings, fast.report.margins) == ([], plain.report.margins)
    assert (tmp_path / "verilator" / "pins.vcd").read_text() == (tmp_path / "icarus" / "pins.vcd").read_text()


def test_a_dim_picture_and_a_dimmed_panel_come_back_dim(tmp_path):
    config = small(lsb="1us", brightness="50%")
    result = run(tmp_path, config, [Frame(np.full((4, 20, 3), 68, np.uint8))])
    assert result.report.findings == []
    assert worst_difference(result.picture, 34) <= 1


def test_gain_moves_the_white_balance(tmp_path):
    config = small("MBI5368", gain="0xFF,0x07,0x83", colour_order="brg")
    result = run(tmp_path, config, [Frame(np.full((4, 20, 3), 255, np.uint8))])
    assert result.report.findings == []
    # Gains of 127/128, 3/4 and 65/128.
    assert worst_difference(result.picture, [255, 192.8, 130.5]) <= 1
    assert result.to_dict()["configuration"]["r2"] == [0x83] * 3


def test_the_configuration_arrives_and_is_written_again(tmp_path):
    result = run(tmp_path, small(configuration_interval="40us"), frames=12)
    assert result.report.findings == []
    held = result.to_dict()["configuration"]
    assert (held["r1"], held["g2"], held["b1"]) == ([0x7D6B] * 2, [0xF16B] * 2, [0xED6B] * 2)
    events = check_trace(tmp_path / "pins.vcd", "MBI5124", chain=2, events=True).report.events
    assert len({event.time_ps for event in events if event.kind == "config"}) >= 3


ROW_DRIVERS = [("binary",), ("shift-register",)]


@pytest.mark.parametrize(
    ("simulator", "rows"),
    list(under_each_simulator(ROW_DRIVERS, icarus=ROW_DRIVERS, verilator=[("shift-register",)])),
    indirect=["simulator"],
)
def test_dead_leds_are_dark_and_read_back(rows, simulator, tmp_path):
    config = small("MBI5169", size="12x6", rotate=90, colour_order="gbr", row_address=rows)
    white = np.full((12, 6, 3), 255, np.uint8)
    result = run(tmp_path, config, [Frame(white)], simulator, dead=frozenset({Led(5, 0, 0), Led(1, 11, 2)}))
    assert result.report.findings == []
    assert result.to_dict()["open_leds"] == [{"x": 5, "y": 0, "colour": "red"}, {"x": 1, "y": 11, "colour": "blue"}]
    white[0, 5, 0] = white[11, 1, 2] = 0
    assert worst_difference(result.picture, white) == 0


def test_a_wrong_map_scrambles_the_picture(tmp_path):
    config = small("MBI5168", size="8x4", pattern="stripe")
    result = run(tmp_path, config, wired=replace(config, pattern="checker"))
    assert [finding.rule for finding in result.report.findings] == ["wrong-picture"]
    sent = noise(config).pixels
    # The second quarter of the bits is meant for the lower line's right half, and lands on the upper line's left.
    assert worst_difference(result.picture[0, :4], sent[1, 4:]) <= 8


@pytest.mark.parametrize("wishbone", [False, True])
def test_an_animation_plays_without_tearing(wishbone, tmp_path):
    config = small(wishbone=wishbone)
    pictures = [noise(config, seed)._replace(seconds=0.05 * (seed + 1)) for seed in range(3)]
    result = run(tmp_path, config, pictures, frames=5)
    assert result.report.findings == []
    assert result.seen.refreshes >= 5
    shown = load_frames(tmp_path / "panel.gif", (20, 4))
    assert [frame.seconds for frame in shown] == [0.05, 0.1, 0.15]
    assert all(worst_difference(out.pixels, sent.pixels) <= 8 for out, sent in zip(shown, pictures, strict=True))

    run(tmp_path, config)
    assert not (tmp_path / "panel.gif").exists()


def test_a_failed_build_leaves_earlier_output_alone(tmp_path):
    (tmp_path / "panel.png").write_text("earlier")
    config = small()
    with pytest.raises(SimulationError, match=r"simulator-failed\.log"):
        simulate(Job(config, [noise(config)]), tmp_path, simulator="icarus", subject=controller_subject(config, ["?"]))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["panel.png", "simulator-failed.log"]
    assert (tmp_path / "panel.png").read_text() == "earlier"
