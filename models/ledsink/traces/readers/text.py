"""A large text file as blocks of whole lines in UTF-8, however it was encoded or packed."""

import codecs
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

from ledsink.errors import LedsinkError
from ledsink.files import detect_encoding
from ledsink.traces.trace import MAX_UNPACKED_BYTES, too_large

BLOCK_BYTES = 2 << 20
MAX_LINE_BYTES = 16 << 20
_HEAD_BYTES = 1 << 16
_GZIP_START = b"\x1f\x8b"
_DOS_END_OF_FILE = b"\x1a"


class TextFile:
    """Offsets count bytes of the UTF-8 text. `progress` is the share of the file that has been read."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.progress = 0.0
        self.is_cut_short = False
        head = next(self._stored(_HEAD_BYTES), b"")
        self._encoding = detect_encoding(head)
        text = head.decode(self._encoding, errors="replace")
        self._ends_lines_with_cr = "\n" not in text and "\r" in text
        self.head = text.replace("\r", "\n") if self._ends_lines_with_cr else text

    def blocks(self, start: int = 0) -> Iterator[tuple[int, bytes]]:
        """Each block from `start` on, with its offset. Only the last one can lack a line end."""
        offset = 0
        rest = b""
        for data in self._decoded():
            if offset < start:
                skipped = min(start - offset, len(data))
                offset += skipped
                data = data[skipped:]
            if end := data.rfind(b"\n") + 1:
                block = b"".join([rest, memoryview(data)[:end]])
                rest = data[end:]
                yield offset, block
                offset += len(block)
            else:
                rest += data
            if len(rest) > MAX_LINE_BYTES:
                raise self.error(offset, f"it is over the limit of {MAX_LINE_BYTES >> 20} MiB for a line")
        if rest := rest.removesuffix(_DOS_END_OF_FILE):
            yield offset, rest

    def place(self, offset: int) -> str:
        """The file and line of an offset. Lines are counted only now, which spares every good file the work."""
        line = 1
        for data in self._decoded():
            line += data.count(b"\n", 0, offset)
            offset -= len(data)
            if offset <= 0:
                break
        return f"{self.path}, line {line}"

    def error(self, offset: int, problem: str, cure: str = "repair the line or export the trace again") -> LedsinkError:
        """An error that names the line at `offset`."""
        return LedsinkError(f"{self.place(offset)}: {problem}; {cure}")

    def _decoded(self) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(self._encoding)(errors="replace")
        for data in self._stored(BLOCK_BYTES):
            text = data if self._encoding == "utf-8" else decoder.decode(data).encode()
            yield text.replace(b"\r", b"\n") if self._ends_lines_with_cr else text

    def _stored(self, block_bytes: int) -> Iterator[bytes]:
        size = max(self.path.stat().st_size, 1)
        with self.path.open("rb") as file:
            read: Callable[[int], bytes] = file.read
            if file.peek(2).startswith(_GZIP_START):
                import gzip

                read = gzip.GzipFile(fileobj=file).read1
            total = 0
            try:
                # Blocks start small, since a look at the header or the first rows needs no more.
                while data := read(min(block_bytes, max(total // 2, _HEAD_BYTES))):
                    total += len(data)
                    if total > max(size, MAX_UNPACKED_BYTES):
                        raise too_large(self.path)
                    self.progress = file.tell() / size
                    yield data
            except EOFError:
                self.is_cut_short = True
            except (OSError, zlib.error) as error:
                raise LedsinkError(f"cannot read {self.path}: {error}; copy or export it again") from None
