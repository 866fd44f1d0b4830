"""A last word on a test's result, with no call from the test itself.

cocotb has no public hook for the end of a test. It cancels the tasks that remain, and that alone is not enough:
a task that has not started yet runs none of its code, an exception raised while cancelling loses its message, and
the pins of the last instant have not settled.
"""

from asyncio import CancelledError
from collections.abc import Callable, Generator
from types import coroutine

import cocotb
from cocotb.task import current_task
from cocotb.triggers import Event

from cocotbext.ledsink import internals
from cocotbext.ledsink.simtime import settle

Verdict = Callable[[], None]


def at_end_of_test(verdict: Verdict) -> None:
    """Call `verdict` when the running test ends, however it ends. An exception from it fails the test."""
    watch = _watch(verdict)
    watch.send(None)  # enter its `try` now, in case the test ends before any task gets a turn
    cocotb.start_soon(watch, name="ledsink end of test")


@coroutine
def _pause() -> Generator[None, None, None]:
    yield


async def _watch(verdict: Verdict) -> None:
    try:
        await _pause()
        await Event().wait()
    except CancelledError:
        fail = internals.way_to_fail_test()
        if internals.has_test_raised():
            # The simulator may have stopped, so nothing can be awaited.
            _judge(verdict, fail)
        else:
            # The test is not scored until this task is done too.
            cocotb.start_soon(_judge_when_settled(verdict, fail))
        raise


async def _judge_when_settled(verdict: Verdict, fail: internals.Fail) -> None:
    task = current_task()

    def stop_waiting() -> None:
        if task.cancel():
            internals.run_ready_tasks()

    # The design may call $finish at this very instant, and then the instant never settles.
    internals.call_at_shutdown(stop_waiting)
    try:
        await settle()
        internals.cancel_at_shutdown(stop_waiting)
    finally:
        _judge(verdict, fail)


def _judge(verdict: Verdict, fail: internals.Fail) -> None:
    try:
        verdict()
    except Exception as failure:
        failure.__suppress_context__ = True  # the cancellation is not its cause
        fail(failure)
