import re

import pytest

from ledsink import LedsinkError, load_panel
from ledsink.plan import plan_panel


def plan(**settings):
    return plan_panel(load_panel(**{"part": "MBI5124"} | settings))


def test_twelve_planes_in_sixteen_subframes_suit_a_camera():
    planned = plan(depth=12, subframes=16)
    assert planned.slowest_scan_hz >= 1920
    assert planned.refresh_hz >= 120
    assert planned.duty >= 0.7
    assert planned.scan_hz == 16 * planned.refresh_hz


@pytest.mark.parametrize("part", ["MBI5124", "MBI5368", "MBI5168", "FM6126A"])
@pytest.mark.parametrize("rate", [50, 59.94, 120])
def test_a_frame_rate_is_met_and_its_padding_is_shared_by_the_rows(part, rate):
    planned = plan(part=part, subframes=4, frame_rate=rate, configuration_interval="1us")
    assert planned.refresh_hz == pytest.approx(rate, rel=1e-5)
    assert planned.upkeep_cycles == 0
    assert planned.slowest_scan_hz == pytest.approx(4 * rate, rel=1e-3)


def test_a_frame_rate_that_whole_cycles_miss_gets_a_warning():
    (warning,) = plan(size="16x2", depth=2, sysclk="1MHz", frame_rate=4100).warnings
    assert "4,098.36 Hz, 0.040% off" in warning


@pytest.mark.parametrize(("settings", "limit"), [({"depth": 12}, "tw(OE)"), ({"subframes": 16}, "fCLK")])
def test_a_frame_rate_out_of_reach_names_the_limit_and_the_highest_rate(settings, limit):
    with pytest.raises(LedsinkError, match=f"bound by {re.escape(limit)}") as refusal:
        plan(frame_rate=1000, **settings)
    highest = float(re.search(r"the limit is ([\d.]+) Hz", str(refusal.value))[1])
    assert plan(frame_rate=highest, **settings).refresh_hz == pytest.approx(highest, rel=1e-4)
    with pytest.raises(LedsinkError):
        plan(frame_rate=highest + 0.2, **settings)
