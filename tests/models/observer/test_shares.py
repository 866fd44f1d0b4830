"""Times: a pulse of 1000 ns takes 3000 with its clocks, and OE falls 2000 after the pulse before it has ended."""

import pytest

from ledsink import load_panel
from ledsink.observer import PanelObserver
from support.scans import report_of, scanned, told
from support.waves import Wave, found


def passes(rows, count):
    return [(row, 1000) for row in rows] * count


@pytest.mark.parametrize(
    ("lit", "count", "named"),
    [
        (range(1, 12), 1, "row 0 never lights"),
        (range(10), 2, "rows 10 and 11 never light"),
        (range(4), 8, "rows 4, 5, 6, 7, 8, 9, 10 and 11 never light"),
        (range(3), 9, "rows 3, 4, 5, 6, 7, 8, 9, 10 and 1 more never light"),
    ],
)
def test_the_rows_that_never_light_are_named(lit, count, named):
    report = report_of(*scanned(*passes(lit, 3), rows=12))
    end = 9000 * len(lit) + 500
    assert told(report) == [("missing-row", "addr", count, end, end, f"the scan comes round, and {named}")]
    assert report.protocol["missing-row"] == 12


def test_rows_that_drop_out_are_named_with_the_time():
    report = report_of(*scanned(*passes(range(4), 10), *passes((0, 1), 2)))
    message = "the scan goes on without rows 2 and 3 from 122 us"
    assert told(report) == [("missing-row", "addr", 2, 119_000, 132_000, message)]


def test_rows_that_come_in_late_were_missing_before():
    report = report_of(*scanned(*passes(range(3), 6), *passes(range(4), 3)))
    [(rule, pin, count, start, end, message)] = told(report)
    assert (rule, pin, count, message) == ("missing-row", "addr", 1, "the scan comes round without row 3")
    assert (start < 9000, end - start) == (True, 7000)


@pytest.mark.parametrize(
    ("lengths", "repeats", "is_stuck"),
    [
        ((1000, 2000, 4000), 8, True),  # row by row: a row's planes, for two scans of four rows
        ((1000, 2000, 4000), 7, False),
        ((1000,) * 4 + (2000,) * 4, 2, True),  # plane by plane
    ],
)
def test_an_address_that_never_moves_while_the_data_comes_round(lengths, repeats, is_stuck):
    wave, observer = scanned()
    for number, length in enumerate(lengths * repeats):
        wave.write(1 + number, 16).after(100, addr=2).light(length)
    report = report_of(wave, observer)
    stuck = ("missing-row", "addr", 3, "only row 2 ever lights, though the data comes round: the address is stuck")
    assert [(rule, pin, count, message) for rule, pin, count, _, _, message in told(report)] == (
        [stuck] if is_stuck else []
    )


@pytest.mark.parametrize(("words", "is_stuck"), [((1, 2, 4, 8) * 2, True), ((1,) * 8, False), (range(1, 9), False)])
def test_with_equal_pulses_it_is_the_picture_that_comes_round(words, is_stuck):
    wave, observer = scanned()
    for word in words:
        wave.write(word, 16).light()
    assert [one.rule for one in report_of(wave, observer).findings] == (["missing-row"] if is_stuck else [])


def test_an_uneven_row_is_named_with_its_share():
    report = report_of(*scanned(*[(0, 1000), (1, 500), (2, 3000), (3, 1000)] * 2))
    message = "row 2 is lit for 3000 ns in a frame, 300% of the median row's 1000 ns"
    assert told(report) == [("uneven-rows", "oe", 2, 2000, 13_500, message)]


def test_a_row_that_is_bright_in_rows_of_any_order_is_found_by_its_sum():
    order = (0, 1, 2, 3, 1, 0, 3, 2, 0, 3, 1, 2, 3, 0, 2, 1, 0, 2, 3, 1)
    report = report_of(*scanned(*[(row, 2000 if row == 2 else 1000) for row in order]))
    message = "row 2 is lit for 10 us in all, 250% of the median row's 4000 ns"
    assert told(report) == [("uneven-rows", "oe", 1, 2000, 65_000, message)]


@pytest.mark.parametrize(("length", "is_uneven"), [(1070, False), (1071, True)])
def test_a_capture_may_be_further_off_by_its_sampling(length, is_uneven):
    # Over four frames, a sample of 40 ns leaves 20 ns of doubt.
    wave, _ = scanned(*[(0, 1000), (1, 1000), (2, length), (3, 1000)] * 4)
    observer = PanelObserver.of(load_panel(part="MBI5035", size="16x4", scan=4, mono=True), sample_period=40_000)
    assert found(report_of(wave, observer)) == ([("uneven-rows", "warning", 1)] if is_uneven else [])


@pytest.mark.parametrize(("rounds", "is_judged"), [(2, False), (3, True)])
def test_with_no_repetition_the_scan_comes_round_at_the_third_visit(rounds, is_judged):
    visits = [(row, 1000 * 2**turn) for turn in range(rounds) for row in range(3)]
    report = report_of(*scanned(*visits))
    assert ("missing-row" in report.not_run, [one.rule for one in report.errors]) == (
        not is_judged,
        (["missing-row"] if is_judged else []),
    )


def test_with_no_light_nothing_about_the_rows_is_judged():
    report = report_of(Wave().write(1, 16), scanned()[1])
    assert {rule: report.not_run[rule] for rule in ("row-stuck", "missing-row", "uneven-rows", "grey-order")} == {
        "row-stuck": "no row was lit",
        "missing-row": "the scan does not come round",
        "uneven-rows": "the scan does not come round",
        "grey-order": "the pulses do not repeat",
    }
