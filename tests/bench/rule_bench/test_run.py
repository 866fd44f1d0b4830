import pytest

from ledsink.check import RULES
from ledsink.check.rules import RIG_RULES, rule_limit
from ledsink.errors import LedsinkError
from ledsink.parts import load_part, part_names
from ledsink_bench.launcher import SimulationError
from ledsink_bench.rule_bench import run_rule_bench
from ledsink_bench.rule_bench.limits import LIMITS, OHMS_FOR_100_MA
from support.timed_mixes import MIXES, part_or_mix

SWITCH_RULES = {"tsu(OE)", "th(OE)", "lost-latch", "left-in-mode"}
OWN_RULES = {
    "MBI5169": SWITCH_RULES | {"tw(ED2)"},
    "TLC5926": SWITCH_RULES | {"tw(ED2)"},
    "MBI5368": SWITCH_RULES,
    "MBI5124": {"le-command"},
    "MBI5124-B": {"le-command"},
    "ICN2038S": {"le-command"},
    "FM6126A": {"le-command", "not-configured"},
}
# These need a whole panel, ledsink's own controller, or pins that a script cannot draw. Their own tests try them.
ELSEWHERE = {
    *RIG_RULES,
    *("row-settle", "row-stuck", "missing-row", "uneven-rows", "grey-order", "wrong-picture"),
    *("no-oe", "glitch"),
}
COMMON_RULES = set(RULES).difference(ELSEWHERE, *OWN_RULES.values())
# Between them they have every feature. The other parts and supplies are left to the regression.
QUICK = {
    "icarus": (("MBI5024", 5), ("MBI5124", 5), ("MBI5169", 5), ("TLC5926", 3.3), ("FM6126A", 5)),
    "verilator": (("MBI5168", 5), ("MBI5368", 3.3)),
}
SUPPLIED_PARTS = [(name, vdd) for name in part_names() for vdd in load_part(name).supplies]


def runs():
    for simulator, quick in QUICK.items():
        for name, vdd in SUPPLIED_PARTS:
            marks = [pytest.mark.needs(simulator), pytest.mark.bench]
            if (name, vdd) not in quick:
                marks.append(pytest.mark.regress)
            yield pytest.param(name, vdd, simulator, marks=marks)


@pytest.mark.parametrize(("name", "vdd", "tool"), list(runs()))
def test_each_rule_is_silent_at_its_limit_and_named_just_short_of_it(name, vdd, tool, tmp_path):
    coverage = run_rule_bench([load_part(name, vdd)], simulator=tool, directory=tmp_path).results["coverage"]
    rules = COMMON_RULES | OWN_RULES.get(name, set())
    if tool == "verilator":
        rules.remove("unknown-input")  # it has no X
    bins = {f"rule {way}: {rule}" for rule in rules for way in ("met", "broken")}
    assert {name for name, hits in coverage.items() if hits} == bins


@pytest.mark.parametrize(("name", "vdd"), SUPPLIED_PARTS)
def test_the_part_file_has_the_limits_that_were_typed_in(name, vdd):
    part = load_part(name, vdd)
    for key, nanoseconds in LIMITS[name, vdd].items():
        rule, _, when = key.partition(" ")
        if when == "in a switch":
            limit = part.switch_limit(rule)
        else:
            limit = rule_limit(part, rule, OHMS_FOR_100_MA if when == "at 100 mA" else None)
        assert limit == round(nanoseconds * 1000), key


@pytest.mark.needs("icarus")
@pytest.mark.parametrize(
    "name", [name if name == "BARE-COUNT" else pytest.param(name, marks=pytest.mark.regress) for name in MIXES]
)
def test_a_new_mix_of_features_keeps_the_limits_of_its_base(name, tmp_path):
    base, _ = MIXES[name]
    outcome = run_rule_bench([part_or_mix(name, 5)], simulator="icarus", directory=tmp_path, limits=LIMITS[base, 5])
    assert outcome.results["coverage"]["rule broken: th(L)"] >= 2


def test_a_part_with_no_limits_typed_in_is_refused(tmp_path):
    with pytest.raises(LedsinkError, match="no limits are typed in for X1-BARE-COUNT at 5 V"):
        run_rule_bench([part_or_mix("BARE-COUNT", 5)], simulator="icarus", directory=tmp_path)


@pytest.mark.needs("icarus")
def test_limits_that_are_a_tenth_of_a_nanosecond_off_fail(tmp_path):
    figures = '"tsu(D)" = { min = 4.9 }\n"th(D)" = { min = 10.1 }'
    (tmp_path / "part.toml").write_text(f'name = "MBI5168"\nbased_on = "MBI5168"\n[figures]\n{figures}')
    with pytest.raises(SimulationError) as failure:
        run_rule_bench([load_part(tmp_path / "part.toml")], simulator="icarus", directory=tmp_path)
    assert "tsu(D), SDI rises, 4.9 ns: severities: [], not ['error']" in str(failure.value)
    assert "th(D), SDI rises, 10 ns: severities: ['error'], not []" in str(failure.value)
