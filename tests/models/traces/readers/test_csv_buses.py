import pytest

from ledsink.errors import LedsinkError
from support.trace_files import levels_in, save


@pytest.fixture
def read(tmp_path):
    def read(heading, *cells):
        rows = "".join(f"{time},{cell}\n" for time, cell in enumerate(cells))
        return list(levels_in(save(tmp_path / "t.csv", f"Time [ps],{heading}\n{rows}"))[0].values())

    return read


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("rgb[5:0]", ("0x05", "0x22")),
        ("rgb[5..0]", ("000101", "100010")),
        ("rgb[5:0] hex", ("5", "22")),
        ("rgb[5:0] (Decimal)", ("5", "34")),
        ("rgb[5:0] signed", ("5", "-30")),
        ("rgb[5:0] octal", ("05", "42")),
    ],
)
def test_spellings(read, heading, cells):
    assert read(heading, *cells) == ["000101", "100010"]


def test_an_unknown_digit_is_only_its_own_bits(read):
    assert read("rgb[5:0] hex", "2X", "x") == ["10xxxx", "xxxxxx"]


def test_radixes_that_agree_raise_no_question(read):
    assert read("addr[2:0]", "1", "7") == ["001", "111"]


def test_radixes_that_differ_are_asked_about(read):
    with pytest.raises(LedsinkError, match=r"could be hex or decimal; add the radix to the heading"):
        read("rgb[5:0]", "5", "22")


def test_a_first_column_that_is_a_bus_is_no_time(tmp_path):
    levels, _ = levels_in(save(tmp_path / "t.csv", "addr[1:0],clk\n3,0\n2,1\n"), 10**9)
    assert levels == {0: "110", 1000: "101"}
