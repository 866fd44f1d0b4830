"""The members of a zip archive, also of one that was cut short and so has lost its directory."""

import struct
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from ledsink.errors import LedsinkError
from ledsink.traces.readers.text import TextFile
from ledsink.traces.trace import MAX_UNPACKED_BYTES, too_large

MAX_MEMBERS = 1 << 20
_BLOCK_BYTES = 1 << 20
_LOCAL_HEADER = struct.Struct("<4s4xH8xIIHH")  # mark, method, packed size, size, name length, extra length
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError, struct.error)


class Archive:
    """`sizes` gives each member's unpacked size."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.is_cut_short = False
        self._salvaged: dict[str, tuple[int, int, int]] = {}
        try:
            with zipfile.ZipFile(path) as archive:
                self.sizes = {member.filename: member.file_size for member in archive.infolist()}
        except _DAMAGE:
            self.is_cut_short = True
            self.sizes = {}
            self._salvage()
        if sum(self.sizes.values()) > MAX_UNPACKED_BYTES:
            raise too_large(path)

    def read(self, names: list[str]) -> Iterator[bytes]:
        """The members' contents, one after the other, in blocks."""
        try:
            with self.path.open("rb") as file:
                if self.is_cut_short:
                    for name in names:
                        yield from self._unpack_salvaged(file, name)
                    return
                archive = zipfile.ZipFile(file)
                for name in names:
                    if archive.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                        raise zipfile.BadZipFile(f"{name} is packed by an unusual method")
                    with archive.open(name) as member:
                        while block := member.read(_BLOCK_BYTES):
                            yield block
        except _DAMAGE as error:
            raise LedsinkError(f"{self.path} is damaged ({error}); copy or save it again") from None

    def _salvage(self) -> None:
        """Walk the headers that stand before each member."""
        with self.path.open("rb") as file:
            for _ in range(MAX_MEMBERS):
                header = file.read(_LOCAL_HEADER.size)
                if len(header) < _LOCAL_HEADER.size or not header.startswith(b"PK\x03\x04"):
                    return
                _, method, packed, size, name_length, extra_length = _LOCAL_HEADER.unpack(header)
                name = file.read(name_length).decode(errors="replace")
                self.sizes[name] = size
                self._salvaged[name] = (file.tell() + extra_length, packed, method)
                file.seek(extra_length + packed, 1)

    def _unpack_salvaged(self, file: BinaryIO, name: str) -> Iterator[bytes]:
        start, unread, method = self._salvaged[name]
        file.seek(start)
        inflater = zlib.decompressobj(-zlib.MAX_WBITS)  # negative for a stream with no header
        room = self.sizes[name]
        while not inflater.eof and (data := file.read(min(unread, _BLOCK_BYTES))):
            unread -= len(data)
            while data:
                block = data if method == zipfile.ZIP_STORED else inflater.decompress(data, _BLOCK_BYTES)
                data = b"" if inflater.eof else inflater.unconsumed_tail
                room -= len(block)
                if room < 0:
                    raise zipfile.BadZipFile(f"{name} is longer than it says")
                yield block


class TextMember(TextFile):
    """A text file inside an archive."""

    def __init__(self, archive: Archive, name: str) -> None:
        self._archive = archive
        self._name = name
        super().__init__(archive.path)

    def place(self, offset: int) -> str:
        return f"{super().place(offset)} of {self._name}"

    def _stored(self, block_bytes: int) -> Iterator[bytes]:
        size = self._archive.sizes[self._name]
        done = 0
        for block in self._archive.read([self._name]):
            done += len(block)
            self.progress = done / max(size, done)
            yield block
        self.is_cut_short = self._archive.is_cut_short and done != size
