import re
from fractions import Fraction

import pytest

from ledsink.errors import LedsinkError
from ledsink_rtl.boards.pll import solve_clock
from ledsink_rtl.toolchain import run_tool


def solve(family, megahertz):
    return solve_clock(family, Fraction({"ice40": 12, "ecp5": 25}[family] * 10**6), Fraction(megahertz) * 10**6)


@pytest.mark.parametrize(
    ("family", "wanted", "real"),
    [("ice40", "50", "49.5"), ("ice40", "50.25", "50.25"), ("ice40", "48", "48"), ("ecp5", "48", "575/12")],
)
def test_the_clock_is_never_faster_than_wanted(family, wanted, real):
    assert solve(family, wanted).frequency == Fraction(real) * 10**6


@pytest.mark.parametrize(("family", "wanted"), [("ice40", 12), ("ice40", 15), ("ecp5", 25)])
def test_the_oscillator_is_used_where_it_is_best(family, wanted):
    assert solve(family, wanted).pll == {}


@pytest.mark.parametrize("wanted", [11, 300])
def test_a_clock_out_of_reach_names_the_range(wanted):
    with pytest.raises(LedsinkError, match="give a sysclk from 12 MHz to 270 MHz"):
        solve("ice40", wanted)


@pytest.mark.parametrize("wanted", [20, 50, 100])
def test_icepll_agrees(wanted, tmp_path):
    clock = solve("ice40", wanted)
    said = run_tool("icepll", ["-i", "12", "-o", str(float(clock.frequency / 10**6))], cwd=tmp_path).stdout
    assert {name: int(value) for name, value in re.findall(r"(DIV.|FILTER_RANGE): +(\d+)", said)} == clock.pll


def test_the_ecp5_meets_each_whole_megahertz_within_its_datasheets_ranges():
    for wanted in range(26, 101):
        clock = solve("ecp5", wanted)
        phase_detector = Fraction(25, clock.pll["CLKI_DIV"])
        feedback = phase_detector * clock.pll["CLKFB_DIV"]
        vco = feedback * clock.pll["CLKOP_DIV"]
        output = vco / clock.pll["CLKOS_DIV"]
        assert phase_detector >= 10
        assert 10 <= feedback <= 400
        assert 400 <= vco <= 800
        assert all(1 <= divider <= 128 for divider in clock.pll.values())
        assert output * 10**6 == clock.frequency
        assert 0.95 * wanted <= output <= wanted


@pytest.mark.parametrize("wanted", [25 / 2, 50, 100])
def test_ecppll_agrees_on_the_vco_and_the_outputs_divider(wanted, tmp_path):
    pll = solve("ecp5", wanted).pll
    said = run_tool("ecppll", ["-i", "25", "-o", str(wanted)], cwd=tmp_path).stdout
    assert f"clkout0 divisor: {pll['CLKOS_DIV']}\n" in said
    assert f"VCO frequency: {25 / pll['CLKI_DIV'] * pll['CLKFB_DIV'] * pll['CLKOP_DIV']:g}\n" in said
