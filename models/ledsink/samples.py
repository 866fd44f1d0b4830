"""Pin levels over time: what every source, live or recorded, hands to the checker."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

X = 2
Z = 3
MAX_LANES = 64

# The bits of `Samples.glitches`.
CLK_GLITCH = 1
LE_GLITCH = 2

_BYTE_COLUMNS = ("clk", "le", "oe_n", "glitches")


@dataclass(frozen=True)
class Samples:
    """The level of every pin just after each of a series of instants.

    One row holds all the changes of one instant, so their order in a file or a simulator cannot matter. A row
    that changes nothing is allowed. Times rise strictly, within a batch and from one batch to the next.

    Members:
        time: picoseconds.
        clk, le, oe_n: 0, 1, `X` or `Z`.
        sdi, sdo: bit n is lane n.
        addr: the row address, up to 64 lines.
        sdi_unknown, sdo_unknown, addr_unknown: the bits that are X or Z. Those bits are 0 in the value.
        glitches: `CLK_GLITCH` and `LE_GLITCH` mark a pulse of no width in that instant. Optional.
    """

    time: NDArray[np.int64]
    clk: NDArray[np.uint8]
    le: NDArray[np.uint8]
    oe_n: NDArray[np.uint8]
    sdi: NDArray[np.uint64]
    sdi_unknown: NDArray[np.uint64]
    addr: NDArray[np.uint64]
    addr_unknown: NDArray[np.uint64]
    sdo: NDArray[np.uint64]
    sdo_unknown: NDArray[np.uint64]
    glitches: NDArray[np.uint8] = field(default_factory=lambda: np.zeros(0, dtype=np.uint8))

    def __post_init__(self) -> None:
        if len(self.time) and not len(self.glitches):
            object.__setattr__(self, "glitches", np.zeros(len(self.time), dtype=np.uint8))

    @classmethod
    def of(cls, time: ArrayLike, **pins: ArrayLike) -> Self:
        """Build from lists or arrays. A single number stands for a steady pin, and a pin left out is 0."""
        times = np.asarray(time, dtype=np.int64)
        columns: dict[str, Any] = dict.fromkeys(_PINS, 0) | pins
        for name, values in columns.items():
            column = np.asarray(values, dtype=np.uint8 if name in _BYTE_COLUMNS else np.uint64)
            columns[name] = np.broadcast_to(column, times.shape)
        return cls(times, **columns)

    @classmethod
    def join(cls, batches: Sequence[Self]) -> Self:
        """One batch from several consecutive ones."""
        return cls(*(np.concatenate([getattr(batch, name) for batch in batches]) for name in ("time", *_PINS)))

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: slice | NDArray[Any]) -> Self:
        return type(self)(*(getattr(self, name)[rows] for name in ("time", *_PINS)))

    def split_at(self, time: int) -> tuple[Self, Self]:
        """The rows before `time`, and the rest."""
        row = int(np.searchsorted(self.time, time))
        return self[:row], self[row:]

    def settled(self, before: Self | None = None) -> Self:
        """Keep only the last of the rows that share a time, as after a simulator's delta cycles.

        Pulses that vanish this way are marked in `glitches`. The last row of `before`, the previous batch, shows
        whether the first row is an edge.
        """
        is_last = ends_an_instant(self.time)
        if is_last.all():
            return self
        clk = int(before.clk[-1]) if before else X
        le = int(before.le[-1]) if before else X
        glitches = marks_of_instants(self.glitches, is_last)
        glitches[pulses_of_no_width(self.clk, clk, is_last)] |= CLK_GLITCH
        glitches[pulses_of_no_width(self.le, le, is_last)] |= LE_GLITCH
        return replace(self[is_last], glitches=glitches)


_PINS = tuple(column.name for column in fields(Samples))[1:]


def ends_an_instant(time: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Which rows are the last of those with their time."""
    is_last = np.ones(len(time), dtype=bool)
    is_last[:-1] = time[1:] != time[:-1]
    return is_last


def marks_of_instants(marks: NDArray[np.uint8], is_last: NDArray[np.bool_]) -> NDArray[np.uint8]:
    """For each instant, the marks of all its rows together."""
    merged = np.zeros(np.count_nonzero(is_last), dtype=np.uint8)
    if marks.any():
        rows = np.flatnonzero(marks)
        np.bitwise_or.at(merged, np.searchsorted(np.flatnonzero(is_last), rows), marks[rows])
    return merged


def pulses_of_no_width(levels: NDArray[np.uint8], before: int, is_last: NDArray[np.bool_]) -> NDArray[np.int32]:
    """The instants, counted from 0, in which a pin goes between 0 and 1 more than once."""
    previous = np.empty_like(levels)
    previous[0] = before
    previous[1:] = levels[:-1]
    edges = np.flatnonzero(levels + previous == 1)  # only 0 beside 1 gives that sum
    # An edge's instant is the number of instants that have ended before its row.
    instants = np.cumsum(is_last, dtype=np.int32).take(edges) - is_last.take(edges)
    repeated: NDArray[np.int32] = instants[1:][instants[1:] == instants[:-1]]
    return repeated
