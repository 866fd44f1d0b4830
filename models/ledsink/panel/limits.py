"""The limits of a panel's description, and the refusal of one that is outside them or cannot be built."""

from typing import TYPE_CHECKING

from ledsink.errors import LedsinkError
from ledsink.panel.patterns import Pattern
from ledsink.panel.pixel_map import PixelMap
from ledsink.parts.features import COLOURS, GAIN_BITS
from ledsink.samples import MAX_LANES
from ledsink.units import PS_PER_S, format_frequency, format_time

if TYPE_CHECKING:
    from ledsink.panel.config import PanelConfig

_MICROSECOND = PS_PER_S // 10**6
_MILLISECOND = PS_PER_S // 10**3

MAX_SIDE = 2048
MAX_PIXELS = 512 * 512
MAX_SCAN = 64
MAX_DEPTH = 12
MAX_SUBFRAMES = 256
MAX_STAGES = 8192
MAX_SKEW = _MICROSECOND
FRAME_RATE_RANGE = (1, 10**6)
SYSCLK_RANGE = (10**5, 10**9)
GAMMA_RANGE = (0.2, 5.0)
REXT_RANGE = (1, 10**6)

_LONGEST_TIMES = {
    "lsb": _MILLISECOND,
    "skew": MAX_SKEW,
    "row_switch": _MILLISECOND,
    "row_clock": 100 * _MICROSECOND,
    "configuration_interval": 60 * PS_PER_S,
}


def check_size(config: "PanelConfig") -> None:
    size = f"{config.width}x{config.height}"
    sides_fit = 1 <= config.width <= MAX_SIDE and 1 <= config.height <= MAX_SIDE
    if not sides_fit or config.width * config.height > MAX_PIXELS:
        raise LedsinkError(f"size {size} is out of range: use 1 to {MAX_SIDE} a side, {MAX_PIXELS} pixels at most")
    across, down = config.tiles
    if across < 1 or down < 1 or config.width % across or config.height % down:
        raise LedsinkError(f"size {size} does not split into {across}x{down} tiles: give the whole display's size")


def check_geometry(config: "PanelConfig") -> None:
    _within("scan", config.scan, 1, MAX_SCAN)
    if config.pixel_map:
        _check_pixel_map(config, config.pixel_map)
    else:
        _check_pattern(config)
    if config.rotate not in (0, 90, 180, 270):
        raise LedsinkError(f"rotate must be 0, 90, 180 or 270, not {config.rotate}")
    if sorted(config.colour_order) != sorted("rgb"):
        raise LedsinkError(f"colour_order must be the letters r, g and b in any order, not {config.colour_order!r}")
    if config.lanes > MAX_LANES:
        raise LedsinkError(f"this panel needs {config.lanes} lanes, over the limit of {MAX_LANES}: raise scan or tiles")
    if config.stages > MAX_STAGES:
        raise LedsinkError(f"a lane has {config.stages} stages, over the limit of {MAX_STAGES}: chain fewer tiles")


def _check_pixel_map(config: "PanelConfig", pixel_map: PixelMap) -> None:
    if config.pattern is not Pattern.STRAIGHT:
        raise LedsinkError("pattern and pixel_map both say how a tile is wired: give only one")
    if pixel_map.size != (config.tile_width, config.tile_height):
        mapped = "x".join(map(str, pixel_map.size))
        tile = f"{config.tile_width}x{config.tile_height}"
        raise LedsinkError(f"the pixel map covers {mapped} but a tile is {tile}: change size or tiles")
    if pixel_map.rows > config.scan:
        raise LedsinkError(f"the pixel map has {pixel_map.rows} rows but scan is {config.scan}: omit scan")


def _check_pattern(config: "PanelConfig") -> None:
    tile = f"{config.tile_width}x{config.tile_height}"
    if config.tile_height % config.fold:
        height = "an even height" if config.fold == 2 else f"a height that is a multiple of {config.fold}"
        raise LedsinkError(f"the {config.pattern} pattern needs {height}, not {tile}: use a pixel map")
    rows = config.tile_height // config.fold
    if rows % config.scan:
        fitting = ", ".join(str(scan) for scan in range(1, MAX_SCAN + 1) if rows % scan == 0)
        raise LedsinkError(f"scan {config.scan} does not fit a {config.pattern} {tile} panel: use one of {fitting}")
    multiple = config.scan_pattern.width_multiple
    if config.tile_width % multiple:
        raise LedsinkError(f"the {config.pattern} pattern needs a width that is a multiple of {multiple}, not {tile}")


def check_drive(config: "PanelConfig") -> None:
    _within("depth", config.depth, 1, MAX_DEPTH)
    _within("subframes", config.subframes, 1, MAX_SUBFRAMES)
    _within("gamma", config.gamma, *GAMMA_RANGE)
    _within("brightness", config.brightness, 0, 1)
    if config.frame_rate is not None:
        _within("frame_rate", float(config.frame_rate), *FRAME_RATE_RANGE)
    slowest, fastest = SYSCLK_RANGE
    if not slowest <= config.sysclk <= fastest:
        raise LedsinkError(
            f"sysclk must be from {format_frequency(slowest)} to {format_frequency(fastest)}, "
            f"not {format_frequency(config.sysclk)}: write it like 50MHz"
        )
    for name, longest in _LONGEST_TIMES.items():
        time = getattr(config, name) or 0
        if not 0 <= time <= longest:
            raise LedsinkError(f"{name} must be from 0 to {format_time(longest)}, not {format_time(time)}")


def check_resistors(config: "PanelConfig") -> None:
    if config.rext is not None:
        _within("rext", config.rext, *REXT_RANGE)
    if config.colour_rext is None:
        return
    if len(config.colour_rext) != len(COLOURS):
        raise LedsinkError("colour_rext must be three resistors: red, green and blue")
    for ohms in config.colour_rext:
        _within("rext", ohms, *REXT_RANGE)
    if config.rext not in (None, min(config.colour_rext)):
        raise LedsinkError("rext and colour_rext both give the resistors: give only one")
    if config.mono and len(set(config.colour_rext)) > 1:
        raise LedsinkError("a monochrome panel has one colour: give one rext")


def check_features(config: "PanelConfig") -> None:
    part = config.part
    for name, has_feature, example in (
        ("gain", part.features.adjusts_gain, "MBI5368"),
        ("configuration", len(part.features.registers) >= 1, "MBI5124"),
        ("configuration2", len(part.features.registers) >= 2, "FM6126A"),
        ("open_led_scan", part.features.detects_open_leds, "MBI5169"),
    ):
        if getattr(config, name) and not has_feature:
            raise LedsinkError(f"{part.name} has no {name}: leave it out, or use a part such as {example}")
    for name, bits in (("gain", GAIN_BITS), ("configuration", part.channels), ("configuration2", part.channels)):
        words = getattr(config, name)
        if not words:
            continue
        if len(words) != len(COLOURS) or not all(0 <= word < 1 << bits for word in words):
            raise LedsinkError(f"{name} must be three words of {bits} bits: red, green and blue")
        if config.mono and len(set(words)) > 1:
            raise LedsinkError(f"a monochrome panel has one colour: give one {name}")


def _within(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise LedsinkError(f"{name} must be from {low:g} to {high:g}, not {value}")
