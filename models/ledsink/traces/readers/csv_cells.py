"""A block of CSV rows, cut into cells as arrays."""

import re
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from ledsink.errors import LedsinkError
from ledsink.traces.readers.csv_header import HASH_COMMENT, CsvHeader
from ledsink.traces.readers.text import TextFile
from ledsink.traces.trace import LEVEL_OF, NOT_A_LEVEL, Levels, quoted

_MAX_TIME_CHARACTERS = 64
_QUOTED_DECIMAL_COMMA = re.compile(rb'"([-+\dT: ]+),(\d[-+\deEZ:]*)"')
_NOT_A_ROW = re.compile(rf"[,;|\t]*|({HASH_COMMENT}|//|%|;+[^\d;]).*|FRAME-(BEGIN|END)".encode())
_SPELLED = {b"true": 1, b"high": 1, b"false": 0, b"low": 0}
_SPELLED_NUMBER = re.compile(rb"([01])([.,]0*)?([eE][-+]?0+)?")


class Rows:
    """`lines` holds each row's line within the block. Comments and blank lines are no rows."""

    def __init__(self, file: TextFile, header: CsvHeader, offset: int, block: bytes) -> None:
        self.names = header.names
        self._file = file
        self._offset = offset
        self._block = block
        self._text = _plain(block, header.separator)
        # The padding lets a time's worth of bytes be read at any cell.
        self._bytes = np.frombuffer(self._text + bytes(_MAX_TIME_CHARACTERS), dtype=np.uint8)
        ends = np.flatnonzero((self._bytes == ord(header.separator)) | (self._bytes == ord("\n")))
        self._bounds = np.concatenate([[-1], ends])  # cell n lies between bounds n and n + 1
        # The number of each line's first cell, and last the count of all cells.
        line_cells = np.concatenate([[0], np.flatnonzero(self._bytes[ends] == ord("\n")) + 1])
        self.lines = self._lines_with_rows(self._bounds[line_cells] + 1)
        self._first_cells = line_cells[self.lines]
        self._check_widths(np.diff(line_cells)[self.lines])

    def __len__(self) -> int:
        return len(self.lines)

    def cells(self, column: int) -> list[bytes]:
        starts, lengths = self._column(column)
        return [self._text[start:end] for start, end in zip(starts.tolist(), (starts + lengths).tolist(), strict=True)]

    def first_characters(self, column: int) -> NDArray[np.uint8]:
        return self._bytes.take(self._column(column)[0])

    def cell(self, row: int, column: int) -> bytes:
        cell = self._first_cells[row] + column
        return self._text[self._bounds[cell] + 1 : self._bounds[cell + 1]]

    def levels(self, column: int) -> NDArray[np.uint8]:
        starts, lengths = self._column(column)
        levels = LEVEL_OF[self._bytes[starts]]
        for row in np.flatnonzero((lengths != 1) | (levels == NOT_A_LEVEL)).tolist():
            text = self.cell(row, column)
            level = _level_of(text)
            if level is None:
                problem = f"{quoted(text)} under {quoted(self.names[column])} is not 0 or 1"
                cure = "give each channel a digital column, head a bus like addr[3:0], and head times Time [s]"
                raise self.error(row, problem, cure)
            levels[row] = level
        return levels

    def is_digital(self, column: int) -> bool:
        """Whether most cells are levels. A few that are not are damage, which `levels` reports."""
        tally = Counter(self.cells(column))
        levels = sum(count for text, count in tally.items() if _level_of(text) is not None)
        return 2 * levels > len(self)

    def times(self, column: int) -> NDArray[np.bytes_]:
        starts, lengths = self._column(column)
        longest = min(int(lengths.max(initial=1)), _MAX_TIME_CHARACTERS)
        characters = np.lib.stride_tricks.sliding_window_view(self._bytes, longest)[starts]
        characters[characters == ord(",")] = ord(".")
        # NumPy would end the text at a zero byte. A question mark makes it no number, like a cell that was cut.
        characters[(characters == 0) | (lengths > longest)[:, None]] = ord("?")
        characters[np.arange(longest) >= lengths[:, None]] = 0
        return characters.view(f"S{longest}").ravel()

    def without_repeats(self, levels: Levels) -> Levels:
        """Only the rows that change a bit, and the last."""
        is_kept = np.zeros(len(levels.time), dtype=bool)
        is_kept[[0, -1]] = True
        for column in levels.bits:
            changes = np.flatnonzero(column[1:] != column[:-1]) + 1
            is_kept[changes] = True
            if (twice := np.diff(levels.time[changes]) == 0).any():
                problem = "a pin changes twice at the same time, so the times have lost digits"
                raise self.error(int(changes[twice.argmax() + 1]), problem, "use the export, not a spreadsheet's copy")
        return levels.rows(np.flatnonzero(is_kept))

    def error(self, row: int, problem: str, cure: str) -> LedsinkError:
        before = self._block.split(b"\n")[: self.lines[row]]
        return self._file.error(self._offset + sum(map(len, before)) + len(before), problem, cure)

    def _lines_with_rows(self, line_starts: NDArray[np.intp]) -> NDArray[np.intp]:
        # Most lines start with a number. Only the others need a closer look.
        first = self._bytes[line_starts[:-1]]
        is_row = ((first >= ord("0")) & (first <= ord("9"))) | (first == ord("-"))
        for line in np.flatnonzero(~is_row):
            is_row[line] = not _NOT_A_ROW.fullmatch(self._text, line_starts[line], line_starts[line + 1] - 1)
        return np.flatnonzero(is_row)

    def _column(self, column: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        starts = self._bounds[self._first_cells + column] + 1
        return starts, self._bounds[self._first_cells + column + 1] - starts

    def _check_widths(self, widths: NDArray[np.intp]) -> None:
        """Each row needs a cell under each heading, and may have more only if they are empty."""
        wanted = len(self.names)
        row_ends = self._bounds[self._first_cells + widths]
        wanted_ends = self._bounds[self._first_cells + np.minimum(widths, wanted)]
        # An empty cell takes one byte, its separator.
        if (wrong := row_ends - wanted_ends != widths - wanted).any():
            row = int(wrong.argmax())
            problem = f"it has {widths[row]} cells under {wanted} headings"
            hint = ", and separate with ; where times have a decimal comma" if widths[row] == wanted + 1 else ""
            raise self.error(row, problem, f"give each row a value for each heading{hint}")


def _plain(block: bytes, separator: str) -> bytes:
    """Without the quotes, blanks and typography that spreadsheets add, and with a line end after every line."""
    if separator == "," and b'"' in block:
        block = _QUOTED_DECIMAL_COMMA.sub(rb"\1.\2", block)
    if not block.isascii():
        block = block.replace("\N{MINUS SIGN}".encode(), b"-").replace("\N{NO-BREAK SPACE}".encode(), b"")
    blanks = b' "\r' if separator == "\t" else b' "\r\t'
    return block.translate(None, blanks).removesuffix(b"\n") + b"\n"


def _level_of(text: bytes) -> int | None:
    if len(text) == 1 and LEVEL_OF[text[0]] != NOT_A_LEVEL:
        return int(LEVEL_OF[text[0]])
    number = _SPELLED_NUMBER.fullmatch(text)
    return int(number[1]) if number else _SPELLED.get(text.lower())
