"""The changes below a VCD's declarations, decoded a block at a time."""

import re
from collections.abc import Sequence
from fractions import Fraction
from math import floor

import numpy as np
from numpy.typing import NDArray

from ledsink.errors import LedsinkError
from ledsink.samples import X
from ledsink.traces.readers.text import MAX_LINE_BYTES, TextFile
from ledsink.traces.readers.vcd_header import VcdHeader
from ledsink.traces.readers.vcd_tokens import FIRST_SLOT, UNDECLARED, Codes, Indices, Words
from ledsink.traces.trace import (
    LEVEL_OF,
    MAX_TIME_PS,
    NOT_A_LEVEL,
    Bit,
    Levels,
    hold,
    quoted,
    to_picoseconds,
    too_long,
)

_KEYWORDS = {b"$dumpvars", b"$dumpall", b"$dumpon", b"$dumpoff", b"$end"}
_COMMENT = re.compile(rb"(?<!\S)\$(?:comment|vcdclose|attrbegin)\s.*?(\$end(?!\S)|\Z)", re.DOTALL)
_ODD_TIME = re.compile(rb"#[-+]?\d{1,30}(\.\d{0,30})?([eE][-+]?\d{1,2})?")
_LEVEL_BYTES = LEVEL_OF.tobytes()


class Decoder:
    """Turns blocks into levels, and carries the time, the levels and any unfinished command between them.

    It enters each `$dumpoff` in `pauses`.
    """

    def __init__(self, file: TextFile, header: VcdHeader, pauses: dict[int, int | None], bits: Sequence[Bit]) -> None:
        self.time: int | None = None
        self.levels = [X] * len(bits)
        self.unfinished = b""
        self._file = file
        self._header = header
        self._pauses = pauses
        self._bits = bits
        self._nets = list(dict.fromkeys(bit.net for bit in bits))
        self._codes = Codes(header.nets, self._nets)
        self._offset = 0

    def decode_last_line(self, offset: int, line: bytes) -> list[Levels]:
        """Decode a line with no end, without its last word if that may be only the start of a longer one."""
        line = line.rstrip(b"\0")
        last = line.split()[-1] if line[-1:].strip() else b""
        could_grow = any(
            code != end and code.startswith(end) for code in self._header.nets for end in (last, last[1:]) if end
        )
        if not could_grow:
            before = self.unfinished
            try:
                return [self.decode(offset, line)]
            except LedsinkError:
                self.unfinished = before
        return [self.decode(offset, line.removesuffix(last))]

    def decode(self, offset: int, block: bytes) -> Levels:
        """The rows of a block. Row 0 continues the instant at which the previous block ended."""
        self._offset = offset - len(self.unfinished)
        block = self.unfinished + block
        self.unfinished = b""
        words, vectors = self._split(block)
        is_time = words.first == ord("#")
        is_keyword = words.first == ord("$")
        is_change = ~(is_time | is_keyword)
        for kind in (is_time, is_keyword, is_change):
            kind[vectors + 1] = False  # a vector's code may start with any character
        stamps = np.flatnonzero(is_time)
        changes = np.flatnonzero(is_change)
        time = self._times(words, stamps)
        # A change's row is the number of times before it.
        if len(stamps) + len(changes) == len(words):
            rows = changes - np.arange(len(changes))
        else:
            rows = np.cumsum(is_time, dtype=np.int32).take(changes).astype(np.intp)
        for keyword in np.flatnonzero(is_keyword):
            self._note_pause(words, keyword, int(time[np.searchsorted(stamps, keyword)]))
        levels = self._levels(words, changes, vectors, rows, time)
        if self.time is not None or len(stamps) or len(changes):
            self.time = int(time[-1])
        return levels

    def _split(self, block: bytes) -> tuple[Words, Indices]:
        words = Words(block)
        dollars = np.flatnonzero(words.first == ord("$"))
        # Searching for comments is slow, and most words that start with $ are short codes.
        if (words.ends[dollars] - words.starts[dollars] >= len("$comment")).any():
            words = Words(_COMMENT.sub(self._blank_comment, block))
        if words.control_at is not None:
            raise self._file.error(self._offset + words.control_at, "it holds bytes that are not text")
        vectors = words.vectors()
        if len(vectors) and vectors[-1] == len(words) - 1:  # its code is on the next line
            self.unfinished = block[words.starts[-1] :]
            words = Words(words.text[: words.starts[-1]])
            vectors = vectors[:-1]
        if len(self.unfinished) > MAX_LINE_BYTES:
            raise self._file.error(self._offset + len(block) - len(self.unfinished), "this command never ends")
        return words, vectors

    def _blank_comment(self, comment: re.Match[bytes]) -> bytes:
        if not comment[1]:
            self.unfinished = comment[0]
        return b" " * len(comment[0])

    def _times(self, words: Words, stamps: Indices) -> NDArray[np.int64]:
        time = np.empty(len(stamps) + 1, dtype=np.int64)
        try:
            ticks = words.numbers(stamps)
            if ticks is None:
                raise OverflowError
            time[1:] = to_picoseconds(ticks, self._header.tick)
        except OverflowError:
            time[1:] = [self._odd_time(words, stamp) for stamp in stamps]
        if self.time is None:  # the file starts at 0, unless its first time is negative
            time[0] = time[1:2].min(initial=0)
        else:
            time[0] = self.time
        if (backwards := time[1:] < time[:-1]).any():
            raise self._damaged(words, stamps[backwards.argmax()], "is earlier than the time before it")
        return time

    def _odd_time(self, words: Words, stamp: np.intp) -> int:
        """The slow way, for a time with a sign, a point or very many digits."""
        if not _ODD_TIME.fullmatch(words[stamp]):
            raise self._damaged(words, stamp, "is not a time")
        exact = Fraction(words[stamp][1:].decode()) * self._header.tick
        time = floor(exact + Fraction(1, 2))
        if abs(time) > MAX_TIME_PS:
            raise too_long(self._file.place(self._offset + int(words.starts[stamp])))
        return time

    def _note_pause(self, words: Words, keyword: np.intp, time: int) -> None:
        pauses = self._pauses
        if words[keyword] not in _KEYWORDS:
            raise self._damaged(words, keyword, "does not belong among the changes")
        if words[keyword] == b"$dumpoff":
            pauses.setdefault(time, None)
        elif words[keyword] == b"$dumpon" and pauses:
            latest = next(reversed(pauses))
            if pauses[latest] is None and latest <= time:
                pauses[latest] = time

    def _identify(
        self, words: Words, changes: Indices, vectors: Indices
    ) -> tuple[NDArray[np.uint16], NDArray[np.uint8]]:
        """The slot of each change's net, and its level if it is a scalar."""
        # A scalar's level is its first character and its code the rest. A vector's code is the next word.
        starts = words.starts.take(changes)
        starts += 1
        ends = words.ends.take(changes)
        lowest = np.frombuffer(words.first.take(changes).tobytes().translate(_LEVEL_BYTES), dtype=np.uint8)
        if len(vectors):
            places = np.searchsorted(changes, vectors)
            starts[places] = words.starts.take(vectors + 1)
            ends[places] = words.ends.take(vectors + 1)
            lowest = lowest.copy()
            lowest[places] = X
        if lowest.max(initial=0) == NOT_A_LEVEL:
            raise self._damaged(words, changes[lowest.argmax()], "is not a time or a change of value")
        slots = self._codes.slots(words, starts, ends)
        if slots.min(initial=FIRST_SLOT) == UNDECLARED:
            raise self._damaged(words, changes[slots.argmin()], "changes a signal that was not declared")
        return slots, lowest

    def _levels(
        self, words: Words, changes: Indices, vectors: Indices, rows: Indices, time: NDArray[np.int64]
    ) -> Levels:
        slots, lowest = self._identify(words, changes, vectors)
        changes_of = {net: np.flatnonzero(slots == slot) for slot, net in enumerate(self._nets, FIRST_SLOT)}
        rows_of = {net: rows.take(own) for net, own in changes_of.items()}
        if any((own_rows[1:] == own_rows[:-1]).any() for own_rows in rows_of.values()):
            # A net changes twice in an instant. With a row for each change, the pulse is not lost.
            time = time.take(rows)
            rows_of = changes_of
        is_kept = np.zeros(len(time), dtype=bool)
        for own_rows in rows_of.values():
            is_kept[own_rows] = True
        columns = []
        for bit, before in zip(self._bits, self.levels, strict=True):
            own = changes_of[bit.net]
            is_plain = not len(vectors) and not bit.position
            levels = lowest.take(own) if is_plain else self._bit_levels(words, changes.take(own), bit.position)
            columns.append(hold(before, rows_of[bit.net], levels, len(time)))
        self.levels = [int(column[-1]) for column in columns]
        if is_kept[1:].all():  # as in a dump of only the pins, which then needs no copy
            return Levels(time, columns).rows(slice(0 if is_kept[0] else 1, None))
        return Levels(time, columns).rows(np.flatnonzero(is_kept))

    def _bit_levels(self, words: Words, changes: Indices, position: int) -> NDArray[np.uint8]:
        """One bit of each change. `highest` and `wanted` are offsets of characters."""
        starts = words.starts.take(changes)
        is_vector = LEVEL_OF.take(words.first.take(changes)) == NOT_A_LEVEL
        highest = starts + is_vector
        wanted = np.where(is_vector, words.ends.take(changes) - 1, starts) - position
        levels: NDArray[np.uint8] = LEVEL_OF.take(words.bytes.take(np.maximum(wanted, highest)))
        # Bits left out at the top are 0, or X or Z if the highest one written is.
        levels[(wanted < highest) & (levels == 1)] = 0
        if levels.max(initial=0) == NOT_A_LEVEL:
            raise self._damaged(words, changes[levels.argmax()], "is not a binary value")
        return levels

    def _damaged(self, words: Words, word: np.intp, problem: str) -> LedsinkError:
        return self._file.error(self._offset + int(words.starts[word]), f"{quoted(words[word])} {problem}")
