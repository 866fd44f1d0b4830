import gzip
import struct
import sys

import pytest

from ledsink.errors import LedsinkError
from support.trace_files import Capture, capture, changes, levels_in, save, save_fst, two_rows, vcd_text

pytestmark = pytest.mark.needs("vcd2fst")

HIERARCHY = 4  # the type of the block that holds the names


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


def with_vhdl_type(fst, code):
    """Put an attribute with a VHDL type before the first variable. vcd2fst writes none."""
    start = 0
    while fst[start] != HIERARCHY:
        start += 1 + int.from_bytes(fst[start + 1 : start + 9])
    end = start + 1 + int.from_bytes(fst[start + 1 : start + 9])
    names = bytes([252, 0, 2]) + b"type\0" + bytes([0x80 | code, 8]) + gzip.decompress(fst[start + 17 : end])
    packed = gzip.compress(names)
    return fst[:start] + struct.pack(">BQQ", HIERARCHY, len(packed) + 16, len(names)) + packed + fst[end:]


@pytest.mark.parametrize("code", [8, 9, 15], ids=["unsigned", "signed", "character"])
def test_vhdl_types_that_the_library_remarks_on(tmp_path, capfd, code):
    vcd = "$timescale 1ns $end\n$var logic 8 ! count $end\n$enddefinitions $end\n#0\nb101 !\n#2\nb110 !\n"
    fst = with_vhdl_type(save_fst(tmp_path / "t.fst", vcd, "--zlibpack").read_bytes(), code)
    assert levels_in(save(tmp_path / "t.fst", fst))[0] == {0: "00000101", 2000: "00000110"}
    assert capfd.readouterr() == ("", "")


def test_without_the_library_the_cure_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pywellen", None)
    with pytest.raises(LedsinkError, match=r"pywellen.*not installed.*fst2vcd"):
        levels_in(save_fst(tmp_path / "t.fst", vcd_text(capture(two_rows()))))
