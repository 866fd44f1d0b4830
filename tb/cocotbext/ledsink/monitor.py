"""Monitors that turn a simulator's value changes, in whatever order they come, into settled instants."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import cocotb
from cocotb.triggers import Event, First
from cocotb_bus.monitors import Monitor

from cocotbext.ledsink.bus import LedBus
from cocotbext.ledsink.changes import ChangeLog
from cocotbext.ledsink.internals import run_ready_tasks, task_of
from cocotbext.ledsink.levels import Layout
from cocotbext.ledsink.pins import Signal, Wire, read
from cocotbext.ledsink.simtime import is_settled, now_ps, settle, timer
from ledsink.golden import Bits
from ledsink.samples import Samples

# A batch is due when one signal has changed so often. Long ones are checked faster, and short ones sooner.
SHORT_BATCH = 2048
LONG_BATCH = 65536

_END_OF_TIME = 2**62


class PinMonitor(Monitor):
    """Records a bus. Its transactions are `ledsink.samples.Samples`, thousands of instants at a time."""

    def __init__(
        self, bus: LedBus, callback: Callable[[Samples], None] | None = None, *, batch: int = SHORT_BATCH
    ) -> None:
        self.name = bus.path
        self.layout = Layout(bus.wires)
        self._bus = bus
        self._batch_is_due = Event()
        self._logs = [ChangeLog(signal, batch, self._ask_for_delivery) for signal in self.layout.signals]
        self._started_at = now_ps()
        self._delivered_until = -1
        super().__init__(callback)

    def kill(self) -> None:
        """Stop watching."""
        for log in self._logs:
            log.stop()
        task_of(self).cancel()

    def flush(self, *, final: bool = False) -> None:
        """Deliver each instant that has settled; with `final`, the present one in any case."""
        now = now_ps()
        last_due = now - 1
        if final or is_settled():
            last_due = _END_OF_TIME if final else now
            for log in self._logs:
                log.add_present(even_if_unchanged=now > self._delivered_until)
        if not self._has_changes():
            return
        # Under femtosecond precision, a change may come after its picosecond was delivered. It goes into the next.
        changes = [log.take(self._delivered_until + 1, last_due) for log in self._logs]
        if not any(len(each.times) for each in changes):
            return
        samples = self.layout.samples(changes)
        if samples.time[0] == self._started_at:
            samples.glitches[0] = 0  # the design is still finding its initial levels
        self._delivered_until = int(samples.time[-1])
        self._recv(samples)

    async def next_change(self, pins: Sequence[str]) -> None:
        """Wait until one of `pins` may have changed; not at all if an instant is still to be delivered."""
        if not self._has_changes():
            await self.next_edge(pins)

    async def next_edge(self, pins: Sequence[str]) -> None:
        """Wait until one of `pins` may have changed, whatever is still to be delivered."""
        signals = {wire.signal for pin in pins for wire in self._bus.wires[pin] if not wire.signal.is_const}
        if len(signals) == 1:
            await signals.pop().value_change  # much cheaper than `First`
        else:
            await First(Event().wait(), *(signal.value_change for signal in signals))

    def present(self, pin: str) -> Bits:
        """One pin as it is now. Unlike `flush`, this sets no checker going."""
        return self.layout.bits("".join(log.read() for log in self._logs), pin)

    def _has_changes(self) -> bool:
        return any(log.has_changes for log in self._logs)

    def _ask_for_delivery(self) -> None:
        if task_of(self).done():  # its test has ended
            self.kill()
        elif not self._batch_is_due.is_set():
            self._batch_is_due.set()
            run_ready_tasks()

    async def _monitor_recv(self) -> None:
        while True:
            await self._batch_is_due.wait()
            # No trigger woke this task, so cocotb does not know the simulator's phase until one has.
            await timer(0)
            # Only a run that fills a batch is long enough to repay this.
            for log in self._logs:
                log.go_native()
            self.flush()
            self._batch_is_due.clear()


class Instant(NamedTuple):
    """The watched signals just after an instant. The monitor's `layout` reads `row`."""

    time_ps: int
    row: str


class InstantMonitor(Monitor):
    """Delivers each `Instant` as soon as it has settled, for those who cannot wait for a batch."""

    def __init__(
        self, name: str, wires: Mapping[str, Sequence[Wire]], callback: Callable[[Instant], None] | None
    ) -> None:
        self.name = name
        self.layout = Layout(wires)
        self._has_changed = Event()
        self._tasks = [cocotb.start_soon(self._follow(signal)) for signal in self.layout.signals if not signal.is_const]
        super().__init__(callback)

    def kill(self) -> None:
        """Stop watching."""
        for task in (*self._tasks, task_of(self)):
            task.cancel()

    def present(self) -> Instant:
        """The signals as they are now."""
        return Instant(now_ps(), "".join(read(signal) for signal in self.layout.signals))

    async def _follow(self, signal: Signal) -> None:
        while True:
            self._has_changed.set()
            await signal.value_change

    async def _monitor_recv(self) -> None:
        while True:
            await self._has_changed.wait()
            await settle()
            self._has_changed.clear()
            self._recv(self.present())
