import numpy as np
import pytest

from support.controller_checks import assert_as_planned, assert_shows
from support.controller_rig import ControllerRig


def visits(rig):
    """The times at which the address moves on."""
    pins = rig.samples
    return pins.time[1:][np.diff(pins.addr) != 0]


@pytest.mark.parametrize(
    ("part", "settings"),
    [
        ("MBI5124", {"subframes": 4, "depth": 6}),
        ("MBI5124", {"subframes": 3, "depth": 1, "lsb": "400ns"}),
        ("MBI5368", {"subframes": 5, "sysclk": "12MHz"}),
        # The host is ready for the next slot soonest here, which leaves the table of slots the least time.
        ("ICN2038S", {"subframes": 8, "sysclk": "12MHz"}),
    ],
)
def test_evenly_paced_passes_add_up_to_the_picture(part, settings):
    rig = ControllerRig(part, size="16x3", scan=3, **settings)
    picture = rig.random_picture()
    assert_shows(rig.show(picture), picture, tolerance=255 * 0.5 / rig.plan.levels[255] + 1)
    assert_as_planned(rig)
    steps = np.diff(visits(rig))
    assert len(steps) >= 3 * settings["subframes"] - 2
    assert steps == pytest.approx(rig.plan.frame_ps / 3 / settings["subframes"], abs=2)


@pytest.mark.parametrize(
    ("part", "subframes", "scan"), [("MBI5124", 2, 2), ("MBI5368", 2, 2), ("FM6126A", 1, 1), ("MBI5168", 1, 2)]
)
@pytest.mark.parametrize("padding", [0, 101])
def test_a_frame_rate_is_exact_whether_or_not_the_words_are_written(part, subframes, scan, padding):
    settings = {"size": "8x2", "scan": scan, "depth": 2, "subframes": subframes, "sysclk": "20MHz"}
    cycles = ControllerRig(part, **settings).plan.pace.shortest_exact_frame + padding
    rig = ControllerRig(part, frame_rate=20e6 / cycles, configuration_interval=f"{cycles * 125}ns", **settings)
    picture = rig.random_picture()
    assert_shows(rig.show(picture, frames=3), picture, tolerance=20)
    assert [frame.cycles for frame in rig.frames] == [cycles] * 3
