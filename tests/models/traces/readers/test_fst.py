import pytest

from ledsink.errors import LedsinkError
from support.trace_files import Capture, capture, changes, levels_in, save, save_fst, two_rows, vcd_text

pytestmark = pytest.mark.needs("vcd2fst")


@pytest.mark.parametrize("packing", ["--fastpack", "--fourpack", "--zlibpack", "--compress"])
def test_each_packing(tmp_path, packing):
    wave = capture(two_rows())
    assert levels_in(save_fst(tmp_path / "t.fst", vcd_text(wave, "10ns", 10_000), packing))[0] == changes(wave)


def test_buses_and_unknown_levels(tmp_path):
    vcd = """$timescale 1ns $end
$scope module tb $end
$var wire 1 ! clk $end
$var wire 3 % bus [2:0] $end
$var real 64 # volts $end
$upscope $end
$enddefinitions $end
#0
z!
bx1 %
#2
1!
b110 %
r0.5 #
"""
    levels, trace = levels_in(save_fst(tmp_path / "t.fst", vcd))
    assert levels == {0: "zxx1", 2000: "1110"}
    assert [signal.path for signal in trace.signals] == ["tb.clk", "tb.bus"]


def test_more_changes_than_one_batch(tmp_path):
    wave = Capture(list(range(70_000)), {"a": "01" * 35_000, "b": "10" * 35_000})
    assert levels_in(save_fst(tmp_path / "t.fst", vcd_text(wave)))[0] == changes(wave)


@pytest.mark.parametrize("kept", [12, 100, 400])
def test_a_file_cut_short_says_so_and_nothing_else(tmp_path, capfd, kept):
    data = save_fst(tmp_path / "t.fst", vcd_text(capture(two_rows()))).read_bytes()
    with pytest.raises(LedsinkError, match="damaged or cut short"):
        levels_in(save(tmp_path / "cut.fst", data[:kept]))
    assert capfd.readouterr() == ("", "")


def test_the_unpacked_size_is_refused_from_the_header_alone(tmp_path):
    with pytest.raises(LedsinkError, match="limit of 16 GiB"):
        levels_in(save(tmp_path / "t.fst", b"\xfe" + (100).to_bytes(8) + (17 << 30).to_bytes(8) + bytes(100)))
