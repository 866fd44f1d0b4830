import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from PIL import Image

from ledsink_cli import progress
from ledsink_cli.main import main
from support.trace_files import USUAL, capture, logic2_text, save, save_sr, two_rows, vcd_text
from support.waves import Wave

HUB75 = {"CLK": "clk", "LAT": "le", "#OE": "oe_n", "A": "addr"} | {
    name: ("sdi", lane) for lane, name in enumerate(["R1", "G1", "B1", "R2", "G2", "B2"])
}


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "good.vcd", vcd_text(capture(two_rows())))
    save(tmp_path / "short.vcd", vcd_text(capture(two_rows().light(150).after(50))))
    return lambda words: (main(["check", "--part", "mbi5168", *words.split()]), *capsys.readouterr())


def test_a_pass_prints_what_was_chosen_and_the_margins(check):
    status, out, err = check("good.vcd --events")
    assert (status, err) == (0, "")
    assert "pins:  clk=tb.CLK le=tb.LE oe=tb.OE sdi=tb.SDI\nchain: 1 x MBI5168\n" in out
    assert "900 ns  latch  SDI: A5\n" in out
    assert ["tw(OE)", "2", "200", "ns", "1000", "ns", "800", "ns"] in [line.split() for line in out.splitlines()]


def test_json_is_the_only_output(check):
    status, out, err = check("short.vcd --json --events")
    report = json.loads(out)
    assert (status, err, report["schema"], report["verdict"]) == (1, "", 1, "fail")
    assert [(one["rule"], one["time_ns"], one["measured_ns"]) for one in report["findings"]] == [("tw(OE)", 4650, 150)]
    assert report["events"][0] == {"time_ns": 900, "kind": "latch", "lane": "SDI", "words": [0xA5]}
    assert report["trace"] == {
        "file": "short.vcd",
        "format": "vcd",
        "sample_rate_hz": None,
        "from_ns": 0,
        "until_ns": 4700,
        "chain": 1,
        "pins": {"clk": ["tb.CLK"], "le": ["tb.LE"], "oe": ["tb.OE"], "sdi": ["tb.SDI"], "sdo": [], "addr": []},
    }


def test_a_rule_can_be_waived_and_the_report_says_so(check):
    status, out, _ = check("short.vcd --severity tw(oe)=Waived")
    assert (status, "tw(OE) is waived" in out) == (0, True)


def test_a_window_may_start_before_the_trigger(check, tmp_path):
    save(tmp_path / "t.csv", logic2_text(capture(two_rows()), shift=-4_000_000))
    report = json.loads(check("t.csv --from -2.5us --until -1us --events --json")[1])
    assert [(event["time_ns"], event["words"]) for event in report["events"]] == [(-1000, [0x3C])]


def test_with_no_oe_it_still_decodes(check, tmp_path):
    save(tmp_path / "t.csv", logic2_text(capture(two_rows(), {"SER": "sdi", "CLK": "clk", "RCK": "le"})))
    status, out, _ = check("t.csv --events")
    assert (status, "SER: 3C" in out) == (0, True)
    assert "not run: tw(OE), row-ghost, stale-data, row-settle, unknown-lit, never-lit, row-stuck," in out
    assert "warning: no-oe on oe" in out
    assert "no-oe on" not in check("t.csv --pin oe=")[1]


@pytest.mark.parametrize("changes", ["", "#0\n", '#0 0! 0" 0# 1$\n#500 1"\n'])
def test_a_trace_with_no_clock_never_passes(check, tmp_path, changes):
    save(tmp_path / "t.vcd", vcd_text(capture(two_rows())).partition("#0\n")[0] + changes)
    status, out, _ = check("t.vcd --html t.html --junit t.xml --image t.png")
    assert (status, "error: no-clock" in out) == (1, True)


def panel_wave():
    """Two rows of a panel 8 wide. On lane n of row r, only pixel n + r is lit, and for 3 of 4 parts of the time."""
    wave = Wave()
    for row in (0, 1):
        for lit, ns in ((1, 30_000), (0, 10_000)):
            for x in range(8):
                wave.tick(sdi=(lit << x >> row) & 0x3F)
            wave.after(200, addr=row).latch().light(ns)
    return wave.after(500)


@pytest.mark.parametrize(("options", "level"), [("", 224), ("--size 8x4 --gamma 1", 191)])
def test_the_picture(check, tmp_path, options, level):
    save_sr(tmp_path / "t.sr", capture(panel_wave(), HUB75), 20_000_000)
    assert check(f"t.sr --image out/t.png {options}")[0] == 0
    image = Image.open(tmp_path / "out/t.png")
    lit = {(x, y): pixel for x in range(8) for y in range(4) if any(pixel := image.getpixel((x, y)))}
    red, green, blue = (level, 0, 0), (0, level, 0), (0, 0, level)
    assert image.size == (8, 4)
    assert lit == {
        (left + offset, y): colour
        for y, left in enumerate([0, 1, 3, 4])
        for offset, colour in enumerate([red, green, blue])
    }


def test_the_size_gives_the_chain(check):
    assert "chain: 4 x MBI5168" in check("good.vcd --size 32x1")[1]


def test_names_stay_text_in_html_and_xml(check, tmp_path):
    name = "<b>&\"'\x01"
    wave = Wave().tick().after(2, sdi=1).after(100)
    save(tmp_path / "<i>&.vcd", vcd_text(capture(wave, {"CLK": "clk", "LE": "le", name: "sdi"})))
    assert check(f"<i>&.vcd --pin sdi={name} --html t.html --junit t.xml")[0] == 1
    page = (tmp_path / "t.html").read_text()
    assert "th(D) on &lt;b&gt;&amp;&quot;" in page
    assert not any(text in page for text in ("<b>", "<i>", "\x01"))
    case = ElementTree.parse(tmp_path / "t.xml").find("*/testcase[failure]")
    assert case.get("classname") == "<i>&.vcd"
    assert "<b>&\"'" in case.find("failure").text


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("missing.vcd", "cannot read missing.vcd"),
        ("good.vcd --chain 0", "limit of 1 to"),
        ("good.vcd --chain 99999999999", "limit of 1 to"),
        ("good.vcd --until 5", "write it like 80ns"),
        ("good.vcd --sample-rate 0", "above zero"),
        ("good.vcd --size 0x0", "size 0x0 is out of range"),
        ("good.vcd --severity cascade", "RULE=LEVEL"),
        ("good.vcd --pin clk=nothing", "no signal 'nothing'"),
        ("good.vcd --html good.vcd", "is the trace"),
        ("good.vcd --html kept.xml", "also the --junit file"),
        ("good.vcd --image t.doc", "end its name in .png"),
        ("good.vcd --tolerance 3", "add --expect"),
        ("good.vcd --expect missing.png", "missing.png"),
        ("good.vcd --row-address shift-register", "add --scan"),
        ("good.vcd --size 8x8 --scan 3", "does not fit"),
        ("good.vcd --html good.vcd/t.html", "cannot write"),
    ],
)
def test_bad_input_gets_one_line_and_loses_nothing(check, tmp_path, words, cause):
    kept = save(tmp_path / "kept.xml", "earlier")
    status, out, err = check(f"{words} --junit kept.xml --json")
    assert (status, out, err.count("\n"), kept.read_text()) == (2, "", 1, "earlier")
    assert cause in err


@pytest.mark.parametrize("is_terminal", [False, True])
def test_a_long_check_shows_progress(check, monkeypatch, is_terminal):
    monkeypatch.setattr(progress, "BAR_AFTER_SECONDS", 0)
    monkeypatch.setattr(progress, "LINE_EVERY_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    _, out, err = check("good.vcd --json")
    assert "good.vcd: 100%" in err
    assert json.loads(out)["verdict"] == "pass"


def test_a_plain_check_imports_nothing_heavy(tmp_path):
    trace = save(tmp_path / "t.vcd", vcd_text(capture(two_rows(), USUAL)))
    script = "import sys; from ledsink_cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, "check", trace, "--part", "MBI5168"]
    modules = set(subprocess.run(command, check=True, capture_output=True, text=True).stdout.split())
    assert "ledsink.traces.readers.vcd" in modules
    assert not modules & {"amaranth", "cocotb", "PIL", "tqdm", "pywellen", "zipfile"}


def test_a_picture_that_cannot_be_drawn_costs_nothing_else(check, tmp_path):
    status, out, err = check("good.vcd --image t.png --size 64x1 --chain 1 --junit t.xml")
    assert (status, (tmp_path / "t.xml").exists(), (tmp_path / "t.png").exists()) == (0, True, False)
    assert "No picture was drawn: a 64x1 panel with a scan of 1 has a chain of 8 MBI5168, not 1" in out
    assert "t.png was not written" in err
