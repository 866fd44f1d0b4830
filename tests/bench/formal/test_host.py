"""The proofs of the host: each with its cover, and the cuts that must break it."""

import pytest

from ledsink.parts import load_part
from ledsink_bench.formal.host import host_problem
from ledsink_bench.formal.sby import reach
from ledsink_bench.host_bench import HostSetup
from support.proofs import CHAIN, assert_breaks, assert_holds, cut_by_one, each, each_cut, every_supply, supplies_proved


def host(name, vdd, mhz, cuts, *, whole=False, skew=2000):
    """`cuts` are pairs "count:assertion". With `whole`, there is one driver and nothing is abstracted."""
    chain = 1 if whole else CHAIN
    setup = HostSetup(load_part(name, vdd), sysclk=mhz * 1_000_000, chain=chain, lanes=2, pulse_bits=16, skew=skew)
    return f"{name}-{vdd}V-{mhz}MHz" + "-whole" * whole, (setup, not whole), cuts


HOSTS = [
    host("MBI5035", 3.3, 200, "clk_low:tsu_D clk_high:th_D le_setup:tsu_L", skew=22_000),
    host("MBI5035", 5, 50, "clk_low:cascade"),
    host("MBI5124", 3.3, 50, "blank:row_ghost"),
    host("MBI5124", 5, 200, "hold:th_L sdo:sdo_sampling"),
    host("MBI5124-B", 3.3, 100, "le_width:tw_L"),
    host("MBI5124-B", 5, 50, "min_pulse:tw_OE"),
    host("MBI5168", 5, 200, "clk_low:tw_CLK clk_high:tw_CLK settle:stale_data"),
    host("MBI5169", 5, 50, "detect:tw_ED2 two_clock_pulse:accidental_switch"),
    host("MBI5368", 3.3, 50, "clk_high:fCLK"),
    host("MBI5368", 5, 100, "hold:th_OE"),
    host("MBI5024", 3.3, 50, "blank:row_ghost"),
    host("MBI5024", 5, 50, "hold:th_L"),
    host("MBI5026", 5, 25, "settle:stale_data"),
    host("TLC5926", 3.3, 12, "min_pulse:tw_OE"),
    host("TLC5926", 5, 12, "detect:tw_ED2"),
    host("ICN2037", 3.3, 50, "blank:row_ghost"),
    host("ICN2037", 5, 200, "settle:stale_data"),
    host("FM6124", 3.3, 50, "min_pulse:tw_OE"),
    host("FM6124", 5, 100, "le_width:tw_L"),
    host("ICN2038S", 3.3, 50, "blank:row_ghost"),
    host("ICN2038S", 5, 125, "hold:th_L"),
    host("FM6126A", 3.3, 50, "min_pulse:tw_OE"),
    host("MBI5124", 3.3, 25, "min_pulse:tw_OE", whole=True),
    host("MBI5124", 5, 25, "min_pulse:tw_OE", whole=True),
    host("MBI5124-B", 3.3, 25, "min_pulse:tw_OE", whole=True),
    host("MBI5124-B", 5, 25, "min_pulse:tw_OE", whole=True),
    host("MBI5169", 5, 12, "min_pulse:tw_OE", whole=True),
    host("MBI5368", 5, 12, "two_clock_pulse:accidental_switch", whole=True),
    host("FM6126A", 5, 30, "min_pulse:tw_OE", whole=True),
]


def test_every_part_and_supply_has_a_proof_with_a_cut():
    assert supplies_proved(HOSTS) == every_supply()


@pytest.mark.formal
@pytest.mark.parametrize(("setup", "any_length"), each(HOSTS))
def test_host_proof(tmp_path, setup, any_length):
    assert_holds(host_problem(setup, any_length=any_length), tmp_path)


@pytest.mark.formal
@pytest.mark.parametrize(("setup", "any_length"), each(HOSTS))
def test_host_cover(tmp_path, setup, any_length):
    assert reach(host_problem(setup, any_length=any_length), tmp_path)


@pytest.mark.formal
@pytest.mark.parametrize(("setup", "any_length", "count", "assertion"), each_cut(HOSTS))
def test_host_cut(tmp_path, monkeypatch, setup, any_length, count, assertion):
    timing = cut_by_one(monkeypatch, setup.timing, count)
    assert_breaks(host_problem(setup, timing, any_length=any_length), tmp_path, assertion, setup.part)
