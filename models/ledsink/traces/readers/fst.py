"""FST files, GTKWave's packed format, which Icarus, Verilator and GHDL also write. pywellen decodes them."""

import pickle
import subprocess
import sys
import threading
from collections.abc import Generator, Sequence
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path
from typing import IO, Any, cast

import numpy as np

from ledsink.errors import LedsinkError
from ledsink.samples import X
from ledsink.traces.readers.fst_blocks import damaged, read_timeline
from ledsink.traces.trace import (
    LEVEL_OF,
    MAX_TIME_PS,
    Bit,
    Levels,
    Signal,
    Trace,
    hold,
    to_picoseconds,
    too_long,
)
from ledsink.units import PS_PER_S

# How long pywellen may stay silent before it is taken to be stuck.
_PATIENCE_SECONDS = 20
_PATIENCE_BYTES_PER_SECOND = 100_000


class FstTrace(Trace):
    format = "FST"
    has_bit_numbers = False  # pywellen drops them

    def __init__(self, path: Path, sample_rate: Fraction | None) -> None:
        super().__init__(path, sample_rate)
        if find_spec("pywellen") is None:
            cure = "run `pip install pywellen`, which needs Rust where it has no wheel, or convert it with fst2vcd"
            raise LedsinkError(f"{path} is an FST, and pywellen, which reads those, is not installed; {cure}")
        self.writer, self._end, pauses = read_timeline(path)
        [(factor, exponent, signals)] = self._run_worker([])
        if exponent is None or not factor:
            raise damaged(self.path, "it has no time unit")
        self._tick = factor * Fraction(10) ** exponent * PS_PER_S
        self.pauses = {
            self._picoseconds(off): None if on is None else self._picoseconds(on) for off, on in pauses.items()
        }
        for full_name, name, net, width in signals:
            scope = full_name.removesuffix(name).removesuffix(".")
            if name.startswith("["):  # pywellen makes a scope of an array
                scope, _, array = scope.rpartition(".")
                name = array + name
            self.signals.append(Signal.declared(scope, name, net, width))

    def read(self, bits: Sequence[Bit]) -> Generator[Levels, None, None]:
        levels = [X] * len(bits)
        latest = 0
        batches = self._run_worker([f"{bit.net}:{bit.position}" for bit in bits]) if bits else ()
        try:
            for ticks, changes in batches:
                if not ticks:
                    continue
                time = np.array(ticks, dtype=np.uint64).astype(np.int64)
                if (np.diff(time, prepend=latest) < 0).any():
                    raise damaged(self.path, "its times run backwards")
                columns = [
                    hold(before, np.array(rows), LEVEL_OF[np.frombuffer(characters, np.uint8)], len(time))
                    for before, (rows, characters) in zip(levels, changes, strict=True)
                ]
                levels = [int(column[-1]) for column in columns]
                latest = int(time[-1])
                self.progress = latest / max(self._end, latest, 1)
                yield Levels(to_picoseconds(time, self._tick), columns)
            end = to_picoseconds(np.array([max(self._end, latest)], dtype=np.int64), self._tick)
        except OverflowError:
            raise too_long(self.path) from None
        yield Levels(end, [np.array([level], dtype=np.uint8) for level in levels])

    def _run_worker(self, arguments: list[str]) -> Generator[Any, None, None]:
        command = [sys.executable, "-P", str(Path(__file__).with_name("fst_worker.py")), str(self.path), *arguments]
        patience = _PATIENCE_SECONDS + self.path.stat().st_size / _PATIENCE_BYTES_PER_SECOND
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as worker:
            try:
                while (message := _receive(worker, patience)) is not None:
                    if isinstance(message, str):
                        raise damaged(self.path, message)
                    yield message
            finally:
                worker.kill()

    def _picoseconds(self, ticks: int) -> int:
        return min(round(ticks * self._tick), MAX_TIME_PS)


def _receive(worker: "subprocess.Popen[bytes]", patience: float) -> Any:
    watchdog = threading.Timer(patience, worker.kill)
    watchdog.start()
    try:
        return pickle.load(cast(IO[bytes], worker.stdout))
    except (EOFError, pickle.UnpicklingError):
        return "the FST reader stopped"
    finally:
        watchdog.cancel()
