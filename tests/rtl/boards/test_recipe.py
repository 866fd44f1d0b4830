"""The manual's recipe for adding a board."""

import pytest

from ledsink_cli.main import main
from ledsink_rtl.boards.catalogue import BOARDS
from support.manual import blocks


@pytest.fixture
def added_board(monkeypatch):
    (block,) = (block for block in blocks("python") if block.note == "the recipe for a board")
    names = {}
    exec(block.text.replace("\nBoard(", "\nboard = Board("), names)
    monkeypatch.setitem(BOARDS, "icesugar", names["board"])


@pytest.mark.usefixtures("added_board")
def test_its_pins_are_those_of_the_boards_connectors(tmp_path):
    assert main(["generate", "constraints", "--board", "icesugar", "--part", "MBI5124", "-o", str(tmp_path)]) == 0
    text = (tmp_path / "icesugar.pcf").read_text()
    assert "-pullup yes led_oe_n 32 " in text
    assert " led_sdi[0] 46 " in text


@pytest.mark.fpga
@pytest.mark.usefixtures("added_board")
def test_it_builds_and_its_netlist_shows_the_card(tmp_path):
    flags = "--board icesugar --part MBI5124 --size 16x4 --depth 2 --gate-level"
    assert main(["build", *flags.split(), "-o", str(tmp_path)]) == 0
    assert (tmp_path / "icesugar.bin").stat().st_size > 100_000
