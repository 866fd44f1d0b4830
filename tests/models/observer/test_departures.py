import numpy as np
import pytest

from support.scans import mono_frames, notes_with, pixel_values, report_of, scanned
from support.waves import found

RICH = np.random.default_rng(0).integers(0, 8, (4, 16))
LEFT_OUT = "the picture does not stay: a latch, a pulse or a row is left out 1 time, first before a pulse of row"


def messages_with_the_picture_expected(wave, observer):
    report_of(wave, observer)
    assert observer.expect(pixel_values(RICH)).wrong_pixels == 0
    return [(one.severity, one.message) for one in observer.report().findings]


@pytest.mark.parametrize(("planes", "next_row"), [([0], 1), ([2], 2), ([0, 1, 2], 2)])
def test_a_pulse_or_a_row_that_is_lost_once(planes, next_row):
    def lights(frame, row, plane, word):
        return (frame, row) != (3, 1) or plane not in planes

    wave, observer = mono_frames(*[RICH] * 7, lights=lights)
    assert messages_with_the_picture_expected(wave, observer) == [("warning", f"{LEFT_OUT} {next_row}")]


def test_with_no_picture_expected_that_is_a_note():
    report = report_of(*mono_frames(*[RICH] * 7, lights=lambda *place: place[:3] != (3, 1, 0)))
    assert (found(report), len(notes_with(report, "row of the frame is left out 1 time, first just before"))) == ([], 1)


def test_one_wrong_bit_in_one_frame():
    sparkle = RICH.copy()
    sparkle[2, 5] ^= 4
    wave, observer = mono_frames(RICH, RICH, sparkle, RICH, RICH)
    message = "the picture does not stay: other data shows in 1 pulse, first on row 2"
    assert messages_with_the_picture_expected(wave, observer) == [("warning", message)]


def test_a_scan_may_start_again_from_the_top():
    wave, observer = mono_frames(*[RICH] * 6, lights=lambda frame, row, plane, word: frame != 2 or row < 2)
    assert messages_with_the_picture_expected(wave, observer) == []


def test_a_picture_that_came_late_says_for_how_many_frames_it_shows():
    report = report_of(*mono_frames(*[7 - RICH] * 3, RICH, RICH))
    assert notes_with(report, "The picture changes")[0].endswith("for 2 of 5 frames.")


@pytest.mark.parametrize(("padded", "notes"), [([0], []), ([5], ["17 clocks 1 time"]), ([2, 6], ["17 clocks 2 times"])])
def test_latches_after_more_clocks_than_usual_are_noted(padded, notes):
    wave, observer = scanned()
    for visit in range(12):
        wave.write(1, 17 if visit in padded else 16).after(100, addr=visit % 4).light()
    report = report_of(wave, observer)
    said = [note.removeprefix("A latch follows ").partition(",")[0] for note in notes_with(report, "than usual")]
    assert (found(report), said) == ([], notes)
