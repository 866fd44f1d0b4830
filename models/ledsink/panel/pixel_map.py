"""A user's own wiring of one tile, read from a table with a line for each pixel."""

import csv
import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

from ledsink.errors import LedsinkError
from ledsink.files import read_text

MAX_BYTES = 16 << 20

_MOST_TITLE_LINES = 100
_SEPARATORS = ",;\t| "
# Not 1.000 or 1,000, which may be one or a thousand.
_WHOLE_NUMBER = re.compile(r"\+?[0-9]{1,6}(?:[.,](?:0{0,2}|0{4,20}))?|[0-9](?:[.,][0-9]{1,20})?e[-+]?0?[0-5]")
# A spreadsheet's #N/A or #REF! is a bad cell, not a comment.
_COMMENT = re.compile(r'\s*#(?!N/A|[A-Z/0]+[!?]"?[,;\t])')


class MappedPixel(NamedTuple):
    """The pixel at (x, y) of a tile shows the bit sent `position`th, from 0, on the lanes of `group` for `row`."""

    x: int
    y: int
    group: int
    row: int
    position: int


@dataclass(frozen=True)
class PixelMap:
    """Every pixel of a rectangular tile, each on an output of its own. Outputs may be left over."""

    pixels: tuple[MappedPixel, ...] = field(repr=False)

    def __post_init__(self) -> None:
        if not self.pixels or min(map(min, self.pixels)) < 0:
            raise LedsinkError("a pixel map needs at least one pixel, and no negative number")
        places: set[tuple[int, ...]] = set()
        place_of: dict[tuple[int, ...], tuple[int, int]] = {}
        for pixel in self.pixels:
            place = (pixel.x, pixel.y)
            output = (pixel.group, pixel.row, pixel.position)
            if place in places:
                raise LedsinkError(f"pixel {place} is listed twice: keep one line for it")
            if output in place_of:
                raise LedsinkError(f"pixels {place_of[output]} and {place} share group, row and position: change one")
            places.add(place)
            place_of[output] = place
        width, height = self.size
        if len(places) < width * height:
            missing = next((x, y) for y in range(height) for x in range(width) if (x, y) not in places)
            raise LedsinkError(f"pixel {missing} is missing: list every pixel of the tile, counting from 0")

    @cached_property
    def size(self) -> tuple[int, int]:
        return 1 + max(pixel.x for pixel in self.pixels), 1 + max(pixel.y for pixel in self.pixels)

    @cached_property
    def groups(self) -> int:
        return 1 + max(pixel.group for pixel in self.pixels)

    @cached_property
    def rows(self) -> int:
        return 1 + max(pixel.row for pixel in self.pixels)

    @cached_property
    def positions(self) -> int:
        return 1 + max(pixel.position for pixel in self.pixels)


def read_pixel_map(path: Path) -> PixelMap:
    """Read a table whose header names the columns x, y, group, row and position. Other columns are ignored."""
    lines = [
        (number, line)
        for number, line in enumerate(read_text(path, MAX_BYTES).split("\n"), 1)
        if line.strip(_SEPARATORS + '"\xa0')
    ]
    header_line, separator, header = _find_header(lines, path)
    columns = [header.index(name) for name in MappedPixel._fields]
    pixels = []
    for number, line in lines:
        if number <= header_line or _COMMENT.match(line):
            continue
        cells = _cells(line, separator)
        found = [_WHOLE_NUMBER.fullmatch(cells[column]) for column in columns if column < len(cells)]
        numbers = [float(match[0].replace(",", ".")) for match in found if match]
        values = [int(value) for value in numbers if value.is_integer()]
        if len(values) == len(columns) and not any(cells[len(header) :]):
            pixels.append(MappedPixel(*values))
        elif cells != header:
            raise LedsinkError(f"{path}, line {number}: need five whole numbers from 0, not {line.strip()[:40]!r}")
    try:
        return PixelMap(tuple(sorted(pixels)))
    except LedsinkError as error:
        raise LedsinkError(f"{path}: {error}") from None


def _find_header(lines: list[tuple[int, str]], path: Path) -> tuple[int, str, list[str]]:
    """Its line number, separator and names. NumPy writes it as a comment, which serves if there is no other."""
    plain = (entry for entry in lines if not _COMMENT.match(entry[1]))
    candidates = [*islice(plain, _MOST_TITLE_LINES)]
    if candidates:
        candidates += [entry for entry in reversed(lines[:_MOST_TITLE_LINES]) if entry[0] < candidates[0][0]]
    for (number, line), separator in product(candidates, _SEPARATORS):
        header = _cells(line.lstrip("# "), separator)
        if set(MappedPixel._fields) <= set(header):
            return number, separator, header
    raise LedsinkError(f"{path} is not a pixel map: start it with the line {','.join(MappedPixel._fields)}")


def _cells(line: str, separator: str) -> list[str]:
    try:
        cells = (
            line.split() if separator == " " else next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        )
    except csv.Error:
        return []
    return [cell.strip().strip("\"'\ufeff").casefold() for cell in cells]
