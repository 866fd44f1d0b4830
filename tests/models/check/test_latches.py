import pytest

from ledsink.check.setting import Setting
from support.waves import Wave, found

PANEL = {"has_addr": True}


def rows(*lengths):
    wave = Wave().write(0, 16)
    for length in lengths:
        wave.write(0, length).light()
    return wave


def unlatched_visits(visits, clocks):
    """Two good latches, and then a scan of two rows that goes on without LE."""
    wave = Wave().write(0).write(0)
    for visit in visits:
        wave.shift(0, clocks).after(50, addr=visit % 2).light()
    return wave


@pytest.mark.parametrize(("options", "severity"), [({}, "warning"), (PANEL, "error")])
def test_two_chains_of_clocks_with_no_latch(options, severity):
    assert found(Wave().shift(0, 32).check("MBI5168", chain=2, **options)) == [("no-latch", severity, 1)]
    short = Wave().shift(0, 31).check("MBI5168", chain=2, **options)
    assert (found(short), short.not_run["no-latch"]) == ([], "under two rows of clocks")


def test_a_dead_le_is_one_finding_unless_it_is_waived():
    wave = Wave().shift(0, 16).light()
    report = wave.check("MBI5168", **PANEL)
    assert (found(report), report.not_run["unknown-lit"]) == ([("no-latch", "error", 1)], "mend no-latch first")
    waived = wave.check("MBI5168", severities={"no-latch": "waived"}, **PANEL)
    assert found(waived) == [("unknown-lit", "warning", 1), ("no-latch", "waived", 1)]


def test_an_le_that_stays_high_latches_only_where_it_acts_by_level():
    wave = Wave(le=1).shift(0, 48).light()
    assert found(wave.check("MBI5035", **PANEL)) == []
    assert found(wave.check("MBI5124", **PANEL)) == [("no-latch", "error", 1)]


def test_a_wrong_command_is_not_also_a_missing_latch():
    wave = Wave().shift(0, 32).after(50, le=1).shift(0, 2).after(50, le=0)
    assert found(wave.check("MBI5124", **PANEL)) == [("le-command", "error", 1)]


def test_a_panel_of_unknown_length_may_end_inside_its_first_row():
    options = {"setting": Setting(length_is_stated=False), **PANEL}
    assert found(Wave().shift(0, 60).check("MBI5168", **options)) == []
    assert found(Wave().shift(0, 30).light().shift(0, 30).light().check("MBI5168", **options))[0][0] == "no-latch"


@pytest.mark.parametrize(("visits", "expected"), [(9, []), (10, [("no-latch", "error", 1)])])
def test_an_le_that_dies_while_the_scan_goes_on(visits, expected):
    wave = unlatched_visits(range(visits), clocks=8)
    assert found(wave.check("MBI5168", **PANEL)) == expected


@pytest.mark.parametrize(
    ("lengths", "options", "expected"),
    [
        ((15, 15), PANEL, [("error", 2)]),
        ((15, 15), {}, [("warning", 2)]),
        ((17, 17), PANEL, [("warning", 2)]),
        ((15,), PANEL, []),
        ((16, 15, 16, 0, 0, 0), PANEL, []),
        ((15, 15), {"setting": Setting(length_is_stated=False)}, []),
    ],
)
def test_the_usual_number_of_clocks(lengths, options, expected):
    report = rows(*lengths).check("MBI5168", chain=2, **options)
    assert [(severity, count) for rule, severity, count in found(report) if rule == "bit-count"] == expected


def test_the_clocks_of_a_mode_switch_are_no_surplus():
    wave = Wave()
    for _ in range(3):
        wave.switch(special=False).write(0).light()
    assert "bit-count" not in [rule for rule, _, _ in found(wave.check("MBI5368"))]


@pytest.mark.parametrize(("bits", "expected"), [(12, []), (11, [("bit-count", "warning", 1)])])
def test_a_configuration_written_after_too_few_bits(bits, expected):
    wave = Wave().shift(0, bits).after(50, le=1).shift(0, 4).after(50, le=0)
    assert found(wave.check("MBI5124", **PANEL)) == expected
    assert found(wave.check("MBI5124", mid_stream=True)) == []


def told(report, rule):
    [finding] = [one for one in report.findings if one.rule == rule]
    return finding.pin, finding.start_ps // 1000, finding.time_ps // 1000, finding.message


def test_a_dead_le_says_what_it_does():
    message = "LE never rises, so none of 32 clocks reaches the outputs"
    assert told(Wave().shift(0, 32).check("MBI5124"), "no-latch") == ("le", 3200, 3200, message)
    message = "LE never makes a pulse that latches, so none of 32 clocks reaches the outputs"
    assert told(Wave().after(50, le=1).shift(0, 32).check("MBI5124"), "no-latch") == ("le", 3250, 3250, message)


def test_an_le_that_dies_is_dated_by_its_last_latch():
    wave = unlatched_visits(range(10), clocks=8)
    message = "nothing latches after this, though the scan goes on for 80 clocks"
    assert told(wave.check("MBI5168", **PANEL), "no-latch") == ("le", 1800, 1800, message)


def test_a_clk_that_dies_is_dated_by_its_last_rise():
    wave = unlatched_visits(range(1, 9), clocks=0)
    message = "CLK stops here, and the scan goes on to light 8 rows with the same data"
    assert told(wave.check("MBI5168", **PANEL), "bit-count") == ("clk", 1700, 1700, message)


@pytest.mark.parametrize(("clocks", "difference"), [(15, "1 fewer"), (18, "2 more")])
def test_a_wrong_length_is_dated_by_the_first_such_row(clocks, difference):
    message = f"a latch usually follows {clocks} clocks, {difference} than the chain's 16"
    report = rows(clocks, clocks).check("MBI5035")
    assert told(report, "bit-count") == ("clk", 1700, 1800 + 100 * clocks, message)
    assert report.protocol["bit-count"] == 3


@pytest.mark.parametrize(("clocks", "expected"), [(4095, []), (4096, ["no-latch"])])
def test_a_panel_of_unknown_length_cannot_have_a_row_of_any_length(clocks, expected):
    report = Wave().shift(0, clocks).check("MBI5168", setting=Setting(length_is_stated=False), **PANEL)
    assert [one.rule for one in report.findings] == expected


def test_a_short_configuration_is_dated_from_the_load_before_it():
    wave = rows().shift(0, 11).after(50, le=1).shift(0, 4).after(50, le=0)
    message = "a configuration is written after 15 of the chain's 16 bits"
    assert told(wave.check("MBI5124"), "bit-count") == ("le", 1700, 3300, message)


@pytest.mark.parametrize(("clocks", "rule"), [(8, "no-latch"), (0, "bit-count")])
def test_a_pin_that_dies_is_found_one_sample_at_a_time(clocks, rule):
    wave = unlatched_visits(range(1, 11), clocks)
    singly = wave.check("MBI5168", last_rows_singly=len(wave.rows), **PANEL)
    assert told(singly, rule) == told(wave.check("MBI5168", **PANEL), rule)


def test_an_le_that_rose_in_an_earlier_batch_is_not_said_never_to_rise():
    wave = Wave().after(50, le=1).shift(0, 32).after(50, le=0)
    report = wave.check("MBI5124", last_rows_singly=1, severities={"le-command": "waived"})
    assert told(report, "no-latch")[-1].startswith("LE never makes a pulse that latches")
