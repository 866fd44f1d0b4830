import re

import pytest

from ledsink.reports.trace_page import trace_page
from ledsink.traces import check_trace
from support.trace_files import capture, save, two_rows, vcd_text
from support.waves import Wave

OWN_NAMES = {"hub_clk": "clk", "hub_r1": "sdi", "hub_lat": "le", "hub_oe_n": "oe_n"}
WITH_ROWS = OWN_NAMES | {"hub_a": ("addr", 0), "hub_b": ("addr", 1)}


def page_of(wave, folder, names=WITH_ROWS, **options):
    return trace_page(check_trace(save(folder / "t.vcd", vcd_text(capture(wave, names))), "MBI5168", **options))


def diagrams(page, rule):
    return re.findall(rf'<svg [^>]*aria-label="{re.escape(rule)}.*?</svg>', page, re.DOTALL)


def edges_of(diagram, signal):
    """Where a signal changes, in pixels."""
    line = re.search(rf'>{signal}</text>.*?<path d="(.*?)"', diagram, re.DOTALL)[1]
    return re.findall(r"H([\d.]+)V", line)


def marked(diagram):
    return re.search(r'<path d="M([\d.]+) \d+V\d+H([\d.]+)V\d+"[^>]*dasharray', diagram).groups()


def test_the_page_speaks_in_the_traces_own_names(tmp_path):
    page = page_of(two_rows().light(150).after(50), tmp_path, OWN_NAMES)
    assert " tw(OE) on hub_oe_n</h3>" in page
    assert "<td>hub_oe_n</td>" in page
    assert re.findall(r'text-anchor="end"[^>]*>(.*?)<', diagrams(page, "tw(OE)")[0]) == list(OWN_NAMES)


def test_the_worst_is_drawn_only_if_it_is_not_the_first(tmp_path):
    page = page_of(two_rows().light(150).light(120).light(140).after(50), tmp_path, OWN_NAMES)
    assert re.findall(r'aria-label="tw\(OE\): (\d+) ns', page) == ["150", "120"]
    assert "The worst is at" in page
    assert len(diagrams(page_of(two_rows().light(120).light(150).after(50), tmp_path, OWN_NAMES), "tw(OE)")) == 1


@pytest.mark.parametrize("wait", [0, 50_000])
def test_stale_data_shows_the_oe_fall_and_the_late_latch(wait, tmp_path):
    wave = two_rows().after(2000, addr=1).after(500, oe_n=0).after(wait).write(0x0F).after(500, oe_n=1).after(50)
    [diagram] = diagrams(page_of(wave, tmp_path), "stale-data")
    start, end = marked(diagram)
    assert start in edges_of(diagram, "hub_oe_n")
    assert end in edges_of(diagram, "hub_lat")


def test_a_row_change_while_lit_shows_the_change_and_the_oe_rise_that_came_too_late(tmp_path):
    wave = two_rows().after(200, oe_n=0).after(500, addr=2).after(3000, oe_n=1).after(2000)
    [diagram] = diagrams(page_of(wave, tmp_path), "row-ghost")
    start, end = marked(diagram)
    assert start in edges_of(diagram, "hub_b")
    assert end in edges_of(diagram, "hub_oe_n")


def test_too_few_bits_are_drawn_from_the_latch_before(tmp_path):
    [diagram] = diagrams(page_of(two_rows().write(1, bits=5).after(900), tmp_path, OWN_NAMES), "partial-shift")
    start, end = marked(diagram)
    assert start in edges_of(diagram, "hub_lat")
    assert len([x for x in edges_of(diagram, "hub_clk") if float(start) < float(x) < float(end)]) == 10


def test_edges_with_thousands_of_changes_between_them_get_a_diagram_each(tmp_path):
    wave = Wave()
    for row in 3 * [0, 1]:
        wave.write(0xA5).after(2000, addr=row).light()
    wave.write(0xA5).after(2000, addr=0).after(200, oe_n=0)
    for _ in range(200):
        wave.write(0x5A)
    assert re.findall('aria-label="(row-stuck.*?)"', page_of(wave, tmp_path)) == ["row-stuck begins", "row-stuck ends"]
