import re

from ledsink.check import RULES
from ledsink.reports.trace_page import trace_page
from ledsink.traces import check_trace
from ledsink.traces.readers import text
from support.trace_files import capture, save, two_rows, vcd_text
from support.waves import Wave


def page_of(wave, folder, **options):
    return trace_page(check_trace(save(folder / "t.vcd", vcd_text(capture(wave))), "MBI5168", **options))


def test_each_kind_of_finding_is_drawn_with_its_cure(tmp_path):
    page = page_of(two_rows().light(150).light(120).after(50, le=1).after(10, le=0).after(50), tmp_path)
    assert re.findall('<svg .*aria-label="(.*?)"', page) == [
        "tw(OE): 150 ns, needs 200 ns",
        "tw(OE): 120 ns, needs 200 ns",
        "tw(L): 10 ns, needs 20 ns",
    ]
    assert RULES["tw(OE)"].cure in page
    assert "3 errors and 0 warnings in 16 clocks" in page


def test_a_changed_severity_is_stated(tmp_path):
    assert "The severity of tw(OE) is set to waived." in page_of(two_rows(), tmp_path, severities={"tw(OE)": "waived"})


def test_a_finding_deep_in_a_long_trace_is_drawn_the_same_from_any_blocks(tmp_path, monkeypatch):
    wave = Wave()
    for index in range(300):
        wave.write(index & 0xFF).light(150 if index == 150 else 300)
    whole = page_of(wave, tmp_path)
    monkeypatch.setattr(text, "BLOCK_BYTES", 4000)
    assert page_of(wave, tmp_path) == whole
    assert whole.count("<svg") == 1
