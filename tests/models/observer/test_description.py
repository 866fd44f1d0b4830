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
