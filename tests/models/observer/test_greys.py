import pytest

from ledsink import load_panel
from ledsink.observer import PanelObserver
from support.scans import report_of, scanned, told
from support.waves import found

RISING = (1000, 2000, 4000)


def test_a_step_back_is_told_with_its_row_plane_and_levels():
    report = report_of(*scanned(*[(0, *RISING), (1, 1500, 2500, 3000), (2, 1500, 2500, 3000), (3, *RISING)] * 2))
    message = (
        "on row 1, plane 2 gives 3007 ns of light and the lower planes 4014 ns together, so level 3 outshines level 4"
    )
    assert told(report) == [("grey-order", "oe", 2, 23_000, 26_000, message)]
    assert report.protocol["grey-order"] == 12


@pytest.mark.parametrize("lengths", [(1000, 2000), (1000, 1000, 1000)])
def test_it_takes_three_weighted_planes(lengths):
    report = report_of(*scanned(*[(row, *lengths) for row in range(4)] * 2))
    assert report.not_run["grey-order"] == "no three weighted planes"


@pytest.mark.parametrize(("top", "is_wrong"), [(2977, False), (2976, True)])
def test_a_capture_is_allowed_a_sample_for_each_plane(top, is_wrong):
    wave, _ = scanned(*[(row, 1000, 2000, top) for row in range(4)] * 2)
    observer = PanelObserver.of(load_panel(part="MBI5035", size="16x4", scan=4, mono=True), sample_period=10_000)
    assert found(report_of(wave, observer)) == ([("grey-order", "warning", 4)] if is_wrong else [])


@pytest.mark.parametrize(
    ("lengths", "is_wrong"),
    [
        ((3000, 4000, 6000), True),  # 1, 2 and 4 us with 2 us of overhead
        ((3000, 4000, 5500), True),
        ((3000, 4000, 5400), False),
        ((3000, 4000, 6700), True),
        ((3000, 4000, 6800), False),
    ],
)
def test_on_a_plain_picture_planes_are_known_by_steps_that_double(lengths, is_wrong):
    wave, observer = scanned(rows=2)
    for row in (0, 1) * 2:
        for length in lengths:
            wave.write(0xFFFF, 16).after(100, addr=row).light(length)
    assert found(report_of(wave, observer)) == ([("grey-order", "warning", 2)] if is_wrong else [])


@pytest.mark.parametrize(("last", "findings"), [(RISING, []), ((1500, 2500, 3000), [("grey-order", "warning", 2)])])
def test_each_given_frame_counts_and_one_that_differs_is_judged_afresh(last, findings):
    frame_ps = 2 * 13_000_000
    wave, observer = scanned(*[(row, *lengths) for lengths in (RISING, RISING, last) for row in range(2)], rows=2)
    samples = wave.after(500).samples()
    for start in range(0, 3 * frame_ps, frame_ps):
        frame, samples = samples.split_at(start + frame_ps + 500_001)
        observer.feed(frame)
        observer.take_frame(start, start + frame_ps)
    report = observer.finish()
    assert found(report) == findings
    assert report.protocol["grey-order"] == 3 * 2 * 3


def test_the_levels_of_a_higher_plane_are_powers_of_two():
    [(*_, message)] = told(report_of(*scanned(*[(row, *RISING, 6000) for row in range(4)] * 2)))
    assert message.endswith("so level 7 outshines level 8")
