"""The timed model's rules about the whole run, its waivers, its strict mode and its limit on messages."""

import re
from pathlib import Path

import pytest

from ledsink import load_part
from ledsink_bench.launcher import Design, run_plain
from ledsink_rtl.timed import model_verilog

# For each instance of runs.v: its errors, warnings and waived findings, and what it prints.
EXPECTED = {
    "healthy": ((0, 0, 0), []),
    "one_of_two": ((0, 0, 0), []),
    "unstated": ((0, 0, 0), []),
    "transparent": ((0, 0, 0), []),
    "dead_le": ((1, 0, 0), ["error: no-latch on le"]),
    "dead_le_chain": ((0, 1, 0), ["warning: no-latch on le"]),
    "dark": ((1, 0, 0), ["error: never-lit on oe"]),
    "dark_chain": ((0, 1, 0), ["warning: never-lit on oe"]),
    "dark_strict": ((1, 0, 0), ["error: never-lit on oe"]),
    "dark_waived": ((0, 0, 1), []),
    "a_clock_short": ((1, 0, 0), ["error: bit-count on clk"]),
    "a_clock_short_chain": ((0, 1, 0), ["warning: bit-count on clk"]),
    "a_clock_over": ((0, 1, 0), ["warning: bit-count on clk"]),
    "spiky": ((0, 2, 0), ["warning: glitch on clk", "warning: glitch on le"]),
    "hasty": ((64, 0, 0), ["error: tw(CLK) on clk"] * 3),
    "hasty_waived": ((0, 0, 64), []),
    "mistyped": ((1, 0, 0), []),
}


def run(bench, part, directory, simulator="icarus"):
    design = Design("bench", [bench, model_verilog(load_part(part))], standard="2005")
    return run_plain(design, directory=directory, simulator=simulator)


def findings(printed, instance="chip"):
    return re.findall(rf"\.{instance}: ((?:error|warning): \S+ on \w+) at", printed)


def check_planted_faults(simulator, directory):
    endings = "\n".join(f'`END({name}, "{name}")' for name in EXPECTED)
    bench = Path(__file__).with_name("runs.v").read_text().replace('`include "endings.vh"', endings)
    printed = run(bench.replace("module runs", "module bench"), "MBI5168", directory, simulator)
    counts = {
        name: tuple(map(int, numbers)) for name, *numbers in re.findall(r"(?m)^(\w+): (\d+) (\d+) (\d+)$", printed)
    }
    assert {name: (counts[name], findings(printed, name)) for name in counts} == EXPECTED
    for line in (
        "hasty: note: tw(CLK) on clk goes on, and is counted but no longer printed",
        "hasty: note: tw(CLK) on clk: 64 in all (error)",
        "hasty_waived: note: tw(CLK) on clk: 64 in all (waived)",
        "unstated: note: bit-count is not checked",
        'mistyped: error: WAIVE has "tw(CKL)", which is no rule',
        "4 of 4 latches follow 15 clocks, and the stated length is 16",
    ):
        assert printed.count(line) >= 1, line
    assert ("healthy: note: unknown-input is not checked" in printed) == (simulator == "verilator")


@pytest.mark.needs("icarus")
def test_each_planted_fault_gets_one_finding(tmp_path):
    check_planted_faults("icarus", tmp_path)


@pytest.mark.regress
@pytest.mark.needs("verilator")
def test_verilator_finds_the_same(tmp_path):
    check_planted_faults("verilator", tmp_path)


def scan_bench(part, *, timescale="1ns/1ps", sdi="sdi", le="le", oe_n="oe_n", clocks_in_le=0, waive=""):
    return f"""`timescale {timescale}
    module bench;
        reg clk = 0, sdi = 1, le = 0, oe_n = 1;
        reg in_reset = 1;
        initial #100 in_reset = 0;
        integer row;
        {part.lower()}_timed #(.PANEL(1), .WAIVE("{waive}")) chip (.clk(clk), .sdi({sdi}), .le({le}), .oe_n({oe_n}));
        task clocks(input integer count); repeat (count) begin #50 clk = 1; #50 clk = 0; end endtask
        initial begin
            for (row = 0; row < 12; row = row + 1) begin
                clocks({16 - clocks_in_le});
                le = 1; clocks({clocks_in_le}); #50 le = 0;
                #100 oe_n = 0; #500 oe_n = 1;
            end
            chip.finish;
        end
    endmodule
    """


@pytest.mark.needs("icarus")
@pytest.mark.parametrize(
    ("mistake", "errors"),
    [
        ({}, set()),
        ({"timescale": "1s/1s"}, {"time-scale on clk"}),
        ({"sdi": "1'bz"}, {"unknown-input on sdi"}),
        ({"le": "1'bx"}, {"unknown-input on le"}),
        ({"oe_n": "1'bx"}, {"unknown-input on oe"}),
        ({"le": "1'bz"}, {"no-latch on le"}),
        ({"oe_n": "1'bz"}, {"never-lit on oe"}),
        ({"le": "le && row == 0"}, {"no-latch on le"}),
        ({"oe_n": "!in_reset"}, {"never-lit on oe"}),
        ({"clocks_in_le": 2}, {"le-command on le"}),
        ({"clocks_in_le": 2, "waive": "le-command"}, {"no-latch on le"}),
    ],
    ids=str,
)
def test_one_fault_is_one_error(mistake, errors, tmp_path):
    printed = run(scan_bench("MBI5124", **mistake), "MBI5124", tmp_path)
    assert {finding.removeprefix("error: ") for finding in findings(printed) if finding.startswith("error")} == errors


@pytest.mark.needs("icarus")
@pytest.mark.parametrize(("part", "is_dark"), [("MBI5035", False), ("ICN2037", True)])
def test_an_oe_that_is_tied_low_never_opens_a_second_latch(part, is_dark, tmp_path):
    printed = run(scan_bench(part, oe_n="1'b0"), part, tmp_path)
    assert ("error: never-lit on oe" in findings(printed)) == is_dark


@pytest.mark.needs("icarus")
def test_a_run_that_is_too_short_to_judge_says_so(tmp_path):
    bench = """`timescale 1ns/1ps
    module bench;
        reg clk = 0;
        mbi5168_timed #(.PANEL(1)) chip (.clk(clk), .sdi(1'b0));
        initial begin
            repeat (2 * 15) #50 clk = !clk;
            chip.finish;
        end
    endmodule
    """
    assert run(bench, "MBI5168", tmp_path).splitlines() == [
        "bench.chip: note: nothing has latched, but the run is too short for no-latch",
        "bench.chip: note: bit-count is not checked, as under two whole rows were latched",
    ]


@pytest.mark.needs("icarus")
def test_a_package_hands_its_parameters_to_each_unit(tmp_path):
    bench = """`timescale 1ns/1ps
    module bench;
        reg clk = 0;
        mbi5368_timed #(.PANEL(1)) panel (.clk_b(clk), .sdi_b(1'b0), .clk_c(clk), .sdi_c(1'b0));
        mbi5368_timed #(.WAIVE("no-latch")) waiving (.clk_b(clk), .sdi_b(1'b0));
        initial begin
            repeat (2 * 16) #50 clk = !clk;
            panel.finish;
            waiving.finish;
            $display("counts %0d %0d %0d", panel.errors, waiving.warnings, waiving.waived);
        end
    endmodule
    """
    assert "counts 2 0 1" in run(bench, "MBI5368", tmp_path)


@pytest.mark.needs("icarus")
def test_two_assignments_in_a_row_are_a_glitch_but_not_at_time_zero(tmp_path):
    story = "clk = 1; clk = 0; #10 clk = 1; clk = 0; #10 le = 1; le = 0; #10;"
    bench = "`timescale 1ns/1ps\nmodule bench; reg clk = 0, le = 0; mbi5168_timed chip (.clk(clk), .le(le));"
    assert run(f"{bench} initial begin {story} end endmodule", "MBI5168", tmp_path).splitlines() == [
        "bench.chip: warning: glitch on clk at 10.000 ns: a pulse of no width",
        "bench.chip: warning: glitch on le at 20.000 ns: a pulse of no width",
    ]
