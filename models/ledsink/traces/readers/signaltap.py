"""The CSV export of Quartus's SignalTap: a list of groups, and then a row for each sample."""

from collections.abc import Generator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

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
from ledsink.traces.trace import LEVEL_OF, Bit, Levels
from ledsink.units import PS_PER_NS, PS_PER_S, parse_time

# The export asks for the clock's period, and most files keep the 1 s or 1 ns that it offers.
_BELIEVABLE_PERIODS_PS = range(PS_PER_NS + 1, 100_000 * PS_PER_NS)


class SignalTapCsv(CsvTrace):
    """Times count clock periods. A row of nothing but X stands for samples that were not stored."""

    pause_cause = "a gap between segments"

    def __init__(self, file: TextFile, heading: Heading, sample_rate: Fraction | None) -> None:
        lines = lines_below(file, heading)
        end, first_line = next(lines)
        _, second_line = next(lines)
        time_column = [name.casefold().startswith("time unit:") for name in heading.names].index(True)
        step, period = _step(file, heading, time_column, first_line, second_line)
        if not sample_rate and period in _BELIEVABLE_PERIODS_PS:
            sample_rate = Fraction(PS_PER_S, period)
        radixes, repeated_groups = _groups(heading)
        header = CsvHeader(
            end=end,
            separator=heading.separator,
            names=heading.names,
            first_row=cells_of(first_line, heading.separator),
            time_column=time_column,
            time_unit=SAMPLES,
            step=step,
            radixes=radixes,
            ignored=repeated_groups | {column for column, name in enumerate(heading.names) if not name},
        )
        super().__init__(file, header, needed_rate(file.path, "SignalTap", sample_rate))
        self._finder: PauseFinder | None = None

    def read(self, bits: Sequence[Bit]) -> Generator[Levels, None, None]:
        self._finder = None
        return super().read(bits)

    @cached_property
    def _probes(self) -> list[int]:
        """The columns that have levels. One of remarks is not X in a gap."""
        return [signal.net for signal in self.signals if self.can_read(signal.net)]

    def _decode(self, rows: Rows, time: NDArray[np.int64], bits: Sequence[Bit]) -> Levels:
        is_gap = np.ones(len(rows), dtype=bool)
        for column in self._probes:
            is_gap &= LEVEL_OF.take(rows.first_characters(column)) == X
        levels = super()._decode(rows, time, bits)
        start = 0
        if self._finder is None:  # the capture has not begun
            start = len(rows) if is_gap.all() else int(is_gap.argmin())
            if start == len(rows):
                return levels.rows(slice(0))
            self._finder = PauseFinder(self)
        self._finder.add_gaps(time[start:], is_gap[start:])
        first = int(np.searchsorted(levels.time, time[start]))
        return levels.rows(slice(first, None))


def _step(file: TextFile, heading: Heading, column: int, *lines: str) -> tuple[Fraction, int]:
    """From the first row to the second: in the file's unit, and in picoseconds."""
    unit = heading.names[column].partition(":")[2].strip()
    with suppress(ValueError, IndexError):
        first, second = (cells_of(line, heading.separator)[column].replace(",", ".") for line in lines)
        period = parse_time(second + unit) - parse_time(first + unit)
        if period > 0:
            return Fraction(second) - Fraction(first), period
    raise LedsinkError(f"{file.path} does not start with two rising times in a known unit; export it again")


def _groups(heading: Heading) -> tuple[dict[int, Radix], set[int]]:
    """The radix of each group's column, and the groups whose members have columns too, which are read instead."""
    radixes = {}
    repeated = set()
    column_of = {name.casefold(): column for column, name in enumerate(heading.names)}
    for line in heading.above:
        cells = cells_of(line.casefold(), heading.separator)
        # A group's line has its name, its members and its radix.
        name = cells[0].removesuffix("=").strip() if len(cells) > 2 else None
        if name in column_of:
            radixes[column_of[name]] = RADIX_NAMES.get(cells[-1], Radix.TEXT)
            if all(member in column_of for member in cells[1:-1]):
                repeated.add(column_of[name])
    return radixes, repeated
