"""How fast `ledsink check` reads a long VCD, beside sigrok-cli merely decoding it, and how it scales.

Each figure is of a whole process, start-up included. The exit status is 1 if a target is missed.
"""

import argparse
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

LEAST_RATIO = 16
AIMED_RATIO = 20
MOST_PULSE_RATIO = 2
MOST_MIB = 1024
GROWTH = 10
WORD = 16
PULSES_IN_A_VISIT = 1024
LONGER_FOR_FINDINGS = 4  # so that they run to millions

HEADER = """$timescale 10 ns $end
$scope module tb $end
$var wire 1 c clk $end
$var wire 1 d sdi $end
$var wire 1 l le $end
$var wire 1 o oe_n $end
$upscope $end
$enddefinitions $end
#0
0c
0d
0l
1o
"""


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    mib: float
    output: bytes


def write_vcd(path: Path, clocks: int, row: int, *, violating: bool = False) -> Path:
    """Random data at 25 MHz, latched and lit after each `row` clocks. A violating CLK is high for only 10 ns."""
    generator = random.Random(1)
    low = 3 if violating else 2
    now = 4
    level = 0
    with path.open("w") as file:
        file.write(HEADER)
        for first in range(0, clocks, row):
            lines = []
            for _ in range(min(row, clocks - first)):
                bit = generator.getrandbits(1)
                data = f"{bit}d\n" if bit != level else ""
                lines.append(f"#{now}\n0c\n{data}#{now + low}\n1c\n")
                now += 4
                level = bit
            file.write("".join(lines) + f"#{now}\n0c\n1o\n#{now + 2}\n1l\n#{now + 5}\n0l\n#{now + 10}\n0o\n")
            now += 12
    return path


def write_pulses(path: Path, changes: int, *, violating: bool = False) -> tuple[int, int]:
    """A panel of four rows with about so many changes, nearly all on OE. Returns the counts of clocks and pulses.

    Its light is counted and its scan judged. A violating pulse lasts 20 ns.
    """
    visits = changes // (2 * (PULSES_IN_A_VISIT + WORD) + 5)
    low = 2 if violating else 8
    now = 4
    with path.open("w") as file:
        file.write(HEADER.replace("$upscope", "$var wire 2 a addr [1:0] $end\n$upscope") + "b0 a\n")
        for visit in range(visits):
            lines = []
            for clock in range(WORD):
                data = {0: "1d\n", WORD // 2: "0d\n"}.get(clock, "")
                lines.append(f"{data}#{now + 2}\n1c\n#{now + 4}\n0c\n")
                now += 4
            lines.append(f"#{now + 2}\nb{visit % 4:b} a\n1l\n#{now + 5}\n0l\n")
            now += 10
            for _ in range(PULSES_IN_A_VISIT):
                lines.append(f"#{now}\n0o\n#{now + low}\n1o\n")
                now += 16
            file.write("".join(lines))
        file.write(f"#{now}\n")
    return visits * WORD, visits * PULSES_IN_A_VISIT


def count_changes(path: Path) -> int:
    with path.open("rb") as file:
        return sum(line[:1] in (b"0", b"1") for line in file)


def run(command: Sequence[str | Path], environment: dict[str, str] | None = None) -> Run:
    with tempfile.TemporaryFile() as output:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        mib = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Run(seconds, usage.ru_utime + usage.ru_stime, mib, output.read())


def check(trace: Path, clocks: int, findings: dict[str, int] | None = None) -> Run:
    """Run `ledsink check`, and make sure that it saw every clock and every violation."""
    # An installed package has its bytecode, whatever the shell says about writing it.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(trace.parent / "bytecode")}
    result = run([sys.executable, "-m", "ledsink_cli", "check", trace, "--part", "MBI5124", "--json"], environment)
    report = json.loads(result.output)
    found = {finding["rule"]: finding["count"] for finding in report["findings"]}
    if (report["clocks"], found) != (clocks, findings or {}):
        sys.exit(f"wrong result for {trace.name}: {report['clocks']} clocks, findings {found}")
    return result


def decode(trace: Path, clocks: int) -> Run:
    """sigrok-cli prints only the words. Left alone it prints every bit too, which would flatter us."""
    decoder = f"spi:clk=clk:mosi=sdi:wordsize={WORD}"
    result = run(["sigrok-cli", "-I", "vcd", "-i", trace, "-P", decoder, "-A", "spi=mosi-data"])
    if result.output.count(b"\n") != clocks // WORD:
        sys.exit("sigrok-cli did not decode every word")
    return result


def judge(holds: bool, figure: str) -> bool:
    print(f"{'holds ' if holds else 'MISSED'}  {figure}", flush=True)
    return holds


def beside_sigrok(ours: Run, theirs: Run) -> bool:
    print(f"ledsink check {ours.seconds:.2f} s and {ours.mib:.0f} MiB; sigrok-cli {theirs.seconds:.2f} s")
    ratio = theirs.seconds / ours.seconds
    holds = judge(ratio >= LEAST_RATIO, f"{ratio:.1f} times as fast (target: {LEAST_RATIO})")
    print(f"        {theirs.cpu_seconds / ours.cpu_seconds:.1f} times by CPU time, which a busy machine upsets less")
    print(f"        the aim of {AIMED_RATIO} times is {'' if ratio >= AIMED_RATIO else 'not '}reached")
    return holds


def pulses_beside_clocks(clock_trace: Path, clocks: int, rounds: int, *, violating: bool) -> bool:
    """A trace that is mostly OE pulses, against one with as many changes that is mostly clocks."""
    trace = clock_trace.with_name("pulses.vcd")
    few_clocks, pulses = write_pulses(trace, count_changes(clock_trace), violating=violating)
    findings = {"tw(OE)": pulses} if violating else {}
    runs = [(check(trace, few_clocks, findings), check(clock_trace, clocks)) for _ in range(rounds)]
    of_pulses, of_clocks = (min(each.cpu_seconds for each in side) for side in zip(*runs, strict=True))
    ratio = of_pulses / of_clocks
    name = f"{pulses:,} {'violating' if violating else 'clean'} OE pulses"
    figure = f"{name}: {ratio:.1f} times the CPU time of as many changes in clocks (target: {MOST_PULSE_RATIO} at most)"
    return judge(ratio <= MOST_PULSE_RATIO, figure)


def growth(trace: Path, clocks: int, row: int, short: Run, *, violating: bool) -> list[bool]:
    """Time and memory for a trace that is `GROWTH` times as long as that of `short`."""
    long = check(write_vcd(trace, clocks, row, violating=violating), clocks, {"tw(CLK)": clocks} if violating else {})
    name = f"{clocks:,} {'violating' if violating else 'clean'} clocks"
    ratio = long.cpu_seconds / short.cpu_seconds  # waiting for a busy processor is not growth
    took = f"{long.seconds:.2f} s, {ratio:.1f} times the CPU time"
    return [
        judge(ratio <= GROWTH, f"{name}: {took} (target: {GROWTH} at most)"),
        judge(long.mib < MOST_MIB, f"{name}: {long.mib:.0f} MiB (target: under {MOST_MIB})"),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clocks", type=int, default=1_000_000)
    parser.add_argument("--row", type=int, default=64, help="clocks between latches, a multiple of 16")
    parser.add_argument("--rounds", type=int, default=7, help="runs of each side, in turn; the fastest counts")
    args = parser.parse_args()
    if not shutil.which("sigrok-cli"):
        sys.exit("sigrok-cli is not installed: it is the baseline")

    with tempfile.TemporaryDirectory() as folder:
        trace = Path(folder, "trace.vcd")
        check(write_vcd(trace, 4 * args.row, args.row), 4 * args.row)  # compiles the bytecode
        write_vcd(trace, args.clocks, args.row)
        print(f"{args.clocks:,} clocks, {args.row} a row, {trace.stat().st_size / 1e6:.0f} MB")
        runs = [(check(trace, args.clocks), decode(trace, args.clocks)) for _ in range(args.rounds)]
        ours, theirs = map(min, zip(*runs, strict=True))
        results = [beside_sigrok(ours, theirs)]
        results.append(pulses_beside_clocks(trace, args.clocks, args.rounds, violating=False))
        clocks = LONGER_FOR_FINDINGS * args.clocks
        results.append(pulses_beside_clocks(write_vcd(trace, clocks, args.row), clocks, args.rounds, violating=True))
        for violating in (False, True):
            results += growth(trace, GROWTH * args.clocks, args.row, ours, violating=violating)
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
