"""Plays each batch through the golden models, and records what their outputs do.

Python's work follows the LE pulses. Clocks go in as runs, and most changes of OE and of the row never reach the models.
"""

from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledsink.check.edges import Changes, Edges, Rows, distinct, previous
from ledsink.check.latches import LatchRules
from ledsink.check.plain_rows import PlainRun, outside, plain_runs
from ledsink.check.protocol import ProtocolRules
from ledsink.check.streams import BitStream, SdoRule
from ledsink.check.timeline import NEVER, Flags, Outputs, Timeline
from ledsink.golden import Bits, Chain
from ledsink.golden.logic import Action
from ledsink.samples import X

Watcher = Callable[[int, int | None, Sequence[Chain]], None]

_latch_of = attrgetter("latch")
_config_of = attrgetter("config")
_open_leds_of = attrgetter("open_leds")


class Replay:
    """Drives the chains, and tells the rules and watchers what they do. A rule that cannot run is None.

    With `follows_open_latch`, the timeline has every clock that passes through an open latch.
    """

    def __init__(
        self,
        chains: Sequence[Chain],
        protocol: ProtocolRules,
        latches: LatchRules,
        sdo: SdoRule | None,
        watchers: Sequence[Watcher],
        *,
        has_oe: bool,
        follows_open_latch: bool,
    ) -> None:
        self._chains = chains
        self._features = chains[0].part.features
        self._logics = [chain.logic for chain in chains]
        self._protocol = protocol
        self._latches = latches
        self._sdo = sdo
        self._watchers = watchers
        self._has_oe = has_oe
        self._always_follows = follows_open_latch or bool(watchers)
        # Until a first value arrives, a pulse may already be under way.
        for logic in self._logics:
            logic.set_le(X)
            logic.set_oe(0, X)
        self._time = NEVER
        self._second_latch_waits = False
        self._addr: int | None = None
        self._watched_addr: int | None = None
        self._states = [self._outputs()]

    def play(self, edges: Edges) -> Timeline:
        self._load(edges)
        first = self._logics[0]
        oe_before = first.oe_n
        is_event = self._events()
        runs = self._plain_runs()
        run_ending_at = {int(run.falls[-1]): run for run in runs}
        rows = outside(runs, self._rows_to_replay(is_event))
        done = 0
        for row, time, clocks, le, oe_n, addr, clock_is_lost in self._instants(rows):
            if row in run_ending_at:
                self._take_run(run_ending_at[row], done, time)
                done = clocks
            if clocks > done:
                self._take_clocks(done, clocks)
                done = clocks
            if oe_n != first.oe_n:
                self._set_oe(row, time, oe_n)
            if le != first.le:
                self._set_le(row, time, edges.clocks_before + clocks, le)
            if clock_is_lost:
                for logic in self._logics:
                    logic.lose_clock()
            self._watched_addr = addr
            self._record(row, time)
        if done < len(edges.rises):
            self._take_clocks(done, len(edges.rises))
        return self._timeline(is_event, oe_before)

    def _load(self, edges: Edges) -> None:
        self._edges = edges
        values = edges.samples.sdi.take(edges.rise_rows)
        unknowns = edges.samples.sdi_unknown[edges.rise_rows]
        self._has_unknown_data = bool(unknowns.any())
        self._lanes = [
            (lane, logic, BitStream(values, lane), BitStream(unknowns, lane)) for lane, logic in enumerate(self._logics)
        ]
        # An open latch changes at every clock. Each change is visited only if someone could tell the difference.
        self._follows_open_latch = self._always_follows or self._has_unknown_data
        self._lost_clocks = edges.clk.rows[edges.clk.lost]
        self._states = self._states[-1:]
        self._state_rows: list[int] = []
        self._latch_rows: list[int] = []
        self._renewal_rows: list[int] = []
        if self._sdo:
            self._sdo.load(edges)

    def _events(self) -> Flags:
        """Which rows change something other than CLK and SDI."""
        edges = self._edges
        # An address that settles is no change of row, but it decides where the light goes.
        has_addr = edges.samples.addr_unknown == 0
        is_event: Flags = (edges.addr_changes != 0) | (has_addr != previous(has_addr, self._addr is not None))
        for changed in (edges.le.rows, edges.oe.rows, self._lost_clocks):
            is_event[changed] = True
        return is_event

    def _plain_runs(self) -> list[PlainRun]:
        needs_every_pulse = self._watchers or self._sdo or self._protocol.events is not None
        if needs_every_pulse or self._has_unknown_data or len(self._lost_clocks):
            return []
        return plain_runs(self._edges, self._chains[0].part, self._logics[0].stages)

    def _take_run(self, run: PlainRun, done: int, time: int) -> None:
        """Record every pulse's latch, but take the models through only the last one."""
        clocks = run.clocks.tolist()
        stages = self._logics[0].stages
        renewals = (run.falls if self._features.counts_clocks else run.rises).tolist()
        lanes = [map(Bits, values.words(clocks, stages)) for _, _, values, _ in self._lanes]
        held, configs, open_leds, lacks_configuration = self._states[-1]
        for row, latches in zip(renewals, zip(*lanes, strict=True), strict=True):
            if latches != held:
                held = latches
                self._states.append(Outputs(latches, configs, open_leds, lacks_configuration))
                self._state_rows.append(row)
        self._renewal_rows += renewals
        self._latch_rows += run.falls.tolist()
        self._protocol.latched_whole_rows(len(clocks), self._edges.clocks_before + clocks[-1])
        self._latches.latched_alike(len(clocks), time, self._edges.clocks_before + clocks[-1])

        [before_rise] = self._edges.rises_before(run.rises[-1:]).tolist()
        for level, start, stop in ((1, done, before_rise), (0, before_rise, clocks[-1])):
            if stop > start:
                self._take_clocks(start, stop)
            for logic in self._logics:
                logic.set_le(level)

    def _rows_to_replay(self, is_event: Flags) -> Rows:
        edges = self._edges
        if self._watchers:
            return np.flatnonzero(is_event)
        always = distinct(edges.le.rows, self._lost_clocks)
        if not len(edges.oe.rows):
            return always
        # The first and the last, so that newly opened LEDs are seen and the models end with the right level.
        return distinct(always, edges.oe.rows[[0, -1]], self._oe_changes_that_matter(always))

    def _oe_changes_that_matter(self, always: Rows) -> Rows:
        """Between two edges that the models act on, only the first two and last two changes of OE can move them."""
        edges = self._edges
        rows = edges.oe.rows
        if self._features.mode_switch is None and not self._features.second_latch:
            # Only an open latch needs a look: it has moved with the clocks.
            if not self._logics[0].le and not len(always):
                return always
            rows = rows[_levels_at(rows, edges.le, self._logics[0].le) != 0]
        edges_before = edges.rises_before(rows) + always.searchsorted(rows, "right")
        is_inner = np.zeros(len(rows), dtype=bool)
        is_inner[2:-2] = edges_before[:-4] == edges_before[4:]
        return rows[~is_inner]

    def _instants(self, rows: Rows) -> Iterator[tuple[int, int, int, int, int, int | None, bool]]:
        """Each row, its time, the clocks before it, LE, OE and the address just after it, and whether CLK is lost."""
        edges = self._edges
        addresses: list[int | None] = edges.samples.addr[rows].tolist()
        for index in np.flatnonzero(edges.samples.addr_unknown[rows]):
            addresses[index] = None
        clock_is_lost = np.zeros(len(rows), dtype=bool)
        clock_is_lost[rows.searchsorted(self._lost_clocks)] = True
        return zip(
            rows.tolist(),
            edges.samples.time[rows].tolist(),
            edges.rises_before(rows).tolist(),
            _levels_at(rows, edges.le, self._logics[0].le).tolist(),
            _levels_at(rows, edges.oe, self._logics[0].oe_n).tolist(),
            addresses,
            clock_is_lost.tolist(),
            strict=True,
        )

    def _take_clocks(self, start: int, stop: int) -> None:
        first = self._logics[0]
        while not first.is_steady() or (first.le and self._follows_open_latch and not self._features.counts_clocks):
            self._take_one_clock(start)
            start += 1
            if start == stop:
                return
        for lane, logic, values, unknowns in self._lanes:
            value = values.run(start, stop)
            unknown = unknowns.run(start, stop)
            if self._sdo and lane in self._sdo.lanes:
                self._sdo.compare(lane, logic, value, unknown, start, stop)
            logic.shift(value, unknown, stop - start)

    def _take_one_clock(self, index: int) -> None:
        time = int(self._edges.rises[index])
        mode = None
        for lane, logic, values, unknowns in self._lanes:
            value = values.run(index, index + 1)
            unknown = unknowns.run(index, index + 1)
            if self._sdo and lane in self._sdo.lanes:
                self._sdo.compare(lane, logic, value, unknown, index, index + 1)
            mode = logic.clock(time, value, unknown)
        if mode is not None:
            self._protocol.mode_switched(time, self._edges.clocks_before + index + 1, mode)
            self._latches.mode_switched()
        if self._logics[0].le:
            self._record(int(self._edges.rise_rows[index]), time)

    def _set_le(self, row: int, time: int, clocks: int, level: int) -> None:
        action = None
        for logic in self._logics:
            action = logic.set_le(level)
        if action is Action.LATCH if self._features.counts_clocks else level == 1:
            if self._features.second_latch and self._has_oe and self._logics[0].oe_n == 0:
                self._second_latch_waits = True
            else:
                self._renewal_rows.append(row)
        if action is None:
            return
        self._protocol.le_fell(time, clocks, action)
        self._latches.le_fell(time, clocks, action)
        if action is Action.LATCH:
            self._latch_rows.append(row)
        elif action is Action.READ_CONFIG and self._sdo:
            self._sdo.register_loaded(time)

    def _set_oe(self, row: int, time: int, level: int) -> None:
        was_enabled = self._logics[0].oe_n == 0
        for logic in self._logics:
            logic.set_oe(time, level)
        if was_enabled:
            self._protocol.oe_rose()
        if self._second_latch_waits:
            self._second_latch_waits = False
            self._renewal_rows.append(row)

    def _record(self, row: int, time: int) -> None:
        for watcher in self._watchers:
            watcher(time, self._watched_addr, self._chains)
        outputs = self._outputs()
        if outputs != self._states[-1]:
            self._states.append(outputs)
            self._state_rows.append(row)

    def _outputs(self) -> Outputs:
        logics = self._logics
        return Outputs(
            tuple(map(_latch_of, logics)),
            tuple(map(_config_of, logics)),
            tuple(map(_open_leds_of, logics)),
            logics[0].lacks_configuration,
        )

    def _timeline(self, is_event: Flags, oe_before: int) -> Timeline:
        edges = self._edges
        samples = edges.samples
        is_event[self._state_rows] = True
        rows = np.flatnonzero(is_event)
        new_states = np.bincount(rows.searchsorted(self._state_rows) + 1, minlength=len(rows) + 1)
        timeline = Timeline(
            time=_after(self._time, samples.time, rows),
            # An undriven OE reads high.
            enabled=_after(oe_before, samples.oe_n, rows) == 0,
            addr=_after(self._addr or 0, samples.addr, rows),
            has_addr=_after(self._addr is None, samples.addr_unknown, rows) == 0,
            row_changed=_after(0, edges.addr_changes, rows) != 0,
            latched=_marked(rows, self._latch_rows),
            renewed=_marked(rows, self._renewal_rows),
            state=new_states.cumsum(),
            states=self._states,
            end=int(samples.time[-1]),
        )
        self._time = timeline.end
        self._addr = int(timeline.addr[-1]) if timeline.has_addr[-1] else None
        return timeline


def _after(first: int, column: NDArray[Any], rows: Rows) -> NDArray[Any]:
    """`first`, and then those rows of a column."""
    values = np.empty(len(rows) + 1, dtype=column.dtype)
    values[0] = first
    values[1:] = column[rows]
    return values


def _marked(rows: Rows, chosen: list[int]) -> Flags:
    """A timeline's column, set at the chosen rows."""
    marks = np.zeros(len(rows) + 1, dtype=bool)
    marks[rows.searchsorted(chosen) + 1] = True
    return marks


def _levels_at(rows: Rows, changes: Changes, carried: int) -> NDArray[np.uint8]:
    return np.concatenate((np.array([carried], np.uint8), changes.after)).take(changes.rows.searchsorted(rows, "right"))
