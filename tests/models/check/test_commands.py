"""What a trace's LE pulses say about the chip that it was meant for."""

import pytest

from ledsink import Checker
from support.waves import Wave, found


def send(*counts, oe_pulses=0):
    wave = Wave().write(0x5AA5, 16).light()
    for count in counts:
        wave.shift(0, 16 - count).after(50, le=1).shift(0, count).after(50, le=0)
        for _ in range(oe_pulses):
            wave.light(200)
    return wave


def hint(wave, part, **options):
    (finding,) = (one for one in wave.check(part, **options).findings if one.rule == "le-command")
    return finding.message.partition(". ")[2]


@pytest.mark.parametrize(
    ("part", "counts", "expected"),
    [
        ("MBI5124", (11, 12, 0), "Counts 11 and 12 are the start-up of FM6126A and ICN2038S"),
        ("MBI5124", (11, 12, 1), "Counts 11 and 12 are the start-up of FM6126A and ICN2038S"),
        ("MBI5124", (4, 1), "A count of 1 works on MBI5124-B"),
        ("MBI5124-B", (3,), "A count of 3 works on FM6126A and ICN2038S"),
        ("FM6126A", (4, 0), "A count of 4 is the start-up of MBI5124 and MBI5124-B"),
        ("MBI5124", (7,), ""),
        ("MBI5124", (14, 14, 0), ""),
    ],
)
@pytest.mark.parametrize("last_rows_singly", [0, 80])
def test_another_parts_counts_are_named(part, counts, expected, last_rows_singly):
    assert hint(send(*counts), part, last_rows_singly=last_rows_singly).partition(":")[0] == expected


@pytest.mark.parametrize("part", ["MBI5124", "FM6126A"])
def test_a_pwm_drivers_commands_are_named(part):
    writes = (14, 4, 14, 6, 1, 3)
    assert "and a clock on OE are meant for a PWM driver" in hint(send(*writes, oe_pulses=16), part)
    assert "may be meant for a PWM driver" in hint(send(*writes), part)
    assert hint(send(*writes), part).endswith("ledsink does not model those chips")


def test_a_part_without_commands_gets_the_hint_as_a_note():
    report = send(11, 12, 1).check("MBI5024")
    assert found(report) == []
    (note,) = report.notes
    assert "Counts 11 and 12 are the start-up of FM6126A" in note
    (note,) = send(14, 4, oe_pulses=16).check("MBI5024").notes
    assert "PWM driver" in note


@pytest.mark.parametrize("counts", [(1, 1), (4, 0), (1, 3), (16, 16), (14, 14, 14), (14, 4)])
def test_le_held_over_clocks_is_no_sign_of_another_chip(counts):
    assert send(*counts, oe_pulses=1).check("MBI5024").notes == []


def test_asking_for_the_report_twice_adds_one_hint():
    checker = Checker("MBI5124")
    checker.feed(send(1).samples())
    assert checker.report().findings == checker.report().findings


def test_a_config_event_names_its_register():
    wave = Wave().shift(0x0F, 5).after(50, le=1).shift(0x7FF, 11).after(50, le=0)
    wave.shift(0, 4).after(50, le=1).shift(0x040, 12).after(50, le=0)
    events = [event.to_dict() for event in wave.check("FM6126A", events=True).events]
    assert [(event["register"], event["words"]) for event in events] == [(1, [0x7FFF]), (2, [0x0040])]


@pytest.mark.parametrize("part", ["ICN2037", "ICN2038S"])
def test_a_run_that_depends_on_the_second_latch_says_so(part):
    wave = Wave().write(1, 16).light().write(2, 16).after(50, oe_n=0)
    assert wave.check(part).notes == []
    assert not any("second latch" in note for note in wave.write(3, 16).check(part, has_oe=False).notes)
    report = wave.write(4, 16).check(part)
    assert found(report) == []
    assert "latched while the outputs are enabled, first at 6350 ns" in report.notes[0]


@pytest.mark.parametrize(("part", "severity"), [("MBI5024", "error"), ("MBI5026", "warning"), ("ICN2037", "warning")])
def test_an_early_le_rise_is_an_error_where_the_figure_times_it(part, severity):
    assert found(Wave().shift(0, 16).after(4, le=1).after(50, le=0).check(part)) == [("th(L)", severity, 1)]


def test_the_setup_of_an_le_rise_stays_a_warning_on_mbi5024():
    wave = Wave().shift(0, 15).after(50, clk=0).after(50, le=1).after(4, clk=1).after(50, le=0)
    assert found(wave.check("MBI5024")) == [("tsu(L)", "warning", 1)]


@pytest.mark.parametrize("latch_count", [0, 1, 3])
@pytest.mark.parametrize(("start_up", "is_dark"), [((11, 12), False), ((11,), True), ((), True)])
def test_the_sequences_of_controllers_in_wide_use_pass_on_fm6126a(start_up, is_dark, latch_count):
    wave = Wave()
    for count in (*start_up, latch_count):
        wave.shift(0x5AA5 >> count, 16 - count).after(50, le=1).shift(0x5AA5, count).after(50, le=0)
    assert found(wave.light().check("FM6126A")) == ([("not-configured", "warning", 1)] if is_dark else [])
    assert found(wave.check("ICN2038S")) == []
