import os
import re
import subprocess
import sys

import pytest
from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ledsink.errors import LedsinkError
from ledsink_bench.launcher import Design, lint, run_plain
from ledsink_rtl.verilog import check_module_name, comment, export


class Chooser(wiring.Component):
    """A `Switch`, which Amaranth's own export turns into `always @*`."""

    choice: In(2)
    chosen: Out(4)

    def __init__(self, first):
        self.first = first
        super().__init__()

    def elaborate(self, platform):
        m = Module()
        count = Signal(4, init=2)
        m.d.sync += count.eq(count + 1)
        with m.Switch(self.choice):
            with m.Case(0):
                m.d.comb += self.chosen.eq(count + self.first)
            with m.Case(1):
                m.d.comb += self.chosen.eq(15)
        return m


class Outer(Chooser):
    def elaborate(self, platform):
        m = Module()
        m.submodules.inner = inner = Chooser(self.first)
        wiring.connect(m, wiring.flipped(self), inner)
        return m


BENCH = """
`timescale 1ns/1ps
module bench;
  reg clk = 0, rst = 0;
  reg [1:0] choice = 0;
  wire [3:0] from_one, from_two;
  one_chooser one(clk, rst, choice, from_one);
  two_chooser two(clk, rst, choice, from_two);
  initial #1 $display("chosen %0d %0d", from_one, from_two);
endmodule
"""


@pytest.fixture(scope="module")
def pair():
    return [export(Outer(3), "one_chooser"), export(Outer(7), "two_chooser")]


@pytest.mark.parametrize("standard", ["2005", "2012"])
def test_two_files_compile_together_and_are_right_from_time_zero(pair, simulator, standard, tmp_path):
    design = Design("bench", [*pair, BENCH], standard=standard)
    assert "chosen 5 9" in run_plain(design, simulator=simulator, directory=tmp_path)


@pytest.mark.needs("verilator")
def test_lint_is_clean_and_the_waivers_end_with_the_file(pair):
    assert lint(Design("bench", [*pair, BENCH], timing=True)) == ""
    assert "WIDTH" in lint(
        Design("sloppy", [pair[0], "module sloppy(input [3:0] a, output y); assign y = a; endmodule"])
    )


def test_text_holds_no_paths_timescale_or_escaped_module_names(pair):
    assert not re.search(r"\.py|src =|`timescale|always @\*", pair[0])
    assert re.findall(r"(?m)^module (\S+)\(", pair[0]) == ["one_chooser", "one_chooser__inner"]


def test_text_is_the_same_in_another_process_and_folder(pair, tmp_path):
    code = f"import runpy; n = runpy.run_path({__file__!r}); print(n['export'](n['Outer'](3), 'one_chooser'), end='')"
    env = os.environ | {"PYTHONHASHSEED": "7"}
    again = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=env, capture_output=True, text=True)
    assert again.stdout == pair[0]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("plain */ `text", "// plain */ `text\n"),
        ("a\nmodule x;\r\f", "// a\\nmodule x;\\r\\x0c\n"),
        ("2 \N{MICRO SIGN}s", "// 2 \\xb5s\n"),
        ("C:\\parts\\", "// C:\\parts\\.\n"),
        ("synthesis translate_off", "// Note: synthesis translate_off\n"),
        (" Verilator is fast", "// Note:  Verilator is fast\n"),
        ("", "//\n"),
    ],
)
def test_users_text_stays_a_comment(line, expected):
    assert comment([line]) == expected


@pytest.mark.parametrize("name", ["", "1st", "my host", "a;b", "x" * 65, "module", "always_comb", "logic", "tri0"])
def test_a_name_that_verilog_cannot_take_is_refused(name):
    with pytest.raises(LedsinkError, match="module"):
        check_module_name(name)


class Blinker(wiring.Component):
    lit: Out(1)

    def elaborate(self, platform):
        m = Module()
        with m.FSM():
            with m.State("DARK"):
                m.next = "LIT"
            with m.State("LIT"):
                m.d.comb += self.lit.eq(1)
                m.next = "DARK"
        return m


class Blinkers(wiring.Component):
    """One submodule shares a port's name, and one has no name."""

    left: Out(1)
    right: Out(1)

    def elaborate(self, platform):
        m = Module()
        m.submodules.left = left = Blinker()
        right = Blinker()
        m.submodules += right
        m.d.comb += [self.left.eq(left.lit), self.right.eq(right.lit)]
        return m


def test_amaranths_own_state_machines_are_listed_under_plain_module_names():
    text = export(Blinkers(), "pair")
    assert re.findall(r"(?m)^module (\S+)\(", text) == ["pair", "pair__unnamed1", "pair__left"]
    assert "  pair__left left_instance (" in text
    assert "  pair__unnamed1 unnamed1 (" in text
    assert "// States of `fsm_state` in module pair__left:\n//   0       DARK\n//   1       LIT\n" in text
    assert "ledsink_states" not in text
