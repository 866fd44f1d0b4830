"""`make mutate`: prints the figures and the survivors, and fails if a suite misses the target."""

import argparse
import os
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from mutation import models, rtl
from mutation.score import TARGET_PERCENT, Fate, Mutant, apply_record, killed_percent, load_record, table

SUITES = ("models", "drivers", "hosts")
_RECORD = Path(__file__).with_name("equivalent.toml")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m mutation", description=__doc__)
    parser.add_argument("--only", choices=SUITES, action="append", help="run this suite, not all; may be repeated")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1, help="mutants to run at once")
    parser.add_argument("--seed", type=int, default=1, help="draws the mutants")
    parser.add_argument(
        "--tenths", type=int, choices=range(1, models.ALL_TENTHS + 1), default=1, help="of the models' mutants to draw"
    )
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep mutants and logs there, and resume from them")
    args = parser.parse_args()

    scratch = args.keep.absolute() / "ledsink-mutation" if args.keep else Path(tempfile.mkdtemp("-ledsink-mutation"))
    print(f"working in {scratch}", file=sys.stderr)
    verdicts = [_run_suite(suite, scratch, args.jobs, args.seed, args.tenths) for suite in args.only or SUITES]
    if not args.keep:
        shutil.rmtree(scratch)
    return 0 if all(verdicts) else 1


def _run_suite(suite: str, scratch: Path, jobs: int, seed: int, tenths: int) -> bool:
    if suite == "models":
        print("mutating the models", file=sys.stderr)
        record = load_record(_RECORD)
        judged, unused = apply_record(models.run(scratch / suite, jobs, record, seed, tenths), record)
        # A sample does not reach most of the recorded mutants.
        return report(suite, judged, unused if tenths == models.ALL_TENTHS else ())
    mutants = []
    for target in rtl.drivers() if suite == "drivers" else rtl.hosts():
        print(f"mutating {target.name}", file=sys.stderr)
        mutants += rtl.run(target, scratch / target.name, jobs, seed)
    return report(suite, mutants)


def report(suite: str, mutants: Sequence[Mutant], stale: Sequence[str] = ()) -> bool:
    """Print one suite's results, and return whether it passes."""
    print(f"\n{table(mutants)}\n")
    for mutant in mutants:
        if mutant.fate is Fate.SURVIVED:
            print(f"survived: {mutant.name}")
    for name in stale:
        print(f"stale in {_RECORD.name}, as no such mutant survives: {name}")
    score = killed_percent(mutants)
    passes = score >= TARGET_PERCENT and not stale
    print(f"{'PASS' if passes else 'FAIL'}: {suite}, {score:.1f}% killed, target {TARGET_PERCENT}%", flush=True)
    return passes


if __name__ == "__main__":
    sys.exit(main())
