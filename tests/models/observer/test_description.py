"""What `check` makes of a description that is partial, or does not fit."""

import pytest

from ledsink import LedsinkError, load_panel
from ledsink.observer.description import Description
from ledsink.traces import check_trace
from support.controllers import Controller, vcd_text
from support.waves import found


@pytest.mark.parametrize(
    ("settings", "lanes", "expected"),
    [
        ({"size": "32x32"}, 6, {"size": "32x32"}),
        ({"size": "32x32"}, 3, {"size": "32x32", "scan": 32}),
        ({"size": "20x7"}, 1, {"size": "20x7", "mono": True}),
        ({"size": "32x16", "pattern": "stripe"}, 6, {"size": "32x16", "pattern": "stripe", "scan": 4}),
        ({"size": "16x8", "scan": 4}, 2, {"size": "16x8", "scan": 4, "mono": True}),
    ],
)
def test_the_lanes_settle_what_a_size_leaves_open(settings, lanes, expected):
    assert Description(part="MBI5124", **settings).with_size(lanes) == load_panel(part="MBI5124", **expected)


@pytest.mark.parametrize(
    ("settings", "size"), [({}, (64, 8)), ({"pattern": "zigzag"}, (32, 16)), ({"tiles": "1x2"}, (32, 16))]
)
def test_with_no_size_every_output_has_an_led(settings, size):
    assert Description(part="MBI5124", **settings).around(lanes=6, chain=4, rows=4).picture_size == size


def test_a_whole_panel_takes_no_more_settings():
    with pytest.raises(LedsinkError, match="leave out scan"):
        Description(load_panel(part="MBI5124"), scan=8)


@pytest.fixture
def check(tmp_path):
    def run(controller, **options):
        (tmp_path / "t.vcd").write_text(vcd_text(controller.samples(), controller.address_lines))
        return check_trace(tmp_path / "t.vcd", **{"part": "MBI5124", "light": True} | options)

    return run


def test_a_panel_file_gives_the_part_too(check, tmp_path):
    (tmp_path / "panel.toml").write_text('part = "MBI5035"\nsize = "16x8"\nrow_switch = "300ns"')
    report = check(Controller(), part=None, config=tmp_path / "panel.toml").report
    assert (report.part, [one.rule for one in report.findings]) == ("MBI5035", ["row-settle"])


def test_twice_the_clocks_suggest_an_outdoor_panel(check):
    report = check(Controller(width=32), size="16x16").report
    assert [one.rule for one in report.findings] == ["missing-row", "bit-count"]
    assert any("try --scan 4 --pattern stripe" in note for note in report.notes)


def test_more_rows_than_described(check):
    report = check(Controller(), size="16x4").report
    assert found(report) == [("missing-row", "warning", 1)]
    assert report.findings[0].message.endswith("scan of 2 has no such row; check --size, or try --scan 4")


def test_other_lanes_than_described_cost_the_picture_but_not_the_verdict(check):
    result = check(Controller(), size="16x16", scan=4)
    assert (result.view, found(result.report)) == (None, [("bit-count", "warning", 1)])
    assert "has 12 lanes, not 6" in result.report.notes[-1]


def test_a_picture_that_cannot_be_drawn_is_not_the_expected_one(check):
    controller = Controller(row_address="one-hot")
    (finding,) = check(controller, expect=controller.picture).report.findings
    assert finding.message == "there is no picture to compare: the address is not binary; try --row-address one-hot"


def test_a_scanned_panel_with_no_address_is_not_passed_in_silence(check):
    assert found(check(Controller(), size="16x8", pins=["addr="]).report) == [("missing-row", "warning", 1)]


def test_any_number_of_rows_is_drawn_as_it_is(check):
    assert check(Controller(order=(0, 1, 2, 3, 4))).view.pixels().shape == (10, 16, 3)


@pytest.fixture
def pixel_map(tmp_path):
    (tmp_path / "map.csv").write_text("x,y,group,row,position\n0,0,0,1,3\n1,0,0,0,2\n0,1,0,0,0\n1,1,0,2,1\n")
    return tmp_path / "map.csv"


@pytest.mark.parametrize(
    ("settings", "lines", "rows"),
    [
        ({}, 4, None),
        ({"scan": 5}, 4, 5),
        ({"row_address": "one-hot"}, 6, 6),
        ({"row_address": "one-low"}, 0, 1),
        ({"row_address": "sm5266", "scan": 16}, 5, 16),
    ],
)
def test_the_rows_that_follow_from_what_was_said(settings, lines, rows):
    assert Description(part="MBI5124", **settings).stated_rows(lines) == rows


def test_a_row_driver_that_shifts_needs_the_scan():
    with pytest.raises(LedsinkError, match="the pins of a sm5266 row driver do not show how many rows it has"):
        Description(part="MBI5124", row_address="sm5266").stated_rows(5)


def test_a_pixel_map_gives_the_rows_and_the_size(pixel_map):
    description = Description(part="MBI5168", pixel_map=pixel_map)
    assert (description.stated_rows(4), description.around(lanes=1, chain=1, rows=3).picture_size) == (3, (2, 2))


@pytest.mark.parametrize(
    ("settings", "lanes", "size", "mono"),
    [({}, 2, (16, 6), True), ({}, 3, (16, 3), False), ({"mono": True}, 3, (16, 9), True), ({}, 9, (16, 9), False)],
)
def test_lanes_in_threes_are_colours_unless_it_is_said_otherwise(settings, lanes, size, mono):
    panel = Description(part="MBI5124", **settings).around(lanes, chain=1, rows=3)
    assert (panel.picture_size, panel.scan, panel.mono) == (size, 3, mono)


@pytest.mark.parametrize(
    ("settings", "lanes", "expected"),
    [
        ({"rext": "1000,2000,4000"}, 6, [1000, 2000, 4000] * 2),
        ({"rext": 1000}, 2, [1000] * 2),
        ({"rext": 1000, "mono": True}, 3, [1000] * 3),
    ],
)
def test_the_resistor_of_each_lane(settings, lanes, expected):
    assert Description(part="MBI5124", **settings).lane_rext(lanes) == expected


@pytest.mark.parametrize(
    ("settings", "lanes", "scan"),
    [({"size": "32x32", "scan": 8}, 6, 8), ({"size": "32x32"}, 9, 16), ({"size": "32x64"}, 3, 64)],
)
def test_the_lanes_change_the_scan_only_if_it_is_open_and_they_fit(settings, lanes, scan):
    assert Description(part="MBI5124", **settings).with_size(lanes).scan == scan
