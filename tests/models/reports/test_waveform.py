from xml.etree import ElementTree

import numpy as np

from ledsink.reports.waveform import Mark, Row, waveform
from ledsink.samples import Samples, X

SVG = "{http://www.w3.org/2000/svg}"


def shapes(svg, tag):
    return list(ElementTree.fromstring(svg).iter(SVG + tag))


def test_edges_and_the_mark_are_drawn_to_one_scale():
    samples = Samples.of([0, 250, 500, 2000], clk=[0, 1, 0, 1])
    svg = waveform(samples, 0, 1000, rows=[Row("CLK", "clk")], marks=[Mark(250, 500, "short")], axis=False)
    shade, line = (path.get("d") for path in shapes(svg, "path"))
    assert line == "M42.0 50H267.5V32H493.0V50H944"
    assert shade == "M267.5 56V22H493.0V56"


def test_buses_unknown_levels_and_labels_are_text():
    samples = Samples.of([0, 100, 200], le=[X, 0, 0], addr=[0, 26, 26], addr_unknown=[1, 0, 0])
    svg = waveform(samples, rows=[Row("<le>", "le"), Row("row", "addr")], axis=False)
    assert [text.text for text in shapes(svg, "text")] == ["<le>", "X", "row", "X", "1a"]


def test_edges_too_close_to_tell_apart_keep_the_file_small():
    time = np.arange(20_000)
    assert len(waveform(Samples.of(time, clk=time & 1, sdi=time >> 1 & 1))) < 3000
