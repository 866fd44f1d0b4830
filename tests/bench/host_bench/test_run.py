"""The host drives chains of driver RTL through every command, stall and reset."""

import pytest

from ledsink.parts import part_names
from ledsink_bench.host_bench import HostSetup, run_host_bench
from support.feature_mixes import MIXES, part_or_mix, quick_or_regress, under_each_simulator

MHZ = 1_000_000

ROW_RULES = {"row-ghost", "row-settle", "stale-data"}
PLAIN_RULES = {"tsu(D)", "th(D)", "tsu(L)", "th(L)", "tw(CLK)", "tw(L)", "tw(OE)", "fCLK"} | ROW_RULES
MODE_RULES = {"tsu(OE)", "th(OE)"}
# For each part: its supplies, the ops beyond WRITE and PULSE, and the further timed rules.
PARTS = {
    "MBI5168": ((5,), (), set()),
    "MBI5169": ((5,), ("SCAN",), MODE_RULES | {"tw(ED2)"}),
    "MBI5035": ((3.3, 5), (), set()),
    "MBI5124": ((3.3, 5), ("WRITE_CONFIG", "READ_CONFIG"), set()),
    "MBI5124-B": ((3.3, 5), ("WRITE_CONFIG", "READ_CONFIG"), set()),
    "MBI5368": ((3.3, 5), ("SET_GAIN",), MODE_RULES),
    "MBI5024": ((3.3, 5), (), set()),
    "MBI5026": ((5,), (), set()),
    "TLC5926": ((3.3, 5), ("SET_GAIN", "SCAN"), MODE_RULES | {"tw(ED2)"}),
    "ICN2037": ((3.3, 5), (), set()),
    "FM6124": ((3.3, 5), (), set()),
    "ICN2038S": ((3.3, 5), ("WRITE_CONFIG", "WRITE_CONFIG_2"), set()),
    "FM6126A": ((3.3, 5), ("WRITE_CONFIG", "WRITE_CONFIG_2"), set()),
    "one-channel": ((5,), (), set()),
    "wide-error-detect": ((5,), ("SCAN",), MODE_RULES | {"tw(ED2)"}),
    "other-commands": ((5,), ("WRITE_CONFIG", "READ_CONFIG"), set()),
    "strict-gain": ((5,), ("SET_GAIN",), MODE_RULES),
    "loose-detect": ((5,), ("SCAN",), MODE_RULES | {"tw(ED2)"}),
    "strict-both": ((5,), ("SET_GAIN", "SCAN"), MODE_RULES | {"tw(ED2)"}),
    "no-register": ((5,), (), set()),
    "bare-count": ((5,), (), set()),
    "write-only": ((5,), ("WRITE_CONFIG",), set()),
    "everything-counted": ((5,), ("WRITE_CONFIG", "WRITE_CONFIG_2", "READ_CONFIG"), set()),
}
SUPPLIED = [(name, vdd) for name, (supplies, _, _) in PARTS.items() for vdd in supplies]


def run(directory, simulator, seed, name, vdd, mhz, **settings):
    """Run the bench, and check that it was not empty."""
    setup = HostSetup(part_or_mix(name, vdd), sysclk=mhz * MHZ, **settings)
    results = run_host_bench(setup, directory=directory, simulator=simulator, seed=seed).results
    report, tally = results["report"], results["tally"]
    _, ops, rules = PARTS[name]
    assert {finding.rule for finding in report.findings} <= {"missing-row", "uneven-rows", "grey-order"}
    assert {rule for rule, margin in report.margins.items() if margin.checks} == PLAIN_RULES | rules | (
        {"cascade"} if setup.chain > 1 else set()
    )
    assert all(tally[op] > 2 for op in ("WRITE", "PULSE", *ops, "reset", "compared flash", "compared event"))
    assert (tally["compared response"] >= 2 * setup.stages) == bool({"SCAN", "READ_CONFIG"} & set(ops))
    return tally


def test_no_part_and_no_mix_is_left_out():
    assert set(PARTS) == {*part_names(), *MIXES}


# Part, supply, MHz, chain and lanes.
COUNTING = ("MBI5124", 5, 200, 2, 3)
SWITCHING = ("TLC5926", 3.3, 40, 1, 2)
QUICK_HOSTS = [
    ("MBI5168", 5, 48, 3, 2),
    ("MBI5169", 5, 200, 2, 2),
    ("MBI5035", 3.3, 100, 1, 6),
    ("MBI5124", 3.3, 75, 1, 1),
    COUNTING,
    ("MBI5368", 5, 50, 3, 3),
    SWITCHING,
    ("ICN2037", 5, 60, 1, 1),
    ("FM6126A", 5, 133, 2, 2),
]
HOSTS = [
    *QUICK_HOSTS,
    ("MBI5035", 5, 12, 2, 1),
    ("MBI5124-B", 3.3, 25, 1, 2),
    ("MBI5124-B", 5, 133, 1, 1),
    ("MBI5368", 3.3, 150, 1, 1),
]


@pytest.mark.parametrize(
    ("simulator", "name", "vdd", "mhz", "chain", "lanes"),
    list(under_each_simulator(HOSTS, icarus=QUICK_HOSTS, verilator=[COUNTING, SWITCHING])),
    indirect=["simulator"],
)
def test_every_command(tmp_path, simulator, seed, name, vdd, mhz, chain, lanes):
    run(tmp_path, simulator, seed, name, vdd, mhz, chain=chain, lanes=lanes, commands=20, resets=2)


@pytest.mark.needs("icarus")
@pytest.mark.parametrize("name", quick_or_regress(PARTS, ["MBI5169", "MBI5124", "FM6126A"]))
def test_a_reset_at_every_cycle_of_every_command(tmp_path, seed, name):
    tally = run(tmp_path, "icarus", seed, name, 5, 12, commands=0, resets=None)
    # A write alone takes two cycles for each bit; it is cut alone, under a pulse and in a recovery.
    assert tally["reset"] > 4 * 2 * part_or_mix(name).channels
    assert tally["flash after reset"] > 0


@pytest.mark.regress
@pytest.mark.parametrize(("name", "vdd"), SUPPLIED)
@pytest.mark.parametrize(("mhz", "chain", "lanes"), [(12, 5, 1), (27, 1, 6), (50, 2, 2), (100, 4, 3), (200, 1, 1)])
def test_every_part_at_every_clock(tmp_path, simulator, seed, name, vdd, mhz, chain, lanes):
    run(tmp_path, simulator, seed, name, vdd, mhz, chain=chain, lanes=lanes, commands=100, resets=8)


@pytest.mark.regress
@pytest.mark.parametrize(("name", "vdd"), SUPPLIED)
def test_a_reset_at_every_cycle_with_slow_edges(tmp_path, simulator, seed, name, vdd):
    run(tmp_path, simulator, seed, name, vdd, 75, commands=0, resets=None)


@pytest.mark.regress
@pytest.mark.parametrize("name", PARTS)
@pytest.mark.parametrize(
    "settings", [{"skew": 0}, {"skew": 25_000}, {"rext": 250.0}, {"pulse_bits": 1}, {"pulse_bits": 4}], ids=str
)
def test_other_settings(tmp_path, simulator, seed, name, settings):
    run(tmp_path, simulator, seed, name, 5, 100, chain=2, **settings)
