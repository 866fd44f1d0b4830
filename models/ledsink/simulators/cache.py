"""A content-addressed store of builds, shared by parallel runs.

An entry is built in a scratch folder and renamed into place, so it is whole or absent however a run ends. The lock
only keeps two runs from doing the same work, and the system releases it when its holder dies.
"""

import hashlib
import os
import re
import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

from ledsink.errors import LedsinkError

MAX_BYTES = 1 << 30
IN_USE_SECONDS = 600
ABANDONED_SECONDS = 6 * 3600

_LAYOUT = "builds-1"
_KEY_DIGITS = 24
# An entry, or with a suffix its lock or one of its scratch folders.
_OURS = re.compile(rf"[a-z]+-[0-9a-f]{{{_KEY_DIGITS}}}(?P<temporary>\..+)?")


def cache_folder() -> Path:
    """Where builds are kept: under LEDSINK_CACHE, or else in the user's cache folder."""
    base = os.environ.get("LEDSINK_CACHE") or user_cache_path("ledsink")
    return Path(base).expanduser().absolute() / _LAYOUT


def cached(kind: str, inputs: object, product: str, build: Callable[[Path], None]) -> Path:
    """The file `product` that `build` leaves in the folder it is given. The `repr` of `inputs` is the key."""
    folder = cache_folder()
    key = hashlib.sha256(repr(inputs).encode()).hexdigest()[:_KEY_DIGITS]
    entry = folder / f"{kind}-{key}"
    if not _claim(entry, product):
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with FileLock(f"{entry}.lock"):
                if not _claim(entry, product):
                    _build(entry, build)
        except OSError as error:
            raise LedsinkError(
                f"cannot build in {folder}: {error.strerror or error}; set LEDSINK_CACHE to a writable folder"
            ) from None
        trim(folder)
    return entry / product


def _claim(entry: Path, product: str) -> bool:
    """Whether the entry is there. If so it is marked as just used, which keeps `trim` away from it."""
    with suppress(OSError):  # a read-only cache still serves
        os.utime(entry)
    return os.path.exists(entry / product)


def _build(entry: Path, build: Callable[[Path], None]) -> None:
    # A fresh name each time, since a killed run's compiler may still be writing to the last one.
    with tempfile.TemporaryDirectory(prefix=f"{entry.name}.", dir=entry.parent, ignore_cleanup_errors=True) as scratch:
        work = Path(scratch, "work")
        work.mkdir()
        build(work)
        shutil.rmtree(entry, ignore_errors=True)
        work.rename(entry)


def trim(folder: Path, limit: int = MAX_BYTES) -> None:
    """Delete what killed runs left behind, then the least recently used entries until the rest fit in `limit`."""
    entries = []
    for path in folder.iterdir():
        name = _OURS.fullmatch(path.name)
        if not name:
            continue
        with suppress(OSError):  # another run may be trimming too
            idle_seconds = time.time() - path.stat().st_mtime
            if not name["temporary"]:
                size = sum(file.stat().st_size for file in path.iterdir())
                entries.append((idle_seconds, size, path))
            elif idle_seconds > ABANDONED_SECONDS:
                _delete(path)
    total = 0
    for idle_seconds, size, path in sorted(entries):
        total += size
        if total > limit and idle_seconds > IN_USE_SECONDS:
            with suppress(OSError):  # renamed first, so that no half-deleted entry can be found
                _delete(path.rename(path.with_name(f"{path.name}.{os.getpid()}")))


def _delete(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink()
