import contextlib
from importlib.resources import files

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ledsink import Checker, LedsinkError, load_part, part_names
from ledsink.parts.tables import at_every_supply, describe

MBI5124 = files("ledsink.parts").joinpath("data/mbi5124.toml").read_text()
TWO_LATCHES = ("ICN2037", "ICN2038S", "FM6124", "FM6126A")
CLONE = 'based_on = "MBI5168"\nname = "XY100"\n'


@pytest.fixture
def part_file(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "mine.toml").write_bytes(text.encode(encoding))
        return tmp_path / "mine.toml"

    return write


def test_the_parts_and_their_supplies():
    assert {name: load_part(name).supplies for name in part_names()} == {
        **{"MBI5168": (5,), "MBI5169": (5,), "MBI5035": (3.3, 5)},
        **{"MBI5124": (3.3, 5), "MBI5124-B": (3.3, 5), "MBI5368": (3.3, 5)},
        **{"MBI5024": (3.3, 5), "MBI5026": (5,), "TLC5926": (3.3, 5)},
        **dict.fromkeys(TWO_LATCHES, (3.3, 5)),
    }


@pytest.mark.parametrize("name", part_names())
def test_every_figure_has_a_source_or_a_reason(name):
    for part in at_every_supply(name):
        assert all(figure.source or figure.assumed for figure in part.figures.values())


def test_exactly_these_figures_are_assumed():
    assumed = {name: [s for s, figure in load_part(name).figures.items() if figure.assumed] for name in part_names()}
    assert {name: symbols for name, symbols in assumed.items() if symbols} == {
        "MBI5168": ["tpLH", "tpHL"],
        "MBI5169": ["tpLH", "tpHL"],
        "MBI5368": ["tsu(D)", "th(D)", "tsu(OE)", "th(OE)"],
        "MBI5026": ["tpLH", "tpHL"],
        "TLC5926": ["tpLH", "tpHL", "tpLH1", "tpHL1", "tpLH2", "tpHL2", "tpLH3", "tpHL3", "tof"],
        **{name: ["tpLH", "tpLH2", "tpHL2", "Tj"] for name in TWO_LATCHES},
    }


@pytest.mark.parametrize("name", TWO_LATCHES)
def test_timing_that_is_given_only_at_5_v_is_assumed_at_3_3_v(name):
    figures = load_part(name, 3.3).figures
    assert all(figure.assumed for figure in figures.values() if figure.unit in ("ns", "MHz"))
    assert figures["VREXT"].assumed is None
    assert "Transition Items; assumed at 3.3 V [1]" in describe(at_every_supply(name))


def test_a_name_may_start_with_a_digit(part_file):
    assert load_part(part_file(CLONE.replace("XY100", "74HC595"))).module_name == "led_74hc595"


def test_names_and_supplies_as_people_type_them():
    part = load_part(" mbi5124-b ", "3v3")
    assert (part.name, part.vdd, part.module_name, load_part("MBI5035").vdd) == ("MBI5124-B", 3.3, "mbi5124_b", 5)
    assert load_part(part, 3.3) is part


@pytest.mark.parametrize(
    ("part", "vdd", "message"),
    [
        ("MBI9999", None, "unknown part 'MBI9999': use FM6124, "),
        ("MBI5168", 3.3, "MBI5168 does not take a 3.3 V supply; use 5"),
        ("missing.toml", None, "cannot read missing.toml: No such file"),
        (load_part("MBI5124"), 3.3, "loaded for 5 V"),
    ],
)
def test_wrong_names_and_supplies(part, vdd, message):
    with pytest.raises(LedsinkError, match=message):
        load_part(part, vdd)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_copy_saved_on_windows_is_the_same_part(part_file, encoding):
    text = f"# 25 \N{DEGREE SIGN}C\n{MBI5124}".replace("\n", "\r\n").replace("tsu(D)", "TSU(d)")
    assert load_part(part_file(text, encoding), 3.3) == load_part("MBI5124", 3.3)


def test_a_part_based_on_another_changes_only_what_it_names(part_file):
    part = load_part(part_file(CLONE + '[figures]\n"tw(OE)" = { min = 123.5 }\n'))
    assert (part.name, part.channels, part.limit("tw(OE)"), part.limit("th(D)")) == ("XY100", 8, 123_500, 10_000)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "supply is missing"),
        ("name = MBI", "not valid TOML"),
        ("a = " + "[" * 5000, "nests"),
        ('based_on = "MBI5168"', "name is missing"),
        ('based_on = "other"', "based_on must be one of"),
        (CLONE + "format = 2", "format is newer"),
        (CLONE + "chanels = 8", "chanels is not a known key; did you mean channels"),
        (CLONE + "channels = 8\nChannels = 8", "Channels is given twice"),
        (CLONE + "channels = true", "channels must be a whole number from 1 to 64"),
        (CLONE + "description = 3", "description must be a text"),
        (CLONE + "figures = 3", "figures must be a table"),
        (CLONE + 'protocol = "spi"', "protocol is 'spi'; choose from plain"),
        (CLONE + 'protocol = "error-detect"', r"supply.5.tsu\(OE\) is missing"),
        (CLONE + 'protocol = "le-command"', "commands.latch must list"),
        (CLONE + 'protocol = "current-adjust"\nchannels = 6', "channels must be 8"),
        (CLONE.replace("XY100", "x; endmodule"), "name must be a part number"),
        (CLONE + '[figures]\n"tsu(D)" = 5', r"figures.tsu\(D\) must be a table, such as { min = 10 }"),
        (CLONE + '[figures]\n"tsu(D)" = { typ = 5 }', r"figures.tsu\(D\).min is missing"),
        (CLONE + '[figures]\n"tsu(D)" = { min = "5ns" }', r"figures.tsu\(D\).min must be a number"),
        (CLONE + '[figures]\n"tsu(D)" = { min = nan }', r"figures.tsu\(D\).min must be a number"),
        (CLONE + '[figures]\n"tsu(D)" = { min = -1 }', r"figures.tsu\(D\).min must be a number from 0"),
        (CLONE + '[figures]\n"tsu(D)" = { min = 5, max = 4 }', "min <= typ <= max"),
        (CLONE + "[figures]\nfCLK = { max = 0 }", "figures.fCLK.max must be a number from 0.001"),
        (CLONE + "[figures]\ntor = {}", "figures.tor needs a min, a typ or a max"),
        (CLONE + "[supply.3.3]", "quote the voltage"),
        (CLONE + "[supply.low]", "supply.low must be named by its voltage"),
        (CLONE + "[supply.12]", "supply.12 is not a supply of"),
        (CLONE + "[supply.5]\n[supply.5V]", "two tables for one voltage"),
        (CLONE + "[supply.5]\nIDD = [1, 2]", "supply.5.IDD must list pairs"),
        (MBI5124.replace("read = [5]", "read = [4]"), "commands.read repeats"),
        (MBI5124.replace("0x7D6B", "0x17D6B"), "configuration.red must be a whole number from 0 to 65535"),
        (MBI5124.replace("[figures]", '[figures]\n"IOUT(high)" = { min = 9 }'), "must be given together"),
        ("#" * 2**20 + "\n", "over the limit of 1 MiB"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_wrong_file_names_the_key(part_file, text, message):
    with pytest.raises(LedsinkError, match=f"mine.toml.*{message}"):
        load_part(part_file(text))


JUNK = st.sampled_from(["", "0", "-1", "1e99", "inf", "true", '"x"', "[]", "[[1]]", "{}", "{ min = 1 }", "1979-05-27"])


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(line=st.integers(0, MBI5124.count("\n") - 1), field=st.integers(1, 3), junk=JUNK | st.text(max_size=4))
def test_a_damaged_file_gives_a_usable_part_or_a_clear_error(tmp_path_factory, line, field, junk):
    lines = MBI5124.splitlines()
    pieces = lines[line].split("=", field)
    _, comma, rest = pieces[-1].partition(",")
    lines[line] = "=".join([*pieces[:-1], junk + (comma + rest if field > 1 else "")])
    path = tmp_path_factory.getbasetemp() / "damaged.toml"
    path.write_text("\n".join(lines), encoding="utf-8")
    with contextlib.suppress(LedsinkError):
        supplies = at_every_supply(str(path))
        assert supplies[0].name in describe(supplies)
        assert Checker(supplies[0]).finish().verdict == "fail"
