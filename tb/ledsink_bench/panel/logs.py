"""Reads what the `ledsink_log` modules of rig.v write.

A record is a 64-bit time and then the data, in 32-bit words from the lowest. Under a simulator with X and Z, each word
is followed by one that marks its unknown bits.
"""

import os
from pathlib import Path
from typing import NamedTuple

import cocotb
import numpy as np
from numpy.typing import NDArray

from ledsink.samples import Samples, X, Z

BYTES_PER_WORD = 4
BITS_PER_WORD = 32

_MOST_BYTES = 64 << 20
_TIME_WORDS = 2

# The data of pins.log: a word of controls, and then the buses, each in the narrowest field that holds it.
_CONTROLS = ("clk", "le", "oe_n")
_BUSES = ("addr", "sdi", "sdo")
_CONTROL_WORDS = 1
_ADDRESS_FIELD_BITS = (32, 64)
_LANE_FIELD_BITS = (16, 32, 64)


class Records(NamedTuple):
    """One row for each instant. `value` and `unknown` are [row, word]; an X has a 1 in both, a Z only in `unknown`."""

    time: NDArray[np.int64]
    value: NDArray[np.uint32]
    unknown: NDArray[np.uint32]


class Span(NamedTuple):
    """A part of a log, which any process can read until the log is emptied."""

    name: str
    start: int
    end: int

    def read(self) -> bytes:
        with Path(self.name).open("rb") as file:
            file.seek(self.start)
            return file.read(self.end - self.start)


class Chunk(NamedTuple):
    """New parts of the panel's two logs. With the earlier ones, they hold every instant before `before`."""

    pins: Span
    drivers: Span
    before: int


class LogFile:
    """A log in the working folder. The simulator must have flushed it, and be standing still."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._end = 0

    def take_new(self) -> Span:
        """What has been written since the last call."""
        start = self._end
        self._end = Path(self._name).stat().st_size
        return Span(self._name, start, self._end)

    @property
    def is_full(self) -> bool:
        return self._end > _MOST_BYTES

    def empty(self) -> None:
        """So that a long run does not fill the disk. Every span must have been read."""
        os.truncate(self._name, 0)
        self._end = 0


class LogParser:
    """Cuts a log's bytes into records with `words` words of data."""

    def __init__(self, words: int) -> None:
        self._words = words
        self._has_unknowns = cocotb.SIM_NAME != "Verilator"
        self._held = b""

    def parse(self, fresh: bytes, before: int) -> Records:
        """The settled values of each instant before `before`. Later ones are held for the next call."""
        data = self._held + fresh
        rows = self._whole_records(data)
        time = rows[:, 0, 0] | (rows[:, 1, 0].astype(np.int64) << BITS_PER_WORD)
        count = int(np.searchsorted(time, before))
        time = time[:count]
        rows = rows[:count]
        self._held = data[rows.nbytes :]

        # Signals may change several times in one instant. Its last record holds what they settled to.
        is_replaced = time[:-1] == time[1:]
        if is_replaced.any():
            kept = np.flatnonzero(np.append(~is_replaced, True))
            time = time[kept]
            rows = rows.take(kept, axis=0)

        value = rows[:, _TIME_WORDS:, 0]
        if self._has_unknowns:  # copied, so that each row's words lie side by side
            return Records(time, value.copy(), rows[:, _TIME_WORDS:, 1].copy())
        return Records(time, value, np.zeros(value.shape, np.uint32))

    def _whole_records(self, data: bytes) -> NDArray[np.uint32]:
        """[record, word, 0 for the value or 1 for its unknown bits]. A record that is cut short is left out."""
        words = _TIME_WORDS + self._words
        copies = 2 if self._has_unknowns else 1
        records = len(data) // (BYTES_PER_WORD * words * copies)
        return np.frombuffer(data, np.uint32, records * words * copies).reshape(records, words, copies)


class Log:
    """A file and its parser, for a log that the simulator's own process reads."""

    def __init__(self, name: str, words: int) -> None:
        self._file = LogFile(name)
        self._parser = LogParser(words)

    def read(self, before: int) -> Records:
        fresh = self._file.take_new().read()
        if self._file.is_full:
            self._file.empty()
        return self._parser.parse(fresh, before)


class PinParser:
    """The panel's inputs and SDO."""

    def __init__(self, lanes: int, address_lines: int) -> None:
        address_bits = next(bits for bits in _ADDRESS_FIELD_BITS if bits >= address_lines)
        lane_bits = next(bits for bits in _LANE_FIELD_BITS if bits >= lanes)
        self._address_field = np.dtype(f"uint{address_bits}")
        self._lane_field = np.dtype(f"uint{lane_bits}")
        self._first_lane_word = _CONTROL_WORDS + address_bits // BITS_PER_WORD
        self._parser = LogParser(self._first_lane_word + 2 * lane_bits // BITS_PER_WORD)

    def parse(self, fresh: bytes, before: int) -> Samples:
        time, value, unknown = self._parser.parse(fresh, before)
        controls = value[:, 0].astype(np.uint8)
        pins: dict[str, NDArray[np.integer]] = {name: (controls >> bit) & 1 for bit, name in enumerate(_CONTROLS)}
        if unknown.any():
            for bit, name in enumerate(_CONTROLS):
                is_unknown = (unknown[:, 0] >> bit) & 1
                pins[name] = np.where(is_unknown, np.where(pins[name], X, Z), pins[name])
            for name, bits in zip(_BUSES, self._buses(unknown), strict=True):
                pins[f"{name}_unknown"] = bits
            value = value & ~unknown
        pins.update(zip(_BUSES, self._buses(value), strict=True))
        return Samples.of(time, **pins)

    def _buses(self, words: NDArray[np.uint32]) -> tuple[NDArray[np.unsignedinteger], ...]:
        """In the order of `_BUSES`."""
        address = words[:, _CONTROL_WORDS : self._first_lane_word].view(self._address_field)[:, 0]
        sdi, sdo = words[:, self._first_lane_word :].view(self._lane_field).T
        return address, sdi, sdo
