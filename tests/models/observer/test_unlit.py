import numpy as np
import pytest

from support.scans import mono_frames, notes_with, report_of, scanned
from support.waves import found

RICH = np.random.default_rng(0).integers(0, 8, (4, 16))


def skipping_blank_data(frame, row, plane, word):
    return word != 0


def test_planes_that_are_latched_and_never_lit_are_noted():
    report = report_of(*mono_frames(*[RICH] * 3, lights=lambda frame, row, plane, word: plane != 1))
    assert notes_with(report, "OE stays high") == [
        "OE stays high for 11 of 36 latches, though they have data. "
        "Unless that is dimming or blanking, planes or rows are lost."
    ]


def test_dark_frames_at_either_end_are_not():
    report = report_of(*mono_frames(*[RICH] * 4, lights=lambda frame, row, plane, word: frame in (1, 2)))
    assert (found(report), notes_with(report, "OE stays high")) == ([], [])


@pytest.mark.parametrize("blank_rows", [[0], [2], [1, 2], [0, 1, 3]])
def test_a_row_with_nothing_to_show_may_stay_dark(blank_rows):
    picture = RICH.copy()
    picture[blank_rows] = 0
    report = report_of(*mono_frames(*[picture] * 4, lights=skipping_blank_data))
    assert (found(report), notes_with(report, "OE stays high")) == ([], [])


def test_rows_then_differ_with_the_picture():
    picture = RICH.copy()
    picture[1] &= 3
    report = report_of(*mono_frames(*[picture] * 4, lights=skipping_blank_data))
    assert found(report) == []
    assert report.not_run["uneven-rows"] == "OE stays high for blank data, so a row's time depends on the picture"


def test_a_dark_row_that_has_data_is_still_missing():
    picture = RICH.copy()
    picture[1] = 0
    report = report_of(*mono_frames(*[picture] * 4, lights=lambda frame, row, plane, word: word and row != 2))
    assert [one.rule for one in report.errors] == ["missing-row"]


def test_so_is_a_blank_one_if_other_blank_data_is_lit():
    picture = RICH.copy()
    picture[1:3] = 0
    report = report_of(*mono_frames(*[picture] * 4, lights=lambda frame, row, plane, word: row != 2))
    assert [one.message for one in report.errors] == ["the scan comes round, and row 2 never lights"]


@pytest.mark.parametrize(
    ("frames", "rule"),
    [([(1, 1, 2, 1)] * 4, "uneven-rows"), ([(1, 1, 1, 1)] * 4 + [(1, 1, 0, 1)] * 3, "missing-row")],
)
def test_zeros_latched_between_rows_excuse_no_row(frames, rule):
    wave, observer = scanned()
    for lengths in frames:
        for row in np.flatnonzero(lengths).tolist():
            wave.write(0, 16).after(100, addr=row).write(1 + row, 16).light(1000 * lengths[row])
    assert [one.rule for one in report_of(wave, observer).findings] == [rule]


def test_batches_make_no_difference():
    wave, observer = mono_frames(*[RICH] * 3, lights=lambda frame, row, plane, word: plane != 1)
    samples = wave.after(500).samples()
    for start in range(0, len(samples), 23):
        observer.feed(samples[start : start + 23])
    assert "11 of 36 latches" in notes_with(observer.finish(), "OE stays high")[0]
