"""Runs an object's methods in a second process, beside the simulator.

A thread would not do: cocotb keeps Python's global lock while the simulator runs, so the two would take turns.
"""

import multiprocessing
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Concatenate, Generic, ParamSpec, TypeVar, cast

Owned = TypeVar("Owned")
Answer = TypeVar("Answer")
Arguments = ParamSpec("Arguments")

# Elsewhere a process that has loaded system libraries cannot safely fork.
CAN_FORK = sys.platform == "linux"


class WorkerError(RuntimeError):
    """The second process raised an exception, or was killed."""


class Worker(Generic[Owned]):
    """Owns `owned`, which the caller must no longer touch. Calls are carried out in order."""

    def __init__(self, owned: Owned) -> None:
        self._owned = owned
        self._pipe: Connection | None = None
        if CAN_FORK:
            self._pipe, far_end = multiprocessing.Pipe()
            self._process = multiprocessing.get_context("fork").Process(target=self._serve, args=[far_end], daemon=True)
            self._process.start()
            far_end.close()

    def submit(
        self, method: Callable[Concatenate[Owned, Arguments], None], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> None:
        """Call `method` without waiting for it. A failure shows at a later call."""
        if self._pipe is None:
            method(self._owned, *args, **kwargs)
            return
        try:
            self._pipe.send((method, args, kwargs, False))
        except OSError:
            _answer(self._pipe)

    def call(
        self, method: Callable[Concatenate[Owned, Arguments], Answer], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Answer:
        """Call `method`, and return its result."""
        if self._pipe is None:
            return method(self._owned, *args, **kwargs)
        with suppress(OSError):
            self._pipe.send((method, args, kwargs, True))
        return cast(Answer, _answer(self._pipe))

    def wait(self) -> None:
        """Until every call so far is done."""
        self.call(id)

    def close(self) -> None:
        if self._pipe is not None:
            self._pipe.close()
            self._process.join()

    def _serve(self, pipe: Connection) -> None:
        # With this copy closed, the simulator's death ends the pipe, and so this process.
        assert self._pipe
        self._pipe.close()
        with suppress(EOFError, OSError):
            while True:
                method, args, kwargs, wants_result = pipe.recv()
                try:
                    answer = method(self._owned, *args, **kwargs)
                except Exception as error:
                    traceback.print_exc()
                    pipe.send(WorkerError(f"{type(error).__name__}: {error}"))
                    return
                if wants_result:
                    pipe.send(answer)


def _answer(pipe: Connection) -> object:
    try:
        answer = pipe.recv()
    except (EOFError, OSError):
        raise WorkerError("the checking process was killed") from None
    if isinstance(answer, WorkerError):
        raise answer
    return answer
