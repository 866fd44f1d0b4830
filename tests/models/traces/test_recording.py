import pytest

from ledsink.samples import CLK_GLITCH, LE_GLITCH, Samples
from ledsink.traces.formats import open_trace
from ledsink.traces.pins import Pins, wires_of
from ledsink.traces.readers import text
from ledsink.traces.recording import Recording
from support.trace_files import Capture, save, save_fst, vcd_text

PULSES = Capture(
    [0, 0, 10, 10, 20, 30, 30, 30, 40, 40, 50],
    {"CLK": "x01011110x0", "LE": "00000101111", "SDI": "00000000101"},
)


def glitches(path):
    trace = open_trace(path)
    wires = {signal.name.lower(): wires_of(signal) for signal in trace.signals}
    samples = Samples.join(list(Recording(trace, Pins(oe=(), sdo=(), addr=(), **wires)).batches()))
    return {time: marks for time, marks in zip(samples.time.tolist(), samples.glitches.tolist(), strict=True) if marks}


@pytest.mark.parametrize("block_bytes", [1, 5, 9, 1000])
@pytest.mark.parametrize("repeats_the_time", [False, True])
def test_a_vcd_shows_its_pulses_of_no_width(tmp_path, monkeypatch, block_bytes, repeats_the_time):
    monkeypatch.setattr(text, "BLOCK_BYTES", block_bytes)
    lines = vcd_text(PULSES).splitlines(keepends=True)
    kept = [line for row, line in enumerate(lines) if repeats_the_time or line[0] != "#" or line not in lines[:row]]
    assert glitches(save(tmp_path / "t.vcd", "".join(kept))) == {10: CLK_GLITCH, 30: LE_GLITCH}


@pytest.mark.needs("vcd2fst")
def test_an_fst_shows_its_pulses_of_no_width(tmp_path):
    assert glitches(save_fst(tmp_path / "t.fst", vcd_text(PULSES))) == {10: CLK_GLITCH, 30: LE_GLITCH}
