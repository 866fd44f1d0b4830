"""Opens a trace by what it holds. Only the reader in use is imported, which keeps start-up quick."""

import re
import stat
from fractions import Fraction
from pathlib import Path

from ledsink.errors import LedsinkError
from ledsink.traces.readers.text import TextFile
from ledsink.traces.readers.unread import refuse_by_content, refuse_by_members, refuse_by_name
from ledsink.traces.trace import MAX_FILE_BYTES, Trace

_ZIP_START = b"PK"
# The type and length of an FST's header block, and of the block that wraps a packed one.
_FST_STARTS = (b"\x00\x00\x00\x00\x00\x00\x00\x01\x49", b"\xfe\x00\x00\x00")
_VCD_COMMAND = re.compile(r"(?<!\S)\$(date|version|timescale|scope|var|comment|enddefinitions)\s")
_ILA_MEMBERS = ("waveform.vcd", "waveform.csv")  # the VCD comes first, as it has no radix and marks every gap


def open_trace(path: Path, sample_rate: Fraction | int | None = None) -> Trace:
    """Read a trace's declarations. `sample_rate` takes the place of the file's own."""
    sample_rate = None if sample_rate is None else Fraction(sample_rate)
    start = _first_bytes(path)
    refuse_by_name(path)
    if start.startswith(_ZIP_START):
        return _open_archive(path, sample_rate)
    if start.startswith(_FST_STARTS):
        from ledsink.traces.readers.fst import FstTrace

        return FstTrace(path, sample_rate)
    return _open_text(TextFile(path), sample_rate)


def _first_bytes(path: Path) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise LedsinkError(f"{path} is not a plain file; save the trace to a file and give its name")
        if status.st_size > MAX_FILE_BYTES:
            raise LedsinkError(f"{path} is over the limit of {MAX_FILE_BYTES >> 30} GiB; record less, or only the pins")
        with path.open("rb") as stored:
            return stored.read(max(map(len, _FST_STARTS)))
    except OSError as error:
        raise LedsinkError(f"cannot read {path}: {error.strerror}") from None


def _open_archive(path: Path, sample_rate: Fraction | None) -> Trace:
    from ledsink.traces.readers.archive import Archive, TextMember
    from ledsink.traces.readers.sigrok import SigrokTrace

    archive = Archive(path)
    for member in _ILA_MEMBERS:
        if member in archive.sizes:
            return _open_text(TextMember(archive, member), sample_rate)
    refuse_by_members(path, archive.sizes)
    return SigrokTrace(archive, sample_rate)


def _open_text(file: TextFile, sample_rate: Fraction | None) -> Trace:
    if not file.head.strip():
        raise LedsinkError(f"{file.path} is empty; record the trace again")
    refuse_by_content(file.path, file.head)
    return _open_vcd(file, sample_rate) if _VCD_COMMAND.search(file.head) else _open_csv(file, sample_rate)


def _open_vcd(file: TextFile, sample_rate: Fraction | None) -> Trace:
    from ledsink.traces.readers.vcd import VcdTrace
    from ledsink.traces.readers.vcd_header import read_header

    header = read_header(file)
    names = {signal.name for signal in header.signals}
    if {"_TRIGGER", "_WINDOW"} <= names:
        from ledsink.traces.readers.vivado import IlaVcd

        return IlaVcd(file, header, sample_rate)
    # A simulation of a design that holds LiteScope has a `scope_clk` too, but names its simulator.
    if "scope_clk" in names and (not header.writer or "litescope" in header.writer.casefold()):
        from ledsink.traces.readers.litescope import LiteScopeVcd

        return LiteScopeVcd(file, header, sample_rate)
    return VcdTrace(file, header, sample_rate)


def _open_csv(file: TextFile, sample_rate: Fraction | None) -> Trace:
    from ledsink.traces.readers.csv_header import find_heading, read_header
    from ledsink.traces.readers.csv_trace import CsvTrace

    if heading := find_heading(file, "sample in buffer"):
        from ledsink.traces.readers.vivado import IlaCsv

        return IlaCsv(file, heading, sample_rate)
    if heading := find_heading(file, r"time unit: ?\w+"):
        from ledsink.traces.readers.signaltap import SignalTapCsv

        return SignalTapCsv(file, heading, sample_rate)
    if (heading := find_heading(file, "scope_clk")) and not heading.has_times:
        from ledsink.traces.readers.litescope import LiteScopeCsv

        return LiteScopeCsv(file, heading, sample_rate)
    return CsvTrace(file, read_header(file), sample_rate)
