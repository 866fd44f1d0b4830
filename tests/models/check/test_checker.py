import pytest

from ledsink import Checker, LedsinkError, Samples
from ledsink.check import Finding
from ledsink.samples import X, Z
from support.waves import Wave, found


def short_pulse():
    return Wave().write(0xA5).light(150)


@pytest.mark.parametrize("batches", [[], [Samples.of([])], [Wave().latch().samples()]])
def test_a_run_with_no_clock_never_passes(batches):
    checker = Checker("MBI5168")
    for batch in batches:
        checker.feed(batch)
    assert checker.report().verdict == "pass"
    assert checker.finish() == checker.finish()
    assert (checker.report().verdict, found(checker.report())) == ("fail", [("no-clock", "error", 1)])


@pytest.mark.parametrize(
    ("severity", "note"), [("waived", "tw(OE) is waived"), ("warning", "tw(OE) is set to warning")]
)
def test_a_lowered_severity_passes_and_is_reported(severity, note):
    report = short_pulse().check("MBI5168", severities={"TW(oe)": severity})
    assert (report.verdict, found(report)) == ("pass", [("tw(OE)", severity, 1)])
    assert report.to_dict()["severities"] == {"tw(OE)": severity}
    assert f"note: {note}" in report.to_text()


def test_a_warning_can_be_made_an_error():
    assert Wave().write(0, 3).check("MBI5168", severities={"partial-shift": "error"}).verdict == "fail"


def test_without_oe_the_rest_still_runs():
    report = Wave().write(0xA5).light(1).check("MBI5368", has_oe=False, has_addr=True, events=True)
    assert (found(report), report.events[0].words) == ([], [0xA5])
    assert [rule for rule, why in report.not_run.items() if why == "no OE pin"] == [
        *("tw(OE)", "tsu(OE)", "th(OE)", "row-ghost", "stale-data", "row-settle", "lost-latch", "unknown-lit"),
        *("left-in-mode", "never-lit", "row-stuck", "uneven-rows", "grey-order"),
    ]


def test_a_run_longer_than_one_internal_batch():
    times = range(0, 400_000 * 20_000, 20_000)
    checker = Checker("MBI5168")
    checker.feed(Samples.of(times, clk=[0, 1] * 200_000, sdi=[0, 1, 1, 0] * 100_000, oe_n=1))
    assert found(checker.finish()) == [("tsu(D)", "error", 200_000), ("no-latch", "warning", 1)]


def test_json_form():
    report = short_pulse().check("MBI5168", events=True)
    report.notes.append("a note")
    data = report.to_dict()
    assert {key: data[key] for key in ("schema", "part", "vdd", "verdict", "clocks", "notes")} == {
        **{"schema": 1, "part": "MBI5168", "vdd": 5.0, "verdict": "fail", "clocks": 8, "notes": ["a note"]}
    }
    assert data["findings"] == [
        {
            **{"rule": "tw(OE)", "severity": "error", "count": 1, "time_ns": 1250.0, "pin": "oe"},
            **{"measured_ns": 150.0, "limit_ns": 200.0, "message": "OE low is 150 ns, 50 ns short of 200 ns"},
            **{"worst_ns": 150.0, "worst_time_ns": 1250.0},
        }
    ]
    assert data["margins"]["tw(OE)"] == {"checks": 1, "worst_ns": 150.0, "limit_ns": 200.0}
    assert data["protocol"]["partial-shift"] == {"checks": 1}
    assert data["events"] == [{"time_ns": 900.0, "kind": "latch", "lane": "sdi", "words": [165]}]
    assert "events" not in short_pulse().check("MBI5168").to_dict()
    mode = Wave().switch(special=True).check("MBI5368", events=True).to_dict()["events"]
    assert mode == [{"time_ns": 500.0, "kind": "mode", "mode": "current-adjust"}]


def test_text_form():
    report = short_pulse().light(100).check("MBI5168")
    report.notes.append("a note")
    assert report.to_text() == (
        """\
rule                 checks        limit        worst       margin
tsu(D)                    7         5 ns        50 ns        45 ns
th(D)                     6        10 ns        50 ns        40 ns
tsu(L)                    0         5 ns            -    never ran
th(L)                     2        10 ns        50 ns        40 ns
tw(CLK)                  14        20 ns        50 ns        30 ns
tw(L)                     1        20 ns        50 ns        30 ns
tw(OE)                    2       200 ns       100 ns      -100 ns
fCLK                      7        40 ns       100 ns        60 ns
unknown-input             8
partial-shift             1
unknown-lit               2
glitch                    9
no-clock                  1
no-latch                  1
never-lit                 1
time-scale                1
no-oe                     1

not run: cascade (a single driver)
not run: row-ghost, stale-data, row-settle, row-stuck, missing-row, uneven-rows (no row address)
not run: sdo-mismatch (no recorded SDO)
not run: bit-count (under two whole rows were latched)
not run: grey-order (not observed as a panel)
not run: wrong-picture (no expected picture)
note: a note

error: tw(OE) on oe 2 times, first at 1250 ns: OE low is 150 ns, 50 ns short of 200 ns
  Lengthen the shortest OE pulse: raise the lowest bit plane, drop a plane, or dim less.

FAIL: MBI5168 at 5 V, 8 clocks, 2 errors, 0 warnings"""
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lanes": ()}, "0 lanes"),
        ({"lanes": ["sdi"] * 65}, "1 to 64"),
        ({"severities": {"cascde": "waived"}}, "did you mean cascade"),
        ({"severities": {"cascade": "off"}}, "choose from error, warning, waived"),
        ({"severities": {"cascade": "waved"}}, "did you mean waived"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(LedsinkError, match=message):
        Checker("MBI5168", **options)


def test_time_must_advance():
    checker = Checker("MBI5168")
    checker.feed(Samples.of([0, 1, 5]))
    for times in ([5], [5, 6], [6, 6], [8, 7], [6, 8, 7], [7, 6, 8]):
        with pytest.raises(LedsinkError, match=r"^sample times must rise strictly; merge .* into one row$"):
            checker.feed(Samples.of(times))
    checker.finish()
    with pytest.raises(LedsinkError, match=r"^this checker has finished; make a new one for more samples$"):
        checker.feed(Samples.of([9]))


def test_a_single_lane_may_be_named_without_a_list():
    assert [event.lane for event in short_pulse().check("MBI5168", lanes="din", events=True).events] == ["din"]


def test_a_pin_that_never_has_a_level_is_an_error():
    report = Wave(le=Z, oe_n=X, sdi_unknown=0b10).shift(0).check("MBI5168", lanes=("a", "b", "c"))
    assert [str(finding) for finding in report.findings] == [
        f"error: unknown-input on {pin} at 100 ns: {name} never has a level"
        for pin, name in (("b", "SDI"), ("le", "LE"), ("oe", "OE"))
    ]


def test_a_caller_may_add_a_finding_that_is_no_rule():
    report = Wave().write(0).check("MBI5168")
    report.findings.append(Finding("my-own", "error", 1, 5000, "sdi", None, None, "a pixel is off", 5000))
    assert report.to_text().endswith(
        "error: my-own on sdi at 5 ns: a pixel is off\n\nFAIL: MBI5168 at 5 V, 8 clocks, 1 error, 0 warnings"
    )


def test_every_rule_of_a_part_with_modes_is_counted():
    wave = Wave().write(0, 16).light().after(200, addr=1).switch(special=True).switch(special=False).write(0, 16)
    report = wave.check("MBI5169", chain=2, has_addr=True, last_rows_singly=3)
    assert report.protocol == {
        **{"lost-latch": 3, "unknown-input": 42, "partial-shift": 2},
        **{"unknown-lit": 3, "left-in-mode": 1, "glitch": 45},
        **{"no-clock": 1, "no-latch": 1, "never-lit": 1, "time-scale": 1, "no-oe": 1},
    }
    not_run = {
        "sdo-mismatch": "no recorded SDO",
        "bit-count": "under two whole rows were latched",
        **dict.fromkeys(("row-stuck", "missing-row", "uneven-rows", "grey-order"), "not observed as a panel"),
        "wrong-picture": "no expected picture",
    }
    assert (report.not_run, report.to_dict()["not_run"]) == (not_run, not_run)


def test_rules_that_never_ran_show_their_limits():
    report = Checker("MBI5124", 2, has_addr=True).report()
    assert [report.margins[rule] for rule in ("cascade", "row-ghost", "stale-data")] == [
        (0, None, limit) for limit in (38_000, 33_000, 28_000)
    ]
    assert "le-command                0" + " " * 30 + "never ran\n" in report.to_text()
    assert report.notes == []


def test_findings_come_by_severity_then_time_and_a_cure_comes_once():
    wave = Wave().write(0, 3).light(100).after(50, clk=0).after(50, clk=1, sdi=3).after(1, sdi=0)
    text = wave.check("MBI5168", lanes=("b", "a"), severities={"unknown-lit": "waived", "th(D)": "waived"}).to_text()
    assert [line.split(" at ")[0][:32] for line in text.split("\n\n")[2].splitlines()] == [
        *("error: tw(OE) on oe", "  Lengthen the shortest OE pulse"),
        *("error: tsu(D) on a", "  Change SDI earlier, as CLK fal", "error: tsu(D) on b"),
        *("warning: partial-shift on le", "  Send one clock for every outpu"),
        *("waived: unknown-lit on oe", "waived: th(D) on a", "waived: th(D) on b"),
    ]
    assert text.endswith("FAIL: MBI5168 at 5 V, 4 clocks, 3 errors, 1 warning")


def test_a_report_does_not_change_as_the_run_goes_on():
    first, rest = short_pulse().light(100).write(0).samples().split_at(1_300_000)
    checker = Checker("MBI5168", events=True)
    checker.feed(first)
    early = checker.report()
    checker.feed(rest)
    assert (found(early), len(early.events)) == ([("tw(OE)", "error", 1)], 1)
    assert (found(checker.report()), len(checker.report().events)) == ([("tw(OE)", "error", 2)], 2)


def test_defaults_and_the_resistor_reach_the_golden_models():
    assert short_pulse().check("MBI5168").events is None
    assert Checker("MBI5169", rext=186).chains[0].unit_currents_ma() == [100]
    assert Checker("MBI5169", sdo_lanes=1).chains[0].open_leds == (0, 0xFF)
    assert Checker("MBI5168", sdo_lanes=1).chains[0].open_leds == (0, 0)


def test_without_oe_the_outputs_are_taken_to_be_enabled():
    checker = Checker("MBI5168", has_oe=False)
    checker.feed(Wave().write(0xA5).samples())
    assert checker.chains[0].outputs == (0xA5, 0)


def test_moving_between_x_and_z_is_no_level():
    report = Wave(le=Z).after(10, le=X).after(10, le=Z).after(10, le=X).shift(0).check("MBI5168")
    assert [(one.rule, one.count, one.message) for one in report.findings] == [
        ("unknown-input", 1, "LE never has a level")
    ]


def test_oe_is_unknown_until_it_has_a_level():
    checker = Checker("MBI5124")
    checker.feed(Wave(oe_n=X).write(1, 16).samples())
    assert (checker.chains[0].precharge, checker.chains[0].outputs) == (None, (0, 1))


@pytest.mark.parametrize("levels", [{"sdi": 0b10}, {"sdi_unknown": 0b10}])
def test_a_lane_that_was_not_declared_is_refused(levels):
    with pytest.raises(LedsinkError, match="sdi uses lane 1, but the checker was given 1 lane; give lanes=2"):
        Wave().tick(**levels).check("MBI5168")


def test_lanes_may_be_a_count():
    report = Wave().tick().after(1, sdi=0b10).check("MBI5168", lanes=2)
    assert [(finding.rule, finding.pin) for finding in report.findings] == [("th(D)", "sdi[1]")]


def test_pins_that_move_though_they_were_left_out_are_noted():
    report = Wave().write(0xA5).light().after(200, addr=1).check("MBI5168", has_oe=False)
    assert report.notes == [f"{pin} moves, but was not checked: give has_{pin}=True" for pin in ("addr", "oe")]


def test_strict_fails_on_a_warning_but_not_on_a_waived_one():
    wave = Wave().write(0, 3)
    assert [wave.check("MBI5168", strict=strict).verdict for strict in (False, True)] == ["pass", "fail"]
    assert wave.check("MBI5168", strict=True).to_text().endswith("0 errors, 1 warning (strict)")
    assert wave.check("MBI5168", strict=True, severities={"partial-shift": "waived"}).verdict == "pass"


def test_each_lane_may_have_its_own_resistor():
    checker = Checker("MBI5169", lanes=2, rext=[186, 372])
    assert [chain.unit_currents_ma() for chain in checker.chains] == [[100], [50]]
    with pytest.raises(LedsinkError, match="rext has 1 resistor: give one, or one for each lane"):
        Checker("MBI5169", lanes=2, rext=[186])


@pytest.mark.parametrize(("period", "expected"), [(10**9, [("time-scale", "error", 1)]), (10**9 - 2, [])])
def test_a_clock_period_of_a_second_means_no_timescale(period, expected):
    wave = Wave().after(1, clk=1).after(period / 2, clk=0).after(period / 2, clk=1)
    assert found(wave.check("MBI5168")) == expected
    assert wave.check("MBI5168", sample_period=1000).not_run["time-scale"] == "not a simulation"


@pytest.mark.parametrize(("strict", "hold_ns", "has_failed"), [(False, 50, False), (True, 50, True), (False, 2, True)])
def test_whether_the_run_has_failed_so_far(strict, hold_ns, has_failed):
    checker = Checker("MBI5168", strict=strict)
    checker.feed(Wave().tick().after(hold_ns, sdi=1).latch().samples())  # a partial shift, which is a warning
    assert (checker.has_failed(), checker.report().to_dict()["strict"]) == (has_failed, strict)


def test_a_caller_may_add_a_rules_result():
    checker = Checker("MBI5168")
    checker.record("glitch", 2)
    checker.record("glitch", 3, Finding("glitch", "error", 4, 7000, "le", None, None, "seen elsewhere", 7000))
    report = checker.report()
    assert report.findings == [Finding("glitch", "warning", 4, 7000, "le", None, None, "seen elsewhere", 7000)]
    assert report.protocol["glitch"] == 5
