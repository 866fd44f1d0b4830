import base64
import io
import json
import re

import pytest
from PIL import Image

from ledsink_cli.main import main

SMALL = ["--part", "mbi5168", "--size", "8x2", "--depth", "4", "--gamma", "1"]
FILES = ["panel.png", "pins.vcd", "report.html", "report.json", "simulator.log"]


def sim(folder, *arguments):
    return main(["sim", *SMALL, "--simulator", "icarus", "-o", str(folder), *map(str, arguments)])


def embedded_pictures(page):
    return [Image.open(io.BytesIO(base64.b64decode(data))) for data in re.findall(r'base64,([^"]+)"', page)]


@pytest.mark.needs("icarus")
def test_a_picture_comes_back_with_its_reports(tmp_path, capsys):
    Image.new("RGB", (80, 20), (255, 102, 17)).save(tmp_path / "in.bmp")
    out = tmp_path / "new folder" / "out"
    assert sim(out, tmp_path / "in.bmp") == 0
    printed = capsys.readouterr()
    assert (printed.err, sorted(path.name for path in out.iterdir())) == ("", FILES)
    assert re.search(r"rtl-mismatch +[1-9].*PASS: MBI5168", printed.out, re.DOTALL)
    assert Image.open(out / "panel.png").getcolors() == [(16, (255, 102, 17))]
    page = (out / "report.html").read_text(encoding="utf-8")
    given, shown, photographed = embedded_pictures(page)
    assert [given.getcolors(), shown.getcolors()] == [[(16, (255, 102, 17))]] * 2
    assert (photographed.size, "at 1/1000 s." in page) == ((1024, 256), True)
    assert (page.count("<svg"), "tsu(D)" in page, "<script" in page) == (6, True, False)


@pytest.mark.needs("icarus")
def test_severity_and_strict_set_the_verdict_and_the_page_names_the_cause(tmp_path):
    miswired = ["--wired", "colour_order=bgr", "--severity", "wrong-picture=warning", "--exposure", "1/250"]
    assert sim(tmp_path, *miswired) == 0
    assert sim(tmp_path, *miswired, "--strict") == 1
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Red and blue are swapped" in page
    assert "at 1/250 s." in page


@pytest.mark.needs("icarus")
def test_an_animation_on_a_wrongly_wired_panel_fails_in_json(tmp_path, capsys):
    first, second = (Image.new("RGB", (8, 2), colour) for colour in ("red", "blue"))
    first.save(tmp_path / "in.gif", save_all=True, append_images=[second])
    assert sim(tmp_path, tmp_path / "in.gif", "--wired", "color-order=BGR", "--json") == 1
    report = json.loads(capsys.readouterr().out)
    assert report == json.loads((tmp_path / "report.json").read_text())
    assert (report["verdict"], [finding["rule"] for finding in report["findings"]]) == ("fail", ["wrong-picture"])
    assert Image.open(tmp_path / "panel.gif").convert("RGB").getcolors() == [(16, (0, 0, 255))]
    page = (tmp_path / "report.html").read_text("utf-8")
    assert [picture.n_frames for picture in embedded_pictures(page)] == [2, 2, 1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--part MBI9999", "unknown part"),
        ("--vdd 3.3", "does not take a 3.3 V supply"),
        ("--size 8x3 --scan 2", "use one of 1, 3"),
        ("--sysclk 50", "like 50MHz"),
        ("--frames 0", "frames must be from 1"),
        ("--dead 1,1", "such as MBI5169"),
        ("--part MBI5169 --dead 8,0", "off the panel"),
        ("--part MBI5169 --dead 1,1,pink", "like 3,5"),
        ("--part MBI5169 --mono --dead 1,1,blue", "no LED of that colour"),
        ("--wired depth=3", "cannot change"),
        ("--wired stripe", "has no value"),
        ("--wired rotate=90", "keep the shape"),
        ("--config none.toml", "cannot read none.toml"),
        ("--simulator vcs", "icarus"),
        ("--output=", "has no name"),
        ("report.json", "not a picture"),
        ("panel.png", "would replace the input"),
        pytest.param("-o report.json", "it is a file", marks=pytest.mark.needs("icarus")),
        pytest.param("--frames 100000 --lsb 1ms", "over the limit", marks=pytest.mark.needs("icarus")),
    ],
)
def test_bad_input_gets_one_line_and_harms_nothing(arguments, message, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.new("RGB", (1, 1)).save("panel.png")
    (tmp_path / "report.json").write_text("earlier")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert sim(tmp_path, *arguments.split()) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert message in printed.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_no_simulator(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert sim(tmp_path / "out") == 2
    assert "is not installed: run" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
