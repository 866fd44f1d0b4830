from dataclasses import replace

import pytest

from ledsink.parts import load_part, part_names
from ledsink_bench.driver_bench import run_driver_bench
from ledsink_bench.launcher import SimulationError
from ledsink_rtl.drivers import driver_verilog
from support.feature_mixes import MIXES, part_or_mix, parts_by_kind, quick_or_regress


def assert_every_bin_is_hit(outcome):
    assert outcome.results["coverage"]
    assert [name for name, hits in outcome.results["coverage"].items() if not hits] == []


@pytest.mark.parametrize("name", parts_by_kind())
def test_rtl_matches_the_golden_model_in_every_bin(name, simulator, seed, tmp_path):
    assert_every_bin_is_hit(run_driver_bench(load_part(name), simulator=simulator, seed=seed, directory=tmp_path))


@pytest.mark.regress
@pytest.mark.parametrize("length", [1, 5])
@pytest.mark.parametrize("name", [*part_names(), *MIXES])
def test_long_runs_on_other_chains(name, length, simulator, seed, tmp_path):
    options = {"length": length, "rounds": 3, "simulator": simulator, "seed": seed}
    assert_every_bin_is_hit(run_driver_bench(part_or_mix(name), directory=tmp_path, **options))


@pytest.mark.needs("icarus")
@pytest.mark.parametrize("kind", quick_or_regress(MIXES, ["one-channel", "other-commands", "everything-counted"]))
def test_a_users_part_matches_too(kind, seed, tmp_path):
    outcome = run_driver_bench(part_or_mix(kind), simulator="icarus", seed=seed, directory=tmp_path)
    assert outcome.results["steps"] > 200
    assert_every_bin_is_hit(outcome)


def test_the_wrong_die_fails(simulator, tmp_path):
    die_b = driver_verilog(replace(load_part("MBI5124-B"), name="MBI5124"))
    with pytest.raises(SimulationError, match=r"out_n of driver_chain is [01]+ at .*, where MBI5124 gives"):
        run_driver_bench(load_part("MBI5124"), simulator=simulator, verilog=die_b, directory=tmp_path)


@pytest.mark.needs("icarus")
@pytest.mark.parametrize(
    ("name", "right", "wrong", "port"),
    [
        ("MBI5168", "register[7];", "register[6];", "sdo"),
        ("MBI5168", "= 8'h00;", "= 8'h10;", "out_n"),
        ("MBI5368", "wanted <= le", "wanted <= !le", "mode_"),
        ("MBI5368", "= 8'hff;", "= 8'hfe;", "cfg_"),
        ("FM6126A", "4'hc", "4'hd", "cfg2"),
        ("ICN2037", "negedge oe_n", "posedge oe_n", "out_n"),
    ],
)
def test_a_planted_fault_is_caught(name, right, wrong, port, tmp_path):
    part = load_part(name)
    text = driver_verilog(part)
    assert right in text
    outcome = run_driver_bench(
        part, simulator="icarus", verilog=text.replace(right, wrong), directory=tmp_path, check=False
    )
    (message,) = outcome.failures.values()
    assert message.startswith(port)
