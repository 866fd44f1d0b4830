"""A chip that ledsink does not ship needs a part file and nothing else."""

import json
import re
from pathlib import Path

import cocotb
import numpy as np
import pytest
from cocotb.triggers import Timer
from PIL import Image

from cocotbext.ledsink import DriverScoreboard, HostDriver, LedBus
from ledsink import load_part
from ledsink_bench.driver_bench import run_driver_bench
from ledsink_bench.launcher import Design
from ledsink_cli.main import main
from support.attached import run_file
from support.user_shell import ROOT

FILES = {"led_12xy34": Path(__file__).with_name("counting.toml"), "xy5612": Path(__file__).with_name("switching.toml")}
LEVEL_STEP = 255 // 15

each_chip = pytest.mark.parametrize("module", FILES)
each_simulator = pytest.mark.parametrize(
    "engine",
    [
        pytest.param("icarus", marks=pytest.mark.needs("icarus")),
        pytest.param("verilator", marks=[pytest.mark.needs("verilator"), pytest.mark.regress]),
    ],
)


@each_chip
@each_simulator
def test_its_rtl_matches_the_golden_model(module, engine, seed, tmp_path):
    outcome = run_driver_bench(load_part(FILES[module]), simulator=engine, seed=seed, directory=tmp_path)
    assert min(outcome.results["coverage"].values()) > 0


@cocotb.test
async def the_timed_model_follows_the_file(dut):
    part = load_part(FILES[dut._name.removesuffix("_timed")])
    bus = LedBus(dut, clk="clk", le="le", oe_n="oe_n", sdi="sdi", sdo="sdo")
    host = HostDriver(bus, part=part)
    DriverScoreboard(bus, part=part, delays=True)
    await host.write(0)
    if part.features.counts_clocks:
        await host.write_config(0xA51)
        await host.write_config(0x123, register=2)
        assert await host.read_config() == [0xA51]
        assert dut.cfg2.value == 0x123
    else:
        dut.open_led.value = 0
        await host.set_gain(0xF83)
        assert await host.scan_open_leds() == []
        assert dut.cfg.value == 0x083

    await host.write(0x5A3)
    await host.set(oe_n=0)
    await Timer(100, "ns")
    assert (dut.out_n.value, dut.precharge.value) == (0xA5C, 0)
    await host.write(0x0F0)
    await Timer(100, "ns")
    assert dut.out_n.value == (0xA5C if part.features.second_latch else 0xF0F)

    for hold, is_broken in (("13ns", False), ("12.9ns", True)):
        host.timing = host.timing.but(data_hold=hold)
        await host.shift(0x555)
        assert (int(dut.errors.value) > 0, int(dut.warnings.value)) == (is_broken, 0)


@each_chip
@pytest.mark.needs("icarus")
def test_its_timed_model_matches_and_has_its_limits(module, tmp_path):
    source = tmp_path / "model.v"
    assert main(["generate", "model", "--part", str(FILES[module]), "-o", str(source)]) == 0
    design = Design(f"{module}_timed", [source])
    assert len(run_file(__file__, "icarus", tmp_path, design).tests) == 1


@each_chip
@each_simulator
def test_sim_shows_a_picture_on_it(module, engine, tmp_path, capsys):
    levels = np.random.default_rng(1).integers(16, size=(4, 12, 3), dtype=np.uint8)
    Image.fromarray(levels * LEVEL_STEP).save(tmp_path / "in.png")
    panel = ["--part", str(FILES[module]), "--size", "12x4", "--depth", "4", "--gamma", "1"]
    assert main(["sim", str(tmp_path / "in.png"), *panel, "--simulator", engine, "-o", str(tmp_path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["findings"] == []
    shown = np.asarray(Image.open(tmp_path / "panel.png").convert("RGB"))
    assert np.array_equal(np.round(shown / LEVEL_STEP), levels)


def test_no_code_asks_which_preset_a_part_is():
    """Such code would take a new mix of features for the nearest preset, without a word."""
    asks = re.compile(r"\bProtocol\.[A-Z]|\bpart\.protocol\b")
    sources = [path for top in ("models", "rtl", "tb", "cli") for path in (ROOT / top).rglob("*")]
    code = [path for path in sources if path.suffix in (".py", ".j2")]
    askers = {path.name for path in code if asks.search(path.read_text(encoding="utf-8"))}
    assert askers == {"features.py", "feature_tables.py", "tables.py"}
