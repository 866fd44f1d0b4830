"""LiteScope's CSV and VCD. Both write each sample twice, so that a made-up clock can rise and fall."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ledsink.traces.readers.csv_buses import Radix
from ledsink.traces.readers.csv_cells import Rows
from ledsink.traces.readers.csv_header import SAMPLES, CsvHeader, Heading, cells_of, lines_below
from ledsink.traces.readers.csv_trace import CsvTrace
from ledsink.traces.readers.on_chip import needed_rate
from ledsink.traces.readers.text import TextFile
from ledsink.traces.readers.vcd import VcdTrace
from ledsink.traces.readers.vcd_header import VcdHeader
from ledsink.traces.trace import Bit, Levels
from ledsink.units import PS_PER_S

_TOOL = "LiteScope"
_CLOCK = "scope_clk"
_OWN_SIGNALS = (_CLOCK, "scope_trig")
_ROWS_PER_SAMPLE = 2
_MOST_WIDTH_DIGITS = 5


class LiteScopeVcd(VcdTrace):
    """A tick is half a sample. Older versions call it 1 ps, and newer ones give its length."""

    def __init__(self, file: TextFile, header: VcdHeader, sample_rate: Fraction | None) -> None:
        if not sample_rate and header.tick > 1:
            sample_rate = PS_PER_S / (header.tick * _ROWS_PER_SAMPLE)
        sample_rate = needed_rate(file.path, _TOOL, sample_rate)
        probes = [signal for signal in header.signals if signal.name not in _OWN_SIGNALS]
        tick = PS_PER_S / sample_rate / _ROWS_PER_SAMPLE
        super().__init__(file, replace(header, tick=tick, signals=probes), sample_rate)


class LiteScopeCsv(CsvTrace):
    """A row of names, a row of widths, and then binary values."""

    def __init__(self, file: TextFile, heading: Heading, sample_rate: Fraction | None) -> None:
        sample_rate = needed_rate(file.path, _TOOL, sample_rate)
        lines = lines_below(file, heading)
        offset, line = next(lines)
        cells = cells_of(line, heading.separator)
        widths = [int(cell) for cell in cells if _is_a_width(cell)]
        if len(widths) != len(heading.names):
            raise file.error(offset, "it does not give a width for each name")
        end, line = next(lines)
        folded = [name.casefold() for name in heading.names]
        self._clock = folded.index(_CLOCK)
        names = [
            f"{name}[{width - 1}:0]" if width > 1 else name for name, width in zip(heading.names, widths, strict=True)
        ]
        header = CsvHeader(
            end=end,
            separator=heading.separator,
            names=names,
            first_row=cells_of(line, heading.separator),
            time_column=None,
            time_unit=SAMPLES,
            radixes={column: Radix.BINARY for column, width in enumerate(widths) if width > 1},
            ignored={column for column, name in enumerate(folded) if name in _OWN_SIGNALS},
        )
        super().__init__(file, header, sample_rate)

    def _time(self, rows: Rows, rows_done: int, latest: int) -> NDArray[np.int64]:
        numbers = np.arange(rows_done, rows_done + len(rows))
        # The clock is high in a sample's first row. A lost row would shift every later time.
        if (out_of_step := rows.levels(self._clock) == numbers % _ROWS_PER_SAMPLE).any():
            raise rows.error(
                int(out_of_step.argmax()), f"{_CLOCK} does not alternate", "use the export as it was saved"
            )
        return self._times.of_cells((numbers // _ROWS_PER_SAMPLE).astype(np.bytes_))

    def _decode(self, rows: Rows, time: NDArray[np.int64], bits: Sequence[Bit]) -> Levels:
        levels = super()._decode(rows, time, bits)
        is_repeat = levels.time[1:] == levels.time[:-1]
        for column in levels.bits:
            if (differs := is_repeat & (column[1:] != column[:-1])).any():
                row = int(np.searchsorted(time, levels.time[differs.argmax()], "right")) - 1
                raise rows.error(row, "a sample's two rows differ", "save the capture without flatten")
        return levels


def _is_a_width(cell: str) -> bool:
    return cell.isdecimal() and len(cell) <= _MOST_WIDTH_DIGITS and int(cell) > 0
