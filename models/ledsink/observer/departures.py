"""Where a run departs from its last frame, once it has shown that frame whole."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ledsink.observer.pulses import Pulses


class Departures(NamedTuple):
    """The pulses that do not fit, of two kinds.

    Members:
        other_data: the pulses that show what the frame never shows on their row.
        after_a_gap: the pulses that follow the wrong one of the frame's own, as when a latch, pulse or row is lost.
    """

    other_data: Pulses
    after_a_gap: Pulses


def find_departures(pulses: Pulses, frame: Pulses) -> Departures:
    own = _rows_and_data(frame)
    shown = _rows_and_data(pulses)
    known = set(own)
    steps = set(pairwise([*own, own[0]]))
    # A reset may break off a frame anywhere. The scan then starts again, at the lowest row or where it first did.
    first_rows = [frame["addr"].min(), *pulses["addr"][:1]]
    begins_a_visit = frame["addr"] != np.roll(frame["addr"], 1)
    restarts = set(_rows_and_data(frame[begins_a_visit & np.isin(frame["addr"], first_rows)]))

    is_other = np.array([pulse not in known for pulse in shown], dtype=bool)
    follows_a_gap = np.zeros(len(shown), dtype=bool)
    follows_a_gap[1:] = [step not in steps and step[1] not in restarts for step in pairwise(shown)]
    follows_a_gap[1:] &= ~is_other[1:] & ~is_other[:-1]

    departures = np.flatnonzero(is_other | follows_a_gap)
    after_a_whole_frame = departures[np.diff(departures, prepend=-1) > len(frame)]
    first = after_a_whole_frame[0] if len(after_a_whole_frame) else len(pulses)
    return Departures(pulses[first:][is_other[first:]], pulses[first:][follows_a_gap[first:]])


def _rows_and_data(pulses: Pulses) -> list[tuple[int, int]]:
    return list(zip(pulses["addr"].tolist(), pulses["data"].tolist(), strict=True))
