import pytest

from ledsink import LedsinkError, load_panel
from ledsink.plan import plan_panel


def plan(**settings):
    return plan_panel(load_panel(**{"part": "MBI5124"} | settings))


def test_the_default_panel():
    planned = plan()
    limit_hz = 1e9 / (16 * (6 * 64 * 40 + 73 * (64 + 128)))
    assert (planned.clk_hz, planned.lsb_ps) == (25e6, 73_000)
    assert planned.refresh_limit_hz == pytest.approx(limit_hz, rel=0.001)
    assert 0.95 * limit_hz < planned.refresh_hz < limit_hz
    assert planned.duty == pytest.approx(255 * 73e-9 * 16 * planned.refresh_hz, rel=0.005)
    assert planned.margins["th(L)"] == (40_000, 30_000)
    assert planned.to_dict()["memory"]["buffer_bits"] == 2 * 64 * 32 * 24
    assert planned.warnings == []


@pytest.mark.parametrize(
    ("settings", "limit"),
    [
        ({"depth": 4}, "fCLK"),
        ({"depth": 4, "sysclk": "12MHz"}, "sysclk"),
        ({"depth": 4, "sysclk": "50.25MHz"}, "tw(CLK)"),
        ({"depth": 4, "vdd": 3.3}, "cascade"),
        ({"depth": 4, "skew": "50ns"}, "th(D)"),
        ({"depth": 12}, "tw(OE)"),
        ({"lsb": "1us"}, "lsb"),
        ({"row_switch": "100us"}, "row_switch"),
        ({"row_address": "sm5266", "row_clock": "5us"}, "row_clock"),
        ({"subframes": 16}, "fCLK"),
        ({"frame_rate": 1000}, "frame_rate"),
    ],
)
def test_the_binding_limit_is_named(settings, limit):
    assert plan(**settings).to_dict()["binding_limit"] == limit


def test_dimming_says_what_it_costs():
    dimming = plan().to_dict()["dimming"]
    assert [dimming[code]["planes"] for code in (63, 32, 16, 0)] == [8, 7, 6, 0]


def test_frequent_configuration_writes_lower_the_refresh():
    often, never = plan(configuration_interval="1us"), plan(configuration_interval="0")
    assert (often.upkeep_frames, never.upkeep_frames) == (1, 0)
    assert 1 / often.refresh_hz - 1 / never.refresh_hz > 64 * 40e-9


def test_subframes_cure_flicker_but_for_the_faintest_planes():
    assert plan(lsb="5us", depth=7, subframes=2).warnings == []
    assert "dark greys may flicker" in plan(lsb="5us", depth=9, subframes=8).warnings[0]


def test_a_slow_refresh_gets_a_warning():
    assert "may flicker" in plan(lsb="5us").warnings[0]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"depth": 2, "brightness": "5%"}, r"every plane under tw\(OE\): use \d+\.\d% or more"),
        ({"brightness": "0.5%"}, "under the lowest step: use 1.6% or more$"),
    ],
)
def test_a_brightness_that_would_show_nothing_is_refused(settings, message):
    with pytest.raises(LedsinkError, match=message):
        plan(**settings)
