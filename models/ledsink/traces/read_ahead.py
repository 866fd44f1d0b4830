"""Reads a long trace on a second core while the first one checks it. NumPy lets go of the interpreter as it works."""

from collections.abc import Generator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")

# A short trace, or a look at the start of a long one, is over before a thread could pay.
BATCHES_WITHOUT_A_THREAD = 10


def read_ahead(batches: Generator[T, None, None]) -> Generator[T, None, None]:
    """The same batches, and the same error if there is one. At most one is read before it is asked for."""
    yield from islice(batches, BATCHES_WITHOUT_A_THREAD)
    if (batch := next(batches, None)) is None:
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(max_workers=1) as reader:
        while batch is not None:
            coming = reader.submit(next, batches, None)
            yield batch
            batch = coming.result()
