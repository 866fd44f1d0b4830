"""Running a compiler or a simulator with its chatter in a log file."""

import re
import shlex
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from ledsink.errors import LedsinkError

POLL_SECONDS = 0.1
_LONGEST_COMPLAINT = 300

Command = Sequence[str | Path]


class SimulationError(LedsinkError):
    """A build or a run gave no verdict, or a bench failed. `log` is the file with the details."""

    def __init__(self, problem: str, log: Path) -> None:
        super().__init__(f"{problem} (see {log})")
        self.log = log


def run_logged(
    command: Command,
    cwd: Path,
    log: Path,
    env: Mapping[str, str] | None = None,
    *,
    timeout: float | None = None,
    poll: Callable[[], None] = lambda: None,
) -> int:
    """Append a command's output to `log` and return its exit status. It is killed if we are interrupted."""
    started = time.monotonic()
    with (
        log.open("ab") as output,
        subprocess.Popen(command, cwd=cwd, env=env, stdin=subprocess.DEVNULL, stdout=output, stderr=output) as child,
    ):
        try:
            while not _has_ended(child):
                poll()
                if timeout is not None and time.monotonic() - started > timeout:
                    raise SimulationError(f"the simulation was stopped after {timeout:g} s", log)
        finally:
            child.kill()
    poll()
    return child.returncode


def _has_ended(child: "subprocess.Popen[bytes]") -> bool:
    try:
        child.wait(POLL_SECONDS)
    except subprocess.TimeoutExpired:
        return False
    return True


def compile_logged(command: Command, cwd: Path, log: Path, env: Mapping[str, str] | None = None) -> None:
    """Run one step of a build, which must succeed."""
    with log.open("a", encoding="utf-8", errors="replace") as output:
        print("$", shlex.join(map(str, command)), file=output)
        start = output.tell()
    if status := run_logged(command, cwd, log, env):
        raise SimulationError(f"{Path(command[0]).name} failed: {first_complaint(log, status, start)}", log)


def first_complaint(log: Path, status: int, start: int = 0) -> str:
    """The line of `log` most likely to say what went wrong."""
    with log.open("rb") as file:
        file.seek(start)
        for line in file:
            if re.search(rb"(?i)error|%warning|fatal|sorry", line):
                return " ".join(line.decode(errors="replace").split())[:_LONGEST_COMPLAINT]
    return f"exit status {status}"
