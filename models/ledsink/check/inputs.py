"""unknown-input and glitch: whether each input is a clean logic signal."""

from collections.abc import Sequence

import numpy as np

from ledsink.check.edges import ADDRESS_LINES, Edges, Words
from ledsink.check.ledger import Ledger, Times
from ledsink.samples import CLK_GLITCH, LE_GLITCH, X

_ALL_LINES = (1 << ADDRESS_LINES) - 1


class InputRules:
    def __init__(self, lanes: Sequence[str], ledger: Ledger, *, has_addr: bool) -> None:
        self._lanes = lanes
        self._ledger = ledger
        self._has_addr = has_addr
        self._first_rise: int | None = None
        self._undriven_controls = {"clk", "le", "oe"}
        self._undriven_lanes = (1 << len(lanes)) - 1
        self._undriven_lines = _ALL_LINES if has_addr else 0
        self._lanes_seen_high = 0
        self._lanes_seen_low = 0

    def check(self, edges: Edges, addr_unknown: Words) -> None:
        """`addr_unknown` is that of the address pins themselves, ahead of any row driver."""
        self._ledger.checks["unknown-input"] += len(edges.rises)
        if self._first_rise is None and len(edges.rises):
            self._first_rise = int(edges.rises[0])
        self._check_controls(edges)
        self._check_lanes(edges)
        if self._has_addr:
            self._check_address(edges, addr_unknown)
        self._check_glitches(edges)

    def _check_controls(self, edges: Edges) -> None:
        samples = edges.samples
        for pin, changes, levels in (
            ("clk", edges.clk, samples.clk),
            ("le", edges.le, samples.le),
            ("oe", edges.oe, samples.oe_n),
        ):
            self._unknown(pin, changes.times[changes.lost], f"{pin.upper()} has no defined level")
            if pin in self._undriven_controls and (levels < X).any():
                self._undriven_controls.remove(pin)

    def _check_lanes(self, edges: Edges) -> None:
        """SDI counts only where CLK samples it."""
        values = edges.samples.sdi[edges.rise_rows]
        unknown = edges.samples.sdi_unknown[edges.rise_rows]
        self._lanes_seen_high |= int(np.bitwise_or.reduce(values))
        self._lanes_seen_low |= int(np.bitwise_or.reduce(~(values | unknown)))
        self._undriven_lanes &= ~(self._lanes_seen_high | self._lanes_seen_low)
        if len(edges.rises):
            self._undriven_lanes &= ~int(edges.sdi_driven[-1])
        if unknown.any():
            lost = unknown & edges.sdi_driven
            for lane, pin in enumerate(self._lanes):
                times = edges.rises[lost & np.uint64(1 << lane) != 0]
                self._unknown(pin, times, "SDI has no defined level as CLK rises")

    def _check_address(self, edges: Edges, unknown: Words) -> None:
        """The address counts only where OE falls."""
        if not unknown.any():
            self._undriven_lines = 0
            return
        undriven = np.bitwise_and.accumulate(unknown) & np.uint64(self._undriven_lines)
        self._undriven_lines = int(undriven[-1])
        falls = edges.oe.rows[edges.oe.to(0)]
        is_lost = unknown[falls] & ~undriven[falls] != 0
        self._unknown("addr", edges.samples.time[falls[is_lost]], "the row address has no defined level as OE falls")

    def _check_glitches(self, edges: Edges) -> None:
        self._ledger.checks["glitch"] += len(edges.rises) + int(np.count_nonzero(edges.le.to(1)))
        marks = edges.samples.glitches
        if not marks.any():
            return
        for pin, mark in (("clk", CLK_GLITCH), ("le", LE_GLITCH)):
            if len(times := edges.samples.time[marks & mark != 0]):
                self._ledger.fault("glitch", pin, int(times[0]), f"{pin.upper()} has a pulse of no width", len(times))

    def _unknown(self, pin: str, times: Times, message: str) -> None:
        if len(times):
            self._ledger.fault("unknown-input", pin, int(times[0]), message, len(times))

    def finish(self, rows_latched: int) -> None:
        """Name each pin that has been X or Z all along."""
        if self._first_rise is None:
            return
        if "le" in self._undriven_controls:
            self._never_driven("le", "LE never has", "no-latch", "unknown-lit")
        if "oe" in self._undriven_controls:
            self._never_driven("oe", "OE never has", "never-lit")
        for lane, pin in enumerate(self._lanes):
            if self._undriven_lanes >> lane & 1:
                self._never_driven(pin, "SDI never has", "unknown-lit")
        if lines := [str(line) for line in range(ADDRESS_LINES) if self._undriven_lines >> line & 1]:
            named = " and ".join(lines)
            what = f"address line {named} never has" if len(lines) == 1 else f"address lines {named} never have"
            self._never_driven("addr", what, "missing-row", "row-stuck")
        if rows_latched > 1:
            self._note_steady_lanes()

    def _never_driven(self, pin: str, what: str, *consequences: str) -> None:
        assert self._first_rise is not None
        self._ledger.fault("unknown-input", pin, self._first_rise, f"{what} a level")
        self._ledger.explain("unknown-input", "wrong-picture", *consequences)

    def _note_steady_lanes(self) -> None:
        only_low = self._lanes_seen_low & ~self._lanes_seen_high
        only_high = self._lanes_seen_high & ~self._lanes_seen_low
        for level, steady in enumerate((only_low, only_high)):
            if names := [name for lane, name in enumerate(self._lanes) if steady >> lane & 1]:
                self._ledger.notes.append(
                    f"Every bit on {', '.join(names)} is {level}. If the picture is not that plain, the data is stuck."
                )
