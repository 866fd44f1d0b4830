"""Logging a signal in compiled code, for long runs under Verilator, which always has a C++ compiler beside it."""

import ctypes
import logging
import subprocess
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import cocotb
import numpy as np
from numpy.typing import NDArray

from cocotbext.ledsink.pins import Signal
from ledsink.errors import LedsinkError
from ledsink.simulators.cache import cached
from ledsink.simulators.finding import find_compiler, find_simulator

_SOURCE = Path(__file__).with_name("native_log.cpp")
_Callback = ctypes.CFUNCTYPE(None)

# The library holds a bare pointer to each log's callback, so none may be collected while it runs.
_running: set["NativeLog"] = set()


class NativeLog:
    """Like `changes.PythonLog`. Raises `LedsinkError` if the signal or the simulator does not lend itself."""

    def __init__(self, signal: Signal, limit: int, when_full: Callable[[], None]) -> None:
        library = _library()
        # Only a plain path is sure to lead to the object that cocotb has.
        if library is None or not all(name.isidentifier() for name in signal._path.split(".")):
            raise LedsinkError(f"{signal._path} has to be logged in Python")
        self._library = library
        self._width = len(signal)
        self._when_full = _Callback(when_full)
        self._log = library.log_start(signal._path.encode(), self._width, limit, self._when_full)
        if not self._log:
            raise LedsinkError(f"the simulator does not know {signal._path} by that name")
        _running.add(self)

    def __len__(self) -> int:
        return int(self._library.log_count(self._log)) if self._log else 0

    def drain(self) -> tuple[NDArray[np.int64], bytes]:
        count = len(self)
        if not count:
            return np.zeros(0, dtype=np.int64), b""
        steps = ctypes.string_at(self._library.log_steps(self._log), count * np.dtype(np.int64).itemsize)
        text = ctypes.string_at(self._library.log_text(self._log), count * self._width)
        self._library.log_clear(self._log)
        return np.frombuffer(steps, dtype=np.int64), text

    def stop(self) -> None:
        if self._log:
            self._library.log_end(self._log)
            self._log = None
            _running.remove(self)


@cache
def _library() -> ctypes.PyDLL | None:
    if "verilator" not in cocotb.SIM_NAME.casefold():
        return None
    try:
        library = ctypes.PyDLL(str(_built()))
    except (LedsinkError, OSError, subprocess.CalledProcessError) as error:
        logging.getLogger("cocotb.ledsink").info("Pins are logged in Python, which is slower: %s", error)
        return None
    pointer = ctypes.c_void_p
    size = ctypes.c_size_t
    signatures: list[tuple[Any, Any, list[Any]]] = [
        (library.log_start, pointer, [ctypes.c_char_p, size, size, _Callback]),
        (library.log_count, size, [pointer]),
        (library.log_steps, pointer, [pointer]),
        (library.log_text, pointer, [pointer]),
        (library.log_clear, None, [pointer]),
        (library.log_end, None, [pointer]),
    ]
    for function, result, arguments in signatures:
        function.restype = result
        function.argtypes = arguments
    return library


def _built() -> Path:
    compiler = find_compiler()
    headers = f"-I{find_simulator('verilator').root}/include/vltstd"
    options = ["-O2", "-std=c++17", "-shared", "-fPIC"]
    if sys.platform == "darwin":
        options += ["-undefined", "dynamic_lookup"]  # the VPI functions are in the simulator's program

    def build(folder: Path) -> None:
        command = [*compiler.command, *options, headers, str(_SOURCE), "-o", "log.so"]
        subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=True)

    return cached("log", (compiler, options, _SOURCE.read_bytes()), "log.so", build)
