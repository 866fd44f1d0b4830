"""The proofs of the panel controller: each with its cover, and the cuts that must break it."""

from dataclasses import replace

import pytest

from ledsink.panel import load_panel
from ledsink.parts import load_part
from ledsink.plan import plan_panel
from ledsink_bench.formal.panel import panel_problem
from ledsink_bench.formal.sby import reach
from ledsink_rtl.panel import export
from support.proofs import CHAIN, assert_breaks, assert_holds, cut_by_one, each, each_cut, every_supply, supplies_proved

# No power of two: that would leave the plane counter to wrap, so that a row could not end early.
DEPTH = 5


def panel(name, vdd, mhz, cuts, **settings):
    size = f"{CHAIN * load_part(name).channels}x8"
    config = load_panel(part=name, vdd=vdd, sysclk=f"{mhz}MHz", size=size, scan=4, depth=DEPTH, **settings)
    return f"{name}-{vdd}V-{mhz}MHz", (config, False), cuts


def default_panel(label, cuts, **settings):
    """MBI5124 at 5 V, 64x32, with its planes, rows and passes in their real order."""
    return label, (load_panel(part="MBI5124", **settings), True), cuts


PANELS = [
    default_panel("default", "min_pulse:tw_OE"),
    default_panel("default-16-subframes", "min_pulse:tw_OE", depth=12, subframes=16),
    panel("MBI5035", 3.3, 50, "blank:row_ghost", row_address="one-hot"),
    panel("MBI5035", 5, 100, "blank:row_ghost", wishbone=True),
    panel("MBI5124", 3.3, 200, "blank:row_ghost", subframes=3, frame_rate=1000),
    panel("MBI5124", 5, 50, "row_settle:row_switch", row_address="shift-register", row_switch="100ns"),
    panel("MBI5124-B", 3.3, 50, "row_settle:row_switch", row_switch="100ns"),
    panel("MBI5124-B", 5, 50, "min_pulse:tw_OE"),
    panel("MBI5168", 5, 50, "blank:row_ghost", row_address="one-low"),
    panel("MBI5169", 5, 50, "blank:row_ghost"),
    # With a faster clock, the shortest pulse spans two clocks anyway.
    panel("MBI5169", 5, 12, "two_clock_pulse:accidental_switch", open_led_scan=True, subframes=3),
    panel("MBI5368", 3.3, 50, "blank:row_ghost", row_address="shift-register", row_clock="100ns"),
    panel("MBI5368", 5, 25, "two_clock_pulse:accidental_switch", subframes=3),
    panel("MBI5024", 3.3, 25, "min_pulse:tw_OE"),
    panel("MBI5024", 5, 50, "min_pulse:tw_OE"),
    panel("MBI5026", 5, 12, "row_clock_high:row_clock", row_address="sm5266"),
    panel("TLC5926", 3.3, 4, "min_pulse:tw_OE"),
    panel("TLC5926", 5, 4, "min_pulse:tw_OE", open_led_scan=True),
    panel("ICN2037", 3.3, 100, "min_pulse:tw_OE"),
    panel("ICN2037", 5, 50, "min_pulse:tw_OE"),
    panel("FM6124", 3.3, 100, "min_pulse:tw_OE"),
    panel("FM6124", 5, 50, "min_pulse:tw_OE"),
    panel("ICN2038S", 3.3, 50, "min_pulse:tw_OE"),
    panel("ICN2038S", 5, 100, "min_pulse:tw_OE"),
    panel("FM6126A", 3.3, 100, "min_pulse:tw_OE"),
    panel("FM6126A", 5, 50, "min_pulse:tw_OE", subframes=3),
]


def test_every_part_and_supply_has_a_proof_with_a_cut():
    assert supplies_proved(PANELS) == every_supply()


@pytest.mark.formal
@pytest.mark.parametrize(("config", "whole_order"), each(PANELS))
def test_panel_proof(tmp_path, config, whole_order):
    assert_holds(panel_problem(config, whole_order=whole_order), tmp_path)


@pytest.mark.formal
@pytest.mark.parametrize(("config", "whole_order"), each(PANELS))
def test_panel_cover(tmp_path, config, whole_order):
    assert reach(panel_problem(config, whole_order=whole_order), tmp_path)


@pytest.mark.formal
@pytest.mark.parametrize(("config", "whole_order", "count", "assertion"), each_cut(PANELS))
def test_panel_cut(tmp_path, monkeypatch, config, whole_order, count, assertion):
    plan = plan_panel(config)

    def built_with(timing):
        monkeypatch.setattr(export, "plan_panel", lambda _: replace(plan, timing=timing))
        return panel_problem(config, whole_order=whole_order)

    timing = plan.timing
    if count == "blank":
        # A latch lies between the blanking and the row change. Use up that slack, so that the gap is at its limit.
        timing = replace(timing, blank=timing.blank - timing.le_width - 2)
        assert_holds(built_with(timing), tmp_path / "at_limit", assertion)
    assert_breaks(built_with(cut_by_one(monkeypatch, timing, count)), tmp_path, assertion, config.part)
