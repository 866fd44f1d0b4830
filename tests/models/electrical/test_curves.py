from dataclasses import replace

import pytest

from ledsink.electrical.curves import knee_voltage, supply_current_ma
from ledsink.parts import load_part


@pytest.mark.parametrize(
    ("name", "vdd", "current", "draw"),
    [
        ("MBI5168", 5, 50.52, 6.8),
        ("MBI5168", 5, 101, 10.5),
        ("MBI5035", 3.3, 20, 6.5),
        ("MBI5169", 5, 37.5, 10.5),  # between two rows
        ("MBI5169", 5, 100, 13),  # past the last row
    ],
)
def test_supply_current(name, vdd, current, draw):
    assert supply_current_ma(load_part(name, vdd), current) == pytest.approx(draw)


@pytest.mark.parametrize(
    ("name", "vdd", "current", "knee"),
    [
        ("MBI5168", 5, 2, 0.4),
        ("MBI5168", 5, 101.05, 0.8),  # guaranteed, where the advised range would give 0.9
        ("MBI5368", 5, 25.26, 0.5),
        ("MBI5368", 5, 50.52, 0.6),
        ("MBI5168", 5, 120, 1.0),
        ("MBI5124", 5, 25, 0.8),
        ("MBI5124", 3.3, 10, 0.55),  # the range is stated for 1 to 25 mA at any supply
        ("MBI5035", 5, 20, 0.25),
        ("MBI5035", 5, 40, 0.6),
    ],
)
def test_knee_voltage(name, vdd, current, knee):
    assert knee_voltage(load_part(name, vdd), current) == pytest.approx(knee)


def test_missing_figures_are_not_invented():
    part = load_part("MBI5168")
    figures = {symbol: figure for symbol, figure in part.figures.items() if symbol not in ("VDS(knee)", "VDS(held)")}
    bare = replace(part, figures=figures, supply_current=())
    assert (knee_voltage(bare, 20), supply_current_ma(bare, 20)) == (None, None)
