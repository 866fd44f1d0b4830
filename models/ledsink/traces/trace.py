"""What every trace format offers: a list of signals, and the levels of chosen bits over time."""

import re
from abc import ABC, abstractmethod
from collections.abc import Generator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledsink.errors import LedsinkError
from ledsink.samples import X, Z

MAX_FILE_BYTES = 64 << 30
MAX_UNPACKED_BYTES = 16 << 30
MAX_TIME_PS = 10**18  # 11 days, which leaves room in an int64 for the difference of two times

_SAFE_PRODUCT = 1 << 61  # with room to spare in an int64
_QUOTED_CHARACTERS = 40

NOT_A_LEVEL = 255
# The level of each character. VHDL's weak H and L are levels; its U, W and "-" are unknown.
LEVEL_OF = np.full(256, NOT_A_LEVEL, dtype=np.uint8)
for _characters, _level in ((b"0lL", 0), (b"1hH", 1), (b"xXuUwW-", X), (b"zZ", Z)):
    LEVEL_OF[list(_characters)] = _level
INVERSE = np.array([1, 0, X, X], dtype=np.uint8)  # what a floating input makes an inverter do is unknown

_ANALYSERS = re.compile(r"sigrok|saleae|dsview|kingst|litescope|glasgow", re.IGNORECASE)
_TWO_STATE_SIMULATORS = re.compile(r"verilat|amaranth|nmigen|cxxrtl", re.IGNORECASE)
_INDEXED = re.compile(r"(.*\S) ?\[(-?\d{1,9})(?::(-?\d{1,9}))?\]")


class Bit(NamedTuple):
    """One bit of a net. `position` counts from the least significant bit."""

    net: int
    position: int = 0


class Signal(NamedTuple):
    """A name for a net. `indices` are the declared bit numbers, least significant first; None for a plain wire."""

    scope: str
    name: str
    net: int
    indices: range | None = None

    @classmethod
    def declared(cls, scope: str, text: str, net: int, width: int = 1) -> "Signal":
        """From a name that may end in a bit number or a range, such as `addr[2]` or `rgb [0:5]`."""
        name, indices = split_indices(text)
        if indices is not None and len(indices) == width:
            return cls(scope, name, net, None if text.endswith("[0:0]") else indices)
        return cls(scope, text, net, range(width) if width > 1 else None)

    @property
    def path(self) -> str:
        return f"{self.scope}.{self.name}" if self.scope else self.name

    @property
    def width(self) -> int:
        return 1 if self.indices is None else len(self.indices)


class Levels(NamedTuple):
    """For each bit asked for, its level (0, 1, X or Z) at each time. Times never fall, but they may repeat."""

    time: NDArray[np.int64]
    bits: Sequence[NDArray[np.uint8]]

    def rows(self, chosen: slice | NDArray[np.intp]) -> "Levels":
        return Levels(self.time[chosen], [levels[chosen] for levels in self.bits])

    def followed_by(self, later: "Levels") -> "Levels":
        columns = [np.concatenate(pair) for pair in zip(self.bits, later.bits, strict=True)]
        return Levels(np.concatenate([self.time, later.time]), columns)


class Trace(ABC):
    """An opened trace file.

    Members:
        has_bit_numbers: whether a bus's bits are numbered as it was declared.
        writer: the program that wrote a dump, as the file names it. None for a format that only analysers write.
        sample_rate: in hertz, if the trace is a sampled capture.
        notes: what a user should know about how the file was read. Reading may add to them.
        pauses: the times at which recording stopped and resumed, as far as the file has been read.
        pause_cause: what makes a pause in this format, for messages.
        progress: the share of the file that the current `read` has passed.
    """

    format: str
    has_bit_numbers = True
    writer: str | None = None
    pause_cause = "$dumpoff"

    def __init__(self, path: Path, sample_rate: Fraction | None) -> None:
        self.path = path
        self.sample_rate = sample_rate
        self.signals: list[Signal] = []
        self.notes: list[str] = []
        self.pauses: dict[int, int | None] = {}
        self.progress = 0.0

    @property
    def is_simulation(self) -> bool:
        """Whether this is a simulator's dump, and not a capture."""
        return self.writer is not None and not self.sample_rate and not _ANALYSERS.search(self.writer)

    @property
    def shows_unknown(self) -> bool:
        """Whether a pin with no level would show as X. Captures and two-state simulators show it as 0 or 1."""
        return self.is_simulation and not _TWO_STATE_SIMULATORS.search(self.writer or "")

    @abstractmethod
    def read(self, bits: Sequence[Bit]) -> Generator[Levels, None, None]:
        """Go through the file from its start, in bounded memory. The last row is at the end of the recording."""

    def can_read(self, net: int) -> bool:
        """False for a signal that has no levels, such as an analogue channel. `read` would say why."""
        return True

    def note(self, text: str) -> None:
        """Add a note once, however often the file is read."""
        if text not in self.notes:
            self.notes.append(text)


def split_indices(text: str) -> tuple[str, range | None]:
    """A name without its trailing `[n]` or `[left:right]`, and those bit numbers from right to left."""
    match = _INDEXED.fullmatch(text) if text.endswith("]") else None
    if not match:
        return text, None
    left = int(match[2])
    right = int(match[3] or match[2])
    step = 1 if left >= right else -1
    return match[1], range(right, left + step, step)


def hold(first: int, rows: NDArray[np.intp], levels: NDArray[np.uint8], length: int) -> NDArray[np.uint8]:
    """A bit's level in each of `length` rows, from its first level and its changes. A row's last change wins."""
    run_lengths = np.append(rows, length)  # so far, where each run ends
    run_lengths[1:] -= rows
    return np.concatenate([np.array([first], dtype=np.uint8), levels]).repeat(run_lengths)


def to_picoseconds(ticks: NDArray[np.int64], tick: Fraction) -> NDArray[np.int64]:
    """Counts of a tick as the nearest picoseconds. Raises OverflowError past `MAX_TIME_PS`."""
    if len(ticks) and max(int(ticks.max()), -int(ticks.min()), 1) * tick > MAX_TIME_PS:
        raise OverflowError
    if tick.denominator == 1:
        return ticks * tick.numerator
    if tick.numerator * tick.denominator >= _SAFE_PRODUCT:
        return np.asarray(np.rint(ticks * float(tick)), dtype=np.int64)
    # In two steps, so that no product leaves an int64.
    whole = ticks // tick.denominator
    rest = ((ticks - whole * tick.denominator) * tick.numerator + tick.denominator // 2) // tick.denominator
    return np.asarray(whole * tick.numerator + rest, dtype=np.int64)


def too_long(place: object) -> LedsinkError:
    """The error for a time past `MAX_TIME_PS`."""
    return LedsinkError(f"{place}: a time is past the limit of 11 days; check the time unit and the sample rate")


def too_large(path: Path) -> LedsinkError:
    """The error for an archive past `MAX_UNPACKED_BYTES`."""
    return LedsinkError(f"{path} unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 30} GiB; record less")


def quoted(text: bytes | str) -> str:
    """A short, one-line sample of a file's text, for a message."""
    start = text[:_QUOTED_CHARACTERS]
    sample = start.decode(errors="replace") if isinstance(start, bytes) else start
    return repr(sample + ("..." if len(text) > len(start) else ""))
