import numpy as np
import pytest

from ledsink.panel import load_panel
from ledsink.panel.pixel_map import MappedPixel, PixelMap
from ledsink.panel.wiring import Wiring


def wired(**settings):
    return Wiring(load_panel(part="MBI5168", **settings))


def positions(wiring):
    return (wiring.config.stages - 1 - wiring.output).tolist()


def test_hub75_halves_and_the_first_bit_on_the_left():
    wiring = wired(size="16x4")
    assert wiring.output[0].tolist() == list(range(15, -1, -1))
    assert wiring.row[:, 0].tolist() == [0, 1, 0, 1]
    assert wiring.lane[:, 0].tolist() == [[0, 1, 2], [0, 1, 2], [3, 4, 5], [3, 4, 5]]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"size": "3x1"}, [[0, 1, 2]]),
        ({"size": "4x2", "pattern": "stripe"}, [[4, 5, 6, 7], [0, 1, 2, 3]]),
        ({"size": "4x2", "pattern": "checker"}, [[2, 3, 6, 7], [0, 1, 4, 5]]),
        ({"size": "16x2", "pattern": "zigzag"}, [[*range(8), *range(16, 24)], [*range(8, 16), *range(24, 32)]]),
        ({"size": "4x2", "pattern": "2:0r,1"}, [[1, 0, 5, 4], [2, 3, 6, 7]]),
        ({"size": "4x2", "pattern": "1:0,1,1,0"}, [[0, 3, 4, 7], [1, 2, 5, 6]]),
        ({"size": "4x3", "pattern": "w/2:2,0,1r"}, [[2, 3, 8, 9], [5, 4, 11, 10], [0, 1, 6, 7]]),
        ({"size": "4x1", "pattern": "2:0r"}, [[1, 0, 3, 2]]),
        ({"size": "4x2", "tiles": "2x2"}, [[0, 1, 8, 9], [16, 17, 24, 25]]),
        ({"size": "4x2", "tiles": "2x2", "serpentine": True}, [[0, 1, 8, 9], [25, 24, 17, 16]]),
        # Turned clockwise, the picture's top lies along the display's right edge.
        ({"size": "3x1", "rotate": 90}, [[2], [1], [0]]),
        ({"size": "3x1", "rotate": 180}, [[2, 1, 0]]),
        ({"size": "3x1", "rotate": 270}, [[0], [1], [2]]),
    ],
)
def test_order_of_sending(settings, expected):
    assert positions(wired(**settings)) == expected


def test_folded_rows_and_groups():
    wiring = wired(size="8x8", pattern="stripe")
    assert wiring.row[:, 0].tolist() == [0, 1] * 4
    assert wiring.group[:, 0].tolist() == [0] * 4 + [1] * 4


def test_an_upside_down_tile_scans_upwards():
    assert wired(size="8x4", tiles="1x2", scan=2, serpentine=True).row[:, 0].tolist() == [0, 1, 1, 0]


def test_colour_order_names_what_the_pins_light():
    assert wired(size="1x1", colour_order="gbr").lane.tolist() == [[[2, 0, 1]]]


def test_a_pixel_map_repeats_on_each_tile():
    pixel_map = PixelMap((MappedPixel(0, 0, 1, 0, 9), MappedPixel(1, 0, 0, 2, 3)))
    wiring = wired(size="4x1", tiles="2x1", pixel_map=pixel_map)
    assert positions(wiring) == [[9, 3, 25, 19]]
    assert (wiring.group.tolist(), wiring.row.tolist()) == ([[1, 0, 1, 0]], [[0, 2, 0, 2]])


@pytest.mark.parametrize(
    ("kind", "scan", "address", "rows"),
    [("binary", 6, 5, [5]), ("binary", 6, 7, []), ("binary", 1, 1, [0]), ("one-hot", 6, 0b101, [0, 2])],
)
def test_rows_selected(kind, scan, address, rows):
    assert wired(size="8x6", scan=scan, row_address=kind).rows_selected(address) == rows


def test_two_rows_at_once_both_light():
    wiring = wired(size="2x3", mono=True, row_address="one-hot")
    leftmost = np.array([[0.0] * 7 + [1.0]])
    assert wiring.by_pixel({0b011: leftmost, 0b010: 2 * leftmost})[..., 0].tolist() == [[1, 0], [3, 0], [0, 0]]
