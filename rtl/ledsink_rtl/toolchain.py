"""Finds and runs the FPGA tools: a native one where present, else its YoWASP package.

YoWASP tools have a private /tmp, so run them in the folder that holds their files and give them relative paths.
"""

import os
import re
import shutil
import subprocess
import sysconfig
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from ledsink.errors import LedsinkError
from ledsink_rtl.memory_limit import memory_shortage

# Older versions cannot read the RTLIL that Amaranth writes.
OLDEST_YOSYS = (0, 40)
INSTALL_EXTRA = "run `pip install '.[fpga]'` in a checkout of ledsink"

_SBY_HELPERS = {"--yosys": "yosys", "--smtbmc": "yosys-smtbmc", "--witness": "yosys-witness"}
_WEBASSEMBLY_TOOLS = ("yosys", "nextpnr-ice40", "nextpnr-ecp5")


class ToolFailed(LedsinkError):
    """A tool ran and returned an error. `output` is all that it printed."""

    def __init__(self, message: str, output: str) -> None:
        super().__init__(message)
        self.output = output


def find_tool(name: str) -> Path:
    """The program for a tool such as "yosys", "nextpnr-ice40", "icepack" or "sby".

    As in Amaranth, a variable such as YOSYS or NEXTPNR_ICE40 overrides the search.
    """
    variable = name.upper().replace("-", "_")
    if chosen := os.environ.get(variable):
        if found := _which(chosen):
            return found
        raise LedsinkError(f"{variable} is set to {chosen}, which is not a program; correct it or unset it")
    native = _which(name)
    if native and (name != "yosys" or _yosys_version(native) >= OLDEST_YOSYS):
        return native
    if packaged := _which(f"yowasp-{name}"):
        return packaged
    cause = f"{native} is older than {OLDEST_YOSYS[0]}.{OLDEST_YOSYS[1]}" if native else f"{name} is not installed"
    raise LedsinkError(f"{cause}; {INSTALL_EXTRA}")


def run_tool(
    name: str, arguments: Sequence[str], *, cwd: Path, check: bool = True, timeout: float | None = None
) -> subprocess.CompletedProcess[str]:
    """Run a tool in `cwd`. `stdout` holds both output streams. With `check`, a failure raises `ToolFailed`."""
    command = [str(_prepared(name))]
    if name == "sby":
        for flag, helper in _SBY_HELPERS.items():
            command += [flag, str(_prepared(helper))]
    result = _run([*command, *arguments], cwd, timeout)
    if check and result.returncode:
        shortage = memory_shortage(name, result.returncode, result.stdout)
        raise ToolFailed(shortage or f"{name} failed: {_reason(result)}", result.stdout)
    return result


def run_yosys(script: str, *, cwd: Path) -> str:
    """Run Yosys commands in `cwd`, and return the log."""
    return run_tool("yosys", ["-p", "; ".join(line for line in script.splitlines() if line.strip())], cwd=cwd).stdout


def _reason(result: subprocess.CompletedProcess[str]) -> str:
    """The first error that a tool printed, or else its last words."""
    lines = [line.strip() for line in result.stdout.splitlines() if line.strip()]
    for line in lines:
        if "ERROR" in line:
            return line
    return lines[-1] if lines else f"exit status {result.returncode}"


def _search_path() -> str:
    # pip puts YoWASP and the solver beside the interpreter, which is on PATH only in an activated environment.
    return os.pathsep.join([os.environ.get("PATH", os.defpath), sysconfig.get_path("scripts")])


def _which(name: str) -> Path | None:
    found = shutil.which(name, path=_search_path())
    return Path(found).absolute() if found else None


def _run(
    command: Sequence[str], cwd: Path | None = None, timeout: float | None = None
) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command,
        cwd=cwd,
        env={**os.environ, "PATH": _search_path()},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        timeout=timeout,
    )


@cache
def _yosys_version(program: Path) -> tuple[int, int]:
    version = re.search(r"Yosys (\d+)\.(\d+)", _run([str(program), "-V"]).stdout)
    return (int(version[1]), int(version[2])) if version else (0, 0)


def _prepared(name: str) -> Path:
    program = find_tool(name)
    if name in _WEBASSEMBLY_TOOLS and program.name.startswith("yowasp-"):
        _compile_once(program)
    return program


@cache
def _compile_once(program: Path) -> None:
    """YoWASP compiles a tool on first use and stores it unlocked, so parallel first uses would corrupt each other."""
    from filelock import FileLock
    from platformdirs import user_cache_path

    with FileLock(user_cache_path("ledsink", ensure_exists=True) / f"{program.name}.lock"):
        _run([str(program), "-V"])
