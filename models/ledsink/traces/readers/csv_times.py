"""The time column of a CSV export: numbers in some unit, counts of samples, or ISO 8601 stamps."""

import re
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ledsink.errors import LedsinkError
from ledsink.traces.readers.csv_header import SAMPLES, CsvHeader
from ledsink.traces.trace import MAX_TIME_PS, Trace, quoted, to_picoseconds
from ledsink.units import PS_PER_S

_PICOSECONDS = {"s": PS_PER_S, "ms": 10**9, "us": 10**6, "ns": 10**3, "ps": 1}
_NUMBER = re.compile(rb"[-+]?(\d{1,30}\.?\d{0,30}|\.\d{1,30})([eE][-+]?\d{1,3})?")
_STAMP = re.compile(rb"(\d{4}-\d\d-\d\d)[Tt]?(\d\d:\d\d:\d\d)(?:\.(\d+))?([Zz]|[-+]\d\d(?::?\d\d)?)?")
_EXACT_IN_A_FLOAT_PS = 10**15
_CALENDAR_PS = 10**6 * PS_PER_S  # a later start is a date in seconds, not a time in the capture
_PS_DIGITS = 12


class NotATime(Exception):
    """The cell in row `row` cannot be read."""

    def __init__(self, row: int) -> None:
        self.row = row


class CsvTimes:
    """Turns time cells, without blanks and with decimal points, into picoseconds."""

    def __init__(self, trace: Trace, header: CsvHeader) -> None:
        column = header.time_column
        written = "0" if column is None else "".join(header.first_row[column : column + 1])
        first = written.replace(" ", "").replace(",", ".").replace("\N{MINUS SIGN}", "-").encode()
        self._has_stamps = _STAMP.fullmatch(first) is not None
        self._origin = 0  # picoseconds to take from every time
        self._head_start = 0  # what the first row's time has too much, in the file's unit
        self._unit = Fraction(PS_PER_S)
        is_whole = first.lstrip(b"+-").isdigit()
        if header.is_sigrok and header.sample_rate and trace.sample_rate and column is not None and is_whole:
            self._count_as_sigrok(header.sample_rate, trace.sample_rate, header.time_unit, first)
        elif header.time_unit == SAMPLES and not self._has_stamps:
            if not trace.sample_rate:
                raise LedsinkError(f"{trace.path} has neither times nor a sample rate; give one with --sample-rate")
            self._unit = PS_PER_S / trace.sample_rate / header.step
        elif header.time_unit in _PICOSECONDS:
            self._unit = Fraction(_PICOSECONDS[header.time_unit])
        elif not self._has_stamps:
            if is_whole or column is None or header.names[column].casefold() not in ("time", "t", "timestamp"):
                cure = "head it Time [s], or likewise with ms, us, ns or ps"
                raise LedsinkError(f"{trace.path} does not say the unit of its time column; {cure}")
            trace.note("The time column names no unit. It was read as seconds.")
        if (start := self._exact(first)) is not None and (self._has_stamps or abs(start) > _CALENDAR_PS):
            self._origin = start
            trace.note(f"Times count from the first row, {quoted(written)}.")

    def _count_as_sigrok(self, stated: Fraction, rate: Fraction, unit: str | None, first: bytes) -> None:
        """libsigrok 0.5 adds a period, rounded down to whole units, before each row. At 24 MHz that is 1.6% off."""
        # It picks the coarsest unit in which a period is 1 or more.
        per_second = next((scale for scale in (1, 10**3, 10**6, 10**9) if scale >= stated), PS_PER_S)
        step = per_second // stated
        if unit == SAMPLES:
            self._unit = PS_PER_S / rate
        elif step and first == b"%d" % step:
            self._unit = PS_PER_S / rate / step
            self._head_start = step
        else:
            self._unit = Fraction(_PICOSECONDS[unit]) if unit else Fraction(PS_PER_S, per_second)

    def of_rows(self, first: int, count: int) -> NDArray[np.int64]:
        """The times of a file with no time column, where each row is a sample."""
        return to_picoseconds(np.arange(first, first + count), self._unit)

    def of_cells(self, cells: NDArray[np.bytes_]) -> NDArray[np.int64]:
        if not self._has_stamps and not self._origin:
            try:
                numbers = cells.astype(np.float64) - self._head_start
                if (np.abs(numbers) < float(_EXACT_IN_A_FLOAT_PS / self._unit)).all():
                    return np.floor(numbers * float(self._unit) + 0.5).astype(np.int64)
            except ValueError:
                pass  # the loop below finds the row
        times = []
        for row, cell in enumerate(cells.tolist()):
            time = self._exact(cell)
            if time is None or abs(time - self._origin) > MAX_TIME_PS:
                raise NotATime(row)
            times.append(time - self._origin)
        return np.array(times, dtype=np.int64)

    def _exact(self, cell: bytes) -> int | None:
        if not self._has_stamps:
            return round((Fraction(cell.decode()) - self._head_start) * self._unit) if _NUMBER.fullmatch(cell) else None
        stamp = _STAMP.fullmatch(cell)
        seconds = _seconds(stamp[1], stamp[2], stamp[4] or b"Z") if stamp else None
        if stamp is None or seconds is None:
            return None
        return seconds * PS_PER_S + int((stamp[3] or b"")[:_PS_DIGITS].ljust(_PS_DIGITS, b"0"))


@lru_cache(maxsize=16)
def _seconds(date: bytes, time: bytes, zone: bytes) -> int | None:
    try:
        moment = datetime.fromisoformat((date + b"T" + time + zone.upper()).decode())
    except ValueError:
        return None
    return (moment - datetime(1970, 1, 1, tzinfo=UTC)) // timedelta(seconds=1)
