"""The changes of one signal, logged as cheaply as the simulator allows and handed over as arrays."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from cocotb.handle import EnumObject, IntegerObject
from cocotb.simtime import get_sim_time
from numpy.typing import NDArray

from cocotbext.ledsink.internals import log_changes, logic_reader
from cocotbext.ledsink.pins import Signal, read
from cocotbext.ledsink.simtime import to_ps
from ledsink.errors import LedsinkError

if TYPE_CHECKING:
    from cocotbext.ledsink.native_log import NativeLog


class Changes(NamedTuple):
    """What one signal did. Changes of one instant share a time.

    Members:
        times: in picoseconds.
        characters: [value, position from the left]. The first value is the one before the first change.
    """

    times: NDArray[np.int64]
    characters: NDArray[np.uint8]


class PythonLog:
    """A signal's changes since the last `drain`. `when_full` is called once there are over `limit`."""

    def __init__(self, signal: Signal, read: Callable[[], str], limit: int, when_full: Callable[[], None]) -> None:
        self._time_words: list[int] = []  # two for each change
        self._values: list[str] = []
        self._stop = None
        if not signal.is_const:
            self._stop = log_changes(signal, read, self._time_words, self._values, limit, when_full)

    def __len__(self) -> int:
        return len(self._values)

    def drain(self) -> tuple[NDArray[np.int64], bytes]:
        """The time of each change in simulator steps, and the values one after another."""
        words = np.fromiter(self._time_words, dtype=np.int64, count=len(self._time_words))
        text = "".join(self._values).encode()
        self._time_words.clear()
        self._values.clear()
        high = words[0::2]
        low = words[1::2]
        return (high << 32) | low, text

    def stop(self) -> None:
        if self._stop:
            self._stop()
            self._stop = None


class ChangeLog:
    """Logs `signal` from now on, starting with its present value. `when_full` is called at over `limit` changes."""

    def __init__(self, signal: Signal, limit: int, when_full: Callable[[], None]) -> None:
        is_number = isinstance(signal, IntegerObject | EnumObject)
        self.read: Callable[[], str] = partial(read, signal) if is_number else logic_reader(signal)
        self._signal = signal
        self._limit = limit
        self._when_full = when_full
        self._may_go_native = not (is_number or signal.is_const)
        self._steps: NDArray[np.int64] = np.zeros(0, dtype=np.int64)
        self._text = self.read().encode()  # a value for each of `_steps`, after the value before them
        self._width = len(self._text)
        self._source: PythonLog | NativeLog = PythonLog(signal, self.read, limit, when_full)
        self.add_present(even_if_unchanged=True)

    @property
    def has_changes(self) -> bool:
        return bool(len(self._steps) or len(self._source))

    def stop(self) -> None:
        self._collect()
        self._source.stop()
        self._may_go_native = False

    def go_native(self) -> None:
        """Log in compiled code from now on, where that is possible. The first time ever takes a second to compile."""
        if not self._may_go_native:
            return
        from cocotbext.ledsink.native_log import NativeLog

        self._may_go_native = False
        with suppress(LedsinkError):
            native = NativeLog(self._signal, self._limit, self._when_full)
            self.add_present(even_if_unchanged=False)
            self._source.stop()
            self._source = native

    def add_present(self, *, even_if_unchanged: bool) -> None:
        """Log the present value, of which the simulator may not have told us yet."""
        self._collect()
        value = self.read().encode()
        if even_if_unchanged or not self._text.endswith(value):
            self._steps = np.append(self._steps, get_sim_time("step"))
            self._text += value

    def take(self, earliest_ps: int, latest_ps: int) -> Changes:
        """Remove the changes up to `latest_ps`. Any before `earliest_ps` count as at that time."""
        self._collect()
        times = np.maximum(to_ps(self._steps), earliest_ps)
        count = int(times.searchsorted(latest_ps, side="right"))
        characters = np.frombuffer(self._text, dtype=np.uint8).reshape(-1, self._width)
        self._steps = self._steps[count:]
        self._text = self._text[count * self._width :]
        return Changes(times[:count], characters[: count + 1])

    def _collect(self) -> None:
        if len(self._source):
            steps, text = self._source.drain()
            self._steps = np.concatenate([self._steps, steps])
            self._text += text
