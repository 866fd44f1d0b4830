"""Value change dumps, from simulators and from logic analysers."""

from collections.abc import Generator, Sequence
from fractions import Fraction

import numpy as np

from ledsink.traces.readers.text import TextFile
from ledsink.traces.readers.vcd_changes import Decoder
from ledsink.traces.readers.vcd_header import VcdHeader
from ledsink.traces.trace import Bit, Levels, Trace
from ledsink.units import PS_PER_S


class VcdTrace(Trace):
    format = "VCD"

    def __init__(self, file: TextFile, header: VcdHeader, sample_rate: Fraction | None) -> None:
        self.file = file
        self.header = header
        super().__init__(file.path, sample_rate or self.header.sample_rate)
        self.signals = self.header.signals
        self.writer = self.header.writer
        if self.header.tick >= PS_PER_S:
            self.note("The time unit is a second or more, so no limit can be missed. Is a `timescale line missing?")

    def read(self, bits: Sequence[Bit]) -> Generator[Levels, None, None]:
        decoder = Decoder(self.file, self.header, self.pauses, bits)
        is_whole = True
        for offset, block in self.file.blocks(self.header.end):
            self.progress = self.file.progress
            if block.endswith(b"\n") or not block.strip():
                yield decoder.decode(offset, block)
            else:
                is_whole = False
                yield from decoder.decode_last_line(offset, block)
        if not is_whole or decoder.unfinished or self.file.is_cut_short:
            self.note("The file ends in mid-line, so it may be cut short. It was checked as far as it goes.")
        if decoder.time is not None:
            yield Levels(np.array([decoder.time]), [np.array([level], dtype=np.uint8) for level in decoder.levels])
