import random

import numpy as np
import pytest

from ledsink import load_panel
from ledsink.panel.patterns import MULTIPLEXING
from ledsink.panel.pixel_map import MappedPixel, PixelMap
from ledsink.panel.wiring import Wiring
from ledsink.plan import plan_panel


def shuffled_map():
    outputs = [(group, row, position) for group in range(2) for row in range(3) for position in range(7)]
    random.Random(1).shuffle(outputs)
    return PixelMap(tuple(MappedPixel(n % 6, n // 6, *outputs[n]) for n in range(30)))


def plan(**settings):
    return plan_panel(load_panel(part="MBI5124", **settings))


WIRING_ONLY = [
    {},
    {"size": "128x64", "tiles": "2x2", "serpentine": True, "rotate": 90},
    {"size": "192x32", "tiles": "3x1"},
    {"size": "32x16", "pattern": "stripe", "rotate": 180},
    {"size": "32x16", "pattern": "checker", "rotate": 270},
    {"size": "32x16", "pattern": "zigzag", "mono": True},
    {"size": "1x1"},
]
WITH_TABLE = [
    {"size": "192x64", "tiles": "3x2", "serpentine": True},
    {"size": "80x40", "scan": 20},
    {"size": "60x24", "tiles": "3x2", "pattern": "checker", "serpentine": True, "rotate": 90},
    {"size": "12x10", "tiles": "2x2", "pixel_map": shuffled_map(), "serpentine": True},
]


@pytest.mark.parametrize("settings", WIRING_ONLY + WITH_TABLE)
def test_the_logic_puts_each_pixel_where_the_panel_is_wired(settings):
    planned = plan(**settings)
    wiring, placement, logic = Wiring(planned.config), planned.placement, planned.placement.logic
    y, x = np.indices(wiring.row.shape)
    number = y * planned.wishbone_stride + x
    index = sum(((number >> bit & 1) << n for n, bit in enumerate(logic.table_bits)), np.zeros_like(x))
    place = np.array(logic.table)[index]
    for bit, flips in logic.flips.items():
        place ^= (number >> bit & 1) * flips
    rest, position = divmod(place, 1 << placement.position_bits)
    group, row = divmod(rest, 1 << placement.row_bits)
    assert (group == wiring.group).all()
    assert (row == wiring.row).all()
    assert (position == planned.config.stages - 1 - wiring.output).all()
    assert bool(logic.table_bits) == (settings in WITH_TABLE)


@pytest.mark.parametrize("number", MULTIPLEXING)
def test_placement_and_wiring_agree_on_every_numbered_pattern(number):
    known = MULTIPLEXING[number]
    width, height = map(int, known.size.split("x"))
    tiled = {"size": (2 * width, 2 * height), "tiles": "2x2", "serpentine": True, "rotate": 90 * (number % 4)}
    planned = plan(scan=known.scan, pattern=known.pattern, **tiled)
    wiring = Wiring(planned.config)
    for (y, x), output in np.ndenumerate(wiring.output):
        position = planned.config.stages - 1 - output
        assert planned.placement.pixel_at(wiring.group[y, x], wiring.row[y, x], position) == (x, y)


def test_a_table_is_only_as_fine_as_the_tiles():
    assert len(plan(size="192x64", tiles="3x2", serpentine=True).placement.logic.table) <= 8


def test_an_output_is_located_in_the_picture():
    assert plan().locate(row=3, position=5, lane=4) == (5, 19, 1)
    assert plan(rotate=90, colour_order="bgr").locate(row=0, position=0, lane=0) == (0, 63, 2)
    assert plan(size="20x4").locate(row=0, position=20, lane=0) is None


def test_spare_outputs_are_known():
    assert plan().placement.wired_groups is None
    assert plan(size="20x4").placement.wired_groups == (3,) * 20 + (0,) * 12
