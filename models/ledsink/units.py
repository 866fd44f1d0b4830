"""Quantities as people type and read them. Inside ledsink, times are integer picoseconds."""

import re
from collections.abc import Mapping
from fractions import Fraction

from ledsink.errors import LedsinkError

PS_PER_NS = 1000
PS_PER_S = 10**12

_Scales = Mapping[str, Fraction | int]

_QUANTITY = re.compile(r"([-+]?(?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:e[-+]?\d{1,2})?)\s*([^\W\d_]*)")
_MILLI = Fraction(1, 10**3)
# Units are matched after casefold(), which maps both micro signs to Greek mu and both ohm signs to omega.
_PICOSECONDS: _Scales = {"fs": _MILLI, "ps": 1, "ns": 10**3, "us": 10**6, "μs": 10**6, "ms": 10**9, "s": PS_PER_S}
_HERTZ = {"": 1, "hz": 1, "k": 10**3, "khz": 10**3, "m": 10**6, "mhz": 10**6, "g": 10**9, "ghz": 10**9}
_OHMS = {prefix + unit: scale for prefix, scale in (("", 1), ("k", 10**3)) for unit in ("", "r", "ω", "ohm", "ohms")}
_VOLTS: _Scales = {"": 1, "v": 1, "mv": _MILLI}
_MILLIAMPS: _Scales = {"": 1, "ma": 1, "a": 10**3, "ua": _MILLI, "μa": _MILLI}
_DECIMALS_OF = {"ns": 3, "us": 6, "ms": 9}  # down to a picosecond


def _parse(value: str | float, scales: _Scales, what: str) -> Fraction:
    text = str(value).strip().casefold()
    if marked := re.fullmatch(r"(\d+)([kv])(\d+)", text):  # 1k8 and 3v3, as on schematics
        text = f"{marked[1]}.{marked[3]}{marked[2]}"
    match = _QUANTITY.fullmatch(text)
    if match and match[2] in scales:
        return Fraction(match[1]) * scales[match[2]]
    if match and not match[2] and Fraction(match[1]) == 0:  # zero is the same in every unit
        return Fraction(0)
    hint = ", with a decimal point and no comma" if "," in text else ""
    raise LedsinkError(f"{str(value)[:40]!r} is not {what}{hint}")


def _positive(number: Fraction, value: str | float) -> Fraction:
    if number <= 0:
        raise LedsinkError(f"{value!r} must be above zero")
    return number


def parse_time(value: str | float) -> int:
    """Picoseconds, from a text such as "80ns" or "9.99 ms". Only zero may come without a unit."""
    return round(_parse(value, _PICOSECONDS, "a time: write it like 80ns, 2us or 9.99ms"))


def parse_frequency(value: str | float) -> Fraction:
    """Hertz, exactly, from a text such as "50.25MHz". A bare number is in hertz."""
    return _positive(_parse(value, _HERTZ, "a frequency: write it like 50MHz or 400Hz"), value)


def parse_resistance(value: str | float) -> float:
    """Ohms, from a text such as "930", "1.82k" or "1k8"."""
    return float(_positive(_parse(value, _OHMS, "a resistance: write it like 930 or 1.82k"), value))


def parse_voltage(value: str | float) -> float:
    """Volts, from a text such as "5", "3.3V" or "3v3"."""
    return float(_positive(_parse(value, _VOLTS, "a voltage: write it like 5 or 3.3V"), value))


def parse_current(value: str | float) -> float:
    """Milliamps, from a text such as "20mA". A bare number is in milliamps."""
    return float(_positive(_parse(value, _MILLIAMPS, "a current: write it like 20mA"), value))


def format_time(picoseconds: int) -> str:
    """A time with every digit kept, so that it can be found in a waveform viewer."""
    size = abs(picoseconds)
    unit = _unit_of_time(size)
    decimals = _DECIMALS_OF[unit]
    whole, fraction = divmod(size, 10**decimals)
    number = f"{whole}.{fraction:0{decimals}}".rstrip("0").rstrip(".")
    sign = "-" if picoseconds < 0 else ""
    return f"{sign}{number} {unit}"


def _unit_of_time(picoseconds: int) -> str:
    if picoseconds >= _PICOSECONDS["ms"]:
        return "ms"
    # Shorter times stay in nanoseconds, to be compared with a datasheet's.
    return "us" if picoseconds >= 10 * _PICOSECONDS["us"] else "ns"


def format_frequency(hertz: Fraction | float) -> str:
    """A frequency to five significant digits."""
    for unit in ("MHz", "kHz"):
        scale = _HERTZ[unit.casefold()]
        if hertz >= scale:
            return f"{float(hertz) / scale:.5g} {unit}"
    return f"{float(hertz):.5g} Hz"


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 clock" or "2,048 clocks"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
