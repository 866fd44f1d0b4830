import pytest

from ledsink.check import Event
from ledsink.samples import X, Z
from support.waves import Wave, found


def events(report):
    return [(event.kind, event.mode or list(event.words)) for event in report.events]


@pytest.mark.parametrize(("part", "commands"), [("MBI5124", {0, 4, 5}), ("MBI5124-B", {0, 1, 4, 5})])
@pytest.mark.parametrize("clocks", range(8))
def test_le_command(part, commands, clocks):
    report = Wave().shift(0, 16).after(50, le=1).shift(0, clocks).after(50, le=0).check(part)
    assert found(report) == ([] if clocks in commands else [("le-command", "error", 1)])
    assert report.protocol["le-command"] == 1
    assert all(f"LE spans {clocks} clock" in finding.message for finding in report.findings)


def test_an_le_pulse_cut_by_the_start_is_not_counted():
    assert found(Wave(le=1).shift(0, 2).after(50, le=0).check("MBI5124")) == []


@pytest.mark.parametrize("part", ["MBI5169", "MBI5368"])
@pytest.mark.parametrize(("clocks_after_pulse", "is_lost"), [(0, False), (1, True), (2, True), (3, False)])
def test_dimming_over_one_clock_swallows_a_latch(part, clocks_after_pulse, is_lost):
    wave = Wave().write(0).shift(0).tick(oe_n=0).after(400, oe_n=1).shift(0, clocks_after_pulse).latch()
    assert found(wave.check(part)) == [("lost-latch", "error", 1)] * is_lost


def test_a_mode_selecting_pulse_does_not_excuse_the_next():
    wave = Wave().write(0).ticks("1011", "0001").after(50, le=0).latch().tick().switch(special=False)
    assert found(wave.check("MBI5368")) == [("lost-latch", "error", 1)]


@pytest.mark.parametrize(
    ("pin", "levels"),
    [("clk", {"clk": X}), ("clk", {"clk": Z}), ("le", {"le": X}), ("oe", {"oe_n": X}), ("sdi", {"sdi_unknown": 1})],
)
def test_unknown_input(pin, levels):
    wave = Wave().write(0).after(50, clk=0).after(50, **levels)
    wave = wave.tick() if pin == "sdi" else wave
    (finding,) = wave.check("MBI5169").findings
    assert (finding.rule, finding.severity, finding.count) == ("unknown-input", "error", 1)
    assert (finding.pin, finding.time_ps) == (pin, wave.now)


def test_unknown_data_is_harmless_between_clocks_and_before_its_first_level():
    wave = Wave(sdi_unknown=1).tick().tick(sdi_unknown=0).after(20, sdi_unknown=1).tick(sdi_unknown=0)
    assert found(wave.check("MBI5168")) == []


def test_each_lane_has_its_own_first_level():
    wave = Wave(sdi_unknown=0b10).tick().tick(sdi_unknown=0b11).tick()
    assert [(one.pin, one.count) for one in wave.check("MBI5168", lanes=("a", "b")).findings] == [("b", 1), ("a", 2)]
    assert wave.check("MBI5168", lanes=("a", "b")).findings[0].message == "SDI never has a level"


@pytest.mark.parametrize(("clocks", "warns"), [(0, False), (1, True), (15, True), (16, False), (17, False)])
def test_partial_shift(clocks, warns):
    report = Wave().write(0, 16).write(0, clocks).light().check("MBI5168", chain=2)
    assert found(report) == [("partial-shift", "warning", 1)] * warns


def test_a_first_partial_row_is_excused_in_mid_stream():
    wave = Wave().write(0, 3).write(0, 3).write(0).write(0).write(0).light()
    assert found(wave.check("MBI5168")) == [("partial-shift", "warning", 2)]
    assert found(wave.check("MBI5168", mid_stream=True)) == [("partial-shift", "warning", 1)]


def test_latching_right_after_a_gain_write_is_a_partial_shift():
    wave = Wave().write(0).switch(special=True).write(0xFF).switch(special=False).latch()
    assert found(wave.check("MBI5368")) == [("partial-shift", "warning", 1)]


def test_unknown_lit_counts_each_pulse_once():
    wave = Wave().light().after(50, oe_n=0).latch().after(500, oe_n=1).write(0).light()
    report = wave.check("MBI5168", lanes=("a", "b"))
    assert (found(report), report.protocol["unknown-lit"]) == ([("unknown-lit", "warning", 2)], 3)


def test_an_unknown_bit_that_passes_through_an_open_latch_is_lit():
    wave = Wave().shift(0).after(50, le=1, oe_n=0).tick(sdi_unknown=1).tick(sdi_unknown=0).shift(0)
    assert ("unknown-lit", "warning", 1) in found(wave.check("MBI5168"))


@pytest.mark.parametrize("part", ["MBI5169", "MBI5368"])
def test_left_in_mode(part):
    wave = Wave().write(0).switch(special=True)
    entered = wave.now
    report = wave.shift(0).check(part)
    assert (found(report), report.findings[0].time_ps) == ([("left-in-mode", "warning", 1)], entered)
    assert found(wave.switch(special=False).check(part)) == []


def test_events_of_a_gain_write():
    wave = Wave().write(0xA5).shift(0, 16).latch().switch(special=True).write(0x0307, 16).switch(special=False)
    assert events(wave.check("MBI5368", chain=2, events=True)) == [
        ("latch", [0xA5, None]),
        ("latch", [0, 0]),
        ("mode", "current-adjust"),
        ("config", [0x07, 0x03]),
        ("mode", "normal"),
    ]


def test_events_of_an_mbi5124_configuration_write():
    wave = Wave().shift(0x7D6, 12).after(50, le=1).shift(0xB, 4).after(50, le=0)
    assert wave.check("MBI5124", events=True).events == [Event(1_700_000, "config", "sdi", [0x7D6B])]


@pytest.mark.parametrize("part", ["MBI5169", "MBI5368"])
def test_the_first_clock_completes_no_sequence(part):
    assert Wave(le=X).tick().check(part, events=True).events == []


def test_le_held_high_through_a_row_latches_at_its_fall():
    wave = Wave().after(50, le=1).shift(0x3C).after(50, le=0)
    report = wave.check("MBI5168", events=True)
    assert (events(report), report.events[0].time_ps, found(report)) == ([("latch", [0x3C])], wave.now, [])


def test_le_high_only_at_edge_3_selects_no_mode():
    wave = Wave().write(0).ticks("101", "001").after(50, le=0)
    assert found(wave.check("MBI5368")) == [("lost-latch", "error", 1)]
