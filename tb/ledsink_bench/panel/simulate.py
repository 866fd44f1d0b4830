"""Runs a job and writes its files."""

import json
import os
import shutil
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from ledsink.errors import LedsinkError
from ledsink.files import replacing
from ledsink.panel.pictures import encode_animation, encode_png
from ledsink.plan import plan_panel
from ledsink_bench.launcher import SimulationError, find_simulator, run_cocotb
from ledsink_bench.panel.controller import controller_subject
from ledsink_bench.panel.design import Subject, clock_arguments, rig_design
from ledsink_bench.panel.html import report_page
from ledsink_bench.panel.job import Job
from ledsink_bench.panel.result import Result
from ledsink_bench.panel.scratch import scratch_in

MAX_CYCLES = 10**10
OUTPUTS = ("panel.png", "panel.gif", "report.json", "report.html", "pins.vcd", "simulator.log", "waves.vcd")
FAILED_LOG = "simulator-failed.log"

# From here on, an optimized Verilator build repays its longer compile. Its waveforms would not show the clock.
_LONG_RUN_CYCLES = 1_000_000


def simulate(
    job: Job,
    directory: Path,
    *,
    simulator: str | None = None,
    subject: Subject | None = None,
    progress: Callable[[float], None] | None = None,
) -> Result:
    """Simulate `job` and put its files into `directory`: all of them, or none if it cannot run.

    `subject` is a `controller_subject` to run in place of the generated controller.
    """
    plan = plan_panel(job.config)
    found = find_simulator(simulator)
    cycles = planned_cycles(job)
    if cycles > MAX_CYCLES:
        raise LedsinkError(f"this would take {cycles:,} cycles, over the limit of {MAX_CYCLES:,}: use fewer frames")
    for name in OUTPUTS:
        if (directory / name).is_dir():
            raise LedsinkError(f"cannot write {directory / name}: it is a folder; choose another output folder")
    with scratch_in(directory) as work:
        optimize = found.name == "verilator" and cycles > _LONG_RUN_CYCLES and not os.environ.get("LEDSINK_WAVES")
        design = rig_design(job.panel, subject or controller_subject(job.config), optimize=optimize)
        try:
            outcome = run_cocotb(
                design,
                "ledsink_bench.panel.bench",
                directory=work,
                simulator=found.name,
                settings=job,
                plusargs=prepare_feed(job, work),
                progress=progress,
            )
        except SimulationError as error:
            kept = Path(shutil.copy(error.log, directory / FAILED_LOG))
            raise SimulationError(str(error).removesuffix(f" (see {error.log})"), kept) from None
        result = Result(job, plan, found.name, outcome.results["observation"])
        result.report.notes += plan.warnings
        _publish(result, work, directory)
    return result


def planned_cycles(job: Job) -> int:
    """About how many system-clock cycles the job takes."""
    plan = plan_panel(job.config)
    frames = job.last_refreshes
    if job.config.open_led_scan:
        frames += 1
    return int(job.pictures_to_send * max(plan.load_cycles, plan.frame_cycles) + frames * plan.frame_cycles)


def prepare_feed(job: Job, work: Path) -> list[str]:
    """Write the pictures where feed.v reads them, and return the run's plusargs."""
    with (work / "pixels.hex").open("w") as file:
        for frame in job.pictures[: job.pictures_to_send]:
            print(frame.pixels.tobytes().hex("\n", 3), file=file)
    return [*clock_arguments(job.config.sysclk), f"+pictures={job.pictures_to_send}"]


def _publish(result: Result, work: Path, directory: Path) -> None:
    (work / "panel.png").write_bytes(encode_png(result.picture))
    (work / "report.json").write_text(json.dumps(result.to_dict(), indent=2) + "\n")
    (work / "report.html").write_text(report_page(result, work / "pins.vcd"), encoding="utf-8")
    if result.job.is_animation:
        (work / "panel.gif").write_bytes(encode_animation(result.frames))
    is_gif_stale = not result.job.is_animation and _was_animated(directory)
    with ExitStack() as stack:
        for name in OUTPUTS:
            if (work / name).exists():
                shutil.move(work / name, stack.enter_context(replacing(directory / name)))
    (directory / FAILED_LOG).unlink(missing_ok=True)
    if is_gif_stale:
        (directory / "panel.gif").unlink(missing_ok=True)


def _was_animated(directory: Path) -> bool:
    """Whether a panel.gif in `directory` is an earlier run's, and not the user's own."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        return json.loads((directory / "report.json").read_bytes())["animated"] is True
    return False
