"""Writes a panel's inputs as a VCD file, a batch at a time.

A VCD library takes a Python call for each change, which would cost more than the whole simulation.
"""

import math
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from ledsink.samples import Samples

_CODES = {"clk": b"c", "le": b"l", "oe_n": b"o", "sdi": b"d", "addr": b"a"}
_LEVELS = np.frombuffer(b"01xz", np.uint8)
_WORD_BYTES = 8

# The text of a small number as one integer, so that a single look-up spells several digits.
_GROUP_DIGITS = 4
_GROUP_VALUES = 10**_GROUP_DIGITS
_FOUR_DIGITS = np.array([b"%04d" % number for number in range(_GROUP_VALUES)]).view(np.uint32)
_EIGHT_BITS = np.array([format(number, "08b").encode() for number in range(256)]).view(np.uint64)

# Text is built as a table of bytes with a row for each line. A zero byte stands for nothing.
_Text = NDArray[np.uint8]
_Words = NDArray[np.uint64]


class VcdWriter:
    """One scope, `panel`, with `clk`, `le`, `oe_n`, `sdi` and `addr`, in picoseconds."""

    def __init__(self, file: BinaryIO, lanes: int, address_lines: int) -> None:
        self._file = file
        self._widths = {"sdi": lanes, "addr": address_lines}
        self._last: Samples | None = None
        lines = ["$version ledsink $end", "$timescale 1ps $end", "$scope module panel $end"]
        for name, code in _CODES.items():
            width = self._widths.get(name, 1)
            bits = f" [{width - 1}:0]" if name in self._widths else ""
            lines.append(f"$var wire {width} {code.decode()} {name}{bits} $end")
        file.write("\n".join([*lines, "$upscope $end", "$enddefinitions $end", ""]).encode())

    def write(self, samples: Samples) -> None:
        if not len(samples):
            return
        changes = {name: np.flatnonzero(self._changed(samples, name)) for name in _CODES}
        self._last = samples[-1:]
        is_written = np.zeros(len(samples), bool)
        lines = []
        for name, rows in changes.items():
            is_written[rows] = True
            lines.append((rows, self._value_lines(samples, name, rows)))
        timed = np.flatnonzero(is_written)
        if not len(timed):
            return
        lines.insert(0, (timed, _as_words(b"#", _decimal(samples.time[timed]), b"\n")))
        padded = _interleaved(lines, len(samples)).tobytes()
        self._file.write(padded.translate(None, delete=b"\0"))

    def end(self, time: int) -> None:
        """Mark the end of the run, which is later than the last change."""
        self._file.write(b"#%d\n" % time)

    def _value_lines(self, samples: Samples, name: str, rows: NDArray[np.intp]) -> _Words:
        values = getattr(samples, name)[rows]
        code = _CODES[name]
        if name in self._widths:
            text = _binary(values, getattr(samples, f"{name}_unknown")[rows], self._widths[name])
            return _as_words(b"b", text, b" %b\n" % code)
        line_of_level = _as_words(b"", _LEVELS[:, None], b"%b\n" % code)
        lines: _Words = line_of_level.take(values, axis=0)
        return lines

    def _changed(self, samples: Samples, name: str) -> NDArray[np.bool_]:
        changed = np.zeros(len(samples), bool)
        members = (name, f"{name}_unknown") if name in self._widths else (name,)
        for member in members:
            values = getattr(samples, member)
            changed[0] |= self._last is None or getattr(self._last, member)[0] != values[0]
            changed[1:] |= values[1:] != values[:-1]
        return changed


def _as_words(before: bytes, text: _Text, after: bytes) -> _Words:
    """Whole lines, padded so that they can be moved eight bytes at a time."""
    blank = before + bytes(text.shape[1]) + after
    words_in_line = math.ceil(len(blank) / _WORD_BYTES)
    blank = blank.ljust(words_in_line * _WORD_BYTES, b"\0")
    words = np.frombuffer(bytearray(blank) * len(text), np.uint64).reshape(len(text), words_in_line)
    words.view(np.uint8)[:, len(before) : len(before) + text.shape[1]] = text
    return words


def _interleaved(lines: Sequence[tuple[NDArray[np.intp], _Words]], instants: int) -> _Words:
    """Sort lines by instant. Each kind of line comes with the instants at which it is written."""
    sizes = np.zeros(instants, np.intp)
    for rows, words in lines:
        sizes[rows] += words.shape[1]
    free = sizes.cumsum() - sizes  # where each instant's next line goes
    merged = np.empty(sizes.sum(), np.uint64)
    for rows, words in lines:
        at = free[rows]
        for column in words.T:
            merged[at] = column
            at += 1
        free[rows] = at
    return merged


def _decimal(rising: NDArray[np.int64]) -> _Text:
    """The digits of numbers that are in rising order."""
    digits = len(str(rising[-1]))
    groups = np.empty((len(rising), math.ceil(digits / _GROUP_DIGITS)), np.uint32)
    rest = rising
    for column in reversed(range(groups.shape[1])):
        higher = rest // _GROUP_VALUES
        groups[:, column] = _FOUR_DIGITS[rest - higher * _GROUP_VALUES]
        rest = higher
    text = groups.view(np.uint8)[:, -digits:]
    # Blank the leading zeros. The numbers that are too small for a column come first.
    for column in range(digits - 1):
        too_small = np.searchsorted(rising, 10 ** (digits - 1 - column))
        text[:too_small, column] = 0
    return text


def _binary(values: NDArray[np.uint64], unknown: NDArray[np.uint64], width: int) -> _Text:
    def spelt(words: NDArray[np.uint64]) -> _Text:
        low_first = np.ascontiguousarray(words, "<u8").view(np.uint8).reshape(-1, _WORD_BYTES)
        highest_byte = (width - 1) // 8
        high_first = low_first[:, highest_byte::-1]
        return _EIGHT_BITS.take(high_first).view(np.uint8)[:, -width:]

    text = spelt(values)
    if unknown.any():
        text[spelt(unknown) == ord("1")] = ord("x")
    return text
