"""Whether signals behave like a pin. The tests are loose, because the design may be the faulty one."""

from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ledsink.chooser.activity import Activity, Times
from ledsink.chooser.candidates import MAX_BINARY_LINES
from ledsink.traces.pins import Wires

FEWEST_CLOCKS = 6  # between two latches: the smallest driver has 8 outputs, and a faulty controller may fall short

_PAUSE = 1.75  # clock periods; a capture's jitter stays below it
_LATCHES_PER_PAUSE = 4  # a clock that rests less often than this never stops
_LATCHES_PER_PULSE = 4  # a dim panel may skip its lowest planes
_MOST_DATA_MOVES_PER_CLOCK = 1.5
_MOST_CLOCKS_PER_STROBE = 2  # a pulse that comes so often loads a word or a pixel
_FEWEST_STROBES = 7  # to tell that by
_NEARLY_ALWAYS = 0.9
_MOST_MOVES_PER_ROW = 3
_CLOCKS_PER_BUSY_MOVE = 8  # an address line that moves so often counts pixels
HALF = 0.5  # of a signal's moves: with so many near CLK it moves with the clock, and else between rows
SERIAL_ADDRESS_WIDTHS = (3, 5)  # line A of a shift-register or SM5266 row driver is a clock


class Fit(IntEnum):
    """How well signals suit a role."""

    MISFIT = 0  # they behave like something else
    WRONG_WIDTH = 1  # and show nothing else for or against
    UNLIKELY = 2  # the pin could be like this, but seldom is
    UNCLEAR = 3  # stuck, irregular or not seen
    FITS = 4


class Shifting:
    """How a supposed CLK and LE move. The other pins are judged against that."""

    def __init__(self, activity: Activity, clk: Wires, le: Wires) -> None:
        no_edges = np.zeros(0, dtype=np.int64)
        self.activity = activity
        self.clocks: Times = activity.wave(clk[0]).rises if clk else no_edges
        self.latches: Times = activity.wave(le[0]).falls if le else no_edges

    @cached_property
    def period(self) -> int:
        return median(np.diff(self.clocks))

    @cached_property
    def pauses(self) -> int:
        return int(np.count_nonzero(np.diff(self.clocks, append=self.activity.end) > _PAUSE * self.period))

    @property
    def never_stops(self) -> bool:
        return self.pauses * _LATCHES_PER_PAUSE < max(len(self.latches), 1)

    @cached_property
    def burst(self) -> int:
        """The number of clocks that most latches follow, or 0 if there is no such number."""
        counts = np.diff(np.searchsorted(self.clocks, self.latches, "right"), prepend=0)
        counts = counts[1:] if len(counts) > 2 else counts  # the first may be cut short
        tally = np.bincount(counts[counts > 0], minlength=1)
        has_a_majority = 2 * tally.max() >= tally.sum()
        return int(tally.argmax()) if has_a_majority else 0

    def per_row(self, times: Times) -> NDArray[np.intp]:
        """How many of `times` lie between each latch and the next. A row of odd length may be noise: it is left out."""
        counts = np.diff(np.searchsorted(times, self.latches, "right"))
        is_usual = np.diff(np.searchsorted(self.clocks, self.latches, "right")) == self.burst
        return np.compress(is_usual, counts) if is_usual.any() else counts

    def share_with_clock(self, times: Times) -> float:
        """The share of `times` that lie within a clock period of a rise of CLK."""
        earlier = np.searchsorted(self.clocks, times - self.period)
        later = np.searchsorted(self.clocks, times + self.period, "right")
        return float(np.mean(later > earlier)) if len(times) else 0.0

    def share_in_pauses(self, times: Times) -> float:
        """The share of `times` at which CLK rests."""
        is_pause = np.concatenate([[True], np.diff(self.clocks) > _PAUSE * self.period, [True]])
        return float(np.mean(is_pause[np.searchsorted(self.clocks, times)])) if len(times) else 0.0

    def clock_fit(self, data: Wires) -> Fit:
        """CLK comes in bursts of one length between latches. A system clock never stops, and outruns the data."""
        if len(self.clocks) < FEWEST_CLOCKS:
            return Fit.UNCLEAR
        if self.never_stops:
            return Fit.MISFIT if self._outruns(data) else Fit.UNLIKELY
        return Fit.FITS if self.burst >= FEWEST_CLOCKS or not len(self.latches) else Fit.UNCLEAR

    def latch_fit(self) -> Fit:
        """LE comes once after each burst."""
        if len(self.latches) >= _FEWEST_STROBES and 0 < self.burst <= _MOST_CLOCKS_PER_STROBE:
            return Fit.UNLIKELY
        return Fit.FITS if self.burst >= FEWEST_CLOCKS else Fit.UNCLEAR

    def data_fit(self, wires: Wires) -> Fit:
        """Data moves with CLK, and no faster."""
        changes = self.activity.changes(wires)
        if len(changes) < 2 or len(self.clocks) < FEWEST_CLOCKS:
            return Fit.UNCLEAR
        busiest = max(len(self.activity.wave(wire).changes) for wire in wires)
        if busiest > _MOST_DATA_MOVES_PER_CLOCK * len(self.clocks):
            return Fit.UNLIKELY
        return Fit.FITS if self.share_with_clock(changes) >= HALF else Fit.UNCLEAR

    def enable_fit(self, wires: Wires) -> Fit:
        """OE pulses about once for each latch, or more often."""
        pulses = len(self.activity.wave(wires[0]).falls)
        return Fit.FITS if pulses and _LATCHES_PER_PULSE * pulses >= len(self.latches) else Fit.UNCLEAR

    def address_fit(self, wires: Wires) -> Fit:
        """A row address moves between rows. A memory's moves with every clock or two."""
        moves = [len(self.activity.wave(wire).changes) for wire in wires]
        if not any(moves):
            return Fit.UNCLEAR
        if len(wires) in SERIAL_ADDRESS_WIDTHS:
            moves = moves[1:]
        rows = (len(self.latches) or self.pauses) + 1
        busiest = max(moves)
        if busiest > _MOST_MOVES_PER_ROW * rows and busiest * _CLOCKS_PER_BUSY_MOVE >= len(self.clocks):
            return Fit.MISFIT
        is_too_wide = len(wires) > MAX_BINARY_LINES and not self._has_a_line_for_each_row(wires)
        return Fit.UNLIKELY if is_too_wide else Fit.FITS

    def _has_a_line_for_each_row(self, wires: Wires) -> bool:
        times = self.activity.changes(wires)
        high = np.sum([self.activity.wave(wire).at(times) == 1 for wire in wires], axis=0)
        one_hot = np.mean(high <= 1)
        one_low = np.mean(high >= len(wires) - 1)
        return bool(max(one_hot, one_low) > _NEARLY_ALWAYS)

    def _outruns(self, data: Wires) -> bool:
        """Whether rows are latched, and yet the data never moves at two clocks in a row."""
        changes = self.activity.changes(data) if data else self.clocks[:0]
        steps = np.diff(np.searchsorted(self.clocks, changes, "right"))
        return len(self.latches) > 1 and not (steps == 1).any()


def median(durations: Times) -> int:
    """The lower of two middle values. np.median takes longer to import its helpers than a short survey does."""
    return int(np.sort(durations)[(len(durations) - 1) // 2]) if len(durations) else 0
