"""Pulses on LE or OE, with the number of CLK rises inside each."""

import numpy as np

from ledsink.check.edges import Changes, Edges
from ledsink.check.ledger import Times
from ledsink.check.spans import PulseFinder, Spans


class ClockedPulseFinder:
    """Finds pulses at one level that have a clean edge at both ends, across batch boundaries."""

    def __init__(self, level: int) -> None:
        self._pulses = PulseFinder(level)
        self._gap_of_last_change = 0

    def find(self, edges: Edges, changes: Changes) -> tuple[Spans, Times]:
        """Each pulse, placed in the gap where it ends, and its count of clocks."""
        starts, ends, closing = self._pulses.find(changes)
        gaps = edges.rises_before(changes.rows) + edges.clocks_before
        # With the carried gap in front, item n is that of the change before change n.
        gaps = np.concatenate(([self._gap_of_last_change], gaps))
        self._gap_of_last_change = int(gaps[-1])
        end_gaps = gaps[closing + 1]
        return Spans(starts, ends, end_gaps), end_gaps - gaps[closing]
