"""One table of keys, which serves both the command line and `panel.toml`."""

import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ledsink.errors import LedsinkError, suggest
from ledsink.files import read_toml
from ledsink.panel import hardware_values, values
from ledsink.panel.config import PanelConfig, RowAddress
from ledsink.panel.patterns import Pattern, parse_pattern
from ledsink.panel.pixel_map import PixelMap, read_pixel_map
from ledsink.parts import Part, load_part, part_names
from ledsink.units import parse_current, parse_frequency, parse_time, parse_voltage

FORMAT = 1


class Key(NamedTuple):
    """A setting. One with no `metavar` is a switch."""

    parse: Callable[[object], Any]
    metavar: str | None
    help: str


def _quantity(parse: Callable[[str], object]) -> Callable[[object], object]:
    return lambda value: parse(values.text(value))


def _part(value: object) -> Part | str:
    return value if isinstance(value, Part) else values.text(value)


def _pattern(value: object) -> str:
    return parse_pattern(values.text(value)).setting


def _pixel_map(value: object) -> PixelMap | None:
    if isinstance(value, PixelMap):
        return value
    return None if values.text(value).casefold() == "none" else read_pixel_map(Path(values.text(value)))


_time = _quantity(parse_time)

KEYS = {
    "part": Key(_part, "P", "a name from `ledsink parts`, or a part file"),
    "vdd": Key(_quantity(parse_voltage), "V", "the drivers' supply voltage (default: the part's highest)"),
    "size": Key(values.pair, "WxH", "LEDs across and down the whole display (default: 64x32)"),
    "scan": Key(values.scan, "N", "scanned rows, from 1 for static drive to 64 (default: half a tile's height)"),
    "depth": Key(values.whole_number, "N", "bit planes, from 1 to 12 (default: 8)"),
    "gamma": Key(values.number, "G", "the exponent from pixel value to light (default: 2.2)"),
    "sysclk": Key(_quantity(parse_frequency), "HZ", "the controller's clock (default: 50MHz)"),
    "lsb": Key(_time, "TIME", "light of the lowest bit plane (default: the shortest that the part allows)"),
    "subframes": Key(values.whole_number, "N", "passes over all rows that share a frame's light (default: 1)"),
    "frame_rate": Key(_quantity(parse_frequency), "HZ", "pad the frame to this rate (default: the highest)"),
    "rext": Key(
        hardware_values.resistors, "OHMS", "the current-setting resistor, or three: R,G,B (default: the datasheet's)"
    ),
    "skew": Key(_time, "TIME", "allowance for skew between pins on the board (default: 2ns)"),
    "row_switch": Key(_time, "TIME", "extra dark time after a row change, for slow row switches (default: 0)"),
    "row_clock": Key(_time, "TIME", "how long a shifting row driver's clock stays high (default: 500ns)"),
    "brightness": Key(values.share, "SHARE", "global brightness, such as 0.5 or 50% (default: 100%)"),
    "mono": Key(values.switch, None, "one LED for each pixel, not three"),
    "colour_order": Key(lambda value: values.text(value).lower(), "RGB", "the colours on the r, g and b pins"),
    "tiles": Key(values.pair, "CxR", "equal tiles across and down, on one chain (default: 1x1)"),
    "serpentine": Key(values.switch, None, "every other row of tiles is upside down and runs the other way"),
    "rotate": Key(values.whole_number, "DEG", "turn the picture clockwise by 90, 180 or 270 degrees"),
    "pattern": Key(_pattern, "NAME", f"a tile's scan pattern: {', '.join(Pattern)}, or a description such as 8:0r,1"),
    "pixel_map": Key(_pixel_map, "FILE", "a tile's own wiring, as a table of x, y, group, row and position"),
    "row_address": Key(values.choice(RowAddress), "KIND", f"how a row is selected: {', '.join(RowAddress)}"),
    "gain": Key(values.for_each_colour(values.gain_code), "R,G,B", "parts with a gain: current, such as 100%,80%,0x83"),
    "configuration": Key(values.for_each_colour(values.word), "R,G,B", "words for register 1 (default: the part's)"),
    "configuration2": Key(values.for_each_colour(values.word), "R,G,B", "words for register 2 (default: the part's)"),
    "configuration_interval": Key(
        _time, "TIME", "write gain or configuration again this often; 0: never (default: 1s)"
    ),
    "open_led_scan": Key(values.switch, None, "build in the scan for open LEDs, if the part can detect them"),
    "wishbone": Key(values.switch, None, "take pixels from a Wishbone port"),
}

# These describe the hardware around the controller. One file serves every command, so `load_panel` passes over them.
ELECTRICAL_KEYS = {
    "current": Key(_quantity(parse_current), "MA", "the wanted current of one LED, for which to choose the resistor"),
    "vled": Key(hardware_values.volts_for_each_colour, "V", "the LEDs' supply, or one for each colour (default: 5)"),
    "vf": Key(hardware_values.volts_for_each_colour, "R,G,B", "the LEDs' forward voltages (default: 2,3,3)"),
    "ambient": Key(hardware_values.celsius, "DEG", "the air around the drivers, in degrees Celsius (default: 25)"),
    "package": Key(values.text, "NAME", "the drivers' package, such as GP (default: show all)"),
    "io_level": Key(_quantity(parse_voltage), "V", "the high level that reaches the drivers (default: the board's)"),
}
BOARD_KEYS = {
    "board": Key(values.text, "B", "the FPGA board: icebreaker, ulx3s-85f or colorlight-5a-75b"),
    "baud": Key(values.whole_number, "N", "the picture loader's bits per second (default: the board's)"),
    "pins": Key(hardware_values.pin_table, "ROLE=PIN[,PIN...]", "move a signal to other pins; a leading ! inverts it"),
}
_ALL_KEYS = KEYS | ELECTRICAL_KEYS | BOARD_KEYS


def load_panel(file: str | os.PathLike[str] | None = None, /, **settings: object) -> PanelConfig:
    """A panel from a `panel.toml`, from settings written as in one, or both. Settings override the file.

    `load_panel(part="MBI5124", size="32x16", sysclk="48MHz")`. A setting of None counts as not given.
    """
    parsed = {name: value for name, value in load_settings(file, **settings).items() if name in KEYS}
    if "part" not in parsed:
        raise LedsinkError(f"no part is given: add --part, or `part` in a panel file; use {', '.join(part_names())}")
    part = load_part(parsed.pop("part"), parsed.pop("vdd", None))
    if "size" in parsed:
        parsed["width"], parsed["height"] = parsed.pop("size")
    if isinstance(parsed.get("rext"), tuple):
        parsed["colour_rext"] = parsed.pop("rext")
    return PanelConfig(part, **parsed)


def load_settings(file: str | os.PathLike[str] | None = None, /, **settings: object) -> dict[str, Any]:
    """The parsed value of each key that the file or the settings give."""
    parsed = {} if file is None else _read(Path(file))
    return parsed | _parse({name: value for name, value in settings.items() if value is not None}, "")


def _read(file: Path) -> dict[str, Any]:
    table = read_toml(file)
    # People add a [panel] heading out of habit.
    for name in [name for name in table if name.casefold() == "panel" and isinstance(table[name], dict)]:
        inner = table.pop(name)
        if twice := table.keys() & inner.keys():
            raise LedsinkError(f"{file}: {min(twice)} is given twice; keep one")
        table |= inner
    format_key = next((name for name in table if name.casefold() == "format"), "format")
    version = table.pop(format_key, FORMAT)
    if values.text(version) != str(FORMAT):
        raise LedsinkError(f"{file}: format is {version!r}, and this ledsink reads {FORMAT}; upgrade ledsink")
    for name, value in table.items():
        if isinstance(value, str) and _names_a_file(key_spelling(name), value):
            table[name] = file.parent / value.strip().replace("\\", "/")
    return _parse(table, f"{file}: ")


def _names_a_file(key: str, value: str) -> bool:
    if key == "pixel_map":
        return value.strip().casefold() != "none"
    return key == "part" and bool(re.search(r"[./\\]", value))


def key_spelling(name: str) -> str:
    """A key as the tables spell it."""
    return re.sub("[- ]", "_", name.strip().casefold()).replace("color", "colour")


def _parse(settings: Mapping[str, object], where: str) -> dict[str, Any]:
    parsed = {}
    for name, value in settings.items():
        key = key_spelling(name)
        if key not in _ALL_KEYS:
            raise LedsinkError(f"{where}{name[:40]!r} is not a panel setting; {suggest(key[:40], _ALL_KEYS)}")
        if key in parsed:
            raise LedsinkError(f"{where}{key} is given twice; keep one")
        try:
            parsed[key] = _ALL_KEYS[key].parse(value)
        except LedsinkError as error:
            raise LedsinkError(f"{where}{key}: {error}") from None
    return parsed
