"""`python3 -m ledsink_bench.launcher` stands in released examples."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from ledsink_cli.main import main

MAKEFILE = """\
SIM ?= verilator
VERILOG_SOURCES = wired.v
COCOTB_TOPLEVEL = wired
COCOTB_TEST_MODULES = bench
COMPILE_ARGS += --timing
include $(shell python3 -m ledsink_bench.launcher)
include $(shell cocotb-config --makefiles)/Makefile.sim
"""
BENCH = """\
import cocotb
from cocotb.triggers import Timer

@cocotb.test()
async def follows(dut):
    dut.a.value = 1
    await Timer(2, "ns")
    assert dut.y.value == 1
"""


def test_it_prints_what_the_command_prints(capsys):
    older = subprocess.run([sys.executable, "-m", "ledsink_bench.launcher"], capture_output=True, text=True, check=True)
    assert main(["verilator", "--makefile"]) == 0
    assert capsys.readouterr().out == older.stdout


@pytest.mark.regress
@pytest.mark.needs("verilator", "make")
def test_the_older_line_in_a_users_makefile_finds_verilator(tmp_path):
    (tmp_path / "Makefile").write_text(MAKEFILE)
    (tmp_path / "bench.py").write_text(BENCH)
    (tmp_path / "wired.v").write_text("module wired(input a, output y); assign #1 y = a; endmodule")
    env = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "PYTEST"))}
    env["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), env["PATH"]])
    done = subprocess.run(["make"], cwd=tmp_path, env=env, capture_output=True, text=True)
    assert "TESTS=1 PASS=1" in done.stdout, done.stdout + done.stderr
