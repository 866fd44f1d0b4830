import re
import shutil
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

from ledsink.simulators.cache import cache_folder
from ledsink_bench.launcher import Design, SimulationError, run_cocotb, run_plain, verilator

BENCH = Path(__file__).with_name("adder_bench.py")
VERILOG = "module adder #(parameter B = 0) (input [7:0] a, output [7:0] sum); assign #1 sum = a + B + `C; endmodule"
ADDER = Design("adder", [VERILOG], defines={"C": 100}, parameters={"B": 20}, timing=True)
VHDL = """
entity adder is generic (b : integer := 0); port (a : in integer := 0; sum : out integer); end;
architecture rtl of adder is begin sum <= a + b after 1 ns; end;
"""


def add(directory, design=ADDER, **options):
    defaults = {"simulator": "icarus", "tests": "adds", "settings": {"a": 3}}
    return run_cocotb(design, BENCH, directory=directory, **defaults | options)


def test_settings_go_in_and_results_come_out_with_no_chatter(simulator, tmp_path, capfd, monkeypatch):
    monkeypatch.setenv("COCOTB_TESTCASE", "of_another_bench")
    monkeypatch.delenv("LEDSINK_WAVES", raising=False)
    fractions = []
    outcome = add(tmp_path / "a b", simulator=simulator, seed=7, progress=fractions.append)
    assert (outcome.tests, outcome.results, outcome.waves) == (("adds",), {"sum": 123, "seed": "7"}, None)
    assert fractions[-1] == 0.5
    assert "PASS=1" in outcome.log.read_text()
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "tool",
    [
        pytest.param("icarus", marks=pytest.mark.needs("icarus")),
        pytest.param("verilator", marks=[pytest.mark.needs("verilator"), pytest.mark.regress]),
    ],
)
def test_waveforms_are_switched_on_from_the_environment(tool, tmp_path, monkeypatch):
    monkeypatch.setenv("LEDSINK_WAVES", "1")
    assert re.search(r"(?m)^b0?1111011 ", add(tmp_path, simulator=tool).waves.read_text())


@pytest.mark.needs("ghdl")
def test_vhdl(tmp_path):
    (tmp_path / "an adder.vhd").write_text(VHDL)
    design = Design("adder", [tmp_path / "an adder.vhd"], parameters={"b": 20})
    assert add(tmp_path, design, simulator="ghdl").results["sum"] == 23


@pytest.mark.needs("icarus")
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tests": "adds|fails"}, "1 of 2 tests failed, first fails: on purpose"),
        ({"tests": "none_such", "check": False}, "no test ran under icarus"),
        ({"tests": "adds|crashes", "check": False}, "no test ran under icarus"),
        ({"tests": "hangs", "timeout": 0.3}, "stopped after 0.3 s"),
    ],
)
def test_a_run_without_a_pass_raises(options, message, tmp_path):
    with pytest.raises(SimulationError, match=message):
        add(tmp_path, **options)


def test_a_compile_error_quotes_the_compiler(simulator, tmp_path):
    with pytest.raises(SimulationError, match=r"failed: .*source0.v:2.*syntax error.*simulator.log"):
        run_plain(Design("m", ["module m;\nwire = ;\nendmodule"]), simulator=simulator, directory=tmp_path)


def test_a_plain_bench_is_built_once_in_a_cache_with_a_space_in_its_path(simulator, tmp_path, monkeypatch):
    shared = cache_folder()
    monkeypatch.setenv("LEDSINK_CACHE", str(tmp_path / "my cache"))
    for entry in shared.glob("runtime-" + "?" * 24):  # to save compiling them again
        shutil.copytree(entry, cache_folder() / entry.name)
    (tmp_path / "word.vh").write_text('`define WORD "hello"')
    bench = """`include "word.vh"
        module m; initial begin #2.5 $display("%s %0t", `WORD, $realtime);
        if ($test$plusargs("bad")) $fatal(1, "no"); end
        endmodule"""
    design = Design("m", [tmp_path / "word.vh", bench], optimize=True)
    assert run_plain(design, simulator=simulator, directory=tmp_path) == "hello 2500\n"
    with pytest.raises(SimulationError, match="the bench failed"):
        run_plain(design, simulator=simulator, directory=tmp_path, plusargs=["+bad"])
    assert (tmp_path / "simulator.log").read_text().startswith("$ simulate")

    (tmp_path / "word.vh").write_text('`define WORD "again"')
    assert run_plain(design, simulator=simulator, directory=tmp_path) == "again 2500\n"


@pytest.mark.needs("icarus", "ps")
def test_a_simulator_does_not_outlive_a_killed_caller(tmp_path):
    code = f"import runpy, pathlib; runpy.run_path({__file__!r})['add'](pathlib.Path({str(tmp_path)!r}), tests='hangs')"
    log = tmp_path / "simulator.log"
    with subprocess.Popen([sys.executable, "-c", code]) as caller:
        while caller.poll() is None and not (log.exists() and "process " in log.read_text()):
            time.sleep(0.05)
        caller.kill()
    process = re.search(r"process (\d+)", log.read_text())[1]
    for _ in range(600):
        state = subprocess.run(["ps", "-o", "stat=", "-p", process], capture_output=True, text=True).stdout
        if state.strip()[:1] in ("", "Z"):
            return
        time.sleep(0.05)
    pytest.fail("the simulator is still running")


@pytest.mark.needs("verilator")
def test_an_optimized_build_that_does_not_compile_gives_way_to_the_plain_one(tmp_path, monkeypatch):
    outdated = tmp_path / "sprint.h"
    outdated.write_text('#include "a header of another Verilator.h"\n')
    monkeypatch.setattr(verilator, "_SPRINT", outdated)
    outcome = add(tmp_path, replace(ADDER, optimize=True), simulator="verilator")
    assert outcome.results["sum"] == 123
    assert verilator.FALLBACK_NOTE in outcome.log.read_text()
