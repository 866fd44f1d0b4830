"""The timing rules on CLK and SDI, which apply to every clock alike and so run on whole arrays."""

from collections.abc import Sequence

import numpy as np

from ledsink.check.edges import Edges
from ledsink.check.ledger import Check, Ledger
from ledsink.check.spans import PulseFinder, SetupAndHold
from ledsink.parts import Part


class ClockRules:
    """tw(CLK), fCLK and cascade."""

    def __init__(self, part: Part, chain: int, ledger: Ledger) -> None:
        self._ledger = ledger
        self._halves = [
            (PulseFinder(level), Check("tw(CLK)", "clk", f"CLK {name}", part.limit("tw(CLK)")))
            for level, name in enumerate(("low", "high"))
        ]
        self._periods = [Check("fCLK", "clk", "the CLK period", part.limit("fCLK"))]
        if chain > 1:
            self._periods.append(Check("cascade", "clk", "the CLK period", part.cascade_period))

    def check(self, edges: Edges) -> None:
        for pulses, check in self._halves:
            starts, ends, _ = pulses.find(edges.clk)
            self._ledger.measure(check, starts, ends)
        rises = edges.rises if edges.last_rise is None else np.concatenate(([edges.last_rise], edges.rises))
        for check in self._periods:
            self._ledger.measure(check, rises[:-1], rises[1:])


class DataRules:
    """tsu(D) and th(D), for each lane."""

    def __init__(self, part: Part, lanes: Sequence[str], ledger: Ledger) -> None:
        self._ledger = ledger
        self._lanes = [
            (
                SetupAndHold(),
                Check("tsu(D)", lane, "SDI edge to CLK rise", part.limit("tsu(D)")),
                Check("th(D)", lane, "CLK rise to SDI edge", part.limit("th(D)")),
            )
            for lane in lanes
        ]

    def check(self, edges: Edges) -> None:
        times = edges.samples.time.take(edges.sdi_rows)
        gaps = edges.rises_before(edges.sdi_rows)
        for lane, (pairing, setup, hold) in enumerate(self._lanes):
            own = np.flatnonzero(edges.sdi_lanes & np.uint64(1 << lane) != 0)
            setups, holds = pairing.spans(edges, times.take(own), gaps.take(own))
            self._ledger.measure(setup, setups.starts, setups.ends)
            self._ledger.measure(hold, holds.starts, holds.ends)
