"""What goes to cocotb, in environment variables, and what comes back, in its results file."""

import os
import re
import sys
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from ledsink.errors import LedsinkError
from ledsink.simulators.finding import Simulator

# The caller's own cocotb settings are meant for some other bench.
_FOREIGN_PREFIXES = ("COCOTB_", "GPI_", "PYGPI_", "PYTEST_")
_FOREIGN_NAMES = ("MODULE", "TOPLEVEL", "TESTCASE", "RANDOM_SEED")


class Failure(NamedTuple):
    exception: str
    message: str


def cocotb_environment(simulator: Simulator, top: str, module: str | Path) -> dict[str, str]:
    """The environment in which `simulator` runs the tests of `module`, an importable name or a file."""
    from cocotb_tools.config import pygpi_entry_point
    from find_libpython import find_libpython

    libpython = os.environ.get("LIBPYTHON_LOC") or find_libpython()
    if not libpython:
        raise LedsinkError("cocotb needs Python's shared library: install it (libpython3-dev) or set LIBPYTHON_LOC")
    if isinstance(module, Path):
        folders = [str(module.parent), *sys.path]
        module_name = module.stem
    else:
        folders = sys.path
        module_name = module
    inherited = {name: value for name, value in os.environ.items() if not _is_foreign(name)}
    return inherited | {
        "GPI_USERS": f"{libpython};{pygpi_entry_point()}",
        "PYGPI_PYTHON_BIN": sys.executable,
        "PYTHONPATH": os.pathsep.join(os.path.abspath(folder) for folder in folders),
        "COCOTB_TOPLEVEL": top,
        "COCOTB_TEST_MODULES": module_name,
        # By default cocotb has pytest load its plugins and recompile every import, NumPy included: seconds a run.
        "COCOTB_REWRITE_ASSERTION_FILES": f"{module_name.rpartition('.')[2]}.py",
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "COCOTB_TRUST_INERTIAL_WRITES": "0" if simulator.name == "icarus" else "1",
        "TOPLEVEL_LANG": "vhdl" if simulator.name == "ghdl" else "verilog",
        "OPENBLAS_NUM_THREADS": "1",
    }


def read_results(file: Path) -> tuple[tuple[str, ...], dict[str, Failure]]:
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


def _is_foreign(variable: str) -> bool:
    if variable == "COCOTB_LOG_LEVEL":
        return False
    return variable.startswith(_FOREIGN_PREFIXES) or variable in _FOREIGN_NAMES


def _cause(problem: ElementTree.Element) -> Failure:
    """Where several tasks failed at once, cocotb's own message gives only their number: take the first."""
    exception = problem.get("type", "")
    if "ExceptionGroup" in exception:
        for member, message in re.findall(r"(?m)^ *\| ([\w.]+): (.*)", problem.text or ""):
            if "ExceptionGroup" not in member:
                return Failure(member, message)
    return Failure(exception, problem.get("message") or exception or "failed")
