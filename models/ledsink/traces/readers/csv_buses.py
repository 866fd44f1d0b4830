"""A bus in one column of a CSV export, in any radix."""

import re
from collections.abc import Iterable
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledsink.samples import X
from ledsink.traces.trace import quoted, split_indices

if TYPE_CHECKING:
    from ledsink.traces.readers.csv_cells import Rows

MAX_BUS_BITS = 4096


class Radix(StrEnum):
    BINARY = "binary"
    OCTAL = "octal"
    DECIMAL = "decimal"
    HEX = "hex"
    TEXT = "text"  # characters or names, from which the bits cannot be told


RADIX_NAMES = {
    **dict.fromkeys(("bin", "binary"), Radix.BINARY),
    **dict.fromkeys(("oct", "octal"), Radix.OCTAL),
    **dict.fromkeys(("dec", "decimal", "signed", "unsigned"), Radix.DECIMAL),
    **dict.fromkeys(("hex", "hexadecimal"), Radix.HEX),
}

_DIGIT_BITS = {Radix.BINARY: 1, Radix.OCTAL: 3, Radix.HEX: 4}
_NUMBERS = {
    Radix.BINARY: re.compile(rb"(?:0b|\d*'b)?([01xzu]+)"),
    Radix.OCTAL: re.compile(rb"(?:0o|\d*'o)?([0-7xzu]+)"),
    Radix.HEX: re.compile(rb"(?:0x(?=.)|\d*'h)?([\da-fxzu]+)h?"),
    Radix.DECIMAL: re.compile(rb"(?:\d*'d)?([-+]?\d+|[xzu]+)(?:[.,]0*)?"),
}
_UNKNOWN_DIGIT = re.compile(rb"[xzu]")
_HEADING = re.compile(r"(.*\]) ?[ (\[]([a-zA-Z]+)[)\]]?")
_QUARTUS_RANGE = re.compile(r"\[(\d+)\.\.(\d+)\]$")


class Value(NamedTuple):
    """`ones` has the bits that are 1, and `unknown` those that have no level."""

    ones: int
    unknown: int = 0


def split_heading(heading: str) -> tuple[str, int, Radix | None]:
    """The name, width and radix in a heading such as `clk`, `addr[3..0]` or `rgb[5:0] hex`."""
    radix = None
    if (match := _HEADING.fullmatch(heading)) and match[2].casefold() in RADIX_NAMES:
        heading = match[1]
        radix = RADIX_NAMES[match[2].casefold()]
    name = _QUARTUS_RANGE.sub(r"[\1:\2]", heading)
    _, indices = split_indices(name)
    return name, len(indices) if indices else 1, radix


def parse_value(text: bytes, width: int, radix: Radix) -> Value | None:
    """None unless the text is a number of that radix, and fits that width."""
    is_readable = radix in _NUMBERS and max(len(text), width) <= MAX_BUS_BITS
    match = _NUMBERS[radix].fullmatch(text.lower()) if is_readable else None
    if not match:
        return None
    digits = match[1]
    all_bits = (1 << width) - 1
    if not digits.strip(b"xzu"):
        return Value(0, all_bits)
    if radix is Radix.DECIMAL:
        number = int(digits)
        most_negative = -(1 << (width - 1))
        return Value(number & all_bits) if most_negative <= number <= all_bits else None
    digit_bits = _DIGIT_BITS[radix]
    ones = int(_UNKNOWN_DIGIT.sub(b"0", digits), 1 << digit_bits)
    digit_mask = (1 << digit_bits) - 1
    unknown = 0
    for digit in _UNKNOWN_DIGIT.finditer(digits[::-1]):
        unknown |= digit_mask << (digit.start() * digit_bits)
    return Value(ones, unknown & all_bits) if ones <= all_bits else None


def possible_radixes(texts: Iterable[bytes], width: int) -> list[Radix]:
    """The radixes in which all the texts are values of a bus. Those that read them all alike count as one."""
    # A digest of all that a radix has read, so that memory does not grow with the file.
    readings = dict.fromkeys((Radix.HEX, Radix.DECIMAL, Radix.BINARY, Radix.OCTAL), 0)
    for text in texts:
        for radix in list(readings):
            value = parse_value(text, width, radix)
            if value is None or not _is_usual(text, width, radix):
                del readings[radix]
            else:
                readings[radix] = hash((readings[radix], value))
    distinct: dict[int, Radix] = {}
    for radix, reading in readings.items():
        distinct.setdefault(reading, radix)
    return list(distinct.values())


def _is_usual(text: bytes, width: int, radix: Radix) -> bool:
    """Tools write decimal with no leading zeros, octal with all its digits, and 0x only before hex."""
    if text[:2].lower() == b"0x" and text[2:]:
        return radix is Radix.HEX
    if not text.isdigit():
        return True
    if radix is Radix.DECIMAL:
        return text == b"0" or not text.startswith(b"0")
    return radix is not Radix.OCTAL or len(text) * _DIGIT_BITS[radix] >= width


class Bus:
    """One column of a block. Each different text is parsed once."""

    def __init__(self, rows: "Rows", column: int, width: int, radix: Radix) -> None:
        heading = quoted(rows.names[column])
        if radix is Radix.TEXT:
            raise rows.error(0, f"{heading} is written as text, which loses bits", "export it in hex or binary")
        numbering: dict[bytes, int] = {}
        self._text_of_row = np.array([numbering.setdefault(text, len(numbering)) for text in rows.cells(column)])
        self._values = []
        for text, number in numbering.items():
            value = parse_value(text, width, radix)
            if value is None:
                row = int((self._text_of_row == number).argmax())
                problem = f"{quoted(text)} under {heading} is no {width}-bit value in {radix}"
                raise rows.error(row, problem, "use the analyser's own export, with numbers and not names")
            self._values.append(value)

    def levels(self, position: int) -> NDArray[np.uint8]:
        """One bit's level in each row."""
        levels = [X if (unknown >> position) & 1 else (ones >> position) & 1 for ones, unknown in self._values]
        return np.array(levels, dtype=np.uint8).take(self._text_of_row)
