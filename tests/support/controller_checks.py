"""What every run of `ControllerRig` is held to."""

import numpy as np


def assert_shows(rig, picture, tolerance=8):
    assert rig.findings == []
    assert rig.frames
    assert not rig.light_before_frames.any()
    for frame in rig.frames:
        assert np.abs(frame.picture - picture).max() <= tolerance
        assert not frame.light[picture == 0].any()


def assert_as_planned(rig):
    assert {frame.cycles for frame in rig.frames} == {rig.plan.frame_cycles}
    assert rig.frames[0].start <= rig.plan.load_cycles + rig.plan.stall_cycles
    for rule, (planned, limit) in rig.plan.margins.items():
        measured = rig.report.margins[rule]
        assert planned >= limit, rule
        assert measured.worst_ps is None or measured.worst_ps >= planned - 1, rule
