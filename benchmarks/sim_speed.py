"""How fast `sim` runs under Verilator with every check on, beside a monitor that wakes Python on each CLK edge.

Both sides run the same controller and panel for the same clocks, timed from the end of the build. The baseline
checks and records nothing; the time of `sim` includes writing all its files. `sim` checks in a second process, so
this needs two idle cores. The exit status is 1 if a target is missed.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ledsink.panel import load_panel
from ledsink.panel.pictures import load_frames
from ledsink_bench.launcher import run_cocotb
from ledsink_bench.panel.controller import controller_subject
from ledsink_bench.panel.design import rig_design
from ledsink_bench.panel.job import Job
from ledsink_bench.panel.simulate import prepare_feed, simulate

LEAST_RATIO = 5
FEW_FRAMES = 10
MANY_FRAMES = 100
MOST_GROWTH = 1.1
# Verilator has no X, and `sim` records the pins once an instant.
CANNOT_RUN = {"unknown-input", "glitch"}

VISIBLE_PINS = """
  wire clk = rig.clk, le = rig.le, oe_n = rig.oe_n;
  wire [5:0] sdi = rig.sdi;"""


class Took(NamedTuple):
    seconds: float
    cpu_seconds: float


class Stopwatch:
    """A progress hook, which is first called when the build is done."""

    started: Took | None = None

    def __call__(self, share: float) -> None:
        self.started = self.started or self._now()

    def took(self) -> Took:
        assert self.started
        return Took(*(now - then for now, then in zip(self._now(), self.started, strict=True)))

    def _now(self) -> Took:
        return Took(time.perf_counter(), sum(os.times()[:4]))


def time_sim(job: Job, folder: Path) -> tuple[int, Took]:
    watch = Stopwatch()
    report = simulate(job, folder, simulator="verilator", progress=watch).report
    if report.findings or report.not_run.keys() != CANNOT_RUN:
        sys.exit(f"the run is not a clean one with every check on:\n{report.to_text()}")
    return report.clocks, watch.took()


def time_baseline(job: Job, clocks: int, folder: Path) -> Took:
    subject = controller_subject(job.config)
    watch = Stopwatch()
    run_cocotb(
        rig_design(job.config, replace(subject, shared=subject.shared + VISIBLE_PINS), optimize=True),
        Path(__file__).with_name("edge_monitor.py"),
        directory=folder,
        simulator="verilator",
        settings=clocks,
        plusargs=[*prepare_feed(job, folder), "+no_logs"],
        progress=watch,
    )
    return watch.took()


def peak_mib(job: Job, folder: Path) -> float:
    """The most that the simulator's process and the checking process hold in memory together."""
    sizes = [0]

    def sample(share: float) -> None:
        table = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,rss=,comm="], text=True)
        rows = [line.split(maxsplit=3) for line in table.splitlines()]
        simulators = {pid for pid, parent, _, name in rows if int(parent) == os.getpid() and name != "ps"}
        sizes.append(sum(int(rss) for pid, parent, rss, _ in rows if {pid, parent} & simulators))

    simulate(job, folder, simulator="verilator", progress=sample)
    return max(sizes) / 1024


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=300, help="refreshes in each timed run")
    parser.add_argument("--rounds", type=int, default=3, help="runs of each side, in turn; the fastest counts")
    args = parser.parse_args()
    # An installed package has its bytecode, whatever the shell says about writing it.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    config = load_panel(part="MBI5124")
    job = Job(config, load_frames(None, config.picture_size), args.frames)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ours = []
        theirs = []
        for _ in range(args.rounds):
            clocks, took = time_sim(job, folder)
            ours.append(took)
            theirs.append(time_baseline(job, clocks, folder))
        few, many = (peak_mib(replace(job, frames=frames), folder) for frames in (FEW_FRAMES, MANY_FRAMES))

    sim = min(ours)
    baseline = min(theirs)
    ratio = baseline.seconds / sim.seconds
    is_fast = ratio >= LEAST_RATIO
    is_flat = many <= MOST_GROWTH * few
    print(f"MBI5124, 64x32, 8 planes, {args.frames} frames, {clocks:,} clocks")
    print(f"sim {clocks / sim.seconds:,.0f} clocks/s; a monitor on each edge {clocks / baseline.seconds:,.0f} clocks/s")
    print(f"{'holds' if is_fast else 'MISSED'}: {ratio:.1f} times as fast (target: {LEAST_RATIO})")
    print(
        f"       sim got {sim.cpu_seconds / sim.seconds:.1f} of the two cores that it can use; "
        f"in CPU time, {baseline.cpu_seconds / sim.cpu_seconds:.1f} times as fast"
    )
    print(f"{'holds' if is_flat else 'MISSED'}: {few:.0f} MiB at {FEW_FRAMES} frames, {many:.0f} MiB at {MANY_FRAMES}")
    return 0 if is_fast and is_flat else 1


if __name__ == "__main__":
    sys.exit(main())
