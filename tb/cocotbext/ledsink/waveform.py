"""Places a host's edges in time. Needs no simulator."""

from collections.abc import Iterable
from typing import NamedTuple

from cocotbext.ledsink.timing import Timing

_LONG_AGO = -(1 << 62)
_IDLE = {"clk": 0, "le": 0, "oe_n": 1, "sdi": 0}


class Cycle(NamedTuple):
    """What one CLK rise samples. Bit n of `sdi` is lane n, and None leaves a pin as it is.

    `read` asks for SDO just before the rise. `after` is a pin and the least time from its last edge to the rise.
    """

    sdi: int | None = None
    le: int | None = None
    oe_n: int | None = None
    read: bool = False
    after: tuple[str, int] | None = None


class Edge(NamedTuple):
    """A pin takes a level. The pin "sdo" stands for reading it."""

    time_ps: int
    pin: str
    level: int


class Waveform:
    """Collects the edges of one verb at a time, and keeps the intervals from one verb to the next.

    Members:
        levels: each pin's level after the edges so far.
        sdo_period: the least time from a CLK rise or an LE fall to a read.
    """

    def __init__(self, timing: Timing, lanes: int, sdo_period: int) -> None:
        self.timing = timing
        self.sdo_period = sdo_period
        self.levels = dict(_IDLE)
        self._all_lanes = (1 << lanes) - 1
        self._last = dict.fromkeys(self.levels, _LONG_AGO)
        self._rise = _LONG_AGO
        self._start = 0
        self._edges: list[Edge] = []

    def begin(self, time_ps: int) -> None:
        """Place no further edge before this time."""
        self._start = time_ps

    def take(self) -> list[Edge]:
        """The edges since the last call, in order of time, with reads first."""
        edges = self._edges
        self._edges = []
        return sorted(edges, key=lambda edge: (edge.time_ps, edge.pin != "sdo"))

    def put(self, time_ps: int, pin: str, level: int) -> None:
        """Set a pin at a time of the caller's choice."""
        if self.levels.get(pin) != level:
            self._edges.append(Edge(time_ps, pin, level))
            self.levels[pin] = level
            self._last[pin] = time_ps
            if (pin, level) == ("clk", 1):
                self._rise = time_ps

    def clock(self, cycles: Iterable[Cycle]) -> None:
        """One CLK pulse for each cycle."""
        for cycle in cycles:
            self._clock(cycle)

    def release(self, pin: str) -> None:
        """Return LE or OE to its idle level, a hold time after the last clock."""
        idle = _IDLE[pin]
        self.put(self._earliest(pin, idle), pin, idle)

    def latch(self) -> None:
        """An LE pulse with no clock in it."""
        self.put(self._earliest("le", 1), "le", 1)
        self.release("le")

    def end_command(self, count: int) -> None:
        """Lower LE after the clocks of a command. A command of no clocks gets a pulse of its own."""
        if count:
            self.release("le")
        else:
            self.latch()

    def pulse(self, width: int) -> None:
        """An OE pulse with no clock in it."""
        fall = max(self._start, *self._last.values(), self._last["oe_n"] + self.timing.rest)
        self.put(fall, "oe_n", 0)
        self.put(fall + width, "oe_n", 1)

    def _earliest(self, pin: str, level: int) -> int:
        """When a pin may next change."""
        timing = self.timing
        hold = {"sdi": self._data_hold(), "le": timing.le_hold, "oe_n": timing.oe_hold}[pin]
        width = timing.le_width if (pin, level) == ("le", 0) else timing.rest
        return max(self._start, self._rise + hold, self._last[pin] + width)

    def _clock(self, cycle: Cycle) -> None:
        timing = self.timing
        setups = {"le": timing.le_setup, "oe_n": timing.oe_setup}
        wanted = {"sdi": cycle.sdi, "le": cycle.le, "oe_n": cycle.oe_n}
        changes = {pin: level for pin, level in wanted.items() if level is not None and level != self.levels[pin]}
        earliest = {pin: self._earliest(pin, level) for pin, level in changes.items()}

        bounds = [self._start, self._last["clk"] + timing.clk_low]
        bounds += [earliest.get(pin, self._last[pin]) + setup for pin, setup in setups.items()]
        if "sdi" in changes:
            bounds.append(earliest["sdi"] + self._data_setup())
        if cycle.read:
            bounds.append(max(self._rise, self._last["le"]) + self.sdo_period)
        if cycle.after:
            cause, wait = cycle.after
            bounds.append(self._last[cause] + wait)
        rise = max(bounds)

        # A pin that becomes active is timed by the clock ahead of it, and one that goes idle by the clock behind it.
        leads = {"le": (1, timing.le_setup), "oe_n": (0, timing.oe_setup), "sdi": (cycle.sdi, timing.data_setup)}
        for pin, time in earliest.items():
            level = changes[pin]
            active, lead = leads[pin]
            self.put(rise - lead if level == active and lead is not None else time, pin, level)
        if cycle.read:
            self._edges.append(Edge(rise, "sdo", 0))
        self.put(rise, "clk", 1)
        self.put(rise + timing.clk_high, "clk", 0)
        if cycle.sdi is not None and timing.data_setup is not None and timing.data_hold is not None:
            # Outside its window SDI is wrong, so a design that samples it there shows up.
            self.put(rise + timing.data_hold, "sdi", cycle.sdi ^ self._all_lanes)

    def _data_hold(self) -> int:
        timing = self.timing
        if timing.data_hold is not None:
            return timing.data_hold
        return timing.clk_high if timing.data_setup is None else timing.rest

    def _data_setup(self) -> int:
        timing = self.timing
        if timing.data_setup is not None:
            return timing.data_setup
        if timing.data_hold is None or self._start > self._rise + timing.data_hold:
            return timing.clk_low
        return max(timing.rest, timing.clk_high + timing.clk_low - timing.data_hold)
