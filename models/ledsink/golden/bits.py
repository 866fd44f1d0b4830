"""A row of bits, any of which may be unknown."""

from typing import NamedTuple


class Bits(NamedTuple):
    """Bit n is stage n. A bit set in `unknown` is 0 in `value`."""

    value: int
    unknown: int = 0

    def bit(self, index: int) -> int | None:
        """One bit, or None if it is unknown."""
        return None if self.unknown >> index & 1 else self.value >> index & 1

    def words(self, width: int, count: int) -> list[int | None]:
        """The bits cut into words from bit 0 up. A word with an unknown bit is None."""
        mask = (1 << width) - 1
        starts = range(0, width * count, width)
        return [None if (self.unknown >> start) & mask else (self.value >> start) & mask for start in starts]


def either(first: Bits, second: Bits) -> Bits:
    """What is known about a value that is one of two."""
    unknown = first.unknown | second.unknown | (first.value ^ second.value)
    return Bits(first.value & ~unknown, unknown)
