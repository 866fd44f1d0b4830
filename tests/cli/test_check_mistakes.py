"""Each finding, as the mistake that a user would make, from the trace file to the exit status."""

import json

import pytest

from ledsink_cli.main import main
from support.trace_files import USUAL, capture, save, save_sr, vcd_text
from support.waves import Wave

SCANNED = USUAL | {"A": "addr"}
ERROR, WARNING = "error", "warning"


@pytest.fixture
def check(tmp_path, capsys):
    def run(wave, options, channels=USUAL, rate=None):
        recorded = capture(wave.after(500), channels)
        path = save_sr(tmp_path / "t.sr", recorded, rate) if rate else save(tmp_path / "t.vcd", vcd_text(recorded))
        status = main(["check", str(path), "--json", "--events", "--html", f"{path}.html", "--part", *options.split()])
        report = json.loads(capsys.readouterr().out)
        report["found"] = {(one["rule"], one["severity"], one["measured_ns"]) for one in report["findings"]}
        assert status == any(severity == ERROR for _, severity, _ in report["found"])
        assert path.with_name(f"{path.name}.html").read_text().count("<svg") == len(report["found"])
        return report

    return run


def clocked(count, low=50, high=50, data_after=None):
    """Alternating bits, which change as CLK falls or `data_after` ns after it rises."""
    wave = Wave()
    for index in range(count):
        bit = index & 1
        if data_after is None:
            wave.after(low, clk=1).after(high, clk=0, sdi=bit)
        elif data_after <= high:
            wave.after(low, clk=1).after(data_after, sdi=bit).after(high - data_after, clk=0)
        else:
            wave.after(data_after - high, sdi=bit).after(low + high - data_after, clk=1).after(high, clk=0)
    return wave


def row(bits=8):
    return Wave().write((1 << bits) - 1, bits)


MISTAKES = {
    "data launched by the rising edge": (clocked(8, data_after=0), "MBI5168", {("tsu(D)", ERROR, 0)}),
    "data one fast system clock after the edge": (clocked(8, data_after=5), "MBI5168", {("th(D)", ERROR, 5)}),
    "data through a slow path": (clocked(8, data_after=96), "MBI5168", {("tsu(D)", ERROR, 4)}),
    "a 50.25 MHz PLL divided by two": (
        clocked(8, 19.9, 19.9),
        "MBI5168",
        {("tw(CLK)", ERROR, 19.9), ("fCLK", ERROR, 39.8)},
    ),
    "a clock that is high for one cycle of three": (clocked(8, 30, 15), "MBI5168", {("tw(CLK)", ERROR, 15)}),
    "the 5 V clock rate at 3.3 V": (clocked(8, 20, 20), "MBI5368 --vdd 3.3", {("fCLK", ERROR, 40)}),
    "the rated clock in a cascade": (clocked(32, 20, 20), "MBI5035 --chain 2", {("cascade", WARNING, 40)}),
    "a latch pulse of one fast cycle": (clocked(8).after(50, le=1).after(10, le=0), "MBI5168", {("tw(L)", ERROR, 10)}),
    "MBI5168's latch pulse on MBI5169": (clocked(8).after(50, le=1).after(20, le=0), "MBI5169", {("tw(L)", ERROR, 20)}),
    "LE raised as the last clock falls": (
        clocked(15).after(50, clk=1).after(20, clk=0, le=1).after(50, le=0),
        "MBI5124",
        {("th(L)", ERROR, 20)},
    ),
    "LE raised just after the last clock, on a transparent latch": (
        clocked(7).after(50, clk=1).after(5, le=1).after(50, clk=0, le=0),
        "MBI5168",
        {("th(L)", WARNING, 5)},
    ),
    "the next row clocked as LE falls": (
        clocked(8).after(50, le=1).after(50, le=0).after(2, clk=1),
        "MBI5168",
        {("tsu(L)", ERROR, 2)},
    ),
    "a lowest bit plane that is too short": (row().light(128), "MBI5168", {("tw(OE)", ERROR, 128)}),
    "a low-current pulse at high current": (row().light(200), "MBI5168 --rext 240", {("tw(OE)", ERROR, 200)}),
    "a clock inside the latch pulse": (
        Wave().shift(0, 15).tick(le=1).after(50, le=0),
        "MBI5124 --chain 1",
        {("le-command", ERROR, None)},
    ),
    "the same on die B, which latches": (Wave().shift(0, 15).tick(le=1).after(50, le=0), "MBI5124-B", set()),
    "dimming that starts a switch sequence and swallows the latch": (
        row().ticks("101", "000").latch().ticks("11", "00"),
        "MBI5368",
        {("lost-latch", ERROR, None)},
    ),
    "dimming that switches mode, since the latch falls on edge 4": (
        row().ticks("10111", "00010"),
        "MBI5368",
        {("left-in-mode", WARNING, None)},
    ),
    "a switch pulse that starts just before its clock": (
        row().tick().after(50, clk=0).after(48, oe_n=0).after(2, clk=1).ticks("111", "000"),
        "MBI5169",
        {("tsu(OE)", ERROR, 2)},
    ),
    "a switch pulse that ends just after its clock": (
        row().ticks("10", "00").after(4, oe_n=1).ticks("111", "000"),
        "MBI5368",
        {("th(OE)", ERROR, 4)},
    ),
    "reading the open-LED status without waiting": (
        row().switch(True).ticks("00000", "00000").ticks("1", "0").switch(False),
        "MBI5169",
        {("tw(ED2)", ERROR, 450)},
    ),
    "reading past the end of the frame buffer": (
        row().tick(sdi_unknown=1, sdi=0),
        "MBI5168",
        {("unknown-input", ERROR, None)},
    ),
    "two drivers on the clock": (row().after(50, clk=2), "MBI5168", {("unknown-input", ERROR, None)}),
    "a loop that stops one column early": (row(15), "MBI5168 --chain 2", {("partial-shift", WARNING, None)}),
    "OE low from reset": (Wave(oe_n=0).write(1), "MBI5168", {("unknown-lit", WARNING, None)}),
    "X until reset ends": (Wave(clk=2, le=2, oe_n=3).after(100, clk=0, le=0, oe_n=1).write(1), "MBI5168", set()),
}


@pytest.mark.parametrize(("wave", "options", "expected"), MISTAKES.values(), ids=MISTAKES)
def test_a_mistake(check, wave, options, expected):
    assert check(wave, options)["found"] == expected


def test_the_row_changes_as_oe_rises(check):
    wave = row().light().after(20, addr=1)
    assert check(wave, "MBI5168", SCANNED)["found"] == {("row-ghost", ERROR, 20)}


def test_the_row_is_lit_right_after_its_latch(check):
    wave = row(16).light().after(200, addr=1).write(0x0F0F, 16).after(10, oe_n=0).after(1000, oe_n=1)
    assert check(wave, "MBI5124", SCANNED)["found"] == {("stale-data", WARNING, 10)}


@pytest.mark.parametrize(("stages", "expected"), [(8, set()), (9, {("sdo-mismatch", ERROR, None)})])
def test_a_driver_with_a_stage_too_many(check, stages, expected):
    wave, bits = Wave(), [0] * 9
    for bit in [1, 0, 1, 1, 0, 0, 1, 0] * 3:
        bits.append(bit)
        wave.tick(sdi=bit).after(20, sdo=bits[-stages])
    report = check(wave, "MBI5168", USUAL | {"SDO": "sdo"})
    unlatched = {("no-latch", WARNING, None)}
    assert (report["found"], report["protocol"]["sdo-mismatch"]["checks"]) == (expected | unlatched, 16)


@pytest.mark.parametrize(("rate", "severity"), [(None, ERROR), (200_000_000, ERROR), (100_000_000, WARNING)])
def test_a_slow_analyser_cannot_settle_a_missed_setup_time(check, rate, severity):
    assert check(clocked(8, data_after=0), "MBI5168", rate=rate)["found"] == {("tsu(D)", severity, 0)}


def test_modes_and_configuration_are_decoded(check):
    report = check(Wave().switch(True).write(0x83).switch(False), "MBI5368")
    decoded = [(event["kind"], event.get("mode") or event["words"]) for event in report["events"]]
    assert decoded == [("mode", "current-adjust"), ("config", [0x83]), ("mode", "normal")]
