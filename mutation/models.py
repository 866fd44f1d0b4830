"""Mutants of the golden models, the rules and the observer, made and run by mutmut in a copy of the source."""

import ast
import json
import os
import random
import re
import shutil
import subprocess
import sys
from collections.abc import Collection, Iterable
from contextlib import chdir
from fnmatch import fnmatchcase
from itertools import takewhile
from pathlib import Path
from string import digits

import pytest

from mutation.score import Fate, Mutant
from mutation.witness import WITNESSES

ALL_TENTHS = 10

_REPOSITORY = Path(__file__).parent.parent
_SOURCES = ("golden", "check", "observer", "light.py")
# These are tested in simulators, which take too long for each mutant.
_NOT_MUTATED = ("observer/attachment.py", "observer/waits.py")
_TESTS = ("support", "models/golden", "models/check", "models/observer", "models/test_light.py")
# Properties and sweeps would triple the time that a survivor takes. Leaving tests out can only lower the score.
_SLOW_TESTS = ("test_batches.py", "test_sweep.py")
_IDLE_PLUGINS = ("cacheprovider", "doctest", "junitxml", "logging", "threadexception", "unraisableexception")
_WORD = re.compile(r"[\w.]+|[-+*/<>=!|&^]+|.")
_CONTEXT_WORDS = 8
_NO_TEST_CALLS_IT = 33
_CONFIG = f"""
[tool.mutmut]
source_paths = ["src"]
only_mutate = {json.dumps([f"src/ledsink/{name}*" for name in _SOURCES])}
do_not_mutate = {json.dumps([f"src/ledsink/{name}" for name in _NOT_MUTATED])}
pytest_add_cli_args_test_selection = ["tests/models"]
use_git_change_detection = false
track_dependencies = false
timeout_multiplier = 200  # only a last resort: the conftest stops hangs

[tool.pytest.ini_options]
pythonpath = ["tests"]
addopts = "--import-mode=importlib --assert=plain {" ".join(f"-p no:{plugin}" for plugin in _IDLE_PLUGINS)}"
"""


def run(directory: Path, jobs: int, record: Collection[str], seed: int, tenths: int) -> list[Mutant]:
    """Run so many tenths of the mutants.

    A run of all resumes an earlier one in `directory`. In unchanged functions, kills and `record`ed survivors stand.
    """
    if directory.exists():
        _keep_only_settled(directory, record)
    _prepare(directory)
    patterns = [] if tenths == ALL_TENTHS else draw(_modules(), seed, tenths)
    with (directory / "mutmut.log").open("w") as log:
        done = subprocess.run(
            [sys.executable, "-m", "mutmut", "run", "--max-children", str(jobs), *patterns],
            cwd=directory,
            env=os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "OPENBLAS_NUM_THREADS": "1"},
            stdout=log,
            stderr=subprocess.STDOUT,
            check=False,
        )
    if done.returncode:
        raise SystemExit(f"mutmut failed, as it does if a test fails with no mutant; see {log.name}")
    mutants, unjudged = _read_results(directory, patterns)
    if unjudged:
        raise SystemExit(f"no test gave a verdict on {len(unjudged)} mutants, first {unjudged[0]}; see {log.name}")
    return list(mutants.values())


def draw(modules: Iterable[str], seed: int, tenths: int) -> list[str]:
    """Patterns for mutmut. It numbers each function's mutants, and for each module this draws their last digits."""
    rng = random.Random(seed)
    return [f"{module}.*[{''.join(rng.sample(digits, tenths))}]" for module in modules]


def _modules() -> list[str]:
    package = _REPOSITORY / "models/ledsink"
    paths = [path.relative_to(package) for path in sorted(package.rglob("*.py"))]
    return [".".join(("ledsink", *path.with_suffix("").parts)) for path in paths if path.parts[0] in _SOURCES]


def _keep_only_settled(directory: Path, record: Collection[str]) -> None:
    mutants, _ = _read_results(directory)
    settled = {key for key, mutant in mutants.items() if mutant.fate is not Fate.SURVIVED or mutant.name in record}
    for path in [path for path in directory.rglob("*") if path.is_file()]:
        if path.suffix == ".meta":
            results = json.loads(path.read_text())
            kept = {key: code for key, code in results["exit_code_by_key"].items() if key in settled}
            path.write_text(json.dumps(results | {"exit_code_by_key": kept}))
        elif path.name != WITNESSES:
            path.unlink()


def _prepare(directory: Path) -> None:
    """Lay out a project for mutmut, which wants the package in `src`."""
    package = directory / "src/ledsink"
    _copy(_REPOSITORY / "models/ledsink", package)
    for name in _TESTS:
        _copy(_REPOSITORY / "tests" / name, directory / "tests" / name)
    _copy(Path(__file__).with_name("witness.py"), directory / "tests/conftest.py")
    for path in package.rglob("*.py"):
        if path.relative_to(package).parts[0] in _SOURCES:
            path.write_text(expose_properties(path.read_text(encoding="utf-8")), encoding="utf-8")
    (directory / "pyproject.toml").write_text(_CONFIG)


def _copy(source: Path, target: Path) -> None:
    if source.is_dir():
        shutil.copytree(source, target, ignore=shutil.ignore_patterns("__pycache__", *_SLOW_TESTS), dirs_exist_ok=True)
    else:
        shutil.copy(source, target)


def expose_properties(source: str) -> str:
    """Write each property as a plain method and an assignment, because mutmut passes over decorated functions.

    The result has one statement on each line, so a mutant's text does not depend on how the source is wrapped.
    """
    module = ast.parse(source)
    for owner in [node for node in module.body if isinstance(node, ast.ClassDef)]:
        for method in [node for node in owner.body if isinstance(node, ast.FunctionDef) and node.decorator_list]:
            name = method.name
            decorator = ast.unparse(method.decorator_list[0])
            if decorator in ("property", f"{name}.setter"):
                method.name = f"{'get' if decorator == 'property' else 'set'}_{name}"
                method.decorator_list = []
                owner.body += ast.parse(f"{name} = {decorator}({method.name})").body
    return ast.unparse(module) + "\n"


def fate_of(exit_code: int | None, exception: str | None) -> Fate | None:
    """From a run's exit status and the exception that failed a test. None if the run shows nothing about the mutant."""
    if exit_code == pytest.ExitCode.TESTS_FAILED and exception is not None:
        return Fate.KILLED if exception in ("AssertionError", "Failed") else Fate.RAISED
    return Fate.SURVIVED if exit_code in (pytest.ExitCode.OK, _NO_TEST_CALLS_IT) else None


def _read_results(directory: Path, patterns: Collection[str] = ()) -> tuple[dict[str, Mutant], list[str]]:
    """The mutants by mutmut's name for each, and the names of those with no verdict. No patterns means all."""
    mutants = {}
    unjudged = []
    witnesses = directory / "mutants" / WITNESSES
    lines = witnesses.read_text().splitlines() if witnesses.exists() else []
    exceptions = {key: exception for key, _, exception in map(json.loads, lines)}
    with chdir(directory):
        for results in sorted(Path("mutants").rglob("*.py.meta")):
            source = results.relative_to("mutants").with_suffix("")
            for key, exit_code in json.loads(results.read_text())["exit_code_by_key"].items():
                if patterns and not any(fnmatchcase(key, pattern) for pattern in patterns):
                    continue
                if fate := fate_of(exit_code, exceptions.get(key)):
                    name = _lasting_name(key, source) if fate is Fate.SURVIVED else key
                    mutants[key] = Mutant(source.with_suffix("").parts[2], name, fate)
                else:
                    unjudged.append(key)
    return mutants, unjudged


def _lasting_name(key: str, source: Path) -> str:
    # mutmut reads its settings from the working folder, some as it is imported.
    from mutmut.mutation.diff_apply import get_diff_for_mutant
    from mutmut.utils.format_utils import orig_function_and_class_names_from_key

    function, owner = orig_function_and_class_names_from_key(key)
    place = ".".join(filter(None, (*source.with_suffix("").parts[2:], owner, function)))
    return f"{place}: {describe(get_diff_for_mutant(key, path=source))}"


def describe(diff: str) -> str:
    """A unified diff of one statement, as `{old -> new}` with a few words on each side."""
    lines = diff.splitlines()[2:]
    old, new = (_WORD.findall(" ".join(line[1:].strip() for line in lines if line[:1] == sign)) for sign in "-+")
    start = _shared_start(old, new)
    same_end = _shared_start(old[start:][::-1], new[start:][::-1])
    before = old[:start][-_CONTEXT_WORDS:]
    after = old[len(old) - same_end :][:_CONTEXT_WORDS]
    was, becomes = ("".join(words[start : len(words) - same_end]).strip() for words in (old, new))
    return f"{''.join(before)}{{{was} -> {becomes}}}{''.join(after)}".strip()


def _shared_start(first: list[str], second: list[str]) -> int:
    return sum(takewhile(bool, map(str.__eq__, first, second)))
