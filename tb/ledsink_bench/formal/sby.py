"""Runs SymbiYosys on a problem, and reads its verdict."""

import re
import shlex
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ledsink.errors import LedsinkError
from ledsink_rtl.toolchain import run_tool

RULES_FILE = Path(__file__).with_name("rules.sv")
TIME_LIMIT_S = 1200
COVER_CYCLES = 4000

_COVER_NAME = "cover_reached"


@dataclass(frozen=True)
class Problem:
    """A design inside a top module that holds its assertions. `rules.sv` is always there to be instantiated.

    The top's inputs are free, and so is any input that it leaves open. Besides those of `defines`, it has these macros:
        `LIMITS: `limits`, as the parameter list of `ledsink_rules`.
        `COVER(condition): what `reach` looks for.
        `SEEKS_COVER: 1 in `reach`, where the top may restrict its inputs to help the search, and 0 in `prove`.

    Members:
        sources: Verilog text.
        probes: for undriven wires of the top, the hierarchical name of the signal that each is to show.
        free: signals that are cut from their logic and may take any value in any cycle. What is proved so holds
            for the whole design too, whatever that logic does.
    """

    top: str
    sources: tuple[str, ...]
    limits: Mapping[str, int]
    defines: Mapping[str, object] = field(default_factory=dict)
    probes: Mapping[str, str] = field(default_factory=dict)
    free: tuple[str, ...] = ()


@dataclass(frozen=True)
class Trace:
    """A run of the design, up to the first cycle in which an assertion fails or the cover is reached.

    Members:
        failed: the labels of the assertions that fail.
    """

    failed: frozenset[str]
    cycles: int
    waves: Path

    def __str__(self) -> str:
        return f"{', '.join(sorted(self.failed))} in cycle {self.cycles}: see {self.waves}"


def top_source(name: str) -> str:
    """The text of one of this package's top modules."""
    return Path(__file__).with_name(f"{name}.sv").read_text()


def prove(problem: Problem, directory: Path, *, only: str | None = None) -> Trace | None:
    """None if every assertion holds for all time, or else a counterexample. `only` is the label of one assertion.

    Property-directed reachability (PDR) finds an invariant that makes the assertions inductive, so there is no bound.
    """
    sections = {"options": ["mode prove"], "engines": ["abc scorr; pdr"], "script": _elaboration(problem, only)}
    log = _run(problem, sections, directory, cover="")
    return None if "DONE (PASS," in log else _trace(log, directory)


def reach(problem: Problem, directory: Path, *, failing: str = _COVER_NAME) -> Trace | None:
    """A run that reaches the cover, or breaks the assertion `failing`. None if none was found within `COVER_CYCLES`.

    The runs take hundreds of cycles, which is too deep for a solver. ABC's seeded random simulation finds them at once.
    """
    # Random inputs would break SymbiYosys's assumption about the clock's level, so the clock is taken out first.
    script = [*_elaboration(problem, failing), "async2sync", "formalff -clk2ff", "setattr -unset replaced_by_gclk"]
    sections = {"options": ["mode bmc", f"depth {COVER_CYCLES}"], "engines": ["abc sim3 -R 1"], "script": script}
    # ABC has no cover mode. A counterexample to "this never happens" is the same thing.
    log = _run(problem, sections, directory, cover=f"always @* {_COVER_NAME}: assert (!(condition));")
    return None if "did not assert POs" in log else _trace(log, directory)


def _run(problem: Problem, sections: dict[str, list[str]], directory: Path, cover: str) -> str:
    limits = ", ".join(f".{name}({value})" for name, value in problem.limits.items())
    macros = {**problem.defines, "LIMITS": limits, "COVER(condition)": cover, "SEEKS_COVER": int(bool(cover))}
    files = {
        "macros.sv": "".join(f"`define {name} {value}\n" for name, value in macros.items()),
        RULES_FILE.name: RULES_FILE.read_text(),
        **{f"source{index}.sv": text for index, text in enumerate(problem.sources)},
    }
    sections = sections | {
        "options": [*sections["options"], f"timeout {TIME_LIMIT_S}"],
        "script": [f"read_verilog -formal -sv {' '.join(files)}", *sections["script"]],
        "files": list(files),
    }
    files["proof.sby"] = "".join(f"[{name}]\n" + "\n".join(lines) + "\n\n" for name, lines in sections.items())
    directory.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (directory / name).write_text(text)
    abc = shlex.join([sys.executable, "-m", "ledsink_bench.formal.abc"])
    return run_tool("sby", ["-f", "--abc", abc, "proof.sby"], cwd=directory, check=False).stdout


def _elaboration(problem: Problem, only: str | None) -> list[str]:
    script = [f"hierarchy -check -top {problem.top}", "proc", "flatten"]
    script += [f"select -assert-min 1 w:{signal}" for signal in (*problem.probes.values(), *problem.free)]
    script += [f"connect -nounset -set {wire} {signal}" for wire, signal in problem.probes.items()]
    script += [f"cutpoint w:{signal}" for signal in problem.free]
    # A cut register keeps its initial value, which Yices would hold the free signal to and ABC would not.
    script += ["setattr -unset init t:$anyseq %co %a"]
    if only:
        script += [f"select -assert-min 1 c:*{only}", f"chformal -remove c:*{only} %n"]
    return [*script, "setundef -undriven -anyseq", "opt_clean", f"prep -top {problem.top}", "check -assert"]


def _trace(log: str, directory: Path) -> Trace:
    done = re.search(r"DONE \((\w+),", log)
    status = done[1] if done else "ERROR"
    if missing := re.search(r"less than the minimum number 1: w:(\S+)", log):
        raise LedsinkError(
            f"the design has no signal {missing[1]}: if it was renamed, correct it in ledsink_bench/formal"
        )
    # Yices replays ABC's trace on the design as written, and names what fails.
    failures = re.findall(r"failed assertion \S*?(\w+) at \S+(?: steps? (\d+))?", log)
    if status != "FAIL" or not failures:
        reason = re.search(r"ERROR: .*", log)
        raise LedsinkError(f"SymbiYosys gave no verdict in {directory}: {reason[0] if reason else status}")
    first = min(int(step or 0) for _, step in failures)
    failed = frozenset(name for name, step in failures if int(step or 0) == first)
    return Trace(failed, first, directory / "proof/engine_0/trace.vcd")
