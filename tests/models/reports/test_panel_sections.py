import base64
import io
import re

import numpy as np
from PIL import Image

from ledsink.reports.trace_page import trace_page
from ledsink.traces import check_trace
from support.trace_files import USUAL, capture, save, vcd_text
from support.waves import Wave

ROWS = (0xF0, 0x81, 0x0E, 0xC4)
PICTURE = np.unpackbits(np.array(ROWS, np.uint8)[:, None], axis=1) * 255
FRAME_NS = 4 * 4100


def page_of(folder, *, frames=3, long_row=None, exposure=10**9, **options):
    wave = Wave()
    for row, bits in frames * list(enumerate(ROWS)):
        wave.write(bits).after(2000, addr=row).light(2000 if row == long_row else 1000)
    trace = save(folder / "t.vcd", vcd_text(capture(wave.after(50), USUAL | {"A": ("addr", 0), "B": ("addr", 1)})))
    return trace_page(check_trace(trace, "MBI5168", **options), exposure=exposure)


def pictures(page):
    """By the first word of their captions."""
    found = re.findall(r'base64,([^"]+)" alt="(\w+)', page)
    return {word: np.asarray(Image.open(io.BytesIO(base64.b64decode(data))))[..., 0] for data, word in found}


def test_the_page_has_the_picture_and_needs_no_other_file(tmp_path):
    page = page_of(tmp_path)
    assert (pictures(page)["What"] == PICTURE).all()
    assert all(source.startswith("data:image/png") for source in re.findall(r'(?:src|href)="(.*?)"', page))
    assert not re.search(r"<script|<link|url\(|@import", page)


def test_expected_shown_and_difference_come_with_the_cause(tmp_path):
    page = page_of(tmp_path, expect=PICTURE[:, ::-1])
    shown = pictures(page)
    assert (shown["Expected"] == PICTURE[:, ::-1]).all()
    assert (shown["Shown"] == PICTURE).all()
    assert (shown["Difference"] == PICTURE ^ PICTURE[:, ::-1]).all()
    assert "Cause: mirrored." in page


def test_each_rows_light_is_plotted_and_an_odd_one_is_red(tmp_path):
    bars = re.findall(r'height="([\d.]+)" fill="(#\w+)"><title>(row .*?)<', page_of(tmp_path, long_row=2))
    assert [hint for *_, hint in bars] == ["row 0: 1000 ns", "row 1: 1000 ns", "row 2: 2000 ns", "row 3: 1000 ns"]
    assert [colour == bars[0][1] for _, colour, _ in bars] == [True, True, False, True]
    assert float(bars[2][0]) >= 2 * float(bars[0][0])


def test_the_camera_bands_unless_its_exposure_is_whole_frames(tmp_path):
    even = page_of(tmp_path, exposure=10 * FRAME_NS * 1000)
    assert "Banding: 0% at 164 us." in even
    assert (pictures(even)["A"][::64, ::64] == PICTURE).all()
    assert "Banding: 33% at" in page_of(tmp_path, exposure=FRAME_NS * 1500)


def test_a_run_with_no_whole_frame_says_so(tmp_path):
    page = page_of(tmp_path, frames=1)
    assert "The run has no whole frame" in page
    assert "Banding" not in page
