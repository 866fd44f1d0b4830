"""A block of VCD changes, split and decoded as arrays.

pywellen parses as quickly, but hands over a Python object for each change, which takes several times as long again.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]

_MARGIN = 32  # blanks around the text, so that a fixed number of bytes can be read at any word
# Element n keeps the last n of eight bytes that were read as a little-endian integer.
_LAST_BYTES = np.array([(1 << 64) - (1 << 8 * (8 - count)) for count in range(9)], dtype=np.uint64)
_EIGHT_ZEROS = np.uint64(int.from_bytes(b"00000000"))
_LOWER_CASE = 0x20  # the bit that tells a letter's case
_MAX_DIGITS = 18  # the most that always fit an int64
_TABLE_BYTES = 3  # codes up to this long are looked up in a table, and longer ones by bisection

# What `Codes` makes of a code: one of these two, or the slot of a wanted net.
UNDECLARED = 0
UNWANTED = 1
FIRST_SLOT = 2


class Words:
    """The blank-separated words of `text`: word n is `bytes[starts[n]:ends[n]]`, and `first` its first byte."""

    def __init__(self, text: bytes) -> None:
        self.text = text
        self._padded = b"".join([b" " * _MARGIN, text, b" " * _MARGIN])
        self.bytes = np.frombuffer(self._padded, dtype=np.uint8, offset=_MARGIN)
        # One blank on each side. A second one at the end would make an empty word, which is slow to remove.
        length = len(text) + (1 if text.endswith(b"\n") else 2)
        blanks = np.frombuffer(self._padded, dtype=np.uint8, offset=_MARGIN - 1, count=length) <= ord(" ")
        after_blanks = np.flatnonzero(blanks)
        self.starts = after_blanks[:-1]
        self.ends = after_blanks[1:] - 1
        self.first = self.bytes.take(self.starts)
        self.control_at: int | None = None
        if (empty := self.first <= ord(" ")).any():
            controls = np.flatnonzero((self.first < ord("\t")) | ((self.first > ord("\r")) & (self.first < ord(" "))))
            self.control_at = int(self.starts[controls[0]]) if len(controls) else None
            words = np.flatnonzero(~empty)
            self.starts = self.starts[words]
            self.ends = self.ends[words]
            self.first = self.first[words]

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, word: int | np.intp) -> bytes:
        return self.text[self.starts[word] : self.ends[word]]

    def vectors(self) -> Indices:
        """The words that are the value of a vector, a real or a string. The next word is each one's code."""
        folded = self.first | _LOWER_CASE
        found = np.flatnonzero((folded == ord("b")) | (folded == ord("r")) | (folded == ord("s")))
        follows = np.diff(found, prepend=-2) == 1
        if not follows.any():
            return found
        # A code may start with one of those letters too. In a run of such words, values and codes take turns.
        run_start = np.maximum.accumulate(np.where(follows, 0, found))
        is_value = (found - run_start) % 2 == 0
        return found.compress(is_value)

    def numbers(self, words: Indices) -> NDArray[np.int64] | None:
        """The whole number that follows the first character of each word, or None unless all have one."""
        ends = self.ends.take(words)
        digits = ends - self.starts.take(words)
        digits -= 1
        fewest = int(digits.min(initial=_MAX_DIGITS))
        most = int(digits.max(initial=1))
        if fewest < 1 or most > _MAX_DIGITS:
            return None
        total = np.zeros(0, dtype=np.uint64)
        # Eight digits at a time, from the right, are read as one integer with a digit in each byte.
        for done in range(0, most, 8):
            eight = self._integers("<u8", -8 - done)[ends]
            eight ^= _EIGHT_ZEROS  # from characters to digits
            if fewest < done + 8:  # some of the bytes stand before the number
                lengths = most if fewest == most else digits  # one mask for all is quicker
                eight &= _LAST_BYTES.take(lengths - done, mode="clip")
            if eight.view(np.uint8).max(initial=0) > 9:
                return None
            _join_digits(eight)
            total = total + eight * np.uint64(10**done) if done else eight
        return total.view(np.int64)

    def packed(self, starts: Indices, lengths: Indices, longest: int) -> NDArray[np.unsignedinteger]:
        """Strings of up to three bytes as little-endian integers."""
        if longest == 1:
            return self.bytes.take(starts)
        masks = np.array([0, 0xFF, 0xFFFF, 0xFFFFFF], dtype=np.uint32)[: longest + 1]
        return self._integers("<u4", 0)[starts] & masks.take(lengths, mode="clip")

    def strings(self, starts: Indices, lengths: Indices, longest: int) -> NDArray[np.bytes_]:
        """Strings cut to `longest` bytes."""
        characters = np.lib.stride_tricks.sliding_window_view(self.bytes, longest)[starts]
        characters[np.arange(longest) >= lengths[:, None]] = 0
        return characters.view(f"S{longest}").ravel()

    def _integers(self, dtype: str, shift: int) -> NDArray[np.uint64]:
        """Element n is the integer stored at byte n + `shift` of the text."""
        return np.ndarray(len(self.text) + 1, dtype, self._padded, _MARGIN + shift, strides=(1,))


def _join_digits(eight: NDArray[np.uint64]) -> None:
    """Turn eight decimal digits, one in each byte, into their number: first pairs, then fours, then all."""
    for bits, scale, mask in ((8, 10, 0x00FF00FF00FF00FF), (16, 100, 0x0000FFFF0000FFFF), (32, 10_000, 0)):
        eight *= np.uint64((scale << bits) + 1)  # adds each group, times `scale`, to the one that follows it
        eight >>= np.uint64(bits)
        if mask:
            eight &= np.uint64(mask)


class Codes:
    """Looks up identifier codes. The n-th wanted net is in slot `FIRST_SLOT + n`."""

    def __init__(self, nets: Mapping[bytes, int], wanted: Sequence[int]) -> None:
        slot_of = {net: slot for slot, net in enumerate(wanted, FIRST_SLOT)}
        codes = sorted(nets)
        self._slots = np.array([slot_of.get(nets[code], UNWANTED) for code in codes], dtype=np.uint16)
        self._longest = max(map(len, codes), default=1)
        self._sorted = np.array(codes, dtype=f"S{self._longest}")
        if self._longest <= _TABLE_BYTES:
            self._table = np.zeros(256**self._longest, dtype=np.uint16)
            self._table[[int.from_bytes(code, "little") for code in codes]] = self._slots

    def slots(self, words: Words, starts: Indices, ends: Indices) -> NDArray[np.uint16]:
        """The slot of the code at each place."""
        lengths = ends - starts
        if self._longest <= _TABLE_BYTES:
            slots = self._table.take(words.packed(starts, lengths, self._longest))
        else:
            codes = words.strings(starts, lengths, self._longest)
            nearest = np.searchsorted(self._sorted, codes).clip(max=len(self._sorted) - 1)
            slots = self._slots[nearest]
            slots[self._sorted[nearest] != codes] = UNDECLARED
        if lengths.max(initial=0) > self._longest:
            slots[lengths > self._longest] = UNDECLARED
        return slots
