import pytest

from ledsink.errors import LedsinkError
from ledsink.panel import load_panel


def panel(part="MBI5124", **settings):
    return load_panel(part=part, **settings)


def test_the_default_is_a_common_hub75_panel():
    config = panel()
    assert (config.width, config.height, config.scan, config.depth, config.gamma) == (64, 32, 16, 8, 2.2)
    assert config.lane_names == ("r1", "g1", "b1", "r2", "g2", "b2")
    assert (config.stages, config.chain, config.address_lines, config.sysclk) == (64, 4, 4, 50_000_000)


@pytest.mark.parametrize(
    ("settings", "scan", "lanes"),
    [
        ({"size": "64x64"}, 32, 6),
        ({"size": "64x64", "scan": 16}, 16, 12),
        ({"size": "128x128"}, 32, 12),
        ({"size": "128x128", "scan": "1/64"}, 64, 6),
        ({"size": "160x80", "scan": "1/40"}, 40, 6),
        ({"size": "128x64", "tiles": "2x2"}, 16, 6),
        ({"size": "32x16", "pattern": "stripe"}, 4, 6),
        ({"size": "5x7", "mono": True}, 7, 1),
        ({"size": "1x1"}, 1, 3),
    ],
)
def test_scan_and_lanes_follow_the_size(settings, scan, lanes):
    assert (panel(**settings).scan, panel(**settings).lanes) == (scan, lanes)


def test_each_tile_has_whole_drivers():
    config = panel(size="40x8", tiles="2x1")
    assert (config.tile_stages, config.stages, config.chain) == (32, 64, 4)


@pytest.mark.parametrize(
    ("kind", "scan", "lines"),
    [
        ("binary", 1, 1),
        ("binary", 5, 3),
        ("one-hot", 5, 5),
        ("one-low", 5, 5),
        ("shift-register", 5, 3),
        ("sm5266", 1, 5),
    ],
)
def test_address_lines(kind, scan, lines):
    assert panel(size="8x5", scan=scan, row_address=kind).address_lines == lines


def test_resistors_follow_the_colour_that_a_lane_really_lights():
    config = panel(size="8x1", colour_order="gbr", rext="744, 620, 1k")
    assert (config.rext, config.colour_rext, config.lane_rext) == (620, (744, 620, 1000), (620, 1000, 744))
    assert panel(rext=[744, 744, 744]) == panel(rext=744)
    assert panel(size="8x1", rext=744).lane_rext == (744, 744, 744)
    assert panel(size="8x1").lane_rext == (None, None, None)


def test_words_follow_the_colour_that_a_lane_really_lights():
    assert panel(size="8x1", colour_order="gbr").lane_words == (0xF16B, 0xED6B, 0x7D6B)
    assert panel("MBI5368", size="8x1").lane_words == (0xFF, 0xFF, 0xFF)
    assert panel("MBI5168").lane_words is None


def test_a_second_register_has_words_of_its_own():
    config = panel("FM6126A", size="8x1", colour_order="bgr", configuration="7", configuration2="1,2,3")
    assert (config.lane_words, config.lane_words2) == ((7, 7, 7), (3, 2, 1))
    assert panel("FM6126A", size="8x1").lane_words2 == (0x0040,) * 3
    assert panel().lane_words2 is None


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"size": "0x8"}, "out of range"),
        ({"size": "1024x1024"}, "262144 pixels"),
        ({"tiles": "3x1"}, "does not split"),
        ({"scan": 12}, "use one of 1, 2, 4, 8, 16, 32"),
        ({"size": "64x128", "scan": 128}, "scan must be from 1 to 64"),
        ({"size": "64x80", "scan": 40, "row_address": "sm5266"}, "up to 32 rows"),
        ({"configuration2": "1"}, "MBI5124 has no configuration2"),
        ({"part": "TLC5926", "gain": "0x100"}, "three words of 8 bits"),
        ({"subframes": 0}, "subframes must be from 1"),
        ({"frame_rate": "0.5Hz"}, "frame_rate must be from 1"),
        ({"row_clock": "1ms"}, "row_clock must be from 0"),
        ({"rext": "1,82k"}, "decimal point"),
        ({"rext": "744,620,0.5"}, "rext must be from 1"),
        ({"rext": "744,620,500", "mono": True}, "give one rext"),
        ({"scan": 1}, "96 lanes"),
        ({"size": "2048x128", "tiles": "1x8"}, "16384 stages"),
        ({"size": "8x3", "pattern": "stripe"}, "even height"),
        ({"size": "12x8", "pattern": "zigzag"}, "multiple of 8"),
        ({"rotate": 45}, "0, 90, 180 or 270"),
        ({"colour_order": "rgg"}, "letters r, g and b"),
        ({"depth": 13}, "from 1 to 12"),
        ({"gamma": 0}, "gamma must be"),
        ({"sysclk": 50}, "like 50MHz"),
        ({"skew": "-1ns"}, "skew must be"),
        ({"gain": "50%"}, "MBI5124 has no gain"),
        ({"open_led_scan": True}, "such as MBI5169"),
        ({"configuration": "0x10000"}, "16 bits"),
        ({"configuration": "1,2,3", "mono": True}, "one colour"),
    ],
)
def test_refusals_name_the_cause(settings, message):
    with pytest.raises(LedsinkError, match=message):
        panel(**settings)
