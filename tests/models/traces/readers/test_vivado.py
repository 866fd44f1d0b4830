import zipfile

import pytest

from ledsink.errors import LedsinkError
from ledsink.traces.formats import open_trace
from ledsink.traces.readers import text
from ledsink.traces.trace import Bit
from support.on_chip_files import PERIOD, RATE, SAMPLES, SPELLINGS, expected, ila_csv, ila_vcd
from support.trace_files import levels_in, save


@pytest.fixture
def read(tmp_path):
    return lambda content, rate=RATE: levels_in(save(tmp_path / "iladata", content), rate)


@pytest.mark.parametrize("radix", SPELLINGS)
def test_a_csv_in_each_radix(read, radix):
    levels, trace = read(ila_csv(radix=radix))
    assert levels == expected()
    assert [(signal.name, signal.width) for signal in trace.signals] == [("top/clk", 1), ("top/rgb", 6)]
    assert (trace.pauses, trace.notes, trace.is_simulation) == ({}, [], False)


@pytest.mark.parametrize("radix", ["HEX", "BINARY", "UNSIGNED"])
def test_an_old_csv_has_its_radix_worked_out(read, radix):
    assert read(ila_csv(radix=radix, states_radix=False))[0] == expected()


def test_a_tick_of_the_vcd_is_a_sample(read):
    levels, trace = read(ila_vcd())
    assert levels == expected()
    assert [signal.name for signal in trace.signals] == ["top/clk", "top/rgb"]
    assert (trace.pauses, trace.is_simulation) == ({}, False)


@pytest.mark.parametrize("member", [("waveform.vcd", ila_vcd()), ("waveform.csv", ila_csv())], ids=["vcd", "csv"])
def test_the_archive(tmp_path, member):
    with zipfile.ZipFile(tmp_path / "t.ila", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("probes.ltx", "{}")
        archive.writestr(*member)
    assert levels_in(tmp_path / "t.ila", RATE)[0] == expected()


@pytest.mark.parametrize("write", [ila_csv, ila_vcd])
def test_the_rate_is_asked_for(read, write):
    with pytest.raises(LedsinkError, match=r"Vivado's ILA.*--sample-rate 50MHz"):
        read(write(), None)


@pytest.mark.parametrize("block_bytes", [9, 1000])
@pytest.mark.parametrize("write", [ila_csv, ila_vcd])
def test_windows_and_gaps_are_pauses(read, monkeypatch, write, block_bytes):
    monkeypatch.setattr(text, "BLOCK_BYTES", block_bytes)
    assert read(write(window=4))[1].pauses == {4 * PERIOD: 4 * PERIOD}
    assert read(write([*SAMPLES[:2], None, None, *SAMPLES]))[1].pauses == {2 * PERIOD: 4 * PERIOD}


def test_other_probes_may_hold_names_and_characters(read, tmp_path):
    heading, radixes, *rows = ila_csv().splitlines()
    characters = ['","', '"""', '""', '"a"', '" "', '","', '"""']
    rows = [f'{row},{character},"idle"' for row, character in zip(rows, characters, strict=True)]
    content = "\n".join([f"{heading},byte[7:0],state[1:0]", f"{radixes},ASCII,HEX", *rows, ""])
    with pytest.raises(LedsinkError, match=r"'byte\[7:0\]' is written as text.*hex or binary"):
        read(content)
    trace = open_trace(tmp_path / "iladata", RATE)
    assert [signal.name for signal in trace.signals] == ["top/clk", "top/rgb", "byte"]
    [(time, [clk])] = trace.read([Bit(trace.signals[0].net)])
    assert dict(zip((time // PERIOD).tolist(), clk.tolist(), strict=True)) == {0: 0, 2: 1, 3: 0, 4: 1, 6: 0}


def test_a_value_that_does_not_fit_names_its_line(read):
    with pytest.raises(LedsinkError, match=r"line 7: '7f' under 'top/rgb\[5:0\]' is no 6-bit value in hex"):
        read(ila_csv().replace("3f", "7f"))
