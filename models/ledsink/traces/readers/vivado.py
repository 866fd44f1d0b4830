"""Captures of Vivado's integrated logic analyser (ILA). They count samples, and do not say how long one lasts."""

import re
from collections.abc import Generator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ledsink.errors import LedsinkError
from ledsink.samples import X
from ledsink.traces.readers.csv_buses import RADIX_NAMES, Radix
from ledsink.traces.readers.csv_cells import Rows
from ledsink.traces.readers.csv_header import SAMPLES, CsvHeader, Heading, cells_of, lines_below
from ledsink.traces.readers.csv_trace import CsvTrace
from ledsink.traces.readers.on_chip import PauseFinder, needed_rate
from ledsink.traces.readers.text import TextFile
from ledsink.traces.readers.vcd import VcdTrace
from ledsink.traces.readers.vcd_header import VcdHeader
from ledsink.traces.trace import Bit, Levels
from ledsink.units import PS_PER_S

_TOOL = "Vivado's ILA"
_PAUSE_CAUSE = "a new window or a gap"
_IN_BUFFER = "sample in buffer"
_IN_WINDOW = "sample in window"
_COUNTS = (_IN_BUFFER, _IN_WINDOW)
_MARKS = ("TRIGGER", "GAP")
_OWN_SIGNALS = ("_TRIGGER", "_WINDOW", "_GAP")
_NUMBER = re.compile(r"(0x|[-+])?[\d.,a-fx]+", re.IGNORECASE)


class IlaVcd(VcdTrace):
    """Each tick is one sample, whatever the timescale says."""

    pause_cause = _PAUSE_CAUSE

    def __init__(self, file: TextFile, header: VcdHeader, sample_rate: Fraction | None) -> None:
        sample_rate = needed_rate(file.path, _TOOL, sample_rate)
        self._marks = {signal.name: Bit(signal.net) for signal in header.signals if signal.name in _OWN_SIGNALS}
        probes = [signal for signal in header.signals if signal.name not in _OWN_SIGNALS]
        super().__init__(file, replace(header, tick=PS_PER_S / sample_rate, signals=probes), sample_rate)

    def read(self, bits: Sequence[Bit]) -> Generator[Levels, None, None]:
        finder = PauseFinder(self)
        window_bit = self._marks["_WINDOW"]
        gap_bit = self._marks.get("_GAP", window_bit)  # with no _GAP, that column is not looked at
        window_before = X
        for time, (*columns, window, gap) in super().read([*bits, window_bit, gap_bit]):
            if len(time):
                is_new_window = window + np.insert(window[:-1], 0, window_before) == 1  # it toggles for each one
                window_before = int(window[-1])
                finder.add_seams(time[is_new_window])
                if "_GAP" in self._marks:
                    finder.add_gaps(time, gap == 1)
                yield Levels(time, columns)


class IlaCsv(CsvTrace):
    """A heading, a row of radixes unless the export is old, and a row for each sample."""

    pause_cause = _PAUSE_CAUSE

    def __init__(self, file: TextFile, heading: Heading, sample_rate: Fraction | None) -> None:
        sample_rate = needed_rate(file.path, _TOOL, sample_rate)
        self._own = _own_columns(heading.names)
        super().__init__(file, _read_header(file, heading, self._own), sample_rate)
        if named := sorted(self.header.ignored - set(self._own.values())):
            listed = ", ".join(heading.names[column] for column in named)
            self.note(f"These probes give names and not numbers, so they were left out: {listed}.")
        separator = re.escape(heading.separator)
        # Vivado escapes nothing, so a character in quotes may be a comma or a quote.
        self._character = re.compile(rf'(?<={separator})"[{separator}"]"(?={separator}|\r|\n|\Z)'.encode())
        self._finder = PauseFinder(self)

    def read(self, bits: Sequence[Bit]) -> Generator[Levels, None, None]:
        self._finder = PauseFinder(self)
        return super().read(bits)

    def _rows(self, offset: int, block: bytes) -> Rows:
        return super()._rows(offset, self._character.sub(b'"?"', block) if b'"' in block else block)

    def _decode(self, rows: Rows, time: NDArray[np.int64], bits: Sequence[Bit]) -> Levels:
        if _IN_WINDOW in self._own:
            starts_a_window = np.array(rows.cells(self._own[_IN_WINDOW])) == b"0"
            first_time = self._times.of_cells(np.array([self.header.first_row[self._own[_IN_BUFFER]].encode()]))
            self._finder.add_seams(time[starts_a_window & (time > first_time)])
        if "gap" in self._own:
            self._finder.add_gaps(time, rows.levels(self._own["gap"]) == 1)
        return super()._decode(rows, time, bits)


def _own_columns(names: list[str]) -> dict[str, int]:
    """Vivado's own columns come first, and in capitals, so a later `trigger` is a probe."""
    own: dict[str, int] = {}
    for column, name in enumerate(names):
        is_mark = name.upper() in _MARKS and (name.isupper() or column == len(own))
        if name.casefold() in _COUNTS or is_mark:
            own.setdefault(name.casefold(), column)
    return own


def _read_header(file: TextFile, heading: Heading, own: dict[str, int]) -> CsvHeader:
    lines = lines_below(file, heading)
    end, line = next(lines)
    radixes = {}
    words = [cell.casefold().rpartition(" ")[2] for cell in cells_of(line, heading.separator)]
    if "radix" in line.casefold() or RADIX_NAMES.keys() >= set(words):
        if "gap" in own and len(words) < len(heading.names):  # ChipScoPy gives its GAP column no radix
            words.insert(own["gap"], "unsigned")
        if len(words) != len(heading.names):
            raise file.error(end, f"it has {len(words)} radixes under {len(heading.names)} headings")
        radixes = {column: RADIX_NAMES.get(word, Radix.TEXT) for column, word in enumerate(words)}
        end, line = next(lines)
    first_row = cells_of(line.replace('"""', '"?"'), heading.separator)
    if len(first_row) <= own[_IN_BUFFER]:
        raise LedsinkError(f"{file.place(end)}: it has no sample number; export the capture again")
    # A state machine's probe gives its values by name, and is no pin.
    named = {
        column
        for column, cell in enumerate(first_row[: len(heading.names)])
        if len(cell) > 1 and not _NUMBER.fullmatch(cell) and cell.casefold() not in ("true", "false")
    }
    return CsvHeader(
        end=end,
        separator=heading.separator,
        names=heading.names,
        first_row=first_row,
        time_column=own[_IN_BUFFER],
        time_unit=SAMPLES,
        radixes=radixes,
        ignored=named | set(own.values()),
    )
