"""External tools that a test needs. A missing one skips the test, but fails it in CI."""

import os
import shutil

import pytest

from ledsink.errors import LedsinkError
from ledsink.simulators.finding import install_command
from ledsink_bench.launcher import find_simulator

# What `make simulators` installs: each tool's Debian and Homebrew package.
PACKAGES = {
    "icarus": ("iverilog", "icarus-verilog"),
    "c++": ("g++", "gcc"),
    "ghdl": ("ghdl", "ghdl"),
    "ps": ("procps", "procps"),
    "sta": ("opensta", "opensta"),
    "sigrok-cli": ("sigrok-cli", "sigrok-cli"),
    "vcd2fst": ("gtkwave", "gtkwave"),
}
_SIMULATORS = ("icarus", "verilator", "ghdl")


def _find(tool):
    if tool in _SIMULATORS:
        return find_simulator(tool).program
    if path := shutil.which(tool):
        return path
    raise LedsinkError(f"{tool} is not installed: run `{install_command(*PACKAGES.get(tool, (tool, tool)))}`")


def why_missing(tool):
    """The cause and the cure, or None if `tool` is there."""
    try:
        _find(tool)
    except LedsinkError as error:
        return str(error)
    return None


def require(tool):
    """The path of `tool`: "icarus", "verilator", "ghdl", or the name of any program."""
    if reason := why_missing(tool):
        missing(reason)
    return _find(tool)


def missing(reason):
    if os.environ.get("CI", "").lower() not in ("", "0", "false"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)
