"""The lines above a CSV export's rows: its separator, channel names, time column and sample rate."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from ledsink.errors import LedsinkError
from ledsink.traces.readers.csv_buses import Radix, split_heading
from ledsink.traces.readers.text import TextFile
from ledsink.traces.trace import quoted
from ledsink.units import parse_frequency

MAX_COLUMNS = 8192
MAX_HEADER_LINES = 1000
SAMPLES = "samples"
# A row that starts with a spreadsheet's #REF! or #### is no comment.
HASH_COMMENT = r"#(?![#A-Z/0!?]+[,;|\t] ?[01])"

_MAX_LINE_CHARACTERS = 1 << 20
_SEPARATORS = "\t;|,"  # the comma comes last, as it may be a decimal mark
_VALUE = re.compile(r"[-+\N{MINUS SIGN}]?[.,]?\d[\d.,:TZE+/ -]*|\d[\da-fx]*|[XZ]+|true|false|high|low", re.IGNORECASE)
_COMMENT = re.compile(rf'"?(;|//|%|{HASH_COMMENT}(?![oO][eE]))')
_RATE = re.compile(r"sample[ _]?rate\W{1,4}(\d{1,12}(?:[.,]\d{1,12})?(?:e\+?\d{1,2})?) ?([kmg]?)", re.IGNORECASE)
_CHANNELS = re.compile(r"Channels \(\d+/\d+\): (.*)", re.IGNORECASE)
_TIME_HEADING = re.compile(r"(?:time ?stamp|time|t)(?:[ _]*[\[(/]? ?(\w+) ?[\])]?)?")
_UNITS = {
    **dict.fromkeys(("s", "sec", "second", "seconds"), "s"),
    **dict.fromkeys(("ms", "milliseconds"), "ms"),
    **dict.fromkeys(("us", "μs", "microseconds"), "us"),
    **dict.fromkeys(("ns", "nanoseconds"), "ns"),
    **dict.fromkeys(("ps", "picoseconds"), "ps"),
    **dict.fromkeys(("sample", "samples", "sample number", "sample index"), SAMPLES),
}


@dataclass
class CsvHeader:
    """How to read the rows.

    Members:
        end: the offset of the first row.
        time_unit: s, ms, us, ns, ps, `SAMPLES`, or None if it is not stated.
        step: how much a time in `SAMPLES` rises with each sample.
        radixes: by column, where the file states one.
        ignored: the columns that are neither the time nor a signal.
    """

    end: int
    separator: str
    names: list[str]
    first_row: list[str]
    time_column: int | None
    time_unit: str | None
    sample_rate: Fraction | None = None
    is_sigrok: bool = False
    step: Fraction = Fraction(1)
    radixes: dict[int, Radix] = field(default_factory=dict)
    ignored: set[int] = field(default_factory=set)


class Heading(NamedTuple):
    """The line that names the columns, at `offset`, and the lines above it."""

    offset: int
    separator: str
    names: list[str]
    above: list[str]

    @property
    def has_times(self) -> bool:
        return any(_time_unit(name) is not None for name in self.names)


def find_heading(file: TextFile, pattern: str) -> Heading | None:
    """The first line that has a cell like `pattern`, by which an analyser's dialect is known."""
    cell = re.compile(pattern, re.IGNORECASE)
    above: list[str] = []
    for offset, line in islice(_lines(file), MAX_HEADER_LINES):
        if len(line) > _MAX_LINE_CHARACTERS:
            break
        if cell.search(line) and not line.startswith("; "):
            # SignalTap's names hold bars, so here a bar comes last.
            for separator in filter(line.__contains__, "\t;,|"):
                names = cells_of(line.lstrip("#/% "), separator)
                if any(map(cell.fullmatch, names)):
                    _check_columns(file, offset, len(names))
                    return Heading(offset, separator, names, above)
        above.append(line)
    return None


def lines_below(file: TextFile, heading: Heading) -> Iterator[tuple[int, str]]:
    """The lines that hold something, with their offsets. Asking for more than there are is an error."""
    for offset, line in _lines(file):
        if offset > heading.offset and any(cells_of(line, heading.separator)) and not _COMMENT.match(line):
            yield offset, line
    raise LedsinkError(f"{file.path} holds too few rows of levels; export the capture again")


def _check_columns(file: TextFile, offset: int, count: int) -> None:
    if count > MAX_COLUMNS:
        cure = "export only the panel's pins"
        raise file.error(offset, f"it has more than the limit of {MAX_COLUMNS} columns", cure)


def read_header(file: TextFile) -> CsvHeader:
    """Find the first row of values, and make sense of what stands above it."""
    above, end, separator, first_row = _find_rows(file)
    _check_columns(file, end, len(first_row))
    names = _names(file, above, separator, len(first_row))
    times = {column: unit for column, name in enumerate(names) if (unit := _time_unit(name)) is not None}
    if len({column for column, unit in times.items() if unit != SAMPLES}) > 1:
        raise LedsinkError(f"{file.path} has several time columns; export it with one time for all channels")
    _, first_width, _ = split_heading(names[0])
    if not times and first_width == 1 and not re.fullmatch(r"[01a-zA-Z]|[a-zA-Z]+", first_row[0]):
        times = {0: ""}
    time_column = min(times, key=lambda column: times[column] == SAMPLES, default=None)
    preamble = "\n".join(above.values())
    is_sigrok = "csv generated by libsigrok " in preamble.casefold()
    channels = _CHANNELS.search(preamble)
    listed = filter(None, map(str.strip, re.split('[,;\t"]', channels[1] if channels else "")))
    for column, name in enumerate(names):
        if name.casefold() in ("logic", "") and column != time_column:
            names[column] = next(listed, f"column{column + 1}")
    unit = SAMPLES if time_column is None else times[time_column] or None
    return CsvHeader(end, separator, names, first_row, time_column, unit, _sample_rate(preamble), is_sigrok)


def cells_of(line: str, separator: str) -> list[str]:
    """A line's cells, without the empty ones at its end."""
    try:
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return []
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _find_rows(file: TextFile) -> tuple[dict[int, str], int, str, list[str]]:
    """The lines above the first row by their offsets, that row's offset, its separator and its cells."""
    above: dict[int, str] = {}
    for offset, line in islice(_lines(file), MAX_HEADER_LINES):
        if len(line) > _MAX_LINE_CHARACTERS:
            raise file.error(offset, f"it is over the limit of {_MAX_LINE_CHARACTERS} characters for a CSV line")
        for separator in filter(line.__contains__, _SEPARATORS):
            cells = cells_of(line, separator)
            values = sum(_VALUE.fullmatch(cell) is not None for cell in cells)
            if len(cells) > 1 and _VALUE.fullmatch(cells[0]) and values > max(len(cells) / 2, 1):
                return above, offset, separator, cells
        if line.strip(_SEPARATORS + ' "'):
            above[offset] = line
    raise LedsinkError(f"{file.path} holds no rows of levels; give a VCD, FST, sigrok .sr or CSV trace that has some")


def _lines(file: TextFile) -> Iterator[tuple[int, str]]:
    for offset, block in file.blocks():
        for line in io.BytesIO(block):
            yield offset, line.decode(errors="replace").rstrip("\r\n")
            offset += len(line)


def _names(file: TextFile, above: dict[int, str], separator: str, count: int) -> list[str]:
    """The nearest line above the rows that can be their heading, or blanks."""
    others = [(offset, line) for offset, line in above.items() if not _COMMENT.match(line)]
    for offset, line in reversed(above.items()):
        cells = cells_of(line.lstrip("#/% "), separator)
        if len(cells) > 1 and _time_unit(cells[0]) is not None:
            if stray := next((later for later, _ in others if later > offset), None):
                raise file.error(stray, f"{quoted(above[stray])} is not a row of levels")
            return cells
    headings = (cells_of(line, separator) for _, line in reversed(others))
    return next((cells for cells in headings if len(cells) >= count), [""] * count)


def _time_unit(heading: str) -> str | None:
    """The unit of a time column, "" if it states none, or None for any other column."""
    heading = unicodedata.normalize("NFKC", heading).casefold()
    if len(heading) > 3 and heading in _UNITS:
        return _UNITS[heading]
    match = _TIME_HEADING.fullmatch(heading)
    if not match:
        return None
    return _UNITS.get(match[1] or "", "" if heading.startswith("time") or heading == "t" else None)


def _sample_rate(preamble: str) -> Fraction | None:
    if match := _RATE.search(preamble):
        with suppress(LedsinkError):
            return parse_frequency(match[1].replace(",", ".") + match[2])
    return None
