import pytest

from ledsink import load_panel
from ledsink.observer import PanelObserver, advice
from support.scans import MS, notes_with, report_of, scanned, told
from support.waves import Wave

PANEL = load_panel(part="MBI5124", size="32x16")
NAME = "a 32x16 panel with a scan of 8"


@pytest.mark.parametrize(
    ("pins", "expected"),
    [
        ((6, 2, 3), None),
        ((3, 2, 3), f"{NAME} has 6 lanes, not 3; check --size, --scan, --mono and --pin sdi="),
        ((6, 4, 3), f"{NAME} has a chain of 2 MBI5124, not 4; check --size and --chain"),
        ((6, 2, 0), f"{NAME} has a row address, and none was found; name it with --pin addr="),
    ],
)
def test_why_pins_cannot_be_the_panels(pins, expected):
    assert advice.misfit(PANEL, *pins) == expected


@pytest.mark.parametrize(("scan", "fits"), [(1, True), (2, False)])
def test_only_a_static_panel_needs_no_address(scan, fits):
    panel = load_panel(part="MBI5124", size=f"16x{scan}", scan=scan, mono=True)
    assert (advice.misfit(panel, 1, 1, 0) is None) == fits
    report = report_of(Wave().write(1, 16).light(), PanelObserver.of(panel, address_lines=0))
    assert [finding[:5] for finding in told(report)] == ([] if fits else [("missing-row", "addr", 1, 3400, 3400)])


def test_too_few_lanes_are_a_finding_on_sdi():
    report = report_of(Wave().write(1, 32).light(), PanelObserver.of(PANEL, ["r"] * 6, address_lines=3))
    assert told(report) == []
    observer = PanelObserver("MBI5124", 2, 3, panel=PANEL, address_lines=3)
    expected = ("bit-count", "sdi", 1, 5000, 5000, advice.misfit(PANEL, 3, 2, 3))
    assert told(report_of(Wave().write(1, 32).light(), observer)) == [expected]


@pytest.mark.parametrize(("row", "is_beyond"), [(3, False), (4, True)])
def test_an_address_beyond_the_scan(row, is_beyond):
    panel = load_panel(part="MBI5035", size="16x4", scan=4, mono=True)
    report = report_of(scanned((row, 1000))[0], PanelObserver.of(panel, address_lines=3))
    message = (
        "the address reaches 4 while OE is low, but a 16x4 panel with a scan of 4 has no such row; "
        "check --size, or try --scan 5"
    )
    assert told(report) == ([("missing-row", "addr", 1, 3500, 3500, message)] if is_beyond else [])


@pytest.mark.parametrize(
    ("settings", "clocks", "ending"),
    [
        ({}, 48, "."),
        ({}, 16, "."),
        ({}, 64, ". An outdoor panel takes twice its width: try --scan 4 --pattern stripe, checker or zigzag."),
        (
            {"scan": 4},
            64,
            ". An outdoor panel takes twice its width: try --scan 4 --pattern stripe, checker or zigzag.",
        ),
        ({"scan": 4, "pattern": "stripe"}, 32, ", or leave out --pattern."),
        ({"scan": 4, "pattern": "stripe"}, 128, "."),
    ],
)
def test_a_length_that_fits_another_panel_names_the_flag(settings, clocks, ending):
    panel = load_panel(part="MBI5124", size="32x16", **settings)
    start = (
        f"{clocks} clocks for a latch do not fit a 32x16 panel with a scan of {panel.scan}. Check --size and --tiles"
    )
    assert advice.on_the_length(panel, clocks) == [start + ending]


@pytest.mark.parametrize("clocks", [None, 31, 32])
def test_a_length_that_fits_this_panel_or_none_names_no_flag(clocks):
    assert advice.on_the_length(PANEL, clocks) == []


@pytest.mark.parametrize(("row", "is_beyond"), [(63, False), (64, True)])
def test_an_address_beyond_any_panel(row, is_beyond):
    report = report_of(scanned((row, 1000))[0], PanelObserver("MBI5035", 1, 1, address_lines=8))
    note = "The address reaches 64, which is beyond any panel's rows. Check --pin addr=."
    assert notes_with(report, "beyond any") == ([note] if is_beyond else [])
    assert (report.not_run["row-stuck"] == "the address is not binary") == is_beyond


@pytest.mark.parametrize(("frames", "is_noted"), [(9, False), (11, True)])
def test_a_panel_that_stays_dark_for_ten_frames(frames, is_noted):
    wave, observer = scanned(*[(row, 1000) for row in range(4)] * 2)
    notes = notes_with(report_of(wave.after(frames * 12_000), observer), "is dark")
    assert [note[:25] for note in notes] == (["The panel is dark from 24"] if is_noted else [])


@pytest.mark.parametrize(("length", "flickers"), [(5 * MS - 2000, False), (5 * MS, True)])
def test_rows_that_light_under_fifty_times_a_second(length, flickers):
    report = report_of(*scanned(*[(row, length) for row in range(4)] * 2))
    note = "Each row lights under 50 times a second, which the eye sees as flicker."
    assert notes_with(report, "flicker") == ([note] if flickers else [])


@pytest.mark.parametrize(("lengths", "is_noted"), [((1000,), True), ((1000, 2000), False)])
def test_a_picture_with_no_greys(lengths, is_noted):
    report = report_of(*scanned(*[(row, *lengths) for row in range(4)] * 3))
    note = "Each row shows one pattern, so the picture has no greys. If it is a PWM, run for two frames."
    assert notes_with(report, "no greys") == ([note] if is_noted else [])


@pytest.mark.parametrize(("others", "is_noted"), [(2, False), (3, True)])
def test_pulses_that_stop_fitting_the_frame(others, is_noted):
    visits = [(row, 1000) for row in range(4)] * 5 + [(row, 2000 + 1000 * row) for row in range(others)]
    note = "From 62 us the rows or pulses no longer fit the frame. Picture and figures are from before that."
    assert notes_with(report_of(*scanned(*visits)), "no longer fit") == ([note] if is_noted else [])
