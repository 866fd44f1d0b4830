import random

import numpy as np
import pytest

from ledsink.panel import RowAddress
from ledsink.parts import load_part, part_names
from support.controller_checks import assert_as_planned, assert_shows
from support.controller_rig import ControllerRig

SUPPLIES = [(name, vdd) for name in part_names() for vdd in load_part(name).supplies]
# These have the features of a quick case, and only other numbers.
LIKE_A_QUICK_CASE = {("MBI5024", 3.3), ("TLC5926", 3.3), ("ICN2037", 3.3), ("FM6126A", 3.3)}
LIKE_A_QUICK_CASE |= {(name, vdd) for name, vdd in SUPPLIES if name in ("FM6124", "ICN2038S", "MBI5026")}


@pytest.mark.parametrize(
    ("part", "vdd"),
    [pytest.param(*case, marks=pytest.mark.regress) if case in LIKE_A_QUICK_CASE else case for case in SUPPLIES],
)
def test_every_part_shows_the_picture_as_planned(part, vdd, seed):
    chance = random.Random(f"{seed}{part}{vdd}")
    rig = ControllerRig(part, vdd=vdd, size="16x2", scan=2, sysclk=f"{chance.randint(12, 100)}MHz")
    picture = rig.random_picture(seed)
    assert_shows(rig.show(picture), picture)
    assert_as_planned(rig)


@pytest.mark.regress
@pytest.mark.parametrize("trial", range(60))
def test_random_timing_settings_run_as_planned(trial, seed):
    chance = random.Random(f"{seed}/{trial}")
    part, vdd = chance.choice(SUPPLIES)
    depth = chance.randint(1, 5)
    rig = ControllerRig(
        part,
        vdd=vdd,
        size=f"{chance.choice([1, 5, 8, 16, 24])}x2",
        scan=chance.choice([1, 2]),
        depth=depth,
        subframes=chance.choice([1, chance.randint(1, min(6, 2 ** (depth - 1)))]),
        sysclk=f"{chance.choice([1, 4, 12, 27, 50, 133, 200]) * chance.uniform(1, 1.2):.3f}MHz",
        skew=f"{chance.choice([0, 2, 2, 30, 120])}ns",
        row_switch=f"{chance.choice([0, 0, 50, 700])}ns",
        row_address=chance.choice(list(RowAddress)),
        row_clock=chance.choice([None, "10ns"]),
    )
    picture = rig.random_picture(seed)
    assert_shows(rig.show(picture, frames=2), picture, 1 + 255 * rig.plan.modulation.grey_error / rig.plan.levels[255])
    assert_as_planned(rig)


@pytest.mark.parametrize(
    "settings",
    [
        {"size": "8x4", "mono": True, "scan": 1},
        {"size": "8x2", "colour_order": "brg", "rotate": 90},
        {"size": "16x4", "tiles": "2x2", "serpentine": True, "row_address": "one-hot", "scan": 2},
        {"size": "8x4", "pattern": "checker", "rotate": 270, "mono": True},
        {"size": "5x6", "scan": 3, "row_address": "shift-register"},
        {"size": "10x2", "tiles": "2x2", "serpentine": True},
        {"size": "1x1"},
    ],
    ids=lambda settings: "-".join(map(str, settings.values())),
)
def test_geometry(settings):
    rig = ControllerRig("MBI5168", depth=2, **settings)
    picture = rig.random_picture()
    assert_shows(rig.show(picture), picture)
    assert_as_planned(rig)


def test_gamma_is_applied_in_hardware():
    rig = ControllerRig("MBI5124", size="4x1", mono=True, depth=6, gamma=2.2)
    rig.show(np.array([[0, 64, 128, 255]]).repeat(3).reshape(1, 4, 3))
    assert rig.frames[0].light[0, :, 0] * 63 == pytest.approx([0, 3, 14, 63], abs=0.5)


@pytest.mark.parametrize(
    "settings",
    # The small picture loads within one pass, so it is ready long before its turn.
    [{"depth": 2}, {"size": "2x2", "scan": 2, "depth": 2, "subframes": 2}],
    ids=["one-pass", "subframes"],
)
def test_each_frame_is_one_whole_picture_and_none_is_skipped(settings):
    rig = ControllerRig("MBI5124", **settings)
    pictures = [rig.random_picture(seed) for seed in range(3)]

    async def script():
        for picture in pictures:
            await rig.send(picture, first=False)
        await rig.frames_pass(4)

    showing = -1
    for frame in rig.run(script).frames:
        showing += frame.is_new
        assert np.abs(frame.picture - pictures[showing]).max() <= 8
    assert showing == 2
    assert len(rig.frames) > 3
    assert {frame.cycles for frame in rig.frames} == {rig.plan.frame_cycles}


def test_a_half_sent_picture_is_never_shown_and_the_next_is():
    rig = ControllerRig("MBI5124", size="16x2", depth=2)
    good, damaged, following = (rig.random_picture(seed) for seed in range(3))

    async def script():
        await rig.send(good)
        await rig.send(damaged, count=31)
        await rig.frames_pass(2)
        await rig.send(following)
        await rig.frames_pass(3)

    rig.run(script)
    assert sum(frame.is_new for frame in rig.frames) == 2
    assert np.abs(rig.frames[-1].picture - following).max() <= 8
    for frame in rig.frames:
        assert min(np.abs(frame.picture - picture).max() for picture in (good, following)) <= 8


@pytest.mark.parametrize(("part", "sysclk"), [("MBI5124", "50MHz"), ("MBI5368", "10MHz")])
@pytest.mark.parametrize("subframes", [1, 4])
def test_dimming_keeps_the_limits_the_refresh_and_the_order_of_greys(part, sysclk, subframes):
    rig = ControllerRig(part, size="16x1", mono=True, sysclk=sysclk, subframes=subframes)
    assert 0 < rig.plan.modulation.dimmed[21][-1].pieces < 4  # so pieces are dropped, as well as planes
    codes = [63, 50, 32, 21, 16, 8, 0]

    async def script():
        await rig.send((17 * np.arange(16)).repeat(3).reshape(1, 16, 3))
        await rig.shown()
        for code in [*codes[1:], 0]:
            rig.ctx.set(rig.dut.brightness, code)
            await rig.frames_pass()

    assert rig.run(script).findings == []
    for code, frame in zip(codes, rig.frames, strict=True):
        ramp = frame.light[0, :, 0]
        assert (np.diff(ramp) >= -1e-9).all()
        assert ramp[-1] == pytest.approx(code / 63, abs=0.1)
        assert ramp[-1] == pytest.approx(rig.plan.light_ps(255, code) / rig.plan.white_ps, abs=1e-4)
        assert frame.cycles == rig.plan.frame_cycles


def test_the_planned_margins_hold_when_dimming_drops_the_lowest_plane():
    rig = ControllerRig("MBI5124", size="8x4", depth=3, brightness="40%", row_switch="500ns")
    assert rig.show(rig.random_picture()).findings == []
    assert rig.report.margins["stale-data"].worst_ps == 40_000
    assert_as_planned(rig)


def test_a_slow_row_switch_gets_its_dark_time():
    rig = ControllerRig("MBI5124", depth=1, row_switch="500ns")
    pins = rig.show(rig.random_picture()).samples
    changes = pins.time[1:][np.diff(pins.addr) != 0]
    falls = pins.time[1:][np.diff(pins.oe_n.astype(int)) < 0]
    assert falls[falls > changes[0]][0] - changes[0] == 520_000


@pytest.mark.parametrize("part", ["MBI5124", "MBI5368", "FM6126A"])
@pytest.mark.parametrize(("sysclk", "lsb"), [("12MHz", None), ("50MHz", "1us"), ("110MHz", None)])
def test_words_are_written_again_at_the_interval_and_cost_what_was_planned(part, sysclk, lsb):
    settings = {"size": "16x1", "depth": 2, "sysclk": sysclk, "lsb": lsb}
    interval = f"{ControllerRig(part, **settings).plan.frame_ps * 2.5:.0f}ps"
    rig = ControllerRig(part, configuration_interval=interval, **settings)
    picture = rig.random_picture()
    assert_shows(rig.show(picture, frames=4), picture, tolerance=20)
    usual, longer = rig.plan.frame_cycles, rig.plan.frame_cycles + rig.plan.upkeep_cycles
    assert [frame.cycles for frame in rig.frames] == [usual, longer, usual, longer]


@pytest.mark.parametrize(
    "settings",
    [{"part": "MBI5124", "lsb": "500ns", "brightness": "60%"}, {"part": "MBI5368", "skew": "200ns", "sysclk": "20MHz"}],
    ids=["dimmed", "slow-clock"],
)
def test_time_left_over_in_a_row_goes_to_the_write_of_the_words(settings):
    rig = ControllerRig(size="8x1", mono=True, configuration_interval="1ns", **settings)
    (frame,) = rig.show(rig.random_picture()).frames
    assert float(rig.config.sysclk) / frame.cycles == pytest.approx(rig.plan.refresh_hz, rel=0.005)


def test_each_colour_gets_its_own_configuration():
    rig = ControllerRig("MBI5124", size="32x1", depth=1, colour_order="gbr")
    rig.show(rig.random_picture())
    assert [chain.config for chain in rig.chains] == [[0xF16B] * 2, [0xED6B] * 2, [0x7D6B] * 2]


def test_both_registers_are_written_after_a_reset_and_again_at_the_interval():
    words = {"configuration": "0x1234,0x5678,0x9ABC", "configuration2": "0x0041,0x0042,0x0043"}
    rig = ControllerRig("FM6126A", size="32x1", depth=1, colour_order="gbr", configuration_interval="1ns", **words)
    picture = rig.random_picture()
    assert_shows(rig.show(picture, frames=2), picture)
    assert [chain.config for chain in rig.chains] == [[0x5678] * 2, [0x9ABC] * 2, [0x1234] * 2]
    assert [chain.config2 for chain in rig.chains] == [[0x42] * 2, [0x43] * 2, [0x41] * 2]
    on_one_lane = [event.register for event in rig.events("config") if event.lane == "r1"]
    assert on_one_lane == [1, 2] * 4  # after the reset, and before each of the three frames that began


@pytest.mark.parametrize("sysclk", ["12MHz", "100MHz"])
def test_pixels_are_taken_while_a_latch_over_the_last_clocks_waits_for_a_long_pulse(sysclk):
    rig = ControllerRig("FM6126A", size="16x1", depth=2, lsb=f"{120 / float(sysclk[:-3])}us", sysclk=sysclk)
    first, second = rig.random_picture(1), rig.random_picture(2)
    assert rig.plan.pulses[0] > 2 * rig.plan.pixel_cycles

    async def script():
        await rig.send(first)
        await rig.shown()
        await rig.send(second)  # it times out on any pixel that takes over `pixel_cycles`
        await rig.frames_pass(2)

    assert rig.run(script).findings == []
    assert np.abs(rig.frames[0].picture - first).max() <= 1
    assert np.abs(rig.frames[-1].picture - second).max() <= 1


@pytest.mark.parametrize(
    ("part", "settings"), [("MBI5368", {"depth": 1}), ("TLC5926", {"depth": 2, "subframes": 2, "sysclk": "12MHz"})]
)
def test_a_change_of_gain_moves_the_white_balance_from_the_next_frame(part, settings):
    rig = ControllerRig(part, size="8x1", colour_order="bgr", **settings)

    async def script():
        await rig.send(np.full((1, 8, 3), 255))
        await rig.shown()
        await rig.frames_pass()
        rig.ctx.set(rig.dut.gain, 0xFF8307)
        await rig.frames_pass(3)

    assert rig.run(script).findings == []
    assert rig.frames[0].light[0, 0] == pytest.approx([1, 1, 1])
    assert rig.frames[-1].light[0, 0] == pytest.approx([1, 65 / 127, 96 / 127])


@pytest.mark.parametrize(
    "settings",
    [
        {"size": "8x4"},
        {"size": "5x3", "scan": 3, "rotate": 90},
        {"size": "8x4", "depth": 2, "subframes": 2},
        {"size": "8x4", "part": "TLC5926", "gain": "0x83"},
    ],
    ids=["full", "spare", "subframes", "with-gain"],
)
def test_the_scan_reports_exactly_the_open_leds_while_the_picture_goes_on(settings):
    dead = {(0, 0, 0), (2, 1, 1), (2, 1, 2), (1, 3, 2)}
    rig = ControllerRig(
        open_leds=dead, sysclk="12MHz", open_led_scan=True, **{"part": "MBI5169", "depth": 1} | settings
    )
    picture, found, results = rig.random_picture(), [], rig.dut.open_led

    async def script():
        await rig.send(picture)
        await rig.shown()
        rig.ctx.set(rig.dut.scan_start, 1)
        await rig.ctx.tick()
        rig.ctx.set(rig.dut.scan_start, 0)
        for cycle in range(2 * rig.plan.stall_cycles):
            rig.ctx.set(results.ready, cycle % 7 == 0)
            *_, busy, valid, result = await rig.ctx.tick().sample(rig.dut.scan_busy, results.valid, results.payload)
            if valid and cycle % 7 == 0:
                lanes = [lane for lane in range(rig.config.lanes) if result.lanes >> lane & 1]
                found.extend(rig.plan.locate(result.row, result.position, lane) for lane in lanes)
            if not busy:
                break
        await rig.frames_pass(2)

    assert rig.run(script).findings == []
    assert sorted(found) == sorted(dead)
    modes = [event.mode for event in rig.events("mode")]
    gain_writes = 3 if "gain" in settings else 0  # the host's at start-up, the controller's, and before the first frame
    assert modes.count(rig.config.part.features.special_mode) == rig.config.scan + gain_writes
    gain = 65 / 127 if "gain" in settings else 1
    assert (rig.frames[-1].picture == np.rint(picture * gain)).all()
    assert rig.frames[-1].cycles == rig.plan.frame_cycles


@pytest.mark.parametrize(
    ("part", "row_address"), [("MBI5124", "binary"), ("MBI5368", "shift-register"), ("FM6126A", "one-low")]
)
def test_a_reset_while_running_breaks_no_rule_and_the_next_picture_is_right(part, row_address, seed):
    rig = ControllerRig(part, size="8x3", scan=3, mono=True, depth=2, row_address=row_address)
    picture = rig.random_picture()

    async def script():
        for wait in random.Random(seed).sample(range(1, rig.plan.frame_cycles), 3):
            await rig.send(np.full_like(picture, 255))
            await rig.shown()
            await rig.ctx.tick().repeat(wait)
            await rig.reset()
        await rig.send(picture)
        await rig.shown()
        await rig.frames_pass()

    assert rig.run(script).findings == []
    assert np.abs(rig.frames[-1].picture - picture).max() <= 8
