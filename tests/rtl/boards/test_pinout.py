import re

import pytest

from ledsink.errors import LedsinkError
from ledsink.panel import load_panel
from ledsink_rtl.boards.catalogue import BOARDS, find_board
from ledsink_rtl.boards.pin_file import pin_file
from ledsink_rtl.boards.pinout import assign_pins
from ledsink_rtl.boards.target import make_target


def pins(board, changes="", **panel):
    parsed = {role: tuple(names.split(",")) for role, names in (change.split("=") for change in changes.split())}
    pinout = assign_pins(find_board(board), load_panel(part="MBI5124", **panel), parsed)
    return {port: " ".join("!" * pin.inverted + pin.name for pin in bits) for port, bits in pinout.items()}


def test_the_icebreaker_has_the_pins_that_other_projects_use_with_this_pmod():
    # As in github.com/smunaut/ice40-playground, projects/rgb_panel/data/top-icebreaker-double.pcf.
    assert pins("iCEBreaker", size="64x64") == {
        "osc": "35",
        "led_clk": "32",
        "led_le": "36",
        "led_oe_n": "42",
        "led_sdi": "4 2 47 3 48 46",
        "led_addr": "43 38 34 31 28",
        "uart_rx": "6",
        "uart_tx": "9",
    }


def test_the_colorlight_has_the_pins_of_its_published_tables():
    found = pins("colorlight-5a-75b", size="64x128", scan=32)
    assert found["led_sdi"] == "F3 F1 G3 G2 H3 H5 J4 K3 G1 K4 C2 E3"
    assert [found[port] for port in ("led_addr", "led_clk", "led_le", "led_oe_n")] == [
        "L2 K1 J5 K2 F15",
        "B16",
        "J14",
        "F12",
    ]


def test_unused_lines_are_held_low_unless_given_another_job():
    assert pins("icebreaker", mono=True)["held_low"] == "47 3 48 46 28"
    assert pins("icebreaker", "tx=pmod_1:10", mono=True)["held_low"] == "47 3 48 46"


def test_changes_by_package_pin_connector_pin_and_single_line():
    found = pins("ulx3s-85f", "b1=b4 sdi=GPIO_0:8+,A5,A2,B1,C4,F4 oe=!gpio_0:7+ tx=none")
    assert (found["led_sdi"], found["led_oe_n"], found["held_high"]) == ("A4 A5 B4 B1 C4 F4", "!A6", "L2")
    assert "uart_tx" not in found


@pytest.mark.parametrize(
    ("changes", "panel", "message"),
    [
        ("", {"size": "64x64", "scan": 16}, "needs 12 sdi pins and icebreaker has 6"),
        ("", {"row_address": "one-hot"}, "needs 16 addr pins and icebreaker has 5"),
        ("clk=36", {}, "led_clk and led_le are both on pin pmod_1:8"),
        ("clk=pmod_1:5", {}, "'pmod_1:5' is no pin of icebreaker"),
        ("clk=27;exit", {}, "is no pin of icebreaker"),
        ("clk=27,25", {}, "needs 1 clk pin and"),
        ("clck=27", {}, "did you mean clk"),
        ("rx=none", {}, "rx needs a pin"),
        ("addr=27,25,21 e=18", {}, "list all of addr"),
        ("", {"size": "64x128", "scan": 64}, "at 1/64 scan with binary rows this panel needs 6 addr pins and"),
        ("", {"row_address": "one-low"}, "with one-low rows this panel needs 16 addr pins and icebreaker has 5"),
    ],
)
def test_pins_that_cannot_work_are_refused(changes, panel, message):
    with pytest.raises(LedsinkError, match=message):
        pins("icebreaker", changes, **panel)


@pytest.mark.parametrize(
    ("changes", "panel", "lines"),
    [
        ("", {"size": "64x64", "row_address": "sm5266"}, "43 38 34 31 28"),
        ("", {"size": "32x8", "scan": 4, "row_address": "one-low"}, "43 38 34 31"),
        ("", {"size": "64x128", "scan": 64, "row_address": "shift-register"}, "43 38 34"),
        ("f=pmod_0:4", {"size": "64x128", "scan": 64}, "43 38 34 31 28 45"),
        ("f=25 e=27 addr=43,38,34,31", {"size": "64x80", "scan": 40}, "43 38 34 31 27 25"),
    ],
)
def test_each_row_driver_gets_its_lines(changes, panel, lines):
    assert pins("icebreaker", changes, **panel)["led_addr"] == lines


def pulled_up(board, changes=None, **panel):
    text = pin_file(make_target(find_board(board), load_panel(part="MBI5124", **panel), pins=changes))
    return {pcf or lpf for pcf, lpf in re.findall(r'-pullup yes (\S+)|PORT "(\S+)" .*PULLMODE=UP', text)}


@pytest.mark.parametrize("board", BOARDS)
def test_oe_is_pulled_up_on_every_board(board):
    assert pulled_up(board) == {"led_oe_n", "uart_rx", "uart_tx"}


@pytest.mark.parametrize(("board", "pin"), [("icebreaker", "!42"), ("ulx3s-85f", "!A6")])
def test_oe_behind_an_inverter_is_not_pulled_up(board, pin):
    assert "led_oe_n" not in pulled_up(board, {"oe": (pin,)})


def test_row_lines_that_are_active_low_are_pulled_up():
    assert pulled_up("icebreaker", size="16x4", scan=2, row_address="one-low") >= {"led_addr[0]", "led_addr[1]"}


def test_a_wrong_board_name():
    with pytest.raises(LedsinkError, match=r"there is no board 'ulx3s-45f'; did you mean ulx3s-85f\?"):
        find_board("ulx3s-45f")
