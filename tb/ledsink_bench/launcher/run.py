"""Running a bench on a design, and reading its verdict."""

import os
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ledsink.errors import LedsinkError
from ledsink.simulators.finding import Simulator, find_simulator
from ledsink_bench.launcher import ghdl, icarus, verilator
from ledsink_bench.launcher.cocotb_io import cocotb_environment, read_results
from ledsink_bench.launcher.design import Design
from ledsink_bench.launcher.link import FOLDER_VARIABLE, PARENT_VARIABLE, Link
from ledsink_bench.launcher.process import Command, SimulationError, first_complaint, run_logged

LOG_NAME = "simulator.log"
WAVES_NAME = "waves.vcd"

_PREPARE = {"icarus": icarus.prepare, "verilator": verilator.prepare, "ghdl": ghdl.prepare}
_RUN_MARK = b"$ simulate\n"
_MEANS_OFF = ("", "0", "no", "off", "false")


@dataclass(frozen=True)
class Outcome:
    """How a cocotb run went.

    Members:
        tests: the names of the tests that ran. There is at least one.
        failures: the message of each test that failed, by name.
        exceptions: the name of the exception that failed each of those.
        results: what the tests gave to `link.publish`.
    """

    simulator: Simulator
    tests: tuple[str, ...]
    failures: Mapping[str, str]
    exceptions: Mapping[str, str]
    results: Mapping[str, Any]
    log: Path
    waves: Path | None


def run_cocotb(
    design: Design,
    module: str | Path,
    *,
    directory: Path,
    simulator: str | None = None,
    settings: object = None,
    seed: int = 1,
    tests: str | None = None,
    env: Mapping[str, str] | None = None,
    plusargs: Sequence[str] = (),
    progress: Callable[[float], None] | None = None,
    timeout: float | None = None,
    check: bool = True,
) -> Outcome:
    """Run the cocotb tests of `module`, an importable name or a file, with `directory` as the working folder.

    The tests read `settings` from `link.settings()`. `tests` is a regular expression that picks some of them.
    `progress` is first called when the build is done. A failed test raises `SimulationError` unless `check` is
    false; a run in which no test ran always does. LEDSINK_WAVES=1 leaves a waveform in `directory`.
    """
    found = find_simulator(simulator)
    command, log, waves = _prepare(found, design, directory, cocotb=True)
    with tempfile.TemporaryDirectory(prefix="ledsink-") as folder:
        link = Link(Path(folder))
        results_file = Path(folder, "results.xml")
        link.put("settings", settings)
        environment = cocotb_environment(found, design.top, module) | {
            FOLDER_VARIABLE: folder,
            PARENT_VARIABLE: str(os.getpid()),
            "COCOTB_RESULTS_FILE": str(results_file),
            "COCOTB_RANDOM_SEED": str(seed),
            **({"COCOTB_TEST_FILTER": tests} if tests else {}),
            **(env or {}),
        }

        def poll() -> None:
            if progress:
                progress(link.get("progress", 0.0))

        status = run_logged([*command, *plusargs], log.parent, log, environment, timeout=timeout, poll=poll)
        names, causes = read_results(results_file)
        results = link.get("results", {})
    exceptions = {name: cause.exception for name, cause in causes.items()}
    failures = {name: cause.message for name, cause in causes.items()}
    if not names:
        raise SimulationError(f"no test ran under {found.name}: {_complaint(log, status)}", log)
    if status and not failures:
        raise SimulationError(f"{found.name} stopped badly: {_complaint(log, status)}", log)
    if failures and check:
        name, message = next(iter(failures.items()))
        raise SimulationError(f"{len(failures)} of {len(names)} tests failed, first {name}: {message}", log)
    return Outcome(found, names, failures, exceptions, results, log, waves)


def run_plain(
    design: Design,
    *,
    directory: Path,
    simulator: str | None = None,
    plusargs: Sequence[str] = (),
    timeout: float | None = None,
    check: bool = True,
) -> str:
    """Run a bench that needs no Python, with `directory` as the working folder, and return what it printed.

    `$fatal` or `$stop` raises `SimulationError` unless `check` is false.
    """
    found = find_simulator(simulator)
    command, log, _ = _prepare(found, design, directory, cocotb=False)
    status = run_logged([*command, *plusargs], log.parent, log, timeout=timeout)
    if status and check:
        raise SimulationError(f"the bench failed under {found.name}: {_complaint(log, status)}", log)
    return log.read_bytes()[_run_start(log) :].decode(errors="replace")


def _complaint(log: Path, status: int) -> str:
    return first_complaint(log, status, _run_start(log))


def _run_start(log: Path) -> int:
    """Where the build's chatter ends."""
    with log.open("rb") as file:
        while file.readline() not in (_RUN_MARK, b""):
            pass
        return file.tell()


def _prepare(simulator: Simulator, design: Design, directory: Path, cocotb: bool) -> tuple[Command, Path, Path | None]:
    log = directory.absolute() / LOG_NAME
    try:
        directory.mkdir(parents=True, exist_ok=True)
        log.write_bytes(b"")
    except OSError as error:
        raise LedsinkError(f"cannot write {log}: {error.strerror}") from None
    wants_waves = os.environ.get("LEDSINK_WAVES", "").lower() not in _MEANS_OFF
    waves = log.with_name(WAVES_NAME) if wants_waves else None
    command = _PREPARE[simulator.name](simulator, design, cocotb=cocotb, waves=waves, log=log)
    with log.open("ab") as file:
        file.write(_RUN_MARK)
    return command, log, waves
