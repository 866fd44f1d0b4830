"""The part files against numbers that were read from the datasheets a second time."""

import pytest

from ledsink import load_part

LIMITS = ("tsu(D)", "th(D)", "tsu(L)", "th(L)", "tw(CLK)", "tw(L)", "tw(OE)")


@pytest.mark.parametrize(
    ("name", "vdd", "limits_ns", "worst_on_off_sdo_ns"),
    [
        ("MBI5024", 5, (3, 5, 5, 30, 20, 20, 70), (110, 70, 40)),
        ("MBI5024", 3.3, (3, 5, 5, 30, 20, 20, 100), (125, 70, 40)),
        ("MBI5026", 5, (5, 10, 5, 5, 20, 20, 200), (100, 150, 35)),
        ("TLC5926", 5, (7, 3, 18, 18, 20, 20, 1000), (445, 95, 30)),
        ("TLC5926", 3.3, (7, 5, 18, 18, 20, 20, 1000), (470, 105, 45)),
        ("ICN2037", 5, (5, 5, 5, 5, 20, 20, 40), (49, 46, 35)),
        ("FM6124", 5, (5, 5, 5, 5, 20, 20, 30), (50, 40, 30)),
        ("ICN2038S", 5, (5, 5, 7, 7, 20, 20, 40), (25, 26, 30)),
        ("FM6126A", 5, (5, 5, 7, 7, 20, 20, 40), (25, 26, 30)),
    ],
)
def test_timing(name, vdd, limits_ns, worst_on_off_sdo_ns):
    part = load_part(name, vdd)
    delays = (part.turn_on("oe", "max"), part.turn_off("oe", "max"), part.sdo_delay("max"))
    assert tuple(part.limit(rule) / 1000 for rule in LIMITS) == limits_ns
    assert tuple(delay / 1000 for delay in delays) == worst_on_off_sdo_ns


@pytest.mark.parametrize(
    ("name", "rext", "table_ma"),
    [
        ("MBI5024", 720, 25.8),
        ("MBI5026", 360, 52.5),
        ("TLC5926", 360, 52),
        ("ICN2037", 615, 30),
        ("FM6124", 595, 30),
        ("ICN2038S", 1230, 15),
        ("FM6126A", 1230, 15),
    ],
)
def test_the_current_formula_gives_the_electrical_table(name, rext, table_ma):
    assert load_part(name).current_ma(rext) == pytest.approx(table_ma, rel=0.01)


def test_the_later_die_of_mbi5124_has_its_own_ratings():
    die_a, die_b = load_part("MBI5124"), load_part("MBI5124-B")
    assert ("VDS(over VDD)" in die_a.figures, die_b.figures["VDS(over VDD)"].max) == (False, 0.3)
    assert (die_b.packages["GFN"].power_w, die_b.packages["GFN"].thermal_resistance) == (3.12, 40.01)
    assert [drawn for _, drawn in die_b.supply_current] == [3.0, 6.92, 10.31]
