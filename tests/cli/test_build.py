import json

import numpy as np
import pytest
from PIL import Image

from ledsink_cli.main import main

PANEL = "--part MBI5124 --size 64x32 --scan 16"
SMALL = "--part MBI5124 --size 16x4 --depth 2"


def build(flags, folder):
    return main(["build", *flags.split(), "-o", str(folder)])


@pytest.fixture
def earlier(tmp_path):
    """An output folder that holds a bitstream, which must come through unharmed."""
    (tmp_path / "icebreaker.bin").write_text("earlier")
    yield tmp_path
    assert (tmp_path / "icebreaker.bin").read_text() == "earlier"


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("", 2, "no board is given"),
        ("--board arty", 2, "there is no board 'arty'; choose from icebreaker, ulx3s-85f, colorlight-5a-75b"),
        ("--board icebreaker --sysclk 5MHz", 2, "cannot make 5 MHz"),
        ("--board icebreaker --baud 12000000", 2, "give a --baud from 300 to 6187500"),
        ("--board icebreaker --lsb 20us --pin tx=none", 2, "with no return line, cannot take 1000000 baud"),
        ("--board ulx3s-85f --gate-level", 2, "for iCE40 only"),
        ("--board icebreaker --size 512x64 --scan 32", 1, "does not fit icebreaker: its frame buffer needs 1536 kbit"),
    ],
)
def test_what_cannot_work_is_one_line_before_any_tool_runs(flags, status, message, earlier, capsys):
    assert build(f"{PANEL} {flags}", earlier) == status
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_a_missing_tool_is_one_line(earlier, capsys, monkeypatch):
    monkeypatch.setenv("ICEPACK", "no-such-packer")
    assert build(f"{SMALL} --board icebreaker", earlier) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "ICEPACK is set to no-such-packer" in line


def test_a_file_in_place_of_the_folder(earlier, capsys):
    assert build(f"{SMALL} --board icebreaker", earlier / "icebreaker.bin") == 2
    assert "choose another output folder" in capsys.readouterr().err


@pytest.mark.fpga
def test_the_icebreaker_meets_timing_and_its_netlist_shows_the_card(tmp_path, capsys):
    assert build(f"{PANEL} --board icebreaker --gate-level --json", tmp_path) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["fmax_hz"] >= record["sysclk_hz"] == 49.5e6
    assert (record["resources"]["sprams"]["used"], record["gate_level"]["verdict"]) == (1, "pass")
    assert b"\x7e\xaa\x99\x7e" in (tmp_path / "icebreaker.bin").read_bytes()[:64]
    netlist, rtl = (np.array(Image.open(tmp_path / folder / "panel.png")) for folder in ("gate-level", "rtl"))
    assert np.array_equal(netlist, rtl)
    assert netlist[0, 4::8].tolist() == [
        [255 * int(bit) for bit in colour] for colour in ("111", "110", "011", "010", "101", "100", "001", "000")
    ]


@pytest.mark.fpga
@pytest.mark.parametrize(("board", "device"), [("ulx3s-85f", b"LFE5U-85F"), ("colorlight-5a-75b", b"LFE5U-25F")])
def test_the_ecp5_boards_meet_timing(board, device, tmp_path, capsys):
    assert build(f"{PANEL} --board {board}", tmp_path) == 0
    assert "timing is met" in capsys.readouterr().out
    record = json.loads((tmp_path / "build.json").read_text())
    assert record["fmax_hz"] >= record["sysclk_hz"] == 50e6
    assert device in (tmp_path / f"{board}.bit").read_bytes()[:64]
    assert "Derived frequency constraint of 50.0 MHz for net" in (tmp_path / "build.log").read_text()


@pytest.mark.fpga
@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (f"{SMALL} --sysclk 150MHz", "timing is missed"),
        # Few enough bits, but an SPRAM is written four bits at a time, and a colour group has three.
        ("--part MBI5124 --size 256x64 --depth 10", "does not fit icebreaker: it needs 5 of 4 SPRAMs"),
    ],
)
def test_a_design_that_fails_gives_no_bitstream(flags, message, earlier, capsys):
    assert build(f"{flags} --board icebreaker", earlier) == 1
    assert message in capsys.readouterr().err
    assert sorted(path.name for path in earlier.iterdir()) == ["build-failed.log", "icebreaker.bin"]
