import gzip

import pytest

from ledsink.errors import LedsinkError
from ledsink.traces.readers import text
from support.trace_files import capture, changes, levels_in, save, two_rows, vcd_text

HEADER = """$timescale 1ns $end
$scope module tb $end
$var wire 1 ! clk $end
$var wire 4 b bus [3:0] $end
$var real 64 # volts $end
$upscope $end
$enddefinitions $end
"""


@pytest.fixture
def read(tmp_path):
    return lambda content: levels_in(save(tmp_path / "t.vcd", content))


def test_short_vectors_are_extended_as_the_standard_says(read):
    levels, _ = read(HEADER + "#0 0! b1 b\n#1 bx1 b\n#2 bz b\n#3 B1010 b\n#4 b01 b\n#5 1b\n")
    assert levels == {0: "00001", 1000: "0xxx1", 2000: "0zzzz", 3000: "01010", 4000: "00001"}


def test_codes_may_look_like_values_times_and_keywords(read):
    header = HEADER.replace("1 ! clk", "1 $ clk")
    levels, _ = read(header + "#0\nb1 $\nb11 b\nb10 b\nr1.5 #\n#7\nr2 #\nb0 $\n")
    assert levels == {0: "10010", 7000: "00010"}


def test_vhdl_levels(read):
    levels, _ = read(HEADER + "#0 U! bUUUU b\n#1 H! bLHW- b\n#2 L! bZZ10 b\n")
    assert levels == {0: "xxxxx", 1000: "101xx", 2000: "0zz10"}


def test_values_before_the_first_time_and_comments_among_the_changes(read):
    levels, _ = read(HEADER + "$dumpvars 1! b0 b $end\n#5\n$comment b #3 0!\n bad $end\n#6 0!\n")
    assert levels == {0: "10000", 6000: "00000"}


@pytest.mark.parametrize("codes", [("!", "!!"), ("ab", "abc"), ("sig1", "sig10"), ("n" * 20, "n" * 19 + "m")])
def test_codes_of_any_length(read, codes):
    a, b = codes
    header = f"$timescale 1ps $end $var wire 1 {a} a $end $var wire 1 {b} b $end $enddefinitions $end\n"
    assert read(f"{header}#0 0{a} 1{b}\n#1 1{a}\n#2 0{b}\n")[0] == {0: "01", 1: "11", 2: "10"}
    with pytest.raises(LedsinkError, match=r"line 3.*not declared"):
        read(f"{header}#0\n0{b}x\n")


@pytest.mark.parametrize(
    ("timescale", "stamp", "picoseconds"),
    [
        ("1 fs", "1499", 1),
        ("1fs", "9223372036854775807", 9223372036854776),
        ("100 fs", "15", 2),
        ("1ps", "123456789", 123456789),
        ("1ps", "123456789012345678", 123456789012345678),
        ("\n 10 NS\n", "12345678", 123456780000),
        ("2.5ns", "3", 7500),
        ("1 us", "2.5", 2500000),
        ("100 s", "3", 300 * 10**12),
    ],
)
def test_timescales(read, timescale, stamp, picoseconds):
    levels, _ = read(HEADER.replace("1ns", timescale) + f"#0 0!\n#{stamp} 1!\n")
    assert list(levels) == [0, picoseconds]


def test_negative_times(read):
    assert list(read(HEADER + "#-20 0!\n#-5 1!\n#3 0!\n")[0]) == [-20000, -5000, 3000]


def test_a_missing_timescale_directive_is_pointed_out(read):
    assert "`timescale" in read(HEADER.replace("1ns", "1s") + "#0 0!\n")[1].notes[0]


def test_sigrok_states_its_sample_rate_in_a_comment(read):
    _, trace = read("$comment\n  Acquisition with 4/16 channels at 24 MHz\n$end\n" + HEADER)
    assert trace.sample_rate == 24_000_000


@pytest.mark.parametrize(
    "saved",
    [
        lambda vcd: vcd.encode("utf-8-sig"),
        lambda vcd: vcd.encode("utf-16"),
        lambda vcd: vcd.encode("utf-16-be"),
        lambda vcd: vcd.replace("\n", "\r\n") + "\x1a",
        lambda vcd: vcd.replace("\n", "\r"),
        lambda vcd: vcd.replace("\n", " \n\n\t").replace(" ", "\t"),
        lambda vcd: "Prüfstand 3\n".encode("cp1252") + vcd.encode(),
        lambda vcd: gzip.compress(vcd.encode()),
    ],
)
def test_a_file_as_people_save_it(read, saved):
    wave = capture(two_rows())
    levels, trace = read(saved(vcd_text(wave)))
    assert (levels, trace.notes) == (changes(wave), [])


@pytest.mark.parametrize("block_bytes", range(1, 12))
def test_blocks_may_end_anywhere(read, monkeypatch, block_bytes):
    monkeypatch.setattr(text, "BLOCK_BYTES", block_bytes)
    levels, trace = read(HEADER + "#0\n0!\nb11\nb\n$comment\n1!\n$end\n#2\n#2\n1!\nb1\nb\n#3\n")
    assert (levels, trace.notes) == ({0: "00011", 2000: "10001"}, [])


@pytest.mark.parametrize("ending", ["#1", "#", "b10", "b10 ", "1", "$comment cut\n", "$dump", "\0\0\0"])
def test_a_file_cut_short_is_read_as_far_as_it_goes(read, ending):
    levels, trace = read(HEADER + "#0 0! b0 b\n#10 1!\n" + ending)
    assert levels == {0: "00000", 10000: "10000"}
    assert "cut short" in trace.notes[0]


def test_a_last_code_that_may_be_cut_is_left_out(read):
    header = HEADER.replace("4 b bus [3:0]", "1 !! le")
    assert read(header + "#0 0! 0!!\n#10 1!")[0] == {0: "00"}
    assert read(header + "#0 0! 0!!\n#10 1!!")[0] == {0: "00", 10000: "01"}


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("#1x", "'#1x' is not a time"),
        ("#", "'#' is not a time"),
        ("#4", "earlier than the time before"),
        ("#" + "9" * 20, "limit of 11 days"),
        ("2!", "not a time or a change"),
        ("1?", "not declared"),
        ("1", "not declared"),
        ("b12 b", "not a binary value"),
        ("$var", "does not belong"),
        ("#6\0\0", "not text"),
    ],
)
def test_damage_names_its_line(read, line, problem):
    with pytest.raises(LedsinkError, match=f"t.vcd, line 10: .*{problem}"):
        read(f"{HEADER}#5\n0!\n{line}\n#9\n")


@pytest.mark.parametrize(
    ("header", "message"),
    [
        (HEADER.replace("$timescale 1ns $end", ""), "does not say its time unit"),
        (HEADER.replace("1ns", "1 parsec"), "line 1: '1parsec' is not a timescale"),
        (HEADER.replace("wire 1 !", "wire !"), "line 3: .* is not a type, a width"),
        (HEADER[:80], "line 4: .*cut short"),
        ("$scope module a $end\n" * 300 + HEADER, "line 257: .*limit of 256"),
    ],
)
def test_a_bad_header(read, header, message):
    with pytest.raises(LedsinkError, match=message):
        read(header)
