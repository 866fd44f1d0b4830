"""CSV exports of logic analysers: Saleae Logic 1 and 2, PulseView and sigrok-cli, DSView."""

from collections.abc import Generator, Iterator, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ledsink.errors import LedsinkError
from ledsink.traces.readers.csv_buses import Bus, Radix, possible_radixes, split_heading
from ledsink.traces.readers.csv_cells import Rows
from ledsink.traces.readers.csv_header import CsvHeader
from ledsink.traces.readers.csv_times import CsvTimes, NotATime
from ledsink.traces.readers.text import TextFile
from ledsink.traces.trace import MAX_TIME_PS, Bit, Levels, Signal, Trace, quoted, too_long


class CsvTrace(Trace):
    """Rows of levels. A signal's net is its column. An analyser's dialect may refine `_rows` and `_decode`."""

    format = "CSV"

    def __init__(self, file: TextFile, header: CsvHeader, sample_rate: Fraction | None) -> None:
        super().__init__(file.path, sample_rate or header.sample_rate)
        self.file = file
        self.header = header
        self._times = CsvTimes(self, header)
        self._radixes = dict(header.radixes)
        self._widths = {}
        for column, heading in enumerate(header.names):
            if column != header.time_column and column not in header.ignored:
                name, self._widths[column], radix = split_heading(heading)
                if radix:
                    self._radixes[column] = radix
                self.signals.append(Signal.declared("", name, column, self._widths[column]))

    def read(self, bits: Sequence[Bit]) -> Generator[Levels, None, None]:
        self._settle_radixes({bit.net for bit in bits if self._widths[bit.net] > 1} - self._radixes.keys())
        rows_done = 0
        latest = -MAX_TIME_PS
        is_whole = True
        for offset, block in self.file.blocks(self.header.end):
            self.progress = self.file.progress
            try:
                rows = self._rows(offset, block)
                if not len(rows):
                    continue
                time = self._time(rows, rows_done, latest)
                levels = self._decode(rows, time, bits)
            except LedsinkError:
                if block.endswith(b"\n"):
                    raise
                is_whole = False
                continue
            rows_done += len(rows)
            latest = int(time[-1])
            if len(levels.time):
                yield levels
        if not is_whole or self.file.is_cut_short:
            self.note("The last row is incomplete, so the file seems to be cut short. It was checked up to there.")

    def can_read(self, net: int) -> bool:
        if self._widths[net] == 1 and net not in self._radixes:
            return self._first_rows is None or self._first_rows.is_digital(net)
        try:
            self._settle_radixes({net} - self._radixes.keys())
        except LedsinkError:
            return False
        return self._radixes[net] is not Radix.TEXT

    @cached_property
    def _first_rows(self) -> Rows | None:
        return next(filter(None, self._whole_blocks()), None)

    def _rows(self, offset: int, block: bytes) -> Rows:
        return Rows(self.file, self.header, offset, block)

    def _decode(self, rows: Rows, time: NDArray[np.int64], bits: Sequence[Bit]) -> Levels:
        buses = {
            column: Bus(rows, column, self._widths[column], self._radixes[column])
            for column in {bit.net for bit in bits} & self._radixes.keys()
        }
        columns = [buses[net].levels(position) if net in buses else rows.levels(net) for net, position in bits]
        return rows.without_repeats(Levels(time, columns))

    def _time(self, rows: Rows, rows_done: int, latest: int) -> NDArray[np.int64]:
        column = self.header.time_column
        try:
            if column is None:
                if self._widths.get(0) == 1:
                    rows.levels(0)  # fails if these are times after all, under a heading that was not recognised
                return self._times.of_rows(rows_done, len(rows))
            time = self._times.of_cells(rows.times(column))
        except OverflowError:
            raise too_long(self.path) from None
        except NotATime as fault:
            problem = f"{quoted(rows.cell(fault.row, column or 0))} is not a time like those above it, within 11 days"
            raise rows.error(fault.row, problem, "write seconds such as 0.000125, or ISO 8601") from None
        if (backwards := np.diff(time, prepend=latest) < 0).any():
            row = int(backwards.argmax())
            raise rows.error(row, "its time is earlier than the row before", "sort the rows by time")
        return time

    def _settle_radixes(self, columns: set[int]) -> None:
        """Where the file names no radix, take the one that all of a bus's values allow."""
        for column in sorted(columns):
            radixes = possible_radixes(self._values(column), self._widths[column])
            if len(radixes) != 1:
                heading = self.header.names[column]
                doubt = f"could be {' or '.join(radixes)}" if radixes else "fit its width in no radix"
                cure = "add the radix to the heading, as in addr[7:0] hex"
                raise LedsinkError(f"{self.path}: the values under {quoted(heading)} {doubt}; {cure}")
            self._radixes[column] = radixes[0]

    def _values(self, column: int) -> Iterator[bytes]:
        for rows in self._whole_blocks():
            yield from set(rows.cells(column))

    def _whole_blocks(self) -> Iterator[Rows]:
        for offset, block in self.file.blocks(self.header.end):
            try:
                rows = self._rows(offset, block)
            except LedsinkError:
                if block.endswith(b"\n"):
                    raise
                return  # a last row that is cut short, which `read` notes
            yield rows
