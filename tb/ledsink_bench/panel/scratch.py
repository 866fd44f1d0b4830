"""A run's hidden working folder. It lies inside the output folder, since its large files end up on that disk."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from ledsink.errors import LedsinkError
from ledsink_bench.launcher.run import LOG_NAME

_PREFIX = ".ledsink-"
_OUR_NAME = re.compile(r"\.ledsink-\w{8}")
_LOCK = "in-use.lock"


@contextmanager
def scratch_in(directory: Path) -> Iterator[Path]:
    """A new folder that lasts as long as the block. Those that killed runs have left behind are deleted first."""
    try:
        directory.mkdir(parents=True, exist_ok=True)
        _clear_abandoned(directory)
        folder = tempfile.TemporaryDirectory(prefix=_PREFIX, dir=directory.absolute())
    except OSError as error:
        reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise LedsinkError(f"cannot write into {directory}: {reason}; choose another output folder") from None
    # The system releases the lock however its holder dies.
    with folder as name, FileLock(Path(name, _LOCK)):
        # Only now may another run take this for one of ours, and try the lock.
        Path(name, LOG_NAME).touch()
        yield Path(name)


def _clear_abandoned(directory: Path) -> None:
    for folder in directory.glob(f"{_PREFIX}*"):
        # It may be in use, or be another user's.
        with suppress(Timeout, OSError):
            is_ours = _OUR_NAME.fullmatch(folder.name) and not folder.is_symlink() and (folder / LOG_NAME).exists()
            if is_ours:
                with FileLock(folder / _LOCK, blocking=False):
                    shutil.rmtree(folder)
