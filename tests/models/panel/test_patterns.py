from pathlib import Path

import pytest

from ledsink.errors import LedsinkError
from ledsink.panel import PanelConfig, Pattern, load_panel
from ledsink.panel.patterns import MULTIPLEXING


def panel(pattern, size="32x16"):
    return load_panel(part="MBI5124", size=size, pattern=pattern)


def test_a_description_that_has_a_name_takes_it():
    assert panel("8:0,1").pattern is Pattern.ZIGZAG
    assert panel("W/2 : 1, 0").pattern is Pattern.CHECKER
    assert panel("Zig-Zag").pattern is Pattern.ZIGZAG
    assert PanelConfig(panel("stripe").part, pattern="w/1:0").pattern is Pattern.STRAIGHT
    assert panel(" 8: 0R, 1").pattern == "8:0r,1"


def test_the_default_scan_follows_the_lines():
    assert [(panel(each).scan, panel(each).stages) for each in ("8:0r", "8:1,0", "8:3,2,1,0")] == [
        (8, 32),
        (4, 64),
        (2, 128),
    ]


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("zigzig", "zigzag"),
        ("3", "Spiral, use --pattern w/4:0r,1$"),
        (9, "--rotate 180"),
        ("23", "not known"),
        ("0:0,1", "is not a pattern"),
        ("8:", "is not a pattern"),
        ("8:0,1x", "is not a pattern"),
        ("1:" + "0," * 256 + "0", "up to 256"),
        ("8:1,2", "each line from 0 to 2"),
        ("8:0,1,1", "equally often"),
        ("w:0,1,1,0", "do not fill the width"),
        ("12:0,1", "width that is a multiple of 12"),
        ("32:0,1,1,0", "width that is a multiple of 64"),
        ("8:0,1,2", "height that is a multiple of 3"),
    ],
)
def test_refusals_name_the_cause(pattern, message):
    with pytest.raises(LedsinkError, match=message):
        panel(pattern)


def test_the_manual_lists_every_numbered_type():
    manual = (Path(__file__).parents[3] / "docs" / "panels.md").read_text()
    for number, known in MULTIPLEXING.items():
        turn = " with `--rotate 180`" if known.is_upside_down else ""
        assert f"| {number} | {known.name} | `{known.pattern}`{turn} | {known.size}, 1/{known.scan} |" in manual
