"""Turns what the pins do in Amaranth's simulator into `Samples`."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from amaranth.sim import Simulator, SimulatorContext

from ledsink.errors import LedsinkError
from ledsink.samples import Samples
from ledsink_rtl.sim.internals import now_fs
from ledsink_rtl.sim.pins import PINS, Pins

FS_PER_PS = 1000

# Amaranth cuts a clock's half period down to whole femtoseconds, which takes at most this share from a 200 MHz clock.
_MOST_TRUNCATION = 4e-7


class Timeline:
    """The simulation's time in picoseconds.

    Amaranth runs `add_clock(30e-9)` with a period of 29.999998 ns, by which a design that is exactly at a limit would
    now and then miss it by a picosecond. So each step is given back what that truncation may have taken from it.
    """

    def __init__(self, simulator: Simulator) -> None:
        self._simulator = simulator
        self._last_fs = 0
        self._given_back_fs = 0

    def now_ps(self) -> int:
        """The present time. Only `mark` ends a step, so asking has no effect on later times."""
        now = now_fs(self._simulator)
        return (now + self._given_back_fs + _lost_fs(now - self._last_fs)) // FS_PER_PS

    def mark(self) -> int:
        """The present time, at which a pin changes."""
        now = now_fs(self._simulator)
        self._given_back_fs += _lost_fs(now - self._last_fs)
        self._last_fs = now
        return self.now_ps()


def _lost_fs(step_fs: int) -> int:
    """What a step lacks of a whole picosecond, as far as truncation can explain it."""
    to_whole_ps = -step_fs % FS_PER_PS
    return min(to_whole_ps, math.ceil(step_fs * _MOST_TRUNCATION))


class Recorder:
    """Hands `deliver` the pins' levels, `batch_rows` changes at a time, until it is stopped."""

    def __init__(self, simulator: Simulator, pins: Pins, deliver: Callable[[Samples], None], batch_rows: int) -> None:
        self.timeline = Timeline(simulator)
        self.has_started = False
        self._pins = pins
        self._present = [pin for pin in PINS if pins.wires[pin]]
        self._deliver = deliver
        self._batch_rows = batch_rows
        self._is_stopped = False
        self._times: list[int] = []
        self._rows: list[tuple[int, ...]] = []
        self._last_row: tuple[int, ...] = ()
        self._last_batch: Samples | None = None
        simulator.add_process(self._record)

    @property
    def has_changes(self) -> bool:
        """Whether any are still to be delivered."""
        return bool(self._rows)

    def flush(self) -> None:
        """Deliver the instants before the present one, which a testbench may yet add to."""
        self._deliver_rows(bisect_left(self._times, self.timeline.now_ps()))

    def stop(self) -> None:
        """Deliver all that is left, up to the present time."""
        if self.has_started and not self._is_stopped:
            self._is_stopped = True
            self._times.append(self.timeline.now_ps())
            self._rows.append(self._last_row)
            self._deliver_rows(len(self._rows))
        self._is_stopped = True

    async def _record(self, context: SimulatorContext) -> None:
        if self._is_stopped:
            return
        if self.has_started:
            raise LedsinkError("the simulator was reset with drivers attached: use a `with` block for each run")
        self.has_started = True
        signals = self._pins.signals(PINS)
        levels = map(self._pins.value, self._present)
        async for values in context.changed(*signals).sample(*levels):
            if self._is_stopped:
                return
            self._last_row = values[len(signals) :]
            self._times.append(self.timeline.mark())
            self._rows.append(self._last_row)
            if len(self._rows) > self._batch_rows:
                self.flush()

    def _deliver_rows(self, count: int) -> None:
        if not count:
            return
        columns = np.array(self._rows[:count], dtype=np.uint64).T
        samples = Samples.of(self._times[:count], **dict(zip(self._present, columns, strict=True)))
        del self._times[:count], self._rows[:count]
        samples = samples.settled(self._last_batch)
        if self._last_batch is None:
            # In the first instant the design is still finding its initial levels.
            samples = replace(samples, glitches=np.where(samples.time == 0, 0, samples.glitches))
        self._last_batch = samples
        self._deliver(samples)
