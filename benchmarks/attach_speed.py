"""What attaching a `LedPanel` costs: the CPU time of examples/cocotb_verilog under Verilator, with it and without.

The example's own Makefile builds it. Both sides simulate the same time, and the bare one runs no Python meanwhile.
The time with a panel runs from attaching it to its picture and verdict, with every rule on. The exit status is 1 if
the target is missed.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

MOST_RATIO = 2
USES = ("bare", "expose", "capture")

HERE = Path(__file__).parent
EXAMPLE = HERE.parent / "examples" / "cocotb_verilog"


def cpu_seconds(use: str, scans: int, folder: Path) -> dict[str, float]:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    # An installed package has its bytecode, whatever the shell says about writing it.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    environment["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    environment |= {"ATTACH_USE": use, "ATTACH_SCANS": str(scans)}
    command = ["make", "SIM=verilator", "COCOTB_TEST_MODULES=attach_bench"]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"the bench failed:\n{done.stdout}{done.stderr}")
    return json.loads((folder / "seconds.json").read_text())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scans", type=int, default=300, help="scans of the panel in each run")
    parser.add_argument("--rounds", type=int, default=3, help="runs of each side, in turn; the fastest counts")
    args = parser.parse_args()

    runs = {use: [] for use in USES}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file in (EXAMPLE / "Makefile", EXAMPLE / "scanner.v", HERE / "attach_bench.py"):
            shutil.copy(file, folder)
        for _ in range(args.rounds):
            for use in USES:
                runs[use].append(cpu_seconds(use, args.scans, folder))

    fastest = {use: min(run["test"] for run in runs[use]) for use in USES}
    ratios = {use: fastest[use] / fastest["bare"] for use in USES[1:]}
    print(f"examples/cocotb_verilog under Verilator, {args.scans} scans: {fastest['bare']:.2f} s of CPU with no panel")
    for use, ratio in ratios.items():
        verdict = "holds" if ratio <= MOST_RATIO else "MISSED"
        print(f"{verdict}: {ratio:.2f} times that with a panel and `{use}` (target: {MOST_RATIO})")
    print(f"       and {min(run['import'] for run in runs['expose']):.2f} s, once, to import ledsink")
    return 0 if max(ratios.values()) <= MOST_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
