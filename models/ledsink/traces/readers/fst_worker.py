"""Runs pywellen in a process of its own, since a damaged file can make it panic, abort or spin.

`python fst_worker.py FILE` writes pickles to standard output: the tick and the signals. Given `NET:POSITION` arguments
too, it writes batches of those bits' changes instead. The last pickle is None, or the text of an error.
"""

import os
import pickle
import sys
from array import array
from contextlib import suppress
from functools import cache
from typing import Any, BinaryIO

_BATCH_CHANGES = 1 << 17
_MEMORY_BYTES = 8 << 30
_LONGEST_ERROR = 100  # characters


@cache
def _results() -> BinaryIO:
    """Standard output, taken away from pywellen, which prints remarks on VHDL's types there."""
    results = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    return results


def _send(message: object) -> None:
    pickle.dump(message, _results())
    _results().flush()


def _net(signal_id: object) -> int:
    return int(str(signal_id).removeprefix("SignalId(").removesuffix(")"))


def _send_declarations(waveform: Any) -> None:
    wires = (each for each in waveform.all_vars() if each.is_bit_vector and each.var_type not in ("Parameter", "Event"))
    signals = [(each.full_name, each.name, _net(each.signal_ref), each.bitwidth) for each in wires]
    _send((waveform.timescale.factor, waveform.timescale.unit.to_exponent(), signals))


def _send_changes(waveform: Any, bits: list[tuple[int, ...]]) -> None:
    """Each batch has the times of its rows, and for each bit the rows of its changes and a character for each."""
    wanted = {net for net, _ in bits}
    variables = {net: each for each in waveform.all_vars() if (net := _net(each.signal_ref)) in wanted}
    times = array("Q")
    changes: dict[int, tuple[array[int], list[int | str]]] = {net: (array("q"), []) for net in wanted}
    by_id = {str(variables[net].signal_id): changes[net] for net in wanted}

    def flush() -> None:
        _send((times, [(changes[net][0], _characters(changes[net][1], position)) for net, position in bits]))
        del times[:]
        for rows, values in changes.values():
            del rows[:], values[:]

    def on_change(time: int, signal_id: object, value: int | str) -> None:
        rows, values = by_id[str(signal_id)]
        rows.append(len(times))
        values.append(value)
        times.append(time)
        if len(times) == _BATCH_CHANGES:
            flush()

    waveform.stream_changes(on_change, list(variables.values()))
    flush()


def _characters(values: list[int | str], position: int) -> bytes:
    """One bit of each value. pywellen gives a number, or a text where a bit is neither 0 nor 1."""
    return bytes(
        [b"01"[(value >> position) & 1] if isinstance(value, int) else ord(value[-1 - position]) for value in values]
    )


def main(path: str, *bits: str) -> None:
    _results()  # before pywellen can print
    import pywellen

    with suppress(ImportError, ValueError, OSError):  # not every system can limit memory
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
    try:
        waveform = pywellen.Waveform(path, multi_threaded=False, stream_only=True)
        if bits:
            _send_changes(waveform, [tuple(map(int, bit.split(":"))) for bit in bits])
        else:
            _send_declarations(waveform)
    except BaseException as error:  # a Rust panic is not an Exception
        _send(" ".join(str(error).split())[:_LONGEST_ERROR])
    else:
        _send(None)


if __name__ == "__main__":
    main(*sys.argv[1:])
