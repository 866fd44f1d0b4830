"""Facts from an FST file's blocks that pywellen does not give: its writer, and when recording ended and paused."""

import gzip
import io
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

from ledsink.errors import LedsinkError
from ledsink.traces.trace import MAX_UNPACKED_BYTES, too_large

_BLOCK = struct.Struct(">BQ")  # type, and length without the type
_HEADER_FIELDS = struct.Struct(">8xQ49x128s")  # the last tick, and the writer
_LENGTH_BYTES = 8

# The types of block.
_HEADER = 0
_BLACKOUTS = 2
_GZIP_WRAPPER = 254
_UNFINISHED = 255

_MAX_BLACKOUT_BYTES = 1 << 20


def read_timeline(path: Path) -> tuple[str, int, dict[int, int | None]]:
    """The writer, the last tick, and the tick of each `$dumpoff` with that of its `$dumpon`."""
    try:
        with path.open("rb") as file:
            if file.peek(1)[0] != _GZIP_WRAPPER:
                return _walk(file)
            file.seek(_BLOCK.size)
            if int.from_bytes(file.read(_LENGTH_BYTES)) > MAX_UNPACKED_BYTES:
                raise too_large(path)
            return _walk(gzip.GzipFile(fileobj=file))
    except (struct.error, EOFError, gzip.BadGzipFile, zlib.error):
        raise damaged(path, "a block is incomplete") from None


def damaged(path: Path, reason: str) -> LedsinkError:
    """The error for a file that cannot be read. FST writes its names last, so nothing of a cut one can be used."""
    cure = "let the simulation finish, or dump VCD, which is checked as far as it goes"
    return LedsinkError(f"{path} is damaged or cut short ({reason}), and part of an FST cannot be read; {cure}")


def _walk(file: io.BufferedIOBase) -> tuple[str, int, dict[int, int | None]]:
    writer = b""
    end = 0
    pauses: dict[int, int | None] = {}
    while head := file.read(_BLOCK.size):
        kind, length = _BLOCK.unpack(head)
        after = file.tell() + length - _LENGTH_BYTES
        if kind == _UNFINISHED and not length:
            break
        if length <= _LENGTH_BYTES or length > MAX_UNPACKED_BYTES:
            raise EOFError
        if kind == _HEADER:
            end, writer = _HEADER_FIELDS.unpack(file.read(_HEADER_FIELDS.size))
        elif kind == _BLACKOUTS:
            pauses = _pauses(file.read(min(length - _LENGTH_BYTES, _MAX_BLACKOUT_BYTES)))
        file.seek(after - 1)  # a seek past the end does not fail, so read the block's last byte
        if not file.read(1):
            raise EOFError
    return writer.partition(b"\0")[0].decode(errors="replace"), end, pauses


def _pauses(block: bytes) -> dict[int, int | None]:
    """The block holds a count, then for each change whether recording is on and the ticks since the last one."""
    numbers = _varints(block)
    next(numbers, None)
    pauses: dict[int, int | None] = {}
    time = 0
    stopped = None
    for is_on, ticks in zip(numbers, numbers, strict=False):
        time += ticks
        if is_on and stopped is not None:
            pauses[stopped] = time
            stopped = None
        elif not is_on and stopped is None:
            pauses[time] = None
            stopped = time
    return pauses


def _varints(data: bytes) -> Iterator[int]:
    """Seven bits in each byte, lowest first. A number's last byte has its top bit clear."""
    value = 0
    shift = 0
    for byte in data:
        value |= (byte & 0x7F) << shift
        shift = min(shift + 7, 63)  # a damaged number must not grow without end
        if byte < 0x80:
            yield value
            value = 0
            shift = 0
