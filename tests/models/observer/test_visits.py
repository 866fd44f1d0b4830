import pytest

from ledsink import load_panel
from ledsink.observer import PanelObserver
from support.scans import MS, report_of, scanned, told
from support.waves import found


def test_each_long_stay_counts_and_the_first_is_told():
    report = report_of(*scanned((0, 1000), (1, 60 * MS), (2, 70 * MS), (3, 1000)))
    assert told(report) == [("row-stuck", "addr", 2, 5000, 60 * MS + 5000, "row 1 stays lit for 60 ms")]
    assert report.protocol["row-stuck"] == 4


def test_a_hang_at_the_end_is_told_beside_the_longest_visit():
    report = report_of(*scanned((0, 1000, 2000), (1, 1000, 1000), (2, 20_000, 20_000)))
    message = "row 2 is lit for 40 us until the run ends, and no row before it for over 3000 ns"
    assert told(report) == [("row-stuck", "addr", 1, 15_000, 57_000, message)]


@pytest.mark.parametrize(("lit", "is_stuck"), [(5 * MS, True), (5 * MS - 1, False)])
def test_a_long_visit_that_is_nearly_all_dark_is_a_pause(lit, is_stuck):
    wave, observer = scanned((0, 1000), (1, lit - 1000))
    wave.after(50 * MS).light().write(1, 16).after(100, addr=2).light()
    assert found(report_of(wave, observer)) == ([("row-stuck", "error", 1)] if is_stuck else [])


@pytest.mark.parametrize(("mid_stream", "is_stuck"), [(False, True), (True, False)])
def test_the_first_visit_of_a_capture_may_be_cut_and_is_no_measure(mid_stream, is_stuck):
    wave, _ = scanned((0, 1000, 1000), (1, 100_000))
    observer = PanelObserver.of(load_panel(part="MBI5035", size="16x4", scan=4, mono=True), mid_stream=mid_stream)
    report = report_of(wave, observer)
    assert found(report) == ([("row-stuck", "error", 1)] if is_stuck else [])
    assert report.not_run.get("row-stuck") == (None if is_stuck else "no earlier row to compare the last one with")


def test_one_pulse_after_single_pulses_is_stuck_once_the_scan_has_come_round():
    assert found(report_of(*scanned(*[(row, 1000) for row in range(4)] * 3, (0, 20_000)))) == [
        ("row-stuck", "error", 1)
    ]


def test_one_address_line_that_never_moves_may_be_a_static_panel():
    wave, _ = scanned((0, 1000, 60 * MS))
    report = report_of(wave, PanelObserver("MBI5035", 1, 1, address_lines=1))
    assert (found(report), report.not_run["row-stuck"]) == ([], "the panel may be static")
    assert found(report_of(wave, PanelObserver("MBI5035", 1, 1, address_lines=2))) == [("row-stuck", "error", 1)]
