import json
import re

import pytest

from ledsink import part_names
from ledsink_cli.main import main


def test_the_list_names_every_part(capsys):
    assert main(["parts"]) == 0
    names = re.findall(r"^[A-Z]+\d\S+", capsys.readouterr().out, re.MULTILINE)
    assert names == [
        *("FM6124", "FM6126A", "ICN2037", "ICN2038S", "MBI5024", "MBI5026", "MBI5035"),
        *("MBI5124", "MBI5124-B", "MBI5168", "MBI5169", "MBI5368", "TLC5926"),
    ]


def test_one_part_shows_figures_sources_and_assumptions(capsys):
    assert main(["parts", "mbi5368"]) == 0
    text = capsys.readouterr().out
    assert re.search(r"^tpHL3 +- / 100 / 150 +- / 130 / 200 +ns +OE to output on +Switching Char", text, re.MULTILINE)
    assert re.search(r"^tsu\(D\) .* assumed \[1\]$", text, re.MULTILINE)
    assert "[1] not given; borrowed from MBI5168" in text
    assert "no thermal resistance" in text


def test_one_part_shows_its_features_and_registers(capsys):
    assert main(["parts", "fm6126a"]) == 0
    text = capsys.readouterr().out
    assert "Features: latches by a count of clocks, second latch, two registers, dark until configured\n" in text
    assert "Register 2: red 0x0040" in text


def test_json(capsys):
    main(["parts", "MBI5124-B", "--json"])
    part = json.loads(capsys.readouterr().out)
    width = part["supplies"][0]["figures"]["tw(OE)"]
    assert (part["supplies"][0]["vdd"], width["min"], width["typ"], width["max"], width["unit"]) == (
        5,
        45,
        55,
        65,
        "ns",
    )
    main(["parts", "--json"])
    assert {"schema": 1, **json.loads(capsys.readouterr().out)["parts"][part_names().index("MBI5124-B")]} == part


@pytest.mark.parametrize("argv", [["parts", "MBI1"], ["parts", "--js"], [], ["nonsense"], ["generate"]])
def test_a_mistake_gets_one_line_and_status_2(capsys, argv):
    assert main(argv) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), err.startswith("ledsink: error: ")) == ("", 1, True)
