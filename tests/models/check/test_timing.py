"""Each timing rule at its limit and 1 ps short of it. The limits are typed in from the datasheets."""

import pytest

from ledsink import Checker, Samples
from ledsink.samples import X, Z
from support.waves import Wave, found

RULES = ("tsu(D)", "th(D)", "tsu(L)", "th(L)", "tw(CLK)", "tw(L)", "tw(OE)", "fCLK")
LIMITS = {
    ("MBI5168", 5): (5, 10, 5, 10, 20, 20, 200, 40),
    ("MBI5169", 5): (5, 10, 15, 15, 20, 40, 400, 40),
    ("MBI5035", 5): (3, 5, 10, 10, 20, 20, 70, 40),
    ("MBI5035", 3.3): (3, 5, 10, 10, 20, 20, 100, 50),
    ("MBI5124", 5): (3, 5, 5, 30, 20, 20, 50, 40),
    ("MBI5124", 3.3): (3, 5, 5, 30, 20, 20, 60, 40),
    ("MBI5124-B", 5): (3, 5, 5, 5, 20, 20, 45, 40),
    ("MBI5124-B", 3.3): (3, 5, 5, 5, 20, 20, 50, 40),
    ("MBI5368", 5): (5, 10, 5, 10, 20, 20, 200, 40),
    ("MBI5368", 3.3): (5, 10, 5, 10, 20, 20, 200, 83.333),
}
STIMULI = {
    "tsu(D)": lambda wave, ns: wave.after(100, sdi=1).after(ns, clk=1),
    "th(D)": lambda wave, ns: wave.after(100, clk=1).after(ns, sdi=1),
    "tsu(L)": lambda wave, ns: wave.latch().after(ns, clk=1),
    "th(L)": lambda wave, ns: wave.after(50, le=1).after(50, clk=1).after(ns, le=0),
    "tw(CLK)": lambda wave, ns: wave.after(100, clk=1).after(ns, clk=0),
    "tw(L)": lambda wave, ns: wave.after(100, le=1).after(ns, le=0),
    "tw(OE)": lambda wave, ns: wave.light(ns),
    "fCLK": lambda wave, ns: wave.after(100, clk=1).after(20, clk=0).after(ns - 20, clk=1),
}


def ready():
    return Wave().write(0, 32).after(50, clk=0)


def only(report, rule):
    (finding,) = [finding for finding in report.findings if finding.rule == rule]
    return finding


@pytest.mark.parametrize(("part", "vdd"), LIMITS)
@pytest.mark.parametrize("rule", RULES)
def test_silent_at_the_limit_and_named_just_short_of_it(part, vdd, rule):
    limit = LIMITS[part, vdd][RULES.index(rule)]
    limit_ps = round(limit * 1000)
    met = STIMULI[rule](ready(), limit).check(part, vdd)
    assert rule not in [finding.rule for finding in met.findings]
    assert met.margins[rule][1:] == (limit_ps, limit_ps)

    wave = STIMULI[rule](ready(), limit - 0.001)
    finding = only(wave.check(part, vdd), rule)
    assert (finding.severity, finding.count) == ("error", 1)
    assert (finding.measured_ps, finding.limit_ps) == (limit_ps - 1, limit_ps)
    assert (finding.start_ps, finding.time_ps) == (wave.now - limit_ps + 1, wave.now)


def test_every_check_is_counted():
    report = Wave().write(0b10110000).light().write(0b00000001).light().check("MBI5168")
    assert {rule: margin.checks for rule, margin in report.margins.items()} == {
        **{"tsu(D)": 5, "th(D)": 4, "tsu(L)": 2, "th(L)": 4},
        **{"tw(CLK)": 30, "tw(L)": 2, "tw(OE)": 2, "fCLK": 15},
    }
    assert report.protocol == {
        **{"unknown-input": 16, "partial-shift": 2, "unknown-lit": 2, "glitch": 18, "bit-count": 2},
        **{"no-clock": 1, "no-latch": 1, "never-lit": 1, "time-scale": 1, "no-oe": 1},
    }
    assert (report.clocks, report.findings, report.verdict) == (16, [], "pass")


def test_clock_low_is_timed_too():
    report = Wave().tick().after(100, clk=0).after(19, clk=1).check("MBI5168")
    assert str(only(report, "tw(CLK)")) == "error: tw(CLK) on clk at 219 ns: CLK low is 19 ns, 1 ns short of 20 ns"


def test_data_on_the_clock_edge_is_a_setup_violation_of_0_ns():
    report = ready().after(50, clk=1, sdi=1).check("MBI5168")
    assert (found(report), report.findings[0].measured_ps) == ([("tsu(D)", "error", 1)], 0)


def test_findings_are_grouped_by_pin_and_describe_the_first():
    wave = ready()
    for sdi, setup in [(0b10, 4), (0b01, 1), (0b11, 2)]:
        wave.after(50, clk=0).after(50, sdi=sdi).after(setup, clk=1)
    report = wave.check("MBI5168", lanes=("r1", "g1"))
    assert [(one.pin, one.count, one.measured_ps) for one in report.findings] == [("g1", 3, 4000), ("r1", 1, 1000)]
    assert report.margins["tsu(D)"] == (4, 1000, 5000)


def test_a_glitch_counts_once_for_its_clock():
    wave = ready().after(50, sdi=1).after(1, sdi=0).after(1, clk=1).after(2, sdi=1).after(1, sdi=0)
    assert [(one.count, one.measured_ps) for one in wave.check("MBI5168").findings] == [(1, 1000), (1, 2000)]


def test_data_that_leaves_x_late_breaks_setup():
    wave = ready().after(50, sdi_unknown=1).after(50, sdi_unknown=0).after(1, clk=1)
    assert found(wave.check("MBI5168")) == [("tsu(D)", "error", 1)]


@pytest.mark.parametrize("unset", [X, Z])
def test_settling_at_reset_is_no_edge(unset):
    wave = Wave(clk=unset, le=unset, oe_n=unset, sdi_unknown=1).after(10, clk=0)
    wave.after(1, le=1, oe_n=0, sdi_unknown=0, sdi=1).after(1, clk=1).after(17, le=0, oe_n=1)
    assert wave.check("MBI5168").errors == []


def test_pulses_cut_by_either_end_are_not_measured():
    wave = Wave(clk=1, le=1, oe_n=0).after(1, clk=0, le=0, oe_n=1).shift(0).after(50, clk=0, le=1, oe_n=0).after(1)
    report = wave.check("MBI5168")
    assert (report.errors, report.margins["tw(L)"], report.margins["tw(OE)"]) == (
        [],
        (0, None, 20000),
        (0, None, 200000),
    )


@pytest.mark.parametrize("last_rows_singly", [0, 4])
def test_a_released_pin_makes_an_edge_to_its_pull(last_rows_singly):
    wave = ready().after(50, le=1).after(5, le=Z).after(50, oe_n=0).after(5, oe_n=Z)
    report = wave.check("MBI5168", last_rows_singly=last_rows_singly)
    assert found(report) == [("tw(L)", "error", 1), ("tw(OE)", "error", 1)]


def test_a_pulse_that_ends_in_x_in_the_next_batch_is_not_measured():
    wave = ready().after(50, le=1).after(50, le=X).after(50, le=0).after(50, le=1).after(5, le=0)
    samples = wave.samples()
    for batches in ([samples[:-4], samples[-4:]], [samples[:-4], samples[-4:-3], samples[-3:]]):
        checker = Checker("MBI5168")
        for batch in batches:
            checker.feed(batch)
        assert checker.report().margins["tw(L)"] == (2, 5000, 20_000)


def test_a_rise_at_time_0_is_carried_to_the_next_batch():
    checker = Checker("MBI5168")
    checker.feed(Samples.of([-50_000, 0], clk=[0, 1], oe_n=1))
    checker.feed(Samples.of([10_000], clk=1, sdi=1, oe_n=1))
    assert checker.report().margins["th(D)"] == (1, 10_000, 10_000)


@pytest.mark.parametrize(("rext", "limit_ns"), [(None, 200), (314, 200), (313.25, 400), (186, 400)])
def test_mbi5168_needs_a_longer_pulse_from_60_ma(rext, limit_ns):
    assert ready().light().check("MBI5168", rext=rext).margins["tw(OE)"].limit_ps == limit_ns * 1000
    assert ready().check("MBI5168", rext=rext).margins["tw(OE)"].limit_ps == limit_ns * 1000


@pytest.mark.parametrize(
    ("part", "vdd", "period"),
    [("MBI5035", 5, 43), ("MBI5035", 3.3, 53), ("MBI5124", 3.3, 53), ("MBI5124", 5, 38), ("MBI5168", 5, 40)],
)
def test_cascade(part, vdd, period):
    def warnings(ns, chain):
        return [one.rule for one in STIMULI["fCLK"](ready(), ns).check(part, vdd, chain=chain).warnings]

    assert (warnings(period, 2), warnings(period - 0.1, 2), warnings(period - 0.1, 1)) == ([], ["cascade"], [])


@pytest.mark.parametrize(("ns", "expected"), [(200, []), (190.001, ["warning"]), (190, ["error"])])
def test_a_shortfall_under_one_sample_is_a_warning(ns, expected):
    report = ready().light(ns).check("MBI5168", sample_period=10_000)
    assert [finding.severity for finding in report.findings] == expected
    assert all("sample rate cannot settle it" in finding.message for finding in report.warnings)
    assert not any("sample rate" in finding.message for finding in report.errors)


def test_one_rule_can_be_both_certain_and_unsettled():
    report = ready().light(195).light(100).light(199).light(300).check("MBI5168", sample_period=10_000)
    assert [(one.severity, one.count, one.measured_ps) for one in report.findings] == [
        ("error", 1, 100_000),
        ("warning", 2, 195_000),
    ]


def test_0_ns_in_a_coarse_capture_is_only_a_warning():
    assert found(ready().after(50, clk=1, sdi=1).check("MBI5168", sample_period=10_000)) == [("tsu(D)", "warning", 1)]
