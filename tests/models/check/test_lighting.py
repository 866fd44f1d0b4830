import pytest

from ledsink.samples import X
from support.waves import Wave, found


@pytest.mark.parametrize(("options", "severity"), [({}, "warning"), ({"has_addr": True}, "error")])
def test_data_that_never_lights(options, severity):
    report = Wave().write(1).write(2).check("MBI5168", **options)
    assert found(report) == [("never-lit", severity, 1)]
    assert report.findings[0].message == "data is latched 2 times, but OE is never low"


def test_one_latch_is_too_little_to_go_on():
    report = Wave().write(1).check("MBI5168", has_addr=True)
    assert (found(report), report.not_run["never-lit"]) == ([], "under two whole rows were latched")


def test_an_oe_that_is_low_only_in_reset_lights_nothing():
    report = Wave(oe_n=0).after(500, oe_n=1).write(1).write(2).check("MBI5168", has_addr=True)
    assert [one.message for one in report.errors] == ["data is latched 2 times, but OE is low only before the first"]


def test_a_second_latch_needs_oe_to_rise():
    report = Wave(oe_n=0).write(1, 16).write(2, 16).check("ICN2037", has_addr=True)
    assert [one.message[-40:] for one in report.errors] == ["OE never rises to open the second latch".rjust(40)]


def test_an_oe_with_no_level_is_one_error():
    report = Wave(oe_n=X).write(1).write(2).check("MBI5168", has_addr=True)
    assert found(report) == [("unknown-input", "error", 1)]


def test_in_mid_stream_only_what_becomes_unknown_counts():
    wave = Wave().light().write(0).light()
    assert found(wave.check("MBI5168")) == [("unknown-lit", "warning", 1)]
    assert found(wave.check("MBI5168", mid_stream=True)) == []
    wave.shift(0, 7).tick(sdi_unknown=1).latch().light()
    assert ("unknown-lit", "warning", 1) in found(wave.check("MBI5168", mid_stream=True))


def configured(wave, *counts):
    for count in counts:
        wave.shift(0, 16 - count).after(50, le=1).shift(0, count).after(50, le=0)
    return wave


@pytest.mark.parametrize(("counts", "pulses"), [((), 2), ((11,), 2), ((12,), 2), ((11, 12), 0)])
def test_lighting_before_both_registers_are_written(counts, pulses):
    wave = configured(Wave(), *counts).write(0, 16).light().write(1, 16).light().light()
    assert found(wave.check("FM6126A")) == ([("not-configured", "warning", pulses)] if pulses else [])
    assert wave.check("FM6126A", mid_stream=True).not_run["not-configured"] == "the run starts in mid-stream"


@pytest.mark.parametrize(("blank", "is_noted"), [(0, True), (1, False)])
def test_an_oe_that_looks_active_high_is_noted(blank, is_noted):
    wave = Wave(oe_n=blank)
    for row in range(1, 5):
        wave.write(0x55).after(200, addr=row).after(200, oe_n=1 - blank).after(1000, oe_n=blank)
    assert any("active high" in note for note in wave.check("MBI5168", has_addr=True).notes) == is_noted


@pytest.mark.parametrize(("while_low", "is_noted"), [(9, True), (8, False)])
def test_it_takes_nine_in_ten_of_the_row_changes_in_any_batches(while_low, is_noted):
    wave = Wave().write(0)
    for row in range(10):
        wave.after(200, oe_n=0 if row < while_low else 1).after(300, addr=1 + row).after(300, oe_n=1)
    report = wave.check("MBI5168", has_addr=True, last_rows_singly=100)
    assert any("active high" in note for note in report.notes) == is_noted


def test_not_configured_names_the_registers_and_counts_the_pulses():
    report = Wave().write(1, 16).light().light().check("FM6126A")
    assert [(one.pin, one.time_ps, one.message) for one in report.findings] == [
        ("oe", 1_900_000, "an output lights before both registers have been written")
    ]
    assert report.protocol["not-configured"] == 2


def test_never_lit_counts_one_check_either_way():
    wave = Wave().write(1).write(2)
    assert wave.check("MBI5168").protocol["never-lit"] == wave.light().check("MBI5168").protocol["never-lit"] == 1
