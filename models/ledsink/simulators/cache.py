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
_OURS = re.compile(r"[a-z]+-[0-9a-f]{24}(\..+)?")


def cache_folder() -> Path:
    """Where builds are kept: under LEDSINK_CACHE, or else in the user's cache folder."""
    base = os.environ.get("LEDSINK_CACHE") or user_cache_path("ledsink")
    return Path(base).expanduser().absolute() / _LAYOUT


def cached(kind: str, inputs: object, product: str, build: Callable[[Path], None]) -> Path:
    """The file `product` that `build` leaves in the folder it is given. The `repr` of `inputs` is the key."""
    folder = cache_folder()
    entry = folder / f"{kind}-{hashlib.sha256(repr(inputs).encode()).hexdigest()[:24]}"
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
        with suppress(OSError):  # another run may be trimming too
            name, idle = _OURS.fullmatch(path.name), time.time() - path.stat().st_mtime
            if name and not name[1]:
                entries.append((idle, sum(file.stat().st_size for file in path.iterdir()), path))
            elif name and idle > ABANDONED_SECONDS:
                shutil.rmtree(path) if path.is_dir() else path.unlink()
    kept = 0
    for idle, size, path in sorted(entries):
        kept += size
        if kept > limit and idle > IN_USE_SECONDS:
            with suppress(OSError):  # renamed first, so that no half-deleted entry can be found
                shutil.rmtree(path.rename(path.with_name(f"{path.name}.{os.getpid()}")))
