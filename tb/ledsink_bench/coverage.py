"""`make coverage`: runs the driver and rule benches on each part, and prints their bins as a Markdown table."""

import shutil
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

from ledsink.errors import LedsinkError
from ledsink.parts import load_part, part_names
from ledsink_bench.driver_bench import run_driver_bench
from ledsink_bench.rule_bench import run_rule_bench

# The one simulator that can show an X, which `unknown-input` needs.
_SIMULATOR = "icarus"


def measure(name: str, directory: Path) -> dict[str, int]:
    """The hits of each bin that a part has."""
    part = load_part(name)
    supplies = [load_part(name, vdd) for vdd in part.supplies]
    behaviour = run_driver_bench(part, simulator=_SIMULATOR, directory=directory / "driver")
    rules = run_rule_bench(supplies, simulator=_SIMULATOR, directory=directory / "rules")
    return {**behaviour.results["coverage"], **rules.results["coverage"]}


def table(hits_by_part: Mapping[str, Mapping[str, int]]) -> str:
    """A row for each bin, in groups, and a column for each part. A part that has no such bin gets a dash."""
    names = list(dict.fromkeys(name for hits in hits_by_part.values() for name in hits))
    groups = list(dict.fromkeys(_group(name) for name in names))
    rows = [["Bin", *hits_by_part], ["---", *["--:"] * len(hits_by_part)]]
    for name in sorted(names, key=lambda name: (name.startswith("rule"), groups.index(_group(name)))):
        rows.append([name, *(_cell(hits.get(name)) for hits in hits_by_part.values())])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _cell(hits: int | None) -> str:
    if hits is None:
        return "-"
    return str(hits) if hits else "MISSED"


def _group(name: str) -> str:
    return name.partition(":")[0]


def main() -> int:
    # Kept after a failure, whose message points at a log in it.
    folder = Path(tempfile.mkdtemp(prefix="ledsink-coverage-"))
    try:
        hits_by_part = {name: measure(name, folder / name) for name in part_names()}
    except LedsinkError as error:
        sys.exit(f"ledsink: error: {error}")
    shutil.rmtree(folder)
    print(table(hits_by_part))
    is_covered = all(all(hits.values()) for hits in hits_by_part.values())
    return 0 if is_covered else 1


if __name__ == "__main__":
    sys.exit(main())
