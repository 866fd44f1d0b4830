from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from ledsink.errors import LedsinkError
from ledsink.panel import load_panel
from ledsink.panel.comparison import compare_pictures, load_expected
from ledsink.panel.patterns import MULTIPLEXING
from ledsink.panel.wiring import Wiring
from ledsink.plan import plan_panel


def panel(size="32x16", gamma=1, **settings):
    return load_panel(part="MBI5124", size=size, gamma=gamma, **settings)


def noise(config, seed=1):
    width, height = config.picture_size
    return np.random.default_rng(seed).integers(0, 256, (height, width, 3), np.uint8)


def planes(depth, stretch=0.0, longest=None, pieces=1):
    """Each pulse's plane and length. Planes over `longest` are cut to it, or those from 4 up into `pieces`."""
    pulses = []
    for plane in range(depth):
        count = max(1, 2**plane // longest) if longest else pieces if 2**plane >= 4 else 1
        pulses += [(plane, 2**plane / count + stretch)] * count
    return pulses


def shine(levels, pulses):
    white = sum(length for _, length in pulses)
    light = sum((levels.astype(int) >> plane & 1) * length for plane, length in pulses) / white
    return light, [length / white for _, length in pulses]


def compare(levels, expected, config, pulses=None, **options):
    light, shares = shine(levels, pulses or planes(3, -0.25))
    return compare_pictures(light, expected, config, pulses=shares, **options)


ROUNDINGS = {
    "nearest": lambda wanted, depth: np.rint(wanted * (2**depth - 1)),
    "down": lambda wanted, depth: np.floor(wanted * (2**depth - 1)),
    "top bits": lambda wanted, depth: np.minimum(np.floor(wanted * 2**depth), 2**depth - 1),
}


@pytest.mark.parametrize("rounding", ROUNDINGS)
@pytest.mark.parametrize("gamma", [1, 2.2, 2.8])
def test_healthy_controllers_of_every_depth_and_style_pass(rounding, gamma):
    config = panel(gamma=gamma)
    expected = noise(config)
    for depth in (1, 2, 3, 5, 8, 12):
        levels = ROUNDINGS[rounding]((expected / 255) ** gamma, depth)
        for stretch in (0, -0.4, 0.8):
            for style in ({}, {"longest": 4}, {"pieces": 2}, {"pieces": 4}):
                result = compare(levels, expected, config, planes(depth, stretch, **style))
                assert result.wrong_pixels == 0, (depth, stretch, style, result.message)


@pytest.mark.parametrize("count", [7, 8])
def test_pwm_passes_with_or_without_a_pulse_that_nothing_lights(count):
    expected = noise(panel())
    for levels in (expected >> 5, np.rint(expected / 255 * 7)):
        assert compare_pictures(levels / count, expected, panel(), pulses=[1 / count] * count).wrong_pixels == 0
    lit_when_black = ((expected >> 5) + 1) / count
    assert compare_pictures(lit_when_black, expected, panel(), pulses=[1 / count] * count).wrong_pixels


def test_a_captures_jitter_is_allowed_for_when_it_is_given():
    expected = noise(panel())
    light, pulses = shine(expected, planes(8))
    light += np.random.default_rng(0).uniform(-2, 2, (16, 1, 1)) / 255
    assert compare_pictures(light, expected, panel(), pulses=pulses).wrong_pixels
    assert not compare_pictures(light, expected, panel(), pulses=pulses, jitter=2 / 255).wrong_pixels


@pytest.mark.parametrize("depth", [1, 3, 8])
@pytest.mark.parametrize("seed", range(4))
def test_one_led_that_is_one_level_off_shows_and_has_no_cause(depth, seed):
    levels = noise(panel(), seed) >> 8 - depth
    expected = np.rint(levels / (2**depth - 1) * 255).astype(np.uint8)
    levels[3, 5, 1] ^= 1
    result = compare(levels, expected, panel(), planes(depth, -0.25))
    assert (result.wrong_pixels, result.cause, result.cure) == (1, None, None)
    assert "1 of 512 pixels is wrong; pixel 5,3 shows" in result.message
    assert np.count_nonzero(result.difference[:3]) == 0


@pytest.mark.parametrize("lengths", [(1, 2, 4, 4), (1, 2, 3, 4), (1, 2, 4, 16), (1, 1, 1, 1)])
def test_planes_of_the_wrong_weights_are_no_excuse(lengths):
    expected = noise(panel())
    assert compare(expected >> 4, expected, panel(), list(enumerate(lengths))).wrong_pixels


def test_a_tolerance_in_pixel_values_replaces_the_default():
    expected = np.full((16, 32, 3), 100, np.uint8)
    results = [compare(expected + 3, expected, panel(), planes(8), tolerance=each) for each in (3, 2)]
    assert [result.to_dict() for result in results] == [
        {"wrong_pixels": 0, "worst": 3, "cause": None, "cure": None},
        {"wrong_pixels": 512, "worst": 3, "cause": None, "cure": None},
    ]
    with pytest.raises(LedsinkError, match="tolerance must be from 0"):
        compare(expected, expected, panel(), tolerance=-1)


def in_each_half(levels, by):
    return np.roll(levels.reshape(2, 8, 32, 3), by, axis=1).reshape(levels.shape)


@pytest.mark.parametrize(
    ("fault", "cause", "cure"),
    [
        (lambda a: a[..., ::-1], "colour-order", "red and blue are swapped: try --colour-order bgr"),
        (lambda a: a[..., [1, 2, 0]], "colour-order", "red shows as blue, green as red and blue as green"),
        (lambda a: np.vstack([a[:8], a[8:, :, [0, 2, 1]]]), "colour-order", "green and blue are swapped on r2, g2, b2"),
        (lambda a: np.roll(a, 1, axis=1), "column-shift", "one column late"),
        (lambda a: np.hstack([a[:, 2:], 0 * a[:, :2]]), "column-shift", "2 columns early"),
        (lambda a: in_each_half(a, 1), "row-shift", "one row late"),
        (lambda a: np.roll(a, -1, axis=0), "row-shift", "one row early"),
        (lambda a: a[:, ::-1], "mirrored", "left and right"),
        (lambda a: a[::-1, ::-1], "mirrored", "try --rotate 180"),
        (lambda a: np.hstack([a[:, 15::-1], a[:, :15:-1]]), "mirrored", "each driver"),
        (lambda a: np.roll(a, 8, axis=0), "halves-swapped", "r1 with those of r2"),
        (lambda a: np.roll(a, 16, axis=1), "halves-swapped", "left and right"),
        (lambda a: 7 - a, "inverted", "inverted"),
        (lambda a: a >> 2 | a & 2 | (a & 1) << 2, "plane-order", "reverse order"),
        (lambda a: a << 1 & 7 | in_each_half(a, 1) >> 2, "plane-order", "sent before or after"),
        (lambda a: np.roll(a, 1, axis=1)[..., ::-1], None, ""),
        (lambda a: a & 6, None, ""),
        (lambda a: a >> 1, None, ""),
        (lambda a: a * (1, 0, 1), None, ""),
        (lambda a: 0 * a, None, ""),
    ],
)
def test_the_cause_is_named_only_if_it_explains_everything(fault, cause, cure):
    expected = noise(panel())
    result = compare(fault(expected >> 5), expected, panel())
    assert result.wrong_pixels
    assert result.cause == cause
    assert cure in (result.cure or "")


@pytest.mark.parametrize(("stated", "used"), [(2.2, 1), (1, 2.2), (2.2, 2.8), (1, 1.6)])
def test_another_gamma_is_named(stated, used):
    expected = noise(panel())
    result = compare(np.rint((expected / 255) ** used * 255), expected, panel(gamma=stated), planes(8))
    assert (result.cause, result.cure.split()[-1]) == ("gamma", str(used))


def test_plain_pictures_are_no_evidence():
    white = np.full((16, 32, 3), 255, np.uint8)
    dark_edge = white >> 5
    dark_edge[:, 0] = 0
    assert "in column 0" in compare(dark_edge, white, panel()).message
    assert compare(dark_edge, white, panel()).cause is None
    assert compare(0 * white, white, panel()).cause is None
    assert compare(white >> 7, white // 2, panel()).cause is None


def test_a_picture_that_fits_two_causes_says_so():
    expected = np.zeros((16, 32, 3), np.uint8)
    expected[:, :16, 0] = expected[:, 16:, 2] = 255
    result = compare(expected[..., ::-1] >> 5, expected, panel())
    assert result.cause == "colour-order"
    assert "mirrored or halves-swapped would look the same" in result.message


def test_a_ramp_cannot_tell_a_shift_from_wrong_greys():
    ramp = np.broadcast_to(np.arange(0, 256, 8, np.uint8)[:, None], (16, 32, 3))
    assert compare(np.roll(ramp, 1, axis=1), ramp, panel(), planes(8)).cause == "column-shift"
    assert "wrong greys would look the same" in compare(np.minimum((ramp >> 5) + 1, 7), ramp, panel()).message


@pytest.mark.parametrize(
    "settings",
    [
        {"part": "MBI5124", "depth": 12, "subframes": 16},
        {"part": "FM6124", "depth": 10, "subframes": 4, "sysclk": "27MHz"},
        {"part": "ICN2037", "depth": 12, "sysclk": "25MHz"},
        {"part": "TLC5926", "depth": 11, "subframes": 7, "sysclk": "33MHz"},
    ],
)
def test_pulses_of_whole_clock_cycles_pass(settings):
    plan = plan_panel(load_panel(size="32x16", **settings))
    cycles = [count for one_pass in plan.pace.pulses(plan.brightness_code) for count in one_pass if count]
    pulses = [(plan.timing.picoseconds(count) + plan.config.part.stretch) / plan.white_ps for count in cycles]
    lights = np.array([plan.light_ps(value) for value in range(256)]) / plan.white_ps
    expected = noise(plan.config)
    assert compare_pictures(lights[expected], expected, plan.config, pulses=pulses).wrong_pixels == 0


def sent_for(meant, real, levels):
    """What the `real` panel shows of data that is sent for the `meant` one."""
    wires = np.zeros((meant.scan, meant.lanes, meant.stages), int)
    sender, shower = Wiring(meant), Wiring(real)
    wires[sender.row[..., None], sender.lane, sender.output[..., None]] = levels
    return wires[shower.row[..., None], shower.lane, shower.output[..., None]]


def follow(cure, real):
    """The panel with the flags that a cure suggests."""
    words = cure.split("try ")[1].split()
    settings = {flag[2:].replace("-", "_"): value for flag, value in zip(words[::2], words[1::2], strict=True)}
    return replace(real, **{key: int(value) if key == "rotate" else value for key, value in settings.items()})


@pytest.mark.parametrize("number", MULTIPLEXING)
def test_every_numbered_pattern_is_named_and_the_cure_cures(number):
    known = MULTIPLEXING[number]
    meant = panel(known.size, scan=known.scan, pattern=known.pattern, rotate=180 * known.is_upside_down)
    real = replace(meant, rotate=0, pattern="2:0,1" if meant.fold == 2 else "2:0,1,2,3")
    expected = noise(real)
    result = compare(sent_for(meant, real, expected >> 5), expected, real)
    assert result.cause == "pattern"
    assert (sent_for(meant, follow(result.cure, real), expected) == expected).all()


def test_cures_allow_for_the_rest_of_the_description():
    real = panel("64x32", tiles="2x2", serpentine=True, rotate=90, pattern="stripe", colour_order="gbr")
    expected = noise(real)
    for change in ({"colour_order": "rgb"}, {"colour_order": "grb"}, {"pattern": "4:1r,0"}, {"rotate": 270}):
        meant = replace(real, **change)
        assert follow(compare(sent_for(meant, real, expected >> 5), expected, real).cure, real) == meant
    plain = replace(real, serpentine=False)
    assert "--no-serpentine" in compare(sent_for(plain, real, expected >> 5), expected, real).cure


def test_the_expected_picture_comes_from_a_file_an_image_or_an_array(tmp_path):
    pixels = noise(panel())
    Image.fromarray(pixels).save(tmp_path / "a.ppm")
    for source in (tmp_path / "a.ppm", str(tmp_path / "a.ppm"), Image.fromarray(pixels), pixels.tolist(), pixels / 1):
        assert (load_expected(source, panel()) == pixels).all()
    assert load_expected([[True, False]], panel("2x1", mono=True)).tolist() == [[[255] * 3, [0] * 3]]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.zeros((8, 8, 3), int), "is 8x8, but the panel shows 32x16"),
        (np.zeros((32, 16), int), r"--rotate 90, or give an array as \[y\]\[x\]"),
        (np.zeros((64, 8), int), "--size 8x64 --scan 8 --pattern 8:0,1,2,3"),
        (np.zeros((3, 16, 32), int), "has the shape"),
        (np.full((16, 32), 0.5), "multiply it by 255"),
        (np.full((16, 32), 256), "from 0 to 255"),
        ([[1, 2], [3]], "differ in length"),
        ("missing.png", "cannot read"),
    ],
)
def test_a_wrong_expected_picture_is_refused(source, message):
    with pytest.raises(LedsinkError, match=message):
        load_expected(source, panel())
