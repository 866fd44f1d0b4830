"""row-stuck: how long the scan stays on each row."""

from typing import NamedTuple

import numpy as np

from ledsink.check.ledger import Ledger
from ledsink.observer.address import NO_ROW, rows_of
from ledsink.observer.pulses import Pulses, visit_starts
from ledsink.panel.config import PanelConfig
from ledsink.panel.limits import MAX_DEPTH
from ledsink.units import PS_PER_S, format_time

LONGEST_VISIT = 50 * PS_PER_S // 1000
TIMES_THE_LONGEST = 10
# A visit that is dark for more than nine tenths of its time is a pause between two frames.
_LEAST_DUTY = 0.1

_VISIT = np.dtype([("addr", "u8"), ("start", "i8"), ("end", "i8"), ("lit", "i8"), ("burning", "i8"), ("pulses", "i8")])


class _Stay(NamedTuple):
    row: int
    start: int
    end: int
    burning: int


class VisitRule:
    """A visit is `lit` while OE is low, and `burning` while an output is on as well.

    Members:
        visits: how many are complete.
    """

    def __init__(self, panel: PanelConfig | None, *, mid_stream: bool) -> None:
        self._panel = panel
        self._cut_visits = 1 if mid_stream else 0
        self._present = np.zeros(0, _VISIT)
        self._longest = 0
        self._had_several_pulses = False
        self._too_long: _Stay | None = None
        self._times_too_long = 0
        self.visits = 0

    def add(self, pulses: Pulses) -> None:
        if not len(pulses):
            return
        visits = np.zeros(len(pulses), _VISIT)
        for name in ("addr", "start", "end", "lit"):
            visits[name] = pulses[name]
        visits["burning"] = pulses["lit"] * pulses["has_ones"]
        visits["pulses"] = 1
        visits = _merged(np.concatenate((self._present, visits)))
        self._present = visits[-1:]
        if len(complete := visits[:-1]):
            self.visits += len(complete)
            self._longest = max(self._longest, int(complete["lit"].max()))
            self._had_several_pulses |= bool((complete["pulses"] > 1).any())
            self._look_for_long_stays(complete)

    def _look_for_long_stays(self, visits: Pulses) -> None:
        is_long = visits["end"] - visits["start"] >= LONGEST_VISIT
        is_long &= visits["burning"] >= _LEAST_DUTY * LONGEST_VISIT
        is_long &= rows_of(visits["addr"], self._panel) != NO_ROW
        if is_long.any():
            self._too_long = self._too_long or self._stay(visits[is_long])
            self._times_too_long += int(np.count_nonzero(is_long))

    def _stay(self, visits: Pulses) -> _Stay:
        row = int(rows_of(visits["addr"], self._panel)[0])
        return _Stay(row, int(visits["start"][0]), int(visits["end"][0]), int(visits["burning"][0]))

    def finish(self, ledger: Ledger, *, has_come_round: bool) -> None:
        if not len(self._present):
            ledger.not_run["row-stuck"] = "no row was lit"
            return
        self._look_for_long_stays(self._present)
        last = self._stay(self._present)
        ledger.checks["row-stuck"] += self.visits + 1
        if stay := self._too_long:
            message = f"row {stay.row} stays lit for {format_time(stay.end - stay.start)}"
            _fault(ledger, stay, message, self._times_too_long)
        elif self.visits <= self._cut_visits:
            ledger.not_run["row-stuck"] = "no earlier row to compare the last one with"
        elif last.row != NO_ROW and last.burning >= TIMES_THE_LONGEST * self._longest:
            # A controller that scans plane by plane may go from its shortest plane straight to its longest.
            may_be_a_plane = last.burning <= self._longest << MAX_DEPTH and self._present["pulses"][0] == 1
            if may_be_a_plane and not (has_come_round or self._had_several_pulses):
                ledger.not_run["row-stuck"] = f"the run ends on a long pulse of row {last.row}, before a whole frame"
                return
            message = (
                f"row {last.row} is lit for {format_time(last.burning)} until the run ends, and no row before it "
                f"for over {format_time(self._longest)}"
            )
            _fault(ledger, last, message, 1)


def _fault(ledger: Ledger, stay: _Stay, message: str, count: int) -> None:
    ledger.fault("row-stuck", "addr", stay.end, message, count, start=stay.start)
    ledger.explain("row-stuck", "missing-row", "uneven-rows", "no-latch", "wrong-picture")


def _merged(visits: Pulses) -> Pulses:
    firsts = visit_starts(visits)
    merged = visits[firsts]
    merged["end"] = np.maximum.reduceat(visits["end"], firsts)
    for name in ("lit", "burning", "pulses"):
        merged[name] = np.add.reduceat(visits[name], firsts)
    return merged
