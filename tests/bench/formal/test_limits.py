"""Datasheet limits as cycles. The expected counts were worked out from the datasheets' nanoseconds."""

import math

import pytest

from ledsink.parts import load_part
from ledsink_bench.formal.limits import rule_parameters
from ledsink_bench.rule_bench.limits import LIMITS

ONE_NS, FIVE_NS = 1_000_000_000, 200_000_000

RULES = {
    "TSU_D": "tsu(D)", "TH_D": "th(D)", "TSU_L": "tsu(L)", "TH_L": "th(L)", "TSU_OE": "tsu(OE)", "TH_OE": "th(OE)",
    "TW_CLK": "tw(CLK)", "TW_L": "tw(L)", "TW_OE": "tw(OE)", "TW_ED2": "tw(ED2)", "F_CLK": "fCLK", "CASCADE": "cascade",
}  # fmt: skip


def picked(parameters, names):
    return [parameters[name] for name in names.split()]


@pytest.mark.parametrize(("name", "vdd"), LIMITS)
def test_every_part_has_its_datasheet_limits(name, vdd):
    limits, typed_in = rule_parameters(load_part(name, vdd), ONE_NS, chain=2), LIMITS[name, vdd]
    expected = {parameter: math.ceil(typed_in[rule]) for parameter, rule in RULES.items() if rule in typed_in}
    assert {parameter: limits[parameter] for parameter in RULES if parameter in limits} == expected


@pytest.mark.parametrize(("name", "vdd", "off", "stale"), [("MBI5168", 5, 100, 100), ("MBI5124", 3.3, 47, 15)])
def test_a_row_change_waits_for_the_outputs_and_the_row_switch(name, vdd, off, stale):
    limits = rule_parameters(load_part(name, vdd), ONE_NS, row_switch=70_000)
    assert picked(limits, "ROW_GHOST STALE_DATA ROW_SWITCH") == [off, stale, 70]


def test_a_time_equal_to_its_limit_is_enough():
    limits = rule_parameters(load_part("MBI5169"), FIVE_NS)
    assert picked(limits, "TSU_D TH_D TSU_L TH_L TSU_OE TH_OE") == [1, 2, 3, 3, 1, 2]
    assert picked(limits, "TW_CLK TW_L TW_OE F_CLK TW_ED2") == [4, 8, 80, 8, 400]
    assert picked(limits, "HAS_MODES DETECTS_OPEN_LEDS COUNTS_CLOCKS") == [1, 1, 0]


def test_the_kind_of_switch_and_what_its_mode_does_are_apart():
    names = "HAS_MODES STRICT_SWITCH DETECTS_OPEN_LEDS"
    kinds = [picked(rule_parameters(load_part(name), FIVE_NS), names) for name in ("MBI5169", "MBI5368", "TLC5926")]
    assert kinds == [[1, 1, 1], [1, 0, 0], [1, 0, 1]]


def test_skew_is_added_between_pins_only():
    limits = rule_parameters(load_part("MBI5169"), FIVE_NS, skew=1)
    assert picked(limits, "TSU_D TH_D TSU_L TH_L TSU_OE TH_OE TW_ED2") == [2, 3, 4, 4, 2, 3, 401]
    assert picked(limits, "TW_CLK TW_L TW_OE F_CLK") == [4, 8, 80, 8]


def test_a_chain_must_wait_for_sdo():
    part = load_part("MBI5035", 5)
    assert rule_parameters(part, FIVE_NS, chain=2)["CASCADE"] == 9  # 40 + 3 ns
    assert rule_parameters(part, FIVE_NS)["CASCADE"] == 1


def test_a_high_current_needs_a_longer_pulse():
    part = load_part("MBI5168")
    assert [rule_parameters(part, FIVE_NS, rext=rext)["TW_OE"] for rext in (None, 200.0)] == [40, 80]


def test_the_clock_counts_that_are_commands():
    masks = [rule_parameters(load_part(name), FIVE_NS)["LE_COMMANDS"] for name in ("MBI5124", "MBI5124-B", "FM6126A")]
    assert masks == [0b110001, 0b110011, 0b1100000001011]
