from dataclasses import asdict
from fractions import Fraction

import pytest

from ledsink import LedsinkError, load_part
from ledsink.plan import HostTiming

MHZ = 10**6


def test_every_count_of_mbi5169_at_200_mhz():
    assert asdict(HostTiming.of(load_part("MBI5169"), 200 * MHZ)) == {
        "sysclk": 200 * MHZ,
        "clk_low": 4,  # 20 ns
        "clk_high": 4,
        "le_setup": 4,  # 15 + 2 ns
        "hold": 4,
        "le_width": 8,  # 40 ns
        "min_pulse": 80,  # 400 ns
        "blank": 21,  # 100 + 2 ns
        "settle": 21,
        "sdo": 8,  # 35 + 2 x 2 ns
        "detect": 401,  # 2000 + 2 ns
    }


@pytest.mark.parametrize(
    ("part", "vdd", "sysclk", "cascaded", "period"),
    [
        ("MBI5124", 5, 50 * MHZ, True, 2),
        ("MBI5124", 5, Fraction(201, 4) * MHZ, True, 4),  # half of it is under 20 ns
        ("MBI5124", 5, 12 * MHZ, True, 2),
        ("MBI5035", 5, 200 * MHZ, False, 8),  # 25 MHz
        ("MBI5035", 5, 200 * MHZ, True, 9),  # 40 + 3 ns
        ("MBI5124", 3.3, 200 * MHZ, True, 11),  # 50 + 3 ns
        ("MBI5368", 3.3, 200 * MHZ, True, 17),  # 12 MHz
    ],
)
def test_clk_is_as_fast_as_the_limits_allow(part, vdd, sysclk, cascaded, period):
    assert HostTiming.of(load_part(part, vdd), sysclk, cascaded=cascaded).clk_period == period


def test_skew_lengthens_setup_and_hold_but_no_pulse_width():
    timing = HostTiming.of(load_part("MBI5168"), 100 * MHZ, skew=25_000)
    assert (timing.clk_low, timing.clk_high, timing.le_setup, timing.hold) == (3, 4, 3, 4)
    assert (timing.le_width, timing.min_pulse) == (2, 20)


def test_sdo_is_never_sampled_at_the_instant_that_it_may_change():
    assert HostTiming.of(load_part("MBI5035"), 50 * MHZ, skew=0).sdo == 3


def test_a_high_current_lengthens_the_shortest_pulse():
    assert HostTiming.of(load_part("MBI5168"), 50 * MHZ, rext=200).min_pulse == 20


@pytest.mark.parametrize(("sysclk", "skew", "name"), [(50, 0, "sysclk"), (2 * 10**9, 0, "sysclk"), (MHZ, -1, "skew")])
def test_a_value_out_of_range_is_named(sysclk, skew, name):
    with pytest.raises(LedsinkError, match=f"{name} must be from"):
        HostTiming.of(load_part("MBI5168"), sysclk, skew)


def test_a_detection_is_no_shorter_than_the_shortest_pulse(tmp_path):
    path = tmp_path / "part.toml"
    path.write_text('name = "OWN1"\nbased_on = "MBI5169"\n[figures]\n"tw(OE)" = { min = 3000 }')
    assert HostTiming.of(load_part(path), 50 * MHZ).detect == 150
