"""Latches and rows that OE passes over: planes that are lost, or blank data that a controller does not bother with."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ledsink.check.timeline import Timeline
from ledsink.panel.limits import MAX_SCAN


class _Latch(NamedTuple):
    pulses_ended: int
    has_ones: bool


class _Selection(NamedTuple):
    pulses_ended: int
    latches: int
    addr: int


class UnlitLatches:
    """Counts only what lies between two lights, since a run may well begin or end in the dark.

    Members:
        latches: all of them, lit or not.
    """

    def __init__(self) -> None:
        self.latches = 0
        self._pulses = 0
        self._latch: _Latch | None = None
        self._selection: _Selection | None = None
        self._has_been_lit = False
        self._lights_blank_data = False
        # Latches by whether they have ones, and addresses. Each waits until light comes again.
        self._unlit: Counter[bool] = Counter()
        self._unlit_waiting: Counter[bool] = Counter()
        self._dark_addresses: set[int] = set()
        self._dark_addresses_waiting: set[int] = set()

    @property
    def lost(self) -> int:
        """How many had data, and were never lit."""
        return self._unlit[True]

    @property
    def skips_blank_data(self) -> bool:
        """OE goes low for every latch that has ones, and for no other."""
        return self._unlit[False] > 1 and not self.lost and not self._lights_blank_data

    @property
    def blank_addresses(self) -> list[int]:
        """Those that were selected, and stayed dark because their data was blank."""
        return sorted(self._dark_addresses) if self.skips_blank_data else []

    def add(self, timeline: Timeline) -> None:
        instants = np.flatnonzero(timeline.latched | timeline.row_changed)
        # There was light between two instants if more pulses had begun by the second than had ended by the first.
        begun = self._pulses + timeline.oe_falls.searchsorted(instants)
        ended = self._pulses + timeline.oe_falls.searchsorted(instants, "right") - timeline.enabled[instants]
        self._pulses += len(timeline.oe_falls)
        columns = (timeline.latched, timeline.row_changed, timeline.has_ones, timeline.addr)
        for pulses_begun, pulses_ended, latched, row_changed, has_ones, addr in zip(
            begun.tolist(), ended.tolist(), *(column[instants].tolist() for column in columns), strict=True
        ):
            if latched:
                self._end_the_latch(pulses_begun)
                self._latch = _Latch(pulses_ended, has_ones)
                self.latches += 1
            if row_changed:
                self._end_the_selection(pulses_begun)
                self._selection = _Selection(pulses_ended, self.latches, addr)

    def _end_the_latch(self, pulses_begun: int) -> None:
        if self._latch is None:
            return
        if pulses_begun <= self._latch.pulses_ended:
            self._unlit_waiting[self._latch.has_ones] += 1
            return
        self._lights_blank_data |= not self._latch.has_ones
        if self._unlit_waiting and self._has_been_lit:
            self._unlit += self._unlit_waiting
            self._dark_addresses |= self._dark_addresses_waiting
        self._unlit_waiting.clear()
        self._dark_addresses_waiting.clear()
        self._has_been_lit = True

    def _end_the_selection(self, pulses_begun: int) -> None:
        """A row driver that shifts passes through other rows, but nothing is latched for those."""
        selection = self._selection
        if selection is None or selection.latches == self.latches or pulses_begun > selection.pulses_ended:
            return
        if len(self._dark_addresses) + len(self._dark_addresses_waiting) < 2 * MAX_SCAN:
            self._dark_addresses_waiting.add(selection.addr)
