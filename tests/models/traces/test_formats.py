import gzip
import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ledsink.errors import LedsinkError
from ledsink.traces import check_trace
from ledsink.traces.formats import open_trace
from support import on_chip_files
from support import trace_files as files
from support.tools import require
from support.trace_files import Capture, capture, save, two_rows

NAMES = ("CLK", "LE", "OE", "R1", "G1", "A", "B")
PINS = ["clk=CLK", "le=LE", "oe=OE", "sdi=R1,G1", "addr=A,B"]  # random waves do not behave like their names
PARTS = ("MBI5168", "MBI5169", "MBI5124", "MBI5368")


def seeded(examples):
    checks = [HealthCheck.function_scoped_fixture, HealthCheck.too_slow]
    return settings(max_examples=examples, derandomize=True, database=None, deadline=None, suppress_health_check=checks)


@st.composite
def captures(draw):
    """A sample rate, and a waveform on its samples that breaks rules at random."""
    rate = draw(st.sampled_from([10_000_000, 24_000_000, 100_000_000, 400_000_000]))
    toggles = st.one_of(st.just(1), st.integers(0, 2 ** len(NAMES) - 1))
    steps = draw(st.lists(st.tuples(st.integers(1, 12), toggles), min_size=8, max_size=80))
    sample, state, times, states = 0, 4, [], []
    for wait, toggled in [(0, 0), *steps]:
        sample, state = sample + wait, state ^ toggled
        times.append(round(Fraction(sample * 10**12, rate)))
        states.append(state)
    return rate, Capture(times, {name: "".join(str(s >> bit & 1) for s in states) for bit, name in enumerate(NAMES)})


def outcome(path, part, rate):
    result = check_trace(path, part, pins=PINS, sample_rate=rate and Fraction(rate), events=True)
    return result.report.to_dict() | {"notes": None, "span": result.span, "chain": result.chain}


@seeded(40)
@given(captures(), st.sampled_from(PARTS))
def test_every_format_gives_the_same_report(tmp_path, drawn, part):
    rate, wave = drawn
    expected = outcome(files.save_sr(tmp_path / "t.sr", wave, rate), part, None)
    assert outcome(files.save_sr(tmp_path / "t.sr", wave, rate, old_layout=True), part, None) == expected
    for text in (files.dsview_text(wave, rate), files.pulseview_text(wave, rate)):
        assert outcome(save(tmp_path / "t.csv", text), part, None) == expected
    for text in (
        files.vcd_text(wave),
        files.vcd_text(wave, "1fs", Fraction(1, 1000)),
        files.vcd_text(wave, "100ps", 100),
        files.logic1_text(wave),
        files.logic2_text(wave),
        files.logic2_iso_text(wave),
    ):
        assert outcome(save(tmp_path / "t.txt", text), part, rate) == expected


@pytest.mark.needs("vcd2fst")
@seeded(8)
@given(captures(), st.sampled_from(PARTS), st.booleans())
def test_fst_gives_the_same_report_as_vcd(tmp_path, drawn, part, is_sampled):
    rate, text = drawn[0] if is_sampled else None, files.vcd_text(drawn[1])
    expected = outcome(save(tmp_path / "t.vcd", text), part, rate)
    assert outcome(files.save_fst(tmp_path / "t.fst", text), part, rate) == expected


def good_file(kind, folder):
    wave = capture(two_rows())
    vcd = files.vcd_text(wave).replace('1 " SDI', '2 " SDI [1:0]').replace('1"', 'b11 "').replace('0"', 'b0 "')
    if kind == "fst":
        require("vcd2fst")
        return files.save_fst(folder / "good", vcd).read_bytes()
    return {
        "vcd": vcd.encode(),
        "vcd.gz": gzip.compress(vcd.encode(), mtime=0),
        "sr": files.save_sr(folder / "good", wave, 100_000_000, member_bytes=300).read_bytes(),
        "dsview": files.dsview_text(wave, 100_000_000).encode(),
        "pulseview": files.pulseview_text(wave, 20_000_000).encode(),
        "iso": files.logic2_iso_text(wave).encode("utf-16"),
        "ila": on_chip_files.ila_csv().encode(),
        "signaltap": on_chip_files.signaltap_csv().encode(),
        "litescope": on_chip_files.litescope_csv().encode(),
    }[kind]


SPLINTERS = [b"\n", b" ", b",", b";", b'"', b"#", b"$end", b"$comment ", b"$dumpoff ", b"-", b"9" * 25, b"e99", b"\xff"]
# Each replaces some bytes, at a share of the way through the file.
DAMAGE = st.tuples(
    st.integers(0, 999), st.sampled_from([0, 1, 1, 4, 50, 10**6]), st.sampled_from(SPLINTERS) | st.binary(max_size=4)
)


ON_CHIP_PINS = {
    kind: [f"clk={scope}clk", f"le={scope}rgb[0]", f"sdi={scope}rgb[1]"]
    for kind, scope in (("ila", "top/"), ("signaltap", "led:u|"), ("litescope", ""))
}


@pytest.mark.parametrize("kind", ["vcd", "vcd.gz", "sr", "dsview", "pulseview", "iso", "fst", *ON_CHIP_PINS])
def test_a_damaged_trace_gives_a_result_or_a_clear_error(tmp_path, capfd, kind):
    good = good_file(kind, tmp_path)
    options = {"sample_rate": on_chip_files.RATE, "pins": ON_CHIP_PINS[kind]} if kind in ON_CHIP_PINS else {}

    @seeded(20 if kind == "fst" else 100)
    @given(st.lists(DAMAGE, min_size=1, max_size=3))
    def survives(damage):
        data = good
        for share, length, replacement in damage:
            start = len(data) * share // 1000
            data = data[:start] + replacement + data[start + (len(replacement) if length == 4 else length) :]
        try:
            result = check_trace(save(tmp_path / "damaged", data), "MBI5168", **options)
        except LedsinkError as error:
            message = str(error)
        else:
            message = json.dumps(result.to_dict())
            assert result.report.clocks or result.report.verdict == "fail"
        assert "damaged" in message or "limit" in message or "--pin" in message
        assert "\n" not in message

    survives()
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("t.vcd", b"", "is empty"),
        ("t.csv", b"\xef\xbb\xbf\r\n", "is empty"),
        ("t.png", b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "give a VCD, FST, sigrok .sr or CSV"),
        ("t.SAL", b"PK", "Export Raw Data"),
        ("t.vcd", b"$date " + b"x" * (17 << 20), "limit of 16 MiB for a line"),
    ],
    ids=["empty", "only a mark", "picture", "saleae", "endless line"],
)
def test_a_file_that_is_no_trace(tmp_path, name, content, message):
    with pytest.raises(LedsinkError, match=message):
        open_trace(save(tmp_path / name, content))


def test_a_folder_or_a_missing_file(tmp_path):
    with pytest.raises(LedsinkError, match="not a plain file"):
        open_trace(tmp_path)
    with pytest.raises(LedsinkError, match=r"cannot read .*No such file"):
        open_trace(tmp_path / "missing.vcd")


def test_the_size_limit_needs_no_reading(tmp_path):
    with (path := tmp_path / "huge.vcd").open("wb") as file:
        file.truncate((64 << 30) + 1)
    with pytest.raises(LedsinkError, match="limit of 64 GiB"):
        open_trace(path)
    path.unlink()


@pytest.mark.parametrize(
    ("heading", "rate", "is_simulation", "shows_unknown"),
    [
        ("$version Icarus Verilog $end", None, True, True),
        ("", None, True, True),
        ("$version Generated by VerilatedVcd $end", None, True, False),
        ("$comment Generated by Amaranth $end", None, True, False),
        ("$version libsigrok 0.5.2 $end", None, False, False),
        ("", 50_000_000, False, False),
    ],
)
def test_what_wrote_a_dump(tmp_path, heading, rate, is_simulation, shows_unknown):
    trace = open_trace(save(tmp_path / "t.vcd", f"{heading}\n{files.vcd_text(capture(two_rows()))}"), rate)
    assert (trace.is_simulation, trace.shows_unknown) == (is_simulation, shows_unknown)


def test_verilators_fst_and_a_csv_show_no_unknown(tmp_path):
    dump = open_trace(Path(__file__).parents[2] / "cli/dumps/verilator.fst")
    assert (dump.is_simulation, dump.shows_unknown) == (True, False)
    export = open_trace(save(tmp_path / "t.csv", files.logic2_text(capture(two_rows()))))
    assert (export.is_simulation, export.shows_unknown) == (False, False)
