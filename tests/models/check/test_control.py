"""The LE and OE rules whose limit or severity depends on the part and the mode."""

import pytest

from support.waves import Wave, found

MODES = ["MBI5169", "MBI5368"]


def ready():
    return Wave().write(0, 16)


@pytest.mark.parametrize(
    ("part", "severity"), [("MBI5168", "warning"), ("MBI5169", "warning"), ("MBI5368", "warning"), ("MBI5124", "error")]
)
def test_le_rising_is_an_error_only_where_it_is_sampled(part, severity):
    assert found(ready().tick().after(1, le=1).check(part)) == [("th(L)", severity, 1)]
    late = ready().after(50, clk=0).after(50, le=1).after(1, clk=1)
    assert found(late.check(part)) == [("tsu(L)", severity, 1)]


def test_both_edges_of_one_pulse_are_timed():
    report = ready().shift(0).after(2, le=1).after(6, le=0).light().check("MBI5168")
    assert sorted(found(report)) == [("th(L)", "error", 1), ("th(L)", "warning", 1), ("tw(L)", "error", 1)]


def sequence(pin, edge, setup=None, hold=None, oe_n="10111", le="00010"):
    """A switch sequence, and then the way back, with `pin` moved close to one side of the gap before `edge`."""
    wave = ready()
    for number, levels in enumerate(zip(oe_n, le, strict=True), 1):
        new = {"oe_n": int(levels[0]), "le": int(levels[1])}
        moved = {pin: new.pop(pin)} if number == edge else {}
        steps = [(hold or 100 - (setup or 50), moved), (50, new | {"clk": 0}), (100, {"clk": 1})]
        elapsed = 0
        for at, change in sorted(steps, key=lambda step: step[0]):
            wave.after(at - elapsed, **change)
            elapsed = at
    return wave


@pytest.mark.parametrize("part", MODES)
@pytest.mark.parametrize(
    ("rule", "pin", "edge", "side", "limit"),
    [
        *[("tsu(OE)", "oe_n", edge, "setup", 5) for edge in (2, 3)],
        *[("th(OE)", "oe_n", edge, "hold", 10) for edge in (2, 3)],
        *[("tsu(L)", "le", edge, "setup", 5) for edge in (4, 5)],
        *[("th(L)", "le", edge, "hold", 10) for edge in (4, 5)],
    ],
)
def test_limits_inside_a_switch_sequence(part, rule, pin, edge, side, limit):
    assert found(sequence(pin, edge, **{side: limit}).switch(special=False).check(part)) == []
    report = sequence(pin, edge, **{side: limit - 0.1}).switch(special=False).check(part)
    assert (found(report), report.findings[0].limit_ps) == ([(rule, "error", 1)], limit * 1000)


@pytest.mark.parametrize(("part", "severity"), [("MBI5169", "error"), ("MBI5368", "warning")])
def test_only_mbi5169_samples_le_at_edge_5(part, severity):
    assert found(ready().switch(special=False).after(9, le=1).check(part)) == [("th(L)", severity, 1)]


@pytest.mark.parametrize("part", MODES)
@pytest.mark.parametrize("clocks", [3, 4, 5])
def test_a_sequence_cut_by_the_end_still_counts(part, clocks):
    wave = sequence("oe_n", 2, setup=1, oe_n="10111"[:clocks], le="0" * clocks)
    assert found(wave.check(part)) == [("tsu(OE)", "error", 1)]


@pytest.mark.parametrize("part", MODES)
def test_a_pulse_over_the_last_clock_may_be_the_start_of_a_sequence(part):
    assert found(ready().ticks("10", "00").after(50, oe_n=1).check(part)) == []


@pytest.mark.parametrize("part", MODES)
def test_ordinary_dimming_has_no_setup_or_hold(part):
    wave = ready().tick().after(1, oe_n=0).shift(0).after(50, clk=0).after(49, oe_n=1).after(1, clk=1).shift(0)
    report = wave.check(part)
    assert (found(report), report.margins["tsu(OE)"].checks) == ([], 0)


@pytest.mark.parametrize("part", MODES)
def test_only_the_pulse_of_a_sequence_may_be_short(part):
    assert found(ready().light(100).switch(special=False).check(part)) == [("tw(OE)", "error", 1)]
    two_clocks = ready().tick().after(40, oe_n=0).after(0, clk=0).after(20, clk=1).tick().after(20, oe_n=1).shift(0)
    assert found(two_clocks.check(part)) == [("tw(OE)", "error", 1)]


@pytest.mark.parametrize(("oe_n", "le"), [("10111", "01000"), ("10111", "00001"), ("101000000", "000000000")])
def test_a_broken_sequence_does_not_excuse_the_pulse_on_mbi5169(oe_n, le):
    assert [finding.rule for finding in ready().ticks(oe_n, le).check("MBI5169").errors] == ["tw(OE)"]


def test_oe_is_timed_throughout_error_detect_mode():
    wave = ready().switch(special=True).shift(0).after(9, oe_n=0).after(3000, clk=0).after(50, oe_n=1).after(4, clk=1)
    wave.switch(special=False).after(1, oe_n=0).after(500, oe_n=1)
    assert found(wave.check("MBI5169")) == [("th(OE)", "error", 1), ("tsu(OE)", "error", 1)]


@pytest.mark.parametrize(("last_load", "expected"), [(2000, []), (1999.9, [("tw(ED2)", "error", 1)])])
def test_the_last_status_load_is_timed_and_earlier_ones_are_not(last_load, expected):
    wave = ready().switch(special=True).after(50, oe_n=0).shift(0, 5).after(50, clk=0)
    wave.after(last_load - 550, clk=1).after(500, oe_n=1).light().switch(special=False)
    report = wave.check("MBI5169")
    assert (found(report), report.margins["tw(ED2)"]) == (expected, (1, round(last_load * 1000), 2_000_000))


@pytest.mark.parametrize("part", MODES)
def test_a_pulse_over_one_clock_is_not_excused_by_a_later_one(part):
    wave = ready().tick(oe_n=0).after(400, oe_n=1).after(10, oe_n=0).tick().after(50, oe_n=1)
    assert found(wave.check(part)) == [("tw(OE)", "error", 1)]


@pytest.mark.parametrize("part", MODES)
@pytest.mark.parametrize("last_rows_singly", [0, 14])
def test_a_short_pulse_in_the_same_gap_is_not_the_pulse_of_the_sequence(part, last_rows_singly):
    wave = ready().ticks("10", "00").after(20, oe_n=1).light(100).ticks("1111", "0000")
    report = wave.check(part, last_rows_singly=last_rows_singly)
    assert (found(report), report.margins["tw(OE)"].checks) == ([("tw(OE)", "error", 1)], 1)


@pytest.mark.parametrize("part", MODES)
@pytest.mark.parametrize("clocks_after", [0, 4])
def test_each_edge_of_a_sequence_is_measured_once(part, clocks_after):
    wave = ready().switch(special=True).shift(0, clocks_after)
    for last_rows_singly in (0, 10 + 2 * clocks_after):
        margins = wave.check(part, last_rows_singly=last_rows_singly).margins
        assert [margins[rule].checks for rule in ("tsu(OE)", "th(OE)", "tsu(L)", "th(L)", "tw(OE)")] == [2, 2, 4, 4, 0]


def test_error_detect_mode_is_remembered_from_batch_to_batch():
    wave = ready().switch(special=False).switch(special=True).shift(0, 6).after(9, oe_n=0).shift(0, 2)
    wave.after(2000, oe_n=1).switch(special=False).after(1, oe_n=0).after(500, oe_n=1).shift(0, 5)
    assert found(wave.check("MBI5169", last_rows_singly=36)) == [("th(OE)", "error", 1)]


@pytest.mark.parametrize(("edges", "severity"), [(2, "warning"), (3, "error"), (4, "error"), (6, "warning")])
@pytest.mark.parametrize("clocks_after", [0, 3])
def test_le_rising_is_in_the_sequence_only_from_edge_3(edges, severity, clocks_after):
    wave = ready().ticks("101111"[:edges], "0" * edges).after(9, le=1).shift(0, clocks_after)
    assert [one.severity for one in wave.check("MBI5368").findings if one.rule == "th(L)"] == [severity]
