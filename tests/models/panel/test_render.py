import numpy as np

from ledsink.light import Exposure
from ledsink.panel import load_panel
from ledsink.panel.render import encode_light, relative_light
from ledsink.panel.wiring import Wiring


def grey(full_scale, gamma=1, **options):
    """Row 0 was scanned once and row 1 twice, each time with two LEDs at 20% and 40%. Row 2 never was."""
    once = np.array([[0.0] * 6 + [40, 20]])
    exposure = Exposure(1000, {0: once, 1: 2 * once}, {0: 100.0, 1: 200.0})
    wiring = Wiring(load_panel(part="MBI5168", size="2x3", mono=True, gamma=gamma))
    return encode_light(relative_light(exposure, wiring, full_scale, **options), gamma)[..., 0].tolist()


def test_a_dim_picture_stays_dim_on_the_planned_scale():
    assert grey(100) == [[51, 102], [102, 204], [0, 0]]


def test_gamma_is_undone_and_excess_light_clips():
    assert grey(60, gamma=2) == [[147, 208], [208, 255], [0, 0]]


def test_with_no_plan_each_row_is_scaled_by_its_own_pulses():
    assert grey(None) == [[51, 102], [51, 102], [0, 0]]


def test_over_whole_frames_the_median_row_sets_the_scale():
    assert grey(None, rows_had_equal_turns=True) == [[51, 102], [102, 204], [0, 0]]
