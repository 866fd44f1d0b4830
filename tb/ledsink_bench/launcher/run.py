"""Running a bench on a design, and reading its verdict."""

import os
import re
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from ledsink.errors import LedsinkError
from ledsink.simulators.finding import Simulator, find_simulator
from ledsink_bench.launcher import ghdl, icarus, verilator
from ledsink_bench.launcher.design import Design
from ledsink_bench.launcher.link import FOLDER_VARIABLE, PARENT_VARIABLE, Link
from ledsink_bench.launcher.process import Command, SimulationError, first_complaint, run_logged

LOG_NAME = "simulator.log"
WAVES_NAME = "waves.vcd"

_PREPARE = {"icarus": icarus.prepare, "verilator": verilator.prepare, "ghdl": ghdl.prepare}
# The caller's own cocotb settings are meant for some other bench.
_FOREIGN_PREFIXES = ("COCOTB_", "GPI_", "PYGPI_", "PYTEST_")
_FOREIGN_NAMES = ("MODULE", "TOPLEVEL", "TESTCASE", "RANDOM_SEED")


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
        link, verdicts = Link(Path(folder)), Path(folder, "results.xml")
        link.put("settings", settings)
        environment = _cocotb_environment(found, design, module) | {
            FOLDER_VARIABLE: folder,
            PARENT_VARIABLE: str(os.getpid()),
            "COCOTB_RESULTS_FILE": str(verdicts),
            "COCOTB_RANDOM_SEED": str(seed),
            **({"COCOTB_TEST_FILTER": tests} if tests else {}),
            **(env or {}),
        }

        def poll() -> None:
            if progress:
                progress(link.get("progress", 0.0))

        status = run_logged([*command, *plusargs], log.parent, log, environment, timeout=timeout, poll=poll)
        names, causes = _read_verdicts(verdicts)
        results = link.get("results", {})
    exceptions = {name: exception for name, (exception, _) in causes.items()}
    failures = {name: message for name, (_, message) in causes.items()}
    if not names:
        raise SimulationError(f"no test ran under {found.name}: {first_complaint(log, status, _run_start(log))}", log)
    if status and not failures:
        raise SimulationError(f"{found.name} stopped badly: {first_complaint(log, status, _run_start(log))}", log)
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
        raise SimulationError(
            f"the bench failed under {found.name}: {first_complaint(log, status, _run_start(log))}", log
        )
    return log.read_bytes()[_run_start(log) :].decode(errors="replace")


_RUN_MARK = b"$ simulate\n"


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
    wants_waves = os.environ.get("LEDSINK_WAVES", "").lower() not in ("", "0", "no", "off", "false")
    waves = log.with_name(WAVES_NAME) if wants_waves else None
    command = _PREPARE[simulator.name](simulator, design, cocotb=cocotb, waves=waves, log=log)
    with log.open("ab") as file:
        file.write(_RUN_MARK)
    return command, log, waves


def _cocotb_environment(simulator: Simulator, design: Design, module: str | Path) -> dict[str, str]:
    from cocotb_tools.config import pygpi_entry_point
    from find_libpython import find_libpython

    libpython = os.environ.get("LIBPYTHON_LOC") or find_libpython()
    if not libpython:
        raise LedsinkError("cocotb needs Python's shared library: install it (libpython3-dev) or set LIBPYTHON_LOC")
    folders = [*([str(module.parent)] if isinstance(module, Path) else []), *sys.path]
    module_name = module.stem if isinstance(module, Path) else module
    inherited = {
        name: value
        for name, value in os.environ.items()
        if name == "COCOTB_LOG_LEVEL" or not (name.startswith(_FOREIGN_PREFIXES) or name in _FOREIGN_NAMES)
    }
    return inherited | {
        "GPI_USERS": f"{libpython};{pygpi_entry_point()}",
        "PYGPI_PYTHON_BIN": sys.executable,
        "PYTHONPATH": os.pathsep.join(os.path.abspath(folder) for folder in folders),
        "COCOTB_TOPLEVEL": design.top,
        "COCOTB_TEST_MODULES": module_name,
        # By default cocotb has pytest load its plugins and recompile every import, NumPy included: seconds a run.
        "COCOTB_REWRITE_ASSERTION_FILES": f"{module_name.rpartition('.')[2]}.py",
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "COCOTB_TRUST_INERTIAL_WRITES": "0" if simulator.name == "icarus" else "1",
        "TOPLEVEL_LANG": "vhdl" if simulator.name == "ghdl" else "verilog",
        "OPENBLAS_NUM_THREADS": "1",
    }


def _read_verdicts(file: Path) -> tuple[tuple[str, ...], dict[str, tuple[str, str]]]:
    """The tests that ran, and the failed ones' causes. A simulator's exit status says nothing of either."""
    try:
        cases = [case for case in ElementTree.parse(file).iter("testcase") if case.find("skipped") is None]
    except (OSError, ElementTree.ParseError):
        return (), {}
    failures = {
        case.get("name", ""): _cause(problem)
        for case in cases
        for problem in case
        if problem.tag in ("failure", "error")
    }
    return tuple(case.get("name", "") for case in cases), failures


def _cause(problem: ElementTree.Element) -> tuple[str, str]:
    """The exception and its message. Where several tasks failed at once, cocotb gives their number: take the first."""
    if "ExceptionGroup" in problem.get("type", ""):
        for kind, text in re.findall(r"(?m)^ *\| ([\w.]+): (.*)", problem.text or ""):
            if "ExceptionGroup" not in kind:
                return kind, text
    return problem.get("type", ""), problem.get("message") or problem.get("type") or "failed"
