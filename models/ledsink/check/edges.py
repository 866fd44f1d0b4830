"""From levels to edges, with the levels carried from one batch to the next."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledsink.check.ledger import Times
from ledsink.samples import Samples, X, Z

Rows = NDArray[np.intp]
Words = NDArray[np.uint64]

ADDRESS_LINES = 64  # as many as a word holds
_COST_OF_A_SEARCH = 16  # in rows of a running sum


def previous(values: NDArray[Any], carried: int) -> NDArray[Any]:
    """For each item, the one before it."""
    before = np.empty_like(values)
    before[:1] = carried
    before[1:] = values[:-1]
    return before


def distinct(*arrays: NDArray[Any]) -> NDArray[Any]:
    """The different values of the arrays, in order. NumPy's own `unique` is many times slower on integers."""
    ordered = np.sort(np.concatenate(arrays), kind="stable")
    is_new = np.ones(len(ordered), dtype=bool)
    is_new[1:] = ordered[1:] != ordered[:-1]
    return ordered[is_new]


class Changes(NamedTuple):
    """The changes of one control pin. `before` is X until the pin has first been driven, so settling is no edge."""

    rows: Rows
    times: Times
    before: NDArray[np.uint8]
    after: NDArray[np.uint8]

    def to(self, level: int) -> NDArray[np.bool_]:
        """Which changes are clean edges to `level`."""
        edges: NDArray[np.bool_] = (self.after == level) & (self.before == 1 - level)
        return edges

    @property
    def lost(self) -> NDArray[np.bool_]:
        """Which changes are from a level to X."""
        losses: NDArray[np.bool_] = (self.after == X) & (self.before != X)
        return losses


class Edges(NamedTuple):
    """One batch, seen as edges.

    Members:
        rise_rows, rises: the rows and times at which CLK rises.
        last_rise: the time of the rise before those, if there was one.
        clocks_before: how many rises earlier batches had.
        sdi_rows, sdi_lanes: the rows at which SDI changes, and a mask of the lanes that do, settling left out.
        sdi_driven: at each rise, the lanes that have had a level.
        addr_changes: for each row, a mask of the address lines that change, settling left out.
    """

    samples: Samples
    clk: Changes
    le: Changes
    oe: Changes
    rise_rows: Rows
    rises: Times
    last_rise: int | None
    clocks_before: int
    sdi_rows: Rows
    sdi_lanes: Words
    sdi_driven: Words
    addr_changes: Words

    def rises_before(self, rows: Rows) -> Rows:
        """How many of this batch's rises precede each row. A rise in the same row comes after it."""
        if len(rows) * _COST_OF_A_SEARCH < len(self.samples):
            return np.searchsorted(self.rise_rows, rows)
        # For many rows, one running sum beats a search for each.
        marks = np.zeros(len(self.samples) + 1, dtype=np.intp)
        marks[1:][self.rise_rows] = 1
        return np.cumsum(marks, out=marks).take(rows)


class _ControlPin:
    def __init__(self, undriven: int) -> None:
        self._reads_as = np.array([0, 1, X, undriven], dtype=np.uint8)
        self._raw = X
        self.was_driven = False

    def changes(self, levels: NDArray[np.uint8], time: Times) -> Changes:
        rows = np.flatnonzero(levels != previous(levels, self._raw))
        raw = levels.take(rows)
        after = self._reads_as[raw] if (raw == Z).any() else raw
        before = previous(after, self._reads_as[self._raw])
        if not self.was_driven:
            driven = np.flatnonzero(raw < X)
            self.was_driven = len(driven) > 0
            before[: driven[0] + 1 if self.was_driven else None] = X
        self._raw = int(levels[-1])
        return Changes(rows, time.take(rows), before, after)


class _Bus:
    """Members: `driven` is a mask of the lines that have had a level."""

    def __init__(self, lines: int) -> None:
        self._all_lines = (1 << lines) - 1
        self._value = 0
        self._unknown = self._all_lines
        self.driven = 0

    def changes(self, values: Words, unknowns: Words) -> tuple[Words, Words]:
        """For each row, the lines that change, settling left out, and the lines that have had a level."""
        changed = np.empty(len(values), dtype=np.uint64)
        changed[0] = int(values[0]) ^ self._value
        np.bitwise_xor(values[1:], values[:-1], out=changed[1:])
        # Going to or from X is an edge too: benches drive X outside the window in which a bus is valid.
        if self._unknown or unknowns.any():
            changed |= unknowns ^ previous(unknowns, self._unknown)
        if self.driven == self._all_lines:
            driven = np.broadcast_to(np.uint64(self.driven), values.shape)
        else:
            driven = np.bitwise_or.accumulate(~unknowns & np.uint64(self._all_lines)) | np.uint64(self.driven)
            changed &= previous(driven, self.driven)
        self._value = int(values[-1])
        self._unknown = int(unknowns[-1])
        self.driven = int(driven[-1])
        return changed, driven


class EdgeFinder:
    """Members: `clocks` is the number of CLK rises so far."""

    def __init__(self, lanes: int) -> None:
        self._clk = _ControlPin(undriven=X)
        self._le = _ControlPin(undriven=0)
        self._oe = _ControlPin(undriven=1)
        self._sdi = _Bus(lanes)
        self._addr = _Bus(ADDRESS_LINES)
        self._last_rise: int | None = None
        self.clocks = 0

    def find(self, samples: Samples) -> Edges:
        """The edges of a batch that is not empty."""
        clk = self._clk.changes(samples.clk, samples.time)
        rise_rows = np.compress(clk.to(1), clk.rows)
        sdi_changes, sdi_driven = self._sdi.changes(samples.sdi, samples.sdi_unknown)
        sdi_rows = np.flatnonzero(sdi_changes != 0)
        edges = Edges(
            samples,
            clk,
            self._le.changes(samples.le, samples.time),
            self._oe.changes(samples.oe_n, samples.time),
            rise_rows,
            samples.time.take(rise_rows),
            self._last_rise,
            self.clocks,
            sdi_rows,
            sdi_changes.take(sdi_rows),
            sdi_driven[rise_rows],
            self._addr.changes(samples.addr, samples.addr_unknown)[0],
        )
        self.clocks += len(rise_rows)
        if len(rise_rows):
            self._last_rise = int(edges.rises[-1])
        return edges
