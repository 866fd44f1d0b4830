"""Letting time pass in one testbench of Amaranth's simulator."""

from collections.abc import Callable, Sequence

from amaranth.sim import SimulatorContext

from ledsink.errors import LedsinkError
from ledsink.golden import Bits
from ledsink.observer.waits import Wait
from ledsink.units import PS_PER_S
from ledsink_rtl.sim.pins import Pins
from ledsink_rtl.sim.recorder import FS_PER_PS, Recorder

# A delay that something else forestalls stays in Amaranth's queue until it is due, and slows every step until then.
_LONGEST_ALARM_PS = 1_000_000


def seconds(picoseconds: int) -> float:
    """A delay for Amaranth, with half a femtosecond to spare, since it rounds down."""
    return (picoseconds + 0.5 / FS_PER_PS) / PS_PER_S


class _OutOfTime(Exception):
    pass


class AmaranthWaiter:
    """The `Waiter` of the testbench that `context` belongs to."""

    def __init__(self, context: SimulatorContext, pins: Pins, recorder: Recorder) -> None:
        if not isinstance(context, SimulatorContext):
            raise LedsinkError(f"a wait takes the testbench's context first, as in capture(ctx), not {context!r}")
        self._context = context
        self._pins = pins
        self._recorder = recorder
        self._deadline_ps: int | None = None

    async def sleep(self, picoseconds: int) -> None:
        await self._context.delay(seconds(max(1, picoseconds)))

    async def next_edge(self, pins: Sequence[str]) -> None:
        signals = self._pins.signals(pins)
        while True:
            alarm_ps = _LONGEST_ALARM_PS
            if self._deadline_ps is not None:
                alarm_ps = min(alarm_ps, self._deadline_ps - self._recorder.timeline.now_ps())
            if alarm_ps <= 0:
                raise _OutOfTime
            before = [self.present(pin) for pin in pins]
            await self._context.delay(seconds(alarm_ps)).changed(*signals)
            if [self.present(pin) for pin in pins] != before:
                return

    async def next_change(self, pins: Sequence[str]) -> None:
        if not self._recorder.has_changes:
            await self.next_edge(pins)

    async def within(self, wait: Wait, picoseconds: int, explain: Callable[[], str]) -> None:
        self._deadline_ps = self._recorder.timeline.now_ps() + picoseconds
        try:
            await wait()
        except _OutOfTime:
            raise TimeoutError(explain()) from None
        finally:
            self._deadline_ps = None

    def present(self, pin: str) -> Bits:
        return Bits(self._context.get(self._pins.value(pin)))
