"""The changes of one signal, logged as cheaply as cocotb allows and handed over as arrays."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from cocotb.handle import EnumObject, IntegerObject
from numpy.typing import NDArray

from cocotbext.ledsink.internals import log_changes, logic_reader, time_words
from cocotbext.ledsink.pins import Signal, read
from cocotbext.ledsink.simtime import to_ps


class Changes(NamedTuple):
    """What one signal did. Changes of one instant share a time.

    Members:
        times: in picoseconds.
        characters: [value, position from the left]. The first value is the one before the first change.
    """

    times: NDArray[np.int64]
    characters: NDArray[np.uint8]


class ChangeLog:
    """Logs `signal` from now on, starting with its present value. `when_full` is called at over `limit` changes."""

    def __init__(self, signal: Signal, limit: int, when_full: Callable[[], None]) -> None:
        is_number = isinstance(signal, IntegerObject | EnumObject)
        self.read: Callable[[], str] = partial(read, signal) if is_number else logic_reader(signal)
        self._time_words: list[int] = []  # two for each change
        self._values = [self.read()]  # one for each change, after the value before them
        self.add_present(even_if_unchanged=True)
        self._stop = None
        if not signal.is_const:
            self._stop = log_changes(signal, self.read, self._time_words, self._values, limit, when_full)

    @property
    def has_changes(self) -> bool:
        return bool(self._time_words)

    def stop(self) -> None:
        if self._stop:
            self._stop()
            self._stop = None

    def add_present(self, *, even_if_unchanged: bool) -> None:
        """Log the present value, of which the simulator may not have told us yet."""
        value = self.read()
        if even_if_unchanged or value != self._values[-1]:
            self._time_words.extend(time_words())
            self._values.append(value)

    def take(self, earliest_ps: int, latest_ps: int) -> Changes:
        """Remove the changes up to `latest_ps`. Any before `earliest_ps` count as at that time."""
        words = np.fromiter(self._time_words, dtype=np.int64, count=len(self._time_words))
        high, low = words[0::2], words[1::2]
        times = np.maximum(to_ps(high << 32 | low), earliest_ps)
        count = int(times.searchsorted(latest_ps, side="right"))
        text = "".join(self._values[: count + 1]).encode()
        del self._time_words[: 2 * count]
        del self._values[:count]
        return Changes(times[:count], np.frombuffer(text, dtype=np.uint8).reshape(count + 1, -1))
