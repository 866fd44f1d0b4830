import pytest

from ledsink.electrical.budget import budget_of_plan, work_out_budget
from ledsink.electrical.conditions import Conditions
from ledsink.electrical.limits import breaches
from ledsink.panel import load_panel
from ledsink.parts import load_part, part_names
from ledsink.plan import plan_panel


def budget(part, rext=None, **conditions):
    return work_out_budget(load_panel(part=part, **({"rext": rext} if rext else {})), Conditions(**conditions), 0.8)


def test_the_cures_by_hand():
    # GP may give off 65 C / 70.9 C/W = 0.917 W. 35 mW are the chip's own, and 16 x 21.2 mA x 80% makes 0.271 W a volt.
    # So an output may have 3.25 V of its 5, and 1.75 V at 20 mA are 87.5 ohm.
    hot = budget("MBI5035", vled=(7, 5, 5), ambient=60, package="GP")
    [cooling] = hot.heat[0].cooling
    assert (cooling.colours, cooling.drop_v, cooling.resistor_ohms) == (("red",), 1.76, 88.7)
    assert cooling.highest_current_ma == pytest.approx(13.0, abs=0.1)
    [breach] = breaches(hot)
    assert "within 125 C, for red, drop 1.76 V" in breach.message
    assert "88.7 ohm in series" in breach.message


@pytest.mark.parametrize("name", [name for name in part_names() if name != "MBI5368"])  # which has no thermal figure
def test_each_cure_is_just_enough(name):
    package = next(iter(load_part(name).packages))

    def heat(red_volts, rext=None):
        return budget(name, rext, vled=(red_volts, 4, 4), ambient=70, package=package).heat[0]

    [cooling] = heat(30).cooling
    assert cooling.junction_c - 1 < heat(30 - cooling.drop_v).junction_c <= cooling.junction_c
    if cooling.highest_current_ma:
        rext = load_part(name).current_ma(1.0) / cooling.highest_current_ma
        assert cooling.junction_c - 5 < heat(30, rext).junction_c <= cooling.junction_c


def test_no_resistor_is_offered_whose_own_drop_could_pass_the_knee():
    # 5.65 V at 117 mA need 48.7 ohm. A chip that sinks 6% more drops 6.05 V there, and has only 6.01 V to spare.
    config = load_panel(part="TLC5926", rext=160)
    hot = budget_of_plan(plan_panel(config), Conditions(vled=(9, 5, 5), package="DW"))
    [message] = [breach.message for breach in breaches(hot) if breach.limit == "Tj"]
    assert "for red, drop 5.65 V (a lower vled or a Zener diode) or keep to" in message


def test_no_drop_is_offered_that_would_pass_the_knee():
    [cooling] = budget("MBI5169", 186, vf=(4, 4, 4), ambient=85, package="CP").heat[0].cooling[:1]
    assert (cooling.drop_v, cooling.resistor_ohms) == (None, None)
    assert cooling.highest_current_ma < 100
