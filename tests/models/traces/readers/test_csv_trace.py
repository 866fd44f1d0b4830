import re
import subprocess

import pytest

from ledsink.errors import LedsinkError
from ledsink.traces.readers import text
from support import trace_files as files
from support.trace_files import capture, changes, levels_in, save, two_rows

WAVE = capture(two_rows())
CLEAN = files.logic2_text(WAVE)


@pytest.fixture
def read(tmp_path):
    return lambda content, rate=None: levels_in(save(tmp_path / "T.CSV", content), rate)


@pytest.mark.parametrize(
    ("content", "rate"),
    [
        (CLEAN, None),
        (files.logic1_text(WAVE), None),
        (files.logic2_iso_text(WAVE), None),
        (files.dsview_text(WAVE, 100_000_000), 100_000_000),
        (files.pulseview_text(WAVE, 20_000_000), 20_000_000),
    ],
    ids=["logic2", "logic1", "iso", "dsview", "pulseview"],
)
def test_each_tools_export(read, content, rate):
    levels, trace = read(content)
    assert levels == changes(WAVE)
    assert [signal.name for signal in trace.signals] == ["CLK", "SDI", "LE", "OE"]
    assert trace.sample_rate == rate


def european(csv):
    return csv.replace(",", ";").replace(".", ",")


SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "cr": CLEAN.replace("\n", "\r"),
    "decimal commas": european(CLEAN),
    "tabs and decimal commas": european(CLEAN).replace(";", "\t"),
    "quoted decimal commas": re.sub(r"0\.(\d+)", r'"0,\1"', CLEAN),
    "all quoted": re.sub(r"([^,\n]+)", r'"\1"', CLEAN),
    "excel hint": "sep=;\n" + european(CLEAN),
    "title": "Panel 3, bench 2, run 7\n\n" + CLEAN,
    "padded title": "Prüfstand;;;;\n;;;;\n".encode("cp1252") + european(CLEAN).encode(),
    "commented heading": "# " + CLEAN,
    "comments": CLEAN.replace("\n", "\n# a, b, c, d, e\n; note\n", 3),
    "blank rows": CLEAN.replace("\n", "\n\n,,,,\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "no last line end": CLEAN.rstrip(),
    "exponents": re.sub(r"0\.\d+", lambda time: f"{float(time[0]):.5E}", CLEAN),
    "microseconds": re.sub(r"0\.\d+", lambda time: f"{float(time[0]) * 1e6:.3f}", CLEAN).replace("[s]", "(µs)"),
    "time last": re.sub(r"(?m)^([^,]+),(.*)$", r"\2,\1", CLEAN),
    "spelled levels": CLEAN.replace(",1", ",TRUE").replace(",0", ",0.0"),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it(read, content):
    levels, trace = read(content)
    assert (levels, trace.notes) == (changes(WAVE), [])
    assert [signal.name for signal in trace.signals] == ["CLK", "SDI", "LE", "OE"]


def test_pulseview_names_survive_a_spreadsheet(read):
    _, trace = read(files.pulseview_text(WAVE, 20_000_000).replace(",", "\t"))
    assert [signal.name for signal in trace.signals] == ["CLK", "SDI", "LE", "OE"]


def test_times_before_the_trigger_stay_negative(read):
    levels, _ = read(files.logic2_text(WAVE, shift=-1_000_000))
    assert levels == {time - 1_000_000: row for time, row in changes(WAVE).items()}


@pytest.mark.parametrize(
    ("first", "second", "times"),
    [
        ("86400.000000001", "86400.000000004", [86400_000_000_001_000, 86400_000_000_004_000]),
        ("1767225600.000000001", "1767225600.000000004", [0, 3000]),
        ("2026-03-29 01:59:59.999999999+01:00", "2026-03-29T01:00:00.000000002Z", [0, 3000]),
    ],
)
def test_large_times_keep_every_digit(read, first, second, times):
    assert list(read(f"Time [s],CLK\n{first},0\n{second},1\n")[0]) == times


def test_sample_numbers_need_a_rate(read):
    content = "Sample, CLK\n0, 0\n3, 1\n"
    assert read(content, 10**6)[0] == {0: "0", 3_000_000: "1"}
    with pytest.raises(LedsinkError, match="--sample-rate"):
        read(content)


@pytest.mark.needs("sigrok-cli")
@pytest.mark.parametrize("options", ["", ":time=true", ":label=off", ":time=true:dedup=true:label=channel"])
def test_sigrok_cli_exports_read_like_their_session(read, tmp_path, options):
    # 24 MHz has no whole period in nanoseconds, and libsigrok's time column drifts.
    session = files.save_sr(tmp_path / "t.sr", WAVE, 24_000_000, member_bytes=1 << 20)
    exported = subprocess.run(["sigrok-cli", "-i", session, "-O", f"csv{options}"], check=True, capture_output=True)
    levels, expected = read(exported.stdout)[0], levels_in(session)[0]
    assert list(levels.values()) == list(expected.values())
    assert list(levels) == list(expected)


def test_blocks_may_end_anywhere(read, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 7)
    assert read(files.pulseview_text(WAVE, 20_000_000))[0] == changes(WAVE)


def test_a_file_cut_short_is_read_as_far_as_it_goes(read):
    levels, trace = read(CLEAN + "0.001,1,")
    assert levels == changes(WAVE)
    assert "cut short" in trace.notes[0]


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("0.3,1", "2 cells under 3 headings"),
        ("0,3,1,0", "decimal comma"),
        ("0.3,1,3.3", "'3.3' under 'LE' is not 0 or 1"),
        ("0.3,,1", "'' under 'CLK'"),
        ("0.3x,1,1", "'0.3x' is not a time"),
        ("#REF!,1,1", "'#REF!' is not a time"),
        ("nan,1,1", "'nan' is not a time"),
        ("0.1,1,1", "earlier than the row before"),
        ("0.2,0,0", "lost digits"),
    ],
)
def test_damage_names_its_line(read, row, problem):
    with pytest.raises(LedsinkError, match=f"T.CSV, line 5: .*{problem}"):
        read(f"Time [s],CLK,LE\n0.0,0,0\n\n0.2,1,0\n{row}\n0.4,0,0\n")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Time,CLK\n0,0\n10,1\n", "unit of its time column"),
        ("Time [min],CLK\n0.0,0\n", "unit of its time column"),
        ("CLK,LE\n0,0\n1,0\n", "neither times nor a sample rate"),
        ("Time[s],CLK,Time[s],LE\n0.0,0,0.0,1\n", "several time columns"),
        ("Time [s],CLK,LE\n", "no rows"),
        ("; Sample rate: 1 MHz\nZeit,CLK\n0,0\n0.001,1\n", "line 4: .*head times Time"),
        ("Time [s],CLK,LE\n#DIV/0!,0,0\n0.1,1,0\n", "line 2: .*not a row"),
        ("Time[s], CLK, LE\n#DIV/0!, 0, 0\n0.1, 1, 0\n", "line 2: .*not a row"),
        ("Time [s],CLK,LE\n0,000,0,0\n0,001,1,0\n", "line 2: .*decimal comma"),
    ],
)
def test_an_ambiguous_file_names_the_cause(read, content, message):
    with pytest.raises(LedsinkError, match=message):
        read(content)
