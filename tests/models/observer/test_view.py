import numpy as np
import pytest

from support.scans import mono_frames, pixel_values, report_of, scanned

RICH = np.random.default_rng(0).integers(0, 8, (4, 16))


@pytest.mark.parametrize(("blank", "passes"), [(1000, True), (3400, True), (3600, False), (8000, False)])
def test_pulses_that_are_blank_on_every_row_may_take_a_third_of_the_time(blank, passes):
    wave, observer = mono_frames(*[RICH] * 3, lengths=(1000, 2000, 4000, blank))
    report_of(wave, observer)
    comparison = observer.expect(pixel_values(RICH))
    assert (comparison.wrong_pixels == 0) == passes
    assert comparison.message.endswith("as expected, but for pulses that are blank on every row") == passes


def test_the_blank_top_plane_of_a_dim_picture_stays_part_of_white():
    wave, observer = mono_frames(*[RICH & 3] * 3)
    report_of(wave, observer)
    assert observer.expect(pixel_values(RICH & 3)).message == "all 64 pixels are as expected"
    assert observer.expect(pixel_values(RICH & 3, top=3)).wrong_pixels


@pytest.mark.parametrize(("length", "is_named"), [(1005, False), (1020, True)])
def test_a_wrong_picture_says_if_its_rows_were_lit_unequally(length, is_named):
    wave, observer = scanned(*[(0, 1000), (1, 1000), (2, length), (3, 1000)] * 3)
    report_of(wave, observer)
    observer.expect(pixel_values(RICH))
    [finding] = observer.report().errors
    assert finding.message.endswith("as when the brightness changes within the frame") == is_named


@pytest.mark.parametrize("lengths", [(1000, 2000, 4000), (1000, 2000, 4000, 1000)])
@pytest.mark.parametrize(("tolerance", "passes"), [(None, False), (2, False), (70, True)])
def test_a_tolerance_replaces_the_default(lengths, tolerance, passes):
    meant = np.full((4, 16), 4)
    meant[1, 1] = 6
    wave, observer = mono_frames(*[np.full((4, 16), 4)] * 3, lengths=lengths)
    report_of(wave, observer)
    assert (observer.expect(pixel_values(meant), tolerance).wrong_pixels == 0) == passes


def test_a_camera_gets_each_pulse_of_the_frame():
    wave, observer = scanned(*[(0, 1000, 2000), (1, 1000, 2000)] * 3, rows=2)
    report_of(wave, observer)
    pulses = observer.view().frame_pulses()
    # MBI5035 adds 7 ns to each pulse.
    assert (pulses.period, pulses.row.tolist()) == (14_000_000, [0, 0, 1, 1])
    assert (pulses.start / 1000).tolist() == [0, 3000, 7000, 10_000]
    assert (pulses.length / 1000).tolist() == [1007, 2007, 1007, 2007]
    assert pulses.levels[:, 0, :2].tolist() == [[1, 0], [0, 1]] * 2


def test_it_gets_nothing_from_less_than_a_frame():
    wave, observer = scanned((0, 1000), (1, 1000))
    report_of(wave, observer)
    assert observer.view().frame_pulses() is None


def test_passes_are_counted_and_the_pulses_are_the_median_rows():
    frame = [(0, 1000), (1, 1010), (2, 990), (0, 2000), (1, 2020), (2, 1980)]
    scan = report_of(*scanned(*frame[::-1] * 3, rows=3)).scan
    assert (scan.scan_hz / scan.refresh_hz, sorted(scan.pulses_ps)) == (2, [1_000_000, 2_000_000])
