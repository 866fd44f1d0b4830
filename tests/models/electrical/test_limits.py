import pytest

from ledsink.electrical.budget import work_out_budget
from ledsink.electrical.conditions import Conditions
from ledsink.electrical.limits import breaches
from ledsink.panel import load_panel
from ledsink.parts import part_names


def found(panel, **conditions):
    return breaches(work_out_budget(load_panel(**panel), Conditions(**conditions), 1.0))


def limits(panel, **conditions):
    return [breach.limit for breach in found(panel, **conditions)]


@pytest.mark.parametrize("name", [name for name in part_names() if name != "TLC5926"])
def test_the_defaults_raise_no_alarm(name):
    assert found({"part": name}) == []


def test_tlc5926_is_too_hot_only_in_its_smallest_package_on_one_layer():
    # 17 mA x 5 V + 26.04 mA x 1.06 x 3 V x 16 = 1.41 W, through 99.8 C/W.
    (breach,) = found({"part": "TLC5926"})
    assert breach.message.startswith("the junction reaches 166 C in package DBQ-1LAYER")


@pytest.mark.parametrize(
    ("panel", "at_limit", "beyond", "limit"),
    [
        ({"part": "MBI5035"}, {"vf": (2, 3, 4.75)}, {"vf": (2, 3, 4.76)}, "VDS(knee)"),
        ({"part": "MBI5035"}, {"vled": (17,) * 3, "vf": (16,) * 3}, {"vled": (17.1,) * 3, "vf": (16,) * 3}, "VDS"),
        ({"part": "MBI5124"}, {"ambient": 85, "package": "GF"}, {"ambient": 86, "package": "GF"}, "Topr"),
        ({"part": "MBI5124"}, {"ambient": -40}, {"ambient": -41}, "Topr"),
        # 1.053 W, with 6% of tolerance, through 70.9 C/W is 74.6 C of rise.
        ({"part": "MBI5035"}, {"ambient": 50}, {"ambient": 51}, "Tj(advised)"),
        # 0.686 W through 141 C/W is 96.7 C of rise.
        ({"part": "MBI5169"}, {"ambient": 53}, {"ambient": 54}, "Tj"),
        ({"part": "MBI5168"}, {"io_level": 4.0}, {"io_level": 3.99}, "VIH"),
        ({"part": "MBI5124"}, {"io_level": 3.5}, {"io_level": 3.3}, "VIH"),
        ({"part": "MBI5124", "vdd": 3.3}, {"io_level": 3.3}, {"io_level": 5}, "VIH"),
        ({"part": "MBI5124"}, {"io_level": 5.4}, {"io_level": 5.41}, "VIH"),
        ({"part": "ICN2037", "vdd": 3.3}, {"io_level": 3.7}, {"io_level": 3.71}, "VIH"),
        ({"part": "MBI5124-B"}, {"vled": (5.3,) * 3}, {"vled": (5, 5, 5.31)}, "VDS"),
        ({"part": "MBI5368", "rext": 372}, {"vled": (3.6,) * 3}, {"vled": (3.6, 3.6, 3.59)}, "VDS(knee)"),
        ({"part": "MBI5168", "rext": 186}, {"vf": (4.2,) * 3}, {"vf": (4.2, 4.2, 4.21)}, "VDS(knee)"),
        ({"part": "MBI5124", "vdd": 3.3}, {"current": 9.9}, {"current": 20}, "IOUT"),
        ({"part": "MBI5035"}, {"current": 3.1}, {"current": 2.9}, "IOUT"),
        ({"part": "MBI5168"}, {"current": 59, "package": "CN"}, {"current": 61, "package": "CN"}, "tw(OE)"),
    ],
)
def test_each_limit_is_silent_when_met_and_named_beyond(panel, at_limit, beyond, limit):
    assert (limits(panel, **at_limit), limits(panel, **beyond)) == ([], [limit])


def test_the_ground_pin():
    low_drop = {"vf": (4, 4, 4)}
    assert limits({"part": "MBI5035", "rext": 395}, **low_drop) == ["IOUT"]  # 16 x 47.1 mA x 1.06 is just under 800 mA
    assert limits({"part": "MBI5035", "rext": 394}, **low_drop) == ["IOUT", "IGND"]


def test_the_low_multiplier_has_its_own_range():
    assert limits({"part": "MBI5368", "gain": "0xFE"}) == []  # 8.3 mA
    (breach,) = found({"part": "MBI5368", "gain": "0xFF,0xFF,0x01"})  # 6.3 mA
    assert "mA for blue is outside 10 to 60 mA" in breach.message


def test_rounding_over_the_limit_names_the_next_value():
    (breach,) = found({"part": "MBI5124"}, current=25, package="GF")
    assert breach.message.endswith("use the next E96 value, 750 ohm")
