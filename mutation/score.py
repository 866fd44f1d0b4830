"""Mutants, the record of those that change nothing, and the score."""

import tomllib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path

TARGET_PERCENT = 95


class Fate(StrEnum):
    KILLED = "failed a comparison"
    RAISED = "raised or hung in a test"
    PROVED = "proved equivalent"
    RECORDED = "argued equivalent"
    SURVIVED = "survived"


@dataclass(frozen=True)
class Mutant:
    """A survivor's `name` holds no line number, so that a record of it outlives edits elsewhere."""

    group: str
    name: str
    fate: Fate


def load_record(path: Path) -> list[str]:
    """The names of the mutants that the file shows to be equivalent."""
    entries = tomllib.loads(path.read_text(encoding="utf-8")).get("equivalent", [])
    if not all(entry.get("why") for entry in entries):
        raise SystemExit(f"{path}: every entry must say why")
    return [name for entry in entries for name in entry["mutants"]]


def apply_record(mutants: Iterable[Mutant], record: Iterable[str]) -> tuple[list[Mutant], list[str]]:
    """Excuse one survivor for each name. Also returns the stale names, which match no survivor."""
    unused = Counter(record)
    judged = []
    for mutant in mutants:
        if mutant.fate is Fate.SURVIVED and unused[mutant.name]:
            unused[mutant.name] -= 1
            mutant = replace(mutant, fate=Fate.RECORDED)
        judged.append(mutant)
    return judged, list(unused.elements())


def killed_percent(mutants: Iterable[Mutant]) -> float:
    """Of the mutants not shown to be equivalent. With none of those, nothing was tested, which scores 0."""
    fates = Counter(mutant.fate for mutant in mutants)
    killed = fates[Fate.KILLED] + fates[Fate.RAISED]
    return 100 * killed / max(1, killed + fates[Fate.SURVIVED])


def table(mutants: Sequence[Mutant]) -> str:
    """The figures of each group and of all, as Markdown."""
    names = dict.fromkeys(mutant.group for mutant in mutants)
    groups = {name: [mutant for mutant in mutants if mutant.group == name] for name in names}
    columns = [fate for fate in Fate if fate is Fate.SURVIVED or any(mutant.fate is fate for mutant in mutants)]
    rows = [["", "mutants", *columns, "killed"]]
    for name, members in (groups | {"all": list(mutants)}).items():
        fates = Counter(mutant.fate for mutant in members)
        counts = [len(members), *(fates[fate] for fate in columns)]
        rows.append([name, *map(str, counts), f"{killed_percent(members):.1f}%"])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows)
