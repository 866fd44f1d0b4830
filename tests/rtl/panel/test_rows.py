"""The row drivers' pins, read here without the models' decoders."""

import numpy as np
import pytest

from support.controller_rig import ControllerRig

A, B, C = 1, 2, 4


def run(row_address, scan, part="MBI5124", **settings):
    rig = ControllerRig(part, size=f"1x{scan}", scan=scan, depth=1, mono=True, row_address=row_address, **settings)
    picture = rig.random_picture()
    assert rig.show(picture).findings == []
    assert (rig.frames[0].picture == picture).all()
    return rig


def addresses_when_lit(rig):
    pins = rig.samples
    return pins.addr[1:][np.diff(pins.oe_n.astype(int)) < 0].tolist()[: rig.config.scan]


def row_clocks(rig):
    """The address at each rise of line A, and how long each stays high, in ns."""
    pins = rig.samples
    steps = np.diff((pins.addr & A).astype(int))
    rises, falls = pins.time[1:][steps > 0], pins.time[1:][steps < 0]
    return pins.addr[1:][steps > 0].tolist(), set(((falls - rises[: len(falls)]) / 1000).round().tolist())


@pytest.mark.parametrize("scan", [40, pytest.param(64, marks=pytest.mark.regress)])
def test_binary_rows_count_up_to_any_scan(scan):
    assert addresses_when_lit(run("binary", scan, "MBI5168", sysclk="5MHz")) == list(range(scan))


def test_one_low_rows_are_all_off_until_the_first():
    rig = run("one-low", 3)
    assert addresses_when_lit(rig) == [0b110, 0b101, 0b011]
    assert set(rig.samples.addr[1:].tolist()) == {0b111, 0b110, 0b101, 0b011}


def test_sm5266_gets_all_eight_stages_of_the_rows_chip_with_the_highest_first():
    rig = run("sm5266", 26, sysclk="5MHz")
    at_rises, _ = row_clocks(rig)
    for row in range(26):
        wanted = [row // 8 << 3 | C | (B if stage == row % 8 else 0) | A for stage in (7, 6, 5, 4, 3, 2, 1, 0)]
        assert at_rises[8 * row : 8 * row + 8] == wanted
    assert addresses_when_lit(rig) == [row // 8 << 3 for row in range(26)]


@pytest.mark.parametrize("row_address", ["shift-register", "sm5266"])
@pytest.mark.parametrize(("row_clock", "high_ns"), [(None, 520), ("100ns", 120), ("0", 20)])
def test_the_row_clock_is_high_for_its_time_and_the_skew(row_address, row_clock, high_ns):
    assert row_clocks(run(row_address, 2, row_clock=row_clock))[1] == {high_ns}


@pytest.mark.parametrize("row_address", ["shift-register", "sm5266"])
def test_after_a_reset_in_mid_shift_the_row_driver_finishes_before_any_mode_switch(row_address):
    settings = {"size": "1x2", "scan": 2, "depth": 1, "mono": True, "sysclk": "10MHz", "row_clock": "5us"}
    rig = ControllerRig("MBI5368", row_address=row_address, **settings)
    picture = np.full((2, 1, 3), 255)

    async def script():
        await rig.send(picture)
        await rig.shown()
        await rig.reset()
        await rig.send(picture)
        await rig.shown()
        await rig.frames_pass()

    assert rig.run(script).findings == []
    assert (rig.frames[-1].picture == picture).all()
    assert row_clocks(rig)[1] == {5100}
    enable = B if row_address == "shift-register" else C
    assert not (rig.samples.addr[rig.samples.oe_n == 0] & enable).any()
