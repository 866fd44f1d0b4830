"""All that ledsink takes from cocotb's private parts, which is why pyproject.toml holds cocotb to one series.

A handle's `_name`, `_path` and `_get` are not among them. cocotb documents those, and the underscore only keeps them
apart from the names in a design. Nor are the members that cocotb-bus means a subclass to define or call.
"""

from collections.abc import Callable
from typing import Any

import cocotb._event_loop
import cocotb._shutdown
import cocotb._test_manager
import cocotb.regression
import cocotb.simulator
from cocotb.handle import HierarchyObject, ValueObjectBase
from cocotb.task import Task
from cocotb_bus.monitors import Monitor

Fail = Callable[[BaseException], None]


def child_names(scope: HierarchyObject) -> list[str]:
    """The names of all that a scope holds. Iterating over it would log an error for each type that cocotb lacks."""
    return [child.get_name_string() for child in scope._handle.iterate(cocotb.simulator.OBJECTS)]


def logic_reader(signal: ValueObjectBase[Any, Any]) -> Callable[[], str]:
    """The quickest way to read a logic signal, as one character for each bit."""
    return signal._handle.get_signal_val_binstr


def log_changes(
    signal: ValueObjectBase[Any, Any],
    read: Callable[[], str],
    times: list[int],
    values: list[str],
    limit: int,
    when_full: Callable[[], None],
) -> Callable[[], None]:
    """At each change of `signal`, add to `times` and `values`. Returns what stops that.

    A time is two words: the high and the low 32 bits of the count of steps. A value is what `read` returns.
    The simulator calls in directly. A task that awaits each change costs four times as much, nearly all of it in
    cocotb's scheduler. So `when_full`, which is called while there are over `limit` values, runs outside any task.
    """
    handle = signal._handle
    register = cocotb.simulator.register_value_change_callback
    any_change = cocotb.simulator.VALUE_CHANGE
    now = cocotb.simulator.get_sim_time
    registration: cocotb.simulator.sim_callback

    def changed() -> None:
        nonlocal registration
        registration = register(handle, changed, any_change)  # each is good for one call
        times.extend(now())
        values.append(read())
        if len(values) > limit:
            when_full()

    registration = register(handle, changed, any_change)
    if registration is None:
        raise RuntimeError(f"the simulator cannot report changes of {signal._path}")
    return lambda: registration.deregister()


def task_of(monitor: Monitor) -> Task[None]:
    """The task in which a monitor receives. cocotb-bus's own `kill` ends it in a way that cocotb has deprecated."""
    task: Task[None] = monitor._thread
    return task


def has_test_raised() -> bool:
    """Whether an exception is what ends the running test."""
    return _running_test().exception() is not None


def way_to_fail_test() -> Fail:
    """What to call with an exception so that it fails the test that is ending now."""
    manager = getattr(cocotb.regression, "_manager_inst", None)
    if getattr(manager, "_regression_terminated", None) is not None:
        return _replace_simulator_failure
    abort: Fail = _running_test()._abort
    return abort


def call_at_shutdown(callback: Callable[[], None]) -> None:
    """Call `callback` when the simulator stops, before cocotb scores the running test."""
    cocotb._shutdown._callbacks.insert(0, callback)


def cancel_at_shutdown(callback: Callable[[], None]) -> None:
    """Undo `call_at_shutdown`."""
    cocotb._shutdown._callbacks.remove(callback)


def run_ready_tasks() -> None:
    """Give tasks their turn from outside cocotb's scheduler, which otherwise runs only when a trigger fires."""
    cocotb._event_loop._inst.run()


def _running_test() -> Any:
    test = cocotb._test_manager._current_test
    assert test is not None
    return test


def _replace_simulator_failure(failure: BaseException) -> None:
    """After `$finish` cocotb scores nothing but its own SimFailure, which the test may be expecting."""
    cocotb.regression._manager_inst._regression_terminated = failure
