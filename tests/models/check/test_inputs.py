from dataclasses import replace

import numpy as np
import pytest

from ledsink import Checker
from ledsink.check.setting import Setting
from ledsink.samples import CLK_GLITCH, LE_GLITCH, X
from support.waves import Wave, found


@pytest.mark.parametrize(("mark", "pin"), [(CLK_GLITCH, "clk"), (LE_GLITCH, "le")])
def test_a_pulse_of_no_width(mark, pin):
    samples = Wave().write(0).samples()
    checker = Checker("MBI5168")
    checker.feed(replace(samples, glitches=np.where(samples.time == 150_000, mark, 0).astype(np.uint8)))
    assert [str(finding) for finding in checker.finish().findings] == [
        f"warning: glitch on {pin} at 150 ns: {pin.upper()} has a pulse of no width"
    ]


def test_an_address_line_that_never_has_a_level_is_named():
    report = Wave(addr_unknown=0b101).write(0).after(50, addr_unknown=0b100).check("MBI5168", has_addr=True)
    assert [(one.pin, one.message) for one in report.findings] == [("addr", "address line 2 never has a level")]


def test_the_address_may_be_unknown_while_dark():
    wave = Wave().write(1).light().after(200, addr_unknown=1).after(100, addr_unknown=0).light()
    assert found(wave.check("MBI5168", has_addr=True)) == []


def test_a_source_without_x_has_not_checked_for_it():
    report = Wave().write(0).check("MBI5168", setting=Setting(shows_unknown=False))
    assert (report.not_run["unknown-input"], "unknown-input" in report.protocol) == ("this source has no X or Z", False)


def test_lanes_that_never_change_are_noted():
    wave = Wave()
    for bit in range(16):
        wave.tick(sdi=0b100 | bit % 2)
    notes = wave.latch().latch().light().check("MBI5168", lanes=("a", "b", "c")).notes
    assert [note.split(".")[0] for note in notes] == ["Every bit on b is 0", "Every bit on c is 1"]


@pytest.mark.parametrize(
    ("levels", "pin", "message"),
    [
        ({"oe_n": X}, "oe", "OE never has a level"),
        ({"le": X}, "le", "LE never has a level"),
        ({"sdi_unknown": 1}, "sdi", "SDI never has a level"),
        ({"addr_unknown": 0b101}, "addr", "address lines 0 and 2 never have a level"),
    ],
)
@pytest.mark.parametrize("rows_singly", [0, 100])
def test_a_pin_with_no_level_is_dated_by_the_first_clock(levels, pin, message, rows_singly):
    report = Wave(**levels).shift(0, 16).check("MBI5168", has_addr=True, last_rows_singly=rows_singly)
    named = [(one.pin, one.time_ps, one.message) for one in report.findings if one.rule == "unknown-input"]
    assert named == [(pin, 100_000, message)]


def test_an_address_that_is_lost_as_oe_falls():
    [finding] = Wave().write(0).after(50, addr_unknown=1).light().check("MBI5168", has_addr=True).errors
    assert (finding.pin, finding.time_ps) == ("addr", 1_150_000)
    assert finding.message == "the row address has no defined level as OE falls"


def test_a_missing_oe_says_what_was_assumed():
    [finding] = Wave().write(0).check("MBI5168", has_oe=False, setting=Setting(oe_is_missing=True)).findings
    assert (finding.rule, finding.pin, finding.time_ps) == ("no-oe", "oe", 900_000)
    assert finding.message == "no OE pin was found, so the outputs are taken to be always on"


@pytest.mark.parametrize(
    ("setting", "rule", "reason"),
    [
        ({"length_is_stated": False}, "bit-count", "no length was stated"),
        ({"shows_glitches": False}, "glitch", "the pins are recorded once an instant"),
        ({"is_simulation": False}, "time-scale", "not a simulation"),
        ({}, "wrong-picture", "no expected picture"),
        ({}, "grey-order", "not observed as a panel"),
    ],
)
def test_a_rule_that_the_run_cannot_serve_says_why(setting, rule, reason):
    assert Wave().write(0).write(0).light().check("MBI5168", setting=Setting(**setting)).not_run[rule] == reason
