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
