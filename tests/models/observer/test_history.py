import numpy as np
import pytest

from ledsink import LedsinkError
from support.scans import mono_frames, pixel_values, report_of, scanned, told
from support.waves import Wave

RICH = np.random.default_rng(0).integers(0, 8, (4, 16))
FRAME_PS = 4 * 13_000_000


def test_a_bench_may_say_where_frames_lie():
    wave, observer = mono_frames(7 - RICH, RICH)
    samples = wave.after(500).samples()
    first = samples.time.searchsorted(FRAME_PS + 500_000)
    observer.feed(samples[:first])
    observer.take_frame(0, FRAME_PS)
    observer.feed(samples[first:])
    observer.take_frame(FRAME_PS, 2 * FRAME_PS)
    observer.take_frame(2 * FRAME_PS, 3 * FRAME_PS)  # a frame with no light does not count
    report = observer.finish()
    assert (report.findings, report.scan.frames, report.scan.refresh_hz) == ([], 2, 1e12 / FRAME_PS)
    assert (observer.frame().start, observer.frame().still_since) == (FRAME_PS + 2_000_000, FRAME_PS)
    assert observer.expect(pixel_values(RICH)).wrong_pixels == 0


def test_one_such_frame_is_enough_for_the_rules():
    wave, observer = scanned((0, 1000, 2000, 2500), (1, 1000, 2000, 2500), (2, 1000, 2000, 4000))
    observer.feed(wave.after(500).samples())
    observer.take_frame(0, wave.now)
    assert [one.rule for one in observer.finish().findings] == ["missing-row", "grey-order"]


@pytest.mark.parametrize(
    ("visits", "kept"),
    [
        (((0, 1), (1, 2), (2, 2), (0, 2), (3, 2)), 8),  # the first is cut, and its row has another
        (((0, 2), (1, 2), (2, 2), (3, 2), (1, 1)), 8),
        (((0, 1), (1, 2), (2, 2), (3, 1)), 6),  # these are cut too, but are all that their rows have
        (((0, 1), (1, 2)), 3),
    ],
)
def test_with_no_frame_a_cut_visit_is_left_out_of_the_picture(visits, kept):
    lengths = iter(round(1000 * 1.6**step) for step in range(20))
    wave, observer = scanned(*[(row, *(next(lengths) for _ in range(count))) for row, count in visits])
    report_of(wave, observer)
    assert (observer.view().duration, len(observer.view().pulses)) == (None, kept)


@pytest.mark.parametrize(("frames", "start"), [(1, 2000), (3, 106_000), (0, 500)])
def test_a_wrong_picture_is_dated_by_its_first_pulse(frames, start):
    wave, observer = mono_frames(*[np.full((4, 16), 7)] * frames) if frames else (Wave(), scanned()[1])
    observer.feed(wave.after(500).samples())
    observer.expect(np.full((4, 16), 0 if frames else 255))
    [(*where, message)] = told(observer.report())
    assert where == ["wrong-picture", "sdi", 1, start, start]
    assert message.endswith("whole frame") == (frames < 2)


def test_the_report_keeps_the_first_picture_that_was_wrong():
    wave, observer = mono_frames(*[RICH] * 3)
    report_of(wave, observer)
    assert observer.report().not_run["wrong-picture"] == "no expected picture"
    right = observer.expect(pixel_values(RICH))
    assert "\npicture: all 64 pixels are as expected; rounding moves none by more than " in observer.report().to_text()
    assert observer.report().to_dict()["picture"] == right.to_dict()
    wrong = observer.expect(pixel_values(RICH[:, ::-1]))
    observer.expect(pixel_values(RICH))
    report = observer.report()
    assert (report.picture, report.protocol["wrong-picture"], "picture:  " in report.to_text()) == (wrong, 3, False)
    assert report.cure(report.errors[0]) == wrong.cure is not None


def test_the_total_of_the_light_must_be_asked_for():
    with pytest.raises(
        LedsinkError, match=r"^this observer keeps no total of the light; make it with keeps_total=True$"
    ):
        scanned()[1].take_light(0)
