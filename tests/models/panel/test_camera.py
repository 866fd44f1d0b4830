import numpy as np
import pytest

from ledsink.panel import load_panel
from ledsink.panel.camera import FramePulses, banding, photograph
from ledsink.panel.wiring import Wiring

MS = 10**9


def scanned(period, passes=1, rows=2, duty=0.5, first=0):
    """A white panel of 8 outputs on one lane. Each row is lit for `duty` of its share of each pass."""
    slot = period / passes / rows
    slots = np.arange(passes * rows)
    return FramePulses(
        period, first + slots * slot, np.full(len(slots), duty * slot), slots % rows, np.ones((len(slots), 1, 8))
    )


def wired(**settings):
    return Wiring(load_panel(part="MBI5168", size="8x2", scan=2, mono=True, **settings))


@pytest.mark.parametrize("first", [0, 0.9 * MS, -7 * MS])
@pytest.mark.parametrize(
    ("period", "passes", "expected"),
    [
        (4 * MS, 1, 1),  # an exposure fits between two of a row's pulses
        (1 * MS, 1, 0),  # exactly one frame
        (4 * MS, 16, 0),  # exactly four passes
        (0.4 * MS, 1, 1 / 5),  # two pulses or three
        (0.8 * MS, 2, 1 / 5),
        (0.8 * MS, 1, 1 / 3),  # one pulse or two
    ],
)
def test_banding_is_worked_out_by_hand(period, passes, expected, first):
    assert banding(scanned(period, passes, first=first), MS) == pytest.approx(expected, abs=1e-6)


def test_an_exposure_of_whole_frames_gives_the_picture():
    pulses = scanned(MS / 3)
    pulses.levels[0, 0, 7] = 0.25
    pulses.levels[1, 0, 0] = 0
    photo = photograph(pulses, wired(), MS)
    expected = np.ones((2, 8))
    expected[0, 0] = 0.25
    expected[1, 7] = 0
    assert photo.light[..., 0] == pytest.approx(np.kron(expected, np.ones((128, 128))))


def test_a_short_exposure_shows_each_line_at_its_own_moment():
    # The sensor reads its lines in 1/60 s. Row 0 is lit in the first quarter of that, and row 1 in the third.
    light = photograph(scanned(10**12 / 60), wired(), MS // 1000).light[:, 0, 0]
    assert light.round(3).tolist() == ([4] * 64 + [0] * 64) * 2


def test_the_rows_of_a_turned_panel_lie_across_the_sensors_lines():
    light = photograph(scanned(10**12 / 60), wired(rotate=90), MS // 1000).light[::64, ::32, 0]
    assert light.round(3).tolist() == [[4, 0], [0, 0], [0, 4], [0, 0]]
