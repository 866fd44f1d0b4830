"""Finds the runs of rows in which a scan only repeats itself: a whole row of known bits, and then a latch.

Each latch there holds just the last bits that were sent, so the golden models need not be stepped through every one.
"""

from typing import NamedTuple

import numpy as np

from ledsink.check.edges import Edges, Rows
from ledsink.parts import Part

_FEWEST_PULSES = 4  # for fewer, the ordinary way is as quick


class PlainRun(NamedTuple):
    """LE pulses that each follow as many clocks as the pulse before them did. That one ends in row `after`.

    Members:
        rises, falls: the rows of each pulse's edges.
        clocks: how many of the batch's CLK rises precede each fall.
    """

    after: int
    rises: Rows
    falls: Rows
    clocks: Rows


def plain_runs(edges: Edges, part: Part, stages: int) -> list[PlainRun]:
    """For a batch in which CLK and the sampled SDI are never unknown."""
    if part.features.mode_switch or part.features.second_latch or len(edges.le.rows) < 2 * _FEWEST_PULSES:
        return []
    pulses = np.flatnonzero(edges.le.to(1)[:-1] & edges.le.to(0)[1:])
    rises = edges.le.rows[pulses]
    falls = edges.le.rows[pulses + 1]
    clocks = edges.rises_before(falls)
    counts = clocks - edges.rises_before(rises)
    latches = np.zeros(len(pulses), dtype=bool)
    for count in _latching_counts(part):
        latches |= counts == count

    # Item n of these is about pulse n + 1, and then about pulse n + 2.
    lengths = np.diff(clocks)
    ends_a_whole_row = latches[1:] & latches[:-1] & (np.diff(pulses) == 2) & (lengths >= stages)
    repeats = ends_a_whole_row[1:] & ends_a_whole_row[:-1] & (lengths[1:] == lengths[:-1])
    bounds = np.flatnonzero(np.diff(repeats, prepend=False, append=False)) + 2
    return [
        PlainRun(int(falls[start - 1]), rises[start:stop], falls[start:stop], clocks[start:stop])
        for start, stop in bounds.reshape(-1, 2).tolist()
        if stop - start >= _FEWEST_PULSES
    ]


def outside(runs: list[PlainRun], rows: Rows) -> Rows:
    """Without the rows inside the runs, but for the last of each."""
    bounds = [bound for run in runs for bound in (run.after + 1, run.falls[-1])]
    return rows[np.searchsorted(bounds, rows, "right") % 2 == 0] if bounds else rows


def _latching_counts(part: Part) -> list[int]:
    """A transparent latch would pass on every clock inside the pulse."""
    if not part.features.counts_clocks:
        return [0]
    return [count for count, command in part.commands.items() if command == "latch"]
