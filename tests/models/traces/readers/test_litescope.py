import pytest

from ledsink.errors import LedsinkError
from ledsink.traces.readers import text
from support.on_chip_files import RATE, expected, litescope_csv, litescope_vcd
from support.trace_files import levels_in, save


@pytest.fixture
def read(tmp_path):
    return lambda content, rate=None: levels_in(save(tmp_path / "dump", content), rate)


@pytest.mark.parametrize("block_bytes", [9, 1000])
@pytest.mark.parametrize(
    ("content", "rate"),
    [(litescope_csv(), RATE), (litescope_vcd(), None), (litescope_vcd(timescale="1ps"), RATE)],
    ids=["csv", "vcd", "old vcd"],
)
def test_two_rows_are_one_sample(read, monkeypatch, block_bytes, content, rate):
    monkeypatch.setattr(text, "BLOCK_BYTES", block_bytes)
    levels, trace = read(content, rate)
    assert levels == expected()
    assert ([signal.name for signal in trace.signals], trace.sample_rate) == (["clk", "rgb"], RATE)


@pytest.mark.parametrize("content", [litescope_csv(), litescope_vcd(timescale="1ps")], ids=["csv", "old vcd"])
def test_the_rate_is_asked_for(read, content):
    with pytest.raises(LedsinkError, match=r"LiteScope.*--sample-rate"):
        read(content)


def test_a_simulation_with_litescope_inside_is_no_capture(read):
    assert read("$version Icarus Verilog $end\n" + litescope_vcd())[1].is_simulation


@pytest.mark.parametrize(
    ("row", "problem"), [("", "line 10: scope_clk does not alternate"), ("0, 000100, 1, 1, \n", "line 10: .*flatten")]
)
def test_rows_that_do_not_pair_up(read, row, problem):
    lines = litescope_csv().splitlines(keepends=True)
    lines[8] = row or "\n"
    with pytest.raises(LedsinkError, match=problem):
        read("".join(lines), RATE)
