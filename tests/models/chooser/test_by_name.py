import pytest

from ledsink.chooser.by_name import check_address, choose_by_name
from ledsink.errors import LedsinkError
from ledsink.panel import load_panel

EIGHT_ROWS = load_panel(part="MBI5168", size="16x16", scan=8)


def choose(signals, **options):
    """A signal is `name` or `name:width`."""
    widths = {name: int(width or 1) for name, _, width in (signal.partition(":") for signal in signals.split())}
    bits, notes = choose_by_name(widths, owner="top", **options)
    names = (",".join(dict.fromkeys(name for name, _ in own)) for own in bits.values())
    return " ".join(filter(None, names)), notes


@pytest.mark.parametrize(
    ("signals", "options", "chosen"),
    [
        ("clk rst addr:10 hub_ck hub_lat hub_oe hub_data:6 hub_a:3", {}, "hub_ck hub_lat hub_oe hub_data hub_a"),
        ("clk ledClk ledLat ledOe ledRgb:6", {"prefix": "led_"}, "ledClk ledLat ledOe ledRgb"),
        ("clk le oe_n sdi sdo clk_was le_was sdi_was needs_clock", {}, "clk le oe_n sdi sdo"),
        ("sclk le oe rgb:6 addr:3 mem_addr:3", {"panel": EIGHT_ROWS}, "sclk le oe rgb addr"),
        ("tick le sdi", {"given": {"clk": ["tick"], "oe_n": []}}, "le sdi"),
        ("oe hub_clk hub_le hub_oe hub_sdi hub_addr:3", {"given": {"clk": [], "le": [], "sdi": []}}, "oe"),
        ("a_clk a_le a_oe a_sdi b_clk b_le b_oe b_sdi", {"given": {"clk": ["b_clk"]}}, "b_le b_oe b_sdi"),
    ],
)
def test_the_set_that_hangs_together(signals, options, chosen):
    assert choose(signals, **options) == (chosen, [])


def test_the_panels_width_settles_the_address():
    signals = "sclk le oe rgb:6 addr:2 led_addr:3"
    with pytest.raises(LedsinkError, match="addr of top could be addr or led_addr"):
        choose(signals)
    assert choose(signals, panel=EIGHT_ROWS)[0] == "sclk le oe rgb led_addr"


def test_one_question_has_the_arguments_for_every_doubt():
    with pytest.raises(LedsinkError, match=r"give a prefix or clk='sclk', oe_n='oe_n'$"):
        choose("clk sclk le oe_n oe sdi")


@pytest.mark.parametrize("signals", ["clk led_le led_oe led_sdi", "clk_matrix clk_pixel lat oe rgb:6"])
def test_a_clock_from_outside_the_set_is_asked_about(signals):
    with pytest.raises(LedsinkError, match="clk of top could be"):
        choose(signals)


def test_a_bare_clock_beside_a_reset_is_taken_with_a_warning():
    note = "clk was taken as clk, but only its name speaks for that. Give clk= to settle it."
    assert choose("clk rst_n tick le oe sdi") == ("clk le oe sdi", [note])


@pytest.mark.parametrize(
    ("row_address", "lines", "is_given", "is_refused"),
    [
        ("binary", 2, True, True),
        ("binary", 3, False, False),
        ("binary", 5, False, False),
        ("binary", 6, False, True),
        ("binary", 8, True, False),
        ("one-low", 3, False, True),
        ("one-low", 8, False, False),
        ("shift-register", 3, False, False),
        ("sm5266", 3, False, True),
    ],
)
def test_an_address_that_cannot_be_the_panels(row_address, lines, is_given, is_refused):
    panel = load_panel(part="MBI5168", size="16x16", scan=8, row_address=row_address)
    if is_refused:
        with pytest.raises(LedsinkError, match=f"and addr has {lines} "):
            check_address(panel, lines, "addr", is_given=is_given)
    else:
        check_address(panel, lines, "addr", is_given=is_given)
