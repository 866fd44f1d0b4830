import pytest

from ledsink import LedsinkError, load_panel
from ledsink.plan import plan_for_refresh, plan_for_scan_rate, plan_panel


def plan(**settings):
    return plan_panel(load_panel(part="MBI5124", **settings))


def test_the_deepest_setting_that_reaches_a_refresh():
    config = load_panel(part="MBI5124")
    assert plan_for_refresh(config, 1000).config.depth == 9
    assert plan(depth=10).refresh_hz < 1000
    assert plan_for_refresh(config, 1).config.depth == 12
    assert plan_for_refresh(config, 1, most_planes=6).config.depth == 6


def test_a_refresh_out_of_reach_says_what_prevents_it():
    with pytest.raises(LedsinkError, match=r"depth 1 gives 22\.\d+ kHz, bound by fCLK .* shorten the chain"):
        plan_for_refresh(load_panel(part="MBI5124"), 30_000)


@pytest.mark.parametrize("wanted", [100, 960, 1920, 3840])
def test_the_fewest_subframes_that_reach_a_scan_rate(wanted):
    chosen = plan_for_scan_rate(load_panel(part="MBI5124", depth=12), wanted)
    assert chosen.scan_hz >= chosen.slowest_scan_hz >= wanted
    assert all(plan(depth=12, subframes=fewer).slowest_scan_hz < wanted for fewer in range(1, chosen.config.subframes))


def test_with_a_frame_rate_the_scan_rate_is_a_multiple_of_it():
    config = load_panel(part="MBI5124", depth=12, frame_rate=120)
    assert plan_for_scan_rate(config, 1920).config.subframes == 16
    assert plan_for_refresh(config, 120).config.depth == 12
    with pytest.raises(LedsinkError, match=r"and with one more, frame_rate 120 Hz is out of reach.*bound by fCLK"):
        plan_for_scan_rate(config, 15_000)


def test_a_count_of_subframes_that_misses_the_frame_rate_does_not_end_the_search():
    config = load_panel(part="MBI5124", depth=12, frame_rate=120)
    with pytest.raises(LedsinkError, match="frame_rate 120 Hz is out of reach"):
        plan_panel(load_panel(part="MBI5124", depth=12, frame_rate=120, subframes=49))
    assert plan_for_scan_rate(config, 49 * 120).config.subframes == 50


def test_a_slow_frame_rate_can_run_out_of_subframes(monkeypatch):
    monkeypatch.setattr("ledsink.plan.search.MAX_SUBFRAMES", 8)
    config = load_panel(part="MBI5124", size="16x2", depth=10, frame_rate=2)
    with pytest.raises(LedsinkError, match="--subframes 8 gives 16 Hz, and that is the most; raise frame_rate"):
        plan_for_scan_rate(config, 1000)


def test_a_scan_rate_out_of_reach_says_what_prevents_it():
    with pytest.raises(LedsinkError, match=r"--subframes \d+ gives 1\d\.\d+ kHz, bound by fCLK .* shorten the chain"):
        plan_for_scan_rate(load_panel(part="MBI5124", depth=4), 20_000)
    with pytest.raises(LedsinkError, match=r"one piece for each row would scan at 2\d\.\d+ kHz, bound by fCLK"):
        plan_for_scan_rate(load_panel(part="MBI5124"), 30_000)
    with pytest.raises(LedsinkError, match="bound by row_clock; shorten row_clock"):
        plan_for_scan_rate(load_panel(part="MBI5124", row_address="sm5266"), 10_000)
