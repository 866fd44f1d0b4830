"""The pytest plugin behind `make regress`: seeds, wide sweeps, shards, and the command that repeats a failure."""

import argparse
import os
import re
import shlex
import sys

import pytest

MAX_SEEDS = 10_000
REPEAT_FOLDER = "build/repeat"


def _count(text):
    if not text.isdecimal() or not 1 <= int(text) <= MAX_SEEDS:
        raise argparse.ArgumentTypeError(f"give a number of seeds from 1 to {MAX_SEEDS}, not {text!r}")
    return int(text)


def _shard(text):
    match = re.fullmatch(r"(\d+)/(\d+)", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise argparse.ArgumentTypeError(f"write a shard like 2/4, from 1/4 to 4/4, not {text!r}")
    return int(match[1]), int(match[2])


def pytest_addoption(parser):
    group = parser.getgroup("regression")
    group.addoption("--regress", action="store_true", help="also run the wide sweeps marked `regress`")
    group.addoption("--seed", type=int, default=1, help="the first seed (default: 1)")
    group.addoption("--seeds", type=_count, default=1, help="how many seeds each random test gets (default: 1)")
    group.addoption("--shard", type=_shard, default=(1, 1), metavar="K/N", help="run the Kth of N equal shares")


def pytest_configure(config):
    config.addinivalue_line("markers", "regress: a wide sweep, run only with --regress")
    config.addinivalue_line("markers", "bench: given to each test that is a wide sweep or takes a seed or a simulator")


def pytest_itemcollected(item):
    if item.get_closest_marker("regress") or {"seed", "simulator"} & set(getattr(item, "fixturenames", ())):
        item.add_marker("bench")


@pytest.fixture(scope="session")
def seed(request):
    """Each seed of this run in turn."""
    return request.param


def pytest_generate_tests(metafunc):
    own = [marker.args[0] for marker in metafunc.definition.iter_markers("parametrize")]
    if "seed" in metafunc.fixturenames and not any("seed" in re.findall(r"\w+", str(names)) for names in own):
        first = metafunc.config.option.seed
        count = metafunc.config.option.seeds
        metafunc.parametrize("seed", range(first, first + count), ids="seed{}".format, indirect=True)


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    wanted = [item for item in items if config.option.regress or not item.get_closest_marker("regress")]
    # Dealt out in name order, so that shards agree whatever the order of collection, and each gets some of each bench.
    index, count = config.option.shard
    mine = set(sorted(wanted, key=lambda item: item.nodeid)[index - 1 :: count])
    if len(mine) < len(items):
        config.hook.pytest_deselected(items=[item for item in items if item not in mine])
        items[:] = [item for item in items if item in mine]


def repeat_command(item):
    """Run from the top of the repository, it runs just `item` and keeps its logs and waveforms."""
    from support.opt_in import MARKERS  # not before pytest has loaded it as a plugin

    python = os.path.relpath(sys.executable, item.config.rootpath)
    words = [sys.executable if python.startswith("..") else python, "-m", "pytest", item.nodeid]
    words += [f"--{marker}" for marker in ("regress", *MARKERS) if item.get_closest_marker(marker)]
    seed = item.callspec.params.get("seed") if hasattr(item, "callspec") else None
    if isinstance(seed, int):
        words.append(f"--seed={seed}")
    return f"mkdir -p build && LEDSINK_WAVES=1 {shlex.join(words)} --basetemp={REPEAT_FOLDER}"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.failed:
        report.repeat = repeat_command(item)
        # Inside the failure's own text, it reaches JUnit files too.
        if hasattr(report.longrepr, "addsection"):
            report.longrepr.addsection("repeat with waveforms", report.repeat)
    return report


def pytest_terminal_summary(terminalreporter):
    failed = [*terminalreporter.getreports("failed"), *terminalreporter.getreports("error")]
    commands = dict.fromkeys(report.repeat for report in failed if hasattr(report, "repeat"))
    if commands:
        terminalreporter.section(f"repeat with waveforms, which go under {REPEAT_FOLDER}")
        for command in commands:
            terminalreporter.line(command)
