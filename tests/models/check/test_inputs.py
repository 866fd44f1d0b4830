from dataclasses import replace

import numpy as np
import pytest

from ledsink import Checker
from ledsink.check.setting import Setting
from ledsink.samples import CLK_GLITCH, LE_GLITCH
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
