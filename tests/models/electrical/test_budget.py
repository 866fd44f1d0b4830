import pytest

from ledsink.electrical.budget import work_out_budget
from ledsink.electrical.conditions import Conditions
from ledsink.errors import LedsinkError
from ledsink.panel import load_panel


def budget(panel, duty=1.0, **conditions):
    return work_out_budget(load_panel(**panel), Conditions(**conditions), duty)


def test_a_wanted_current_gets_its_preferred_resistor():
    result = budget({"part": "MBI5035"}, current=20)
    assert (result.choice.exact_ohms, result.choice.e96_ohms, result.rext_ohms) == (pytest.approx(930), 931, 931)
    assert result.choice.e96_ma == result.outputs[0].current_ma == pytest.approx(19.9785, abs=1e-4)


def test_the_fitted_resistor_wins_over_the_wanted_current():
    result = budget({"part": "MBI5035", "rext": 1860}, current=20)
    assert (result.choice.e96_ohms, result.outputs[0].current_ma) == (931, pytest.approx(10))


def test_headroom_of_each_colour():
    result = budget({"part": "MBI5035"}, vled=(2.8, 3.8, 3.8), vf=(2.1, 3.2, 3.6))
    assert [output.headroom_v for output in result.outputs] == pytest.approx([0.45, 0.35, -0.05])


@pytest.mark.parametrize(
    ("name", "ambient", "watts"),
    [
        ("MBI5168", 25, {"CN": 2.03, "CD": 1.46, "CDW": 2.03, "CP": 1.32}),
        ("MBI5169", 25, {"CN": 1.64, "CD": 1.06, "CP": 0.88}),
        ("MBI5169", 85, {"CN": 0.85, "CD": 0.55, "CP": 0.46}),
        ("MBI5124", 25, {"GF": 2.34, "GP": 1.76, "GM": 1.33}),
        ("MBI5035", 25, {"GF": 2.35, "GP": 1.76}),
    ],
)
def test_power_limits_are_the_datasheets_ratings(name, ambient, watts):
    result = budget({"part": name}, ambient=ambient)
    assert {heat.package: heat.limit_w for heat in result.heat} == pytest.approx(watts, abs=0.01)


def test_dissipation_and_junction_of_the_hottest_colour():
    # 7 mA x 5 V + 20 mA x 1.06 x 50% x 3 V x 16 = 0.5438 W, through 70.9 C/W.
    (heat,) = budget({"part": "MBI5035"}, duty=0.5, ambient=40, package="gp").heat
    assert (heat.package, heat.dissipation_w, heat.junction_c) == ("GP", pytest.approx(0.5438), pytest.approx(78.55542))


def test_three_units_heat_one_package_that_has_no_thermal_figure():
    # 5.87 mA x 5 V + 25 mA x 1.06 x 8 x (3 V + 2 V + 2 V)
    result = budget({"part": "MBI5368"})
    assert [(heat.dissipation_w, heat.limit_w, heat.junction_c) for heat in result.heat] == [
        (pytest.approx(1.514, abs=0.001), None, None)
    ]
    assert result.supply.drivers == 16


def test_gain_sets_each_colours_current():
    # 1.25 V / 744 ohm x 15 = 25.2 mA at a gain of 1; the codes give 65/128, 3/4 and 127/384.
    result = budget({"part": "MBI5368", "gain": "0x83,0x07,0xFE"})
    assert [output.current_ma for output in result.outputs] == pytest.approx([12.80, 18.90, 8.33], abs=0.01)


def test_each_colour_has_its_own_resistor():
    # 1.25 V x 15 x 127/128 over each resistor; eight outputs of each, 6% high, share one ground pin.
    result = budget({"part": "MBI5368", "rext": "744,620,500"})
    assert [output.current_ma for output in result.outputs] == pytest.approx([25.00, 30.01, 37.21], abs=0.01)
    assert result.ground_ma == pytest.approx(8 * 92.22 * 1.06, abs=0.1)


def test_the_hottest_driver_need_not_be_the_red_one():
    # Blue: 7 mA x 5 V + 20 mA x 1.06 x 2 V x 16. Red, at 5 mA and 3 V, gives off less than half of that.
    result = budget({"part": "MBI5035", "rext": "3720,1860,930"})
    assert result.heat[0].dissipation_w == pytest.approx(0.7134)
    assert result.supply.led_peak_a == pytest.approx(128 * 0.035)


def test_the_later_die_has_its_own_draw_and_a_fourth_package():
    result = budget({"part": "MBI5124-B", "rext": 1050}, package="GFN")
    assert result.supply.drivers_a / result.supply.drivers == pytest.approx(0.01031, abs=1e-5)
    assert result.heat[0].limit_w == pytest.approx(3.12, abs=0.01)


def test_the_whole_panels_supply():
    # Two rows of 64 pixels are lit at once: 384 LEDs at 20 mA, from 24 drivers at 7 mA.
    supply = budget({"part": "MBI5035", "size": "64x32", "scan": 16}, duty=0.5).supply
    assert (supply.led_peak_a, supply.led_average_a) == (pytest.approx(7.68), pytest.approx(3.84))
    assert (supply.drivers, supply.drivers_a, supply.power_w) == (24, pytest.approx(0.168), pytest.approx(20.04))


def test_spare_outputs_of_a_monochrome_panel_draw_nothing():
    supply = budget({"part": "MBI5035", "size": "20x4", "scan": 4, "mono": True}).supply
    assert (supply.led_peak_a, supply.drivers) == (pytest.approx(0.4), 2)


def test_bad_conditions_are_named():
    with pytest.raises(LedsinkError, match="MBI5124 has no package 'QFN'; choose from GF, GP, GM"):
        budget({"part": "MBI5124"}, package="QFN")
    with pytest.raises(LedsinkError, match=r"current must be from 0\.1 to 1000 mA, not 0\.02 mA"):
        Conditions(current=0.02)
