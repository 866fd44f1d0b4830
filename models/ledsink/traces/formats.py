"""Opens a trace by what it holds, whatever its name ends in."""

import re
import stat
from fractions import Fraction
from pathlib import Path

from ledsink.errors import LedsinkError
from ledsink.traces.readers.text import TextFile
from ledsink.traces.trace import MAX_FILE_BYTES, Trace

_FST_STARTS = (b"\x00\x00\x00\x00\x00\x00\x00\x01\x49", b"\xfe\x00\x00\x00")
_VCD_COMMAND = re.compile(r"(?<!\S)\$(date|version|timescale|scope|var|comment|enddefinitions)\s")
_OTHER_FORMATS = {
    ".sal": "in Logic 2, use Export Raw Data and choose CSV",
    ".logicdata": "in Logic, use Export Data and choose CSV or VCD",
    ".dsl": "in DSView, use Export and choose CSV or VCD",
    ".ghw": "run GHDL with --vcd or --fst",
}


def open_trace(path: Path, sample_rate: Fraction | int | None = None) -> Trace:
    """Read a trace's declarations. `sample_rate` takes the place of the file's own."""
    sample_rate = None if sample_rate is None else Fraction(sample_rate)
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise LedsinkError(f"{path} is not a plain file; save the trace to a file and give its name")
        with path.open("rb") as stored:
            start = stored.read(16)
    except OSError as error:
        raise LedsinkError(f"cannot read {path}: {error.strerror}") from None
    if status.st_size > MAX_FILE_BYTES:
        raise LedsinkError(f"{path} is over the limit of {MAX_FILE_BYTES >> 30} GiB; record less, or only the pins")
    if cure := _OTHER_FORMATS.get(path.suffix.lower()):
        raise LedsinkError(f"{path} is in its program's own format; {cure}")

    # Only the reader in use is imported, which keeps start-up quick.
    if start.startswith(b"PK"):
        from ledsink.traces.readers.sigrok import SigrokTrace

        return SigrokTrace(path, sample_rate)
    if start.startswith(_FST_STARTS):
        from ledsink.traces.readers.fst import FstTrace

        return FstTrace(path, sample_rate)
    file = TextFile(path)
    if not file.head.strip():
        raise LedsinkError(f"{path} is empty; record the trace again")
    if _VCD_COMMAND.search(file.head):
        from ledsink.traces.readers.vcd import VcdTrace

        return VcdTrace(file, sample_rate)
    from ledsink.traces.readers.csv_rows import CsvTrace

    return CsvTrace(file, sample_rate)
