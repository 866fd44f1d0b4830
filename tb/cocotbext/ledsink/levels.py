"""From the characters that a simulator shows to the levels at a driver's pins."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cocotbext.ledsink.changes import Changes
from cocotbext.ledsink.pins import Wire
from ledsink.golden import Bits
from ledsink.samples import CLK_GLITCH, LE_GLITCH, Samples, X, Z, ends_an_instant
from ledsink.traces.trace import INVERSE, LEVEL_OF, NOT_A_LEVEL

_PLAIN = np.where(LEVEL_OF == NOT_A_LEVEL, X, LEVEL_OF).astype(np.uint8)
_INVERTED = INVERSE[_PLAIN]
_ONE_BIT_PINS = ("clk", "le", "oe_n")
_GLITCH_OF = {"clk": CLK_GLITCH, "le": LE_GLITCH}


class _Source(NamedTuple):
    """Where one bit of a pin comes from: an index into `Layout.signals`, and a position in that signal's text."""

    signal: int
    position: int
    level_of: NDArray[np.uint8]

    def levels(self, changes: Sequence[Changes]) -> NDArray[np.uint8]:
        """The bit's level in each of its signal's values."""
        return self.level_of.take(changes[self.signal].characters[:, self.position])


class Layout:
    """Where each pin lies among the watched `signals`. A row is the text of all of them, joined in that order."""

    def __init__(self, wires: Mapping[str, Sequence[Wire]]) -> None:
        self.signals = list(dict.fromkeys(wire.signal for group in wires.values() for wire in group))
        self._starts = list(accumulate(map(len, self.signals), initial=0))
        index_of = {signal: index for index, signal in enumerate(self.signals)}
        self._sources = {
            pin: [
                _Source(index_of[wire.signal], wire.position, _INVERTED if wire.inverted else _PLAIN) for wire in group
            ]
            for pin, group in wires.items()
            if group
        }

    def samples(self, changes: Sequence[Changes]) -> Samples:
        """One row for each instant at which anything changed. `changes` are those of each of `signals`."""
        times = _instants(changes)
        # For each signal, which of its values holds after each instant.
        holding = [each.times.searchsorted(times, side="right") for each in changes]
        columns: dict[str, NDArray[np.uint8] | NDArray[np.uint64]] = {}
        glitches = np.zeros(len(times), dtype=np.uint8)
        for pin, sources in self._sources.items():
            if pin not in _ONE_BIT_PINS:
                columns[pin], columns[f"{pin}_unknown"] = _words(sources, changes, holding)
                continue
            (source,) = sources
            levels = source.levels(changes)
            columns[pin] = levels.take(holding[source.signal])
            if pin in _GLITCH_OF:
                pulses = _pulses_of_no_width(changes[source.signal].times, levels)
                glitches[times.searchsorted(pulses)] |= _GLITCH_OF[pin]
        samples = Samples.of(times, **columns)
        return replace(samples, glitches=glitches)

    def bits(self, row: str, pin: str, pull: int | None = None) -> Bits:
        """One pin in one row. `pull` is what it reads when nothing drives it."""
        value = 0
        unknown = 0
        for bit, source in enumerate(self._sources.get(pin, ())):
            character = row[self._starts[source.signal] + source.position]
            level = int(source.level_of[ord(character)])
            if level == Z and pull is not None:
                level = pull
            if level == 1:
                value |= 1 << bit
            elif level != 0:
                unknown |= 1 << bit
        return Bits(value, unknown)


def _instants(changes: Sequence[Changes]) -> NDArray[np.int64]:
    # A stable sort merges runs that are in order already, which is many times quicker than `np.unique`.
    times = np.sort(np.concatenate([each.times for each in changes]), kind="stable")
    return times[ends_an_instant(times)]


def _words(
    sources: Sequence[_Source], changes: Sequence[Changes], holding: Sequence[NDArray[np.intp]]
) -> tuple[NDArray[np.uint64], NDArray[np.uint64]]:
    """A pin of several bits after each instant: the bits that are 1, and those that are X or Z."""
    ones = np.zeros(len(holding[0]), dtype=np.uint64)
    unknown = np.zeros_like(ones)
    # Signal by signal, as each has far fewer values than there are instants.
    for signal in {source.signal for source in sources}:
        bits = [bit for bit, source in enumerate(sources) if source.signal == signal]
        weights = np.array([1 << bit for bit in bits], dtype=np.uint64)
        levels = np.array([sources[bit].levels(changes) for bit in bits])
        ones |= (weights @ (levels == 1)).take(holding[signal])
        if levels.max() >= X:
            unknown |= (weights @ (levels >= X)).take(holding[signal])
    return ones, unknown


def _pulses_of_no_width(times: NDArray[np.int64], levels: NDArray[np.uint8]) -> NDArray[np.int64]:
    """The times at which a wire goes between 0 and 1 more than once."""
    is_edge = levels[:-1] + levels[1:] == 1  # only 0 beside 1 gives that sum
    edges = times[is_edge]
    repeated: NDArray[np.int64] = edges[1:][edges[1:] == edges[:-1]]
    return repeated
