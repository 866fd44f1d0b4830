"""Reading text as people save it, and writing files so that a failure loses nothing."""

import codecs
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ledsink.errors import LedsinkError

MAX_TEXT_BYTES = 1 << 20
# What a command makes of `-o -`. It is known by its identity, so no file's name can be taken for it.
STANDARD_OUTPUT = Path("standard output")

_UNDECODED = "\N{REPLACEMENT CHARACTER}"
_DOS_END_OF_FILE = "\x1a"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark is its first half
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def detect_encoding(head: bytes) -> str:
    """The codec for a text file that starts with `head`."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    # Our formats start with ASCII, so unmarked UTF-16 shows as a zero in every other byte.
    zeros = [byte == 0 for byte in head[:4]]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    if zeros == [True, False, True, False]:
        return "utf-16-be"
    return "utf-8"


def read_text(path: Path, limit: int = MAX_TEXT_BYTES) -> str:
    """A small text file, with line ends as "\\n". Bytes of a legacy code page become U+FFFD."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise LedsinkError(f"cannot read {path}: {error.strerror}") from None
    except ValueError:
        raise LedsinkError(f"{str(path)!r} cannot be the name of a file") from None
    if len(data) > limit:
        raise LedsinkError(f"{path} is over the limit of {limit >> 20} MiB for this kind of file")
    text = data.decode(detect_encoding(data), errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix(_DOS_END_OF_FILE)


def read_toml(path: Path) -> dict[str, Any]:
    """A TOML file's top-level table."""
    import tomllib

    # No-break spaces come with text pasted from a web page or a PDF.
    text = read_text(path).replace("\N{NO-BREAK SPACE}", " ")
    try:
        table = tomllib.loads(text)
        key = _undecoded_key(table)
    except ValueError as error:
        if _UNDECODED in text:
            cure = "save it as UTF-8"
        else:
            cure = 'text needs straight quotes, as in "50MHz", and a comment starts with #'
        raise LedsinkError(f"{path} is not valid TOML: {error}; {cure}") from None
    except RecursionError:
        raise LedsinkError(f"{path} nests its tables or arrays too deeply") from None
    if key is not None:
        raise LedsinkError(f"{path}: {key} is in a legacy code page; save the file as UTF-8")
    return table


def _undecoded_key(table: Mapping[str, Any]) -> str | None:
    """The first key whose text has lost characters. In a comment they do no harm."""
    for key, value in table.items():
        if isinstance(value, dict):
            if inner := _undecoded_key(value):
                return f"{key}.{inner}"
        elif _UNDECODED in f"{key}{value}":
            return key
    return None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block succeeds."""
    if path.is_dir():
        raise LedsinkError(f"cannot write {path}: it is a folder; give a file name")
    if path.exists() and not path.is_file():  # a device or a pipe cannot be swapped
        yield path
        return
    target = path.resolve()
    scratch = target.with_name(f".{os.getpid()}.{target.name}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise LedsinkError(f"cannot write {path}: {error.strerror or error}") from None


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Write several files. None replaces its predecessor until all have been written."""
    with ExitStack() as stack:
        for path, content in contents.items():
            data = content.encode(errors="replace") if isinstance(content, str) else content
            if path is STANDARD_OUTPUT:
                sys.stdout.flush()
                sys.stdout.buffer.write(data)
            else:
                stack.enter_context(replacing(path)).write_bytes(data)
