"""The timed model's delays, switches and ports. Its rules are in test_differential.py."""

import re
from pathlib import Path

import pytest

from ledsink import load_part
from ledsink.errors import LedsinkError
from ledsink.parts import part_names
from ledsink_bench.launcher import Design, lint, run_plain
from ledsink_rtl import Driver
from ledsink_rtl.timed import model_verilog

# MBI5124 at 5 V. Bits 0 to 5 are OUT0 and OUT1 at min, typ and max; bits 6 to 8 are SDO.
DELAYS_NS = {
    "OE on": {0: 9, 1: 11, 2: 12, 3: 14, 4: 15, 5: 17},
    "OE off": {0: 19, 1: 21, 2: 25, 3: 27, 4: 31, 5: 33},
    "LE off": {0: 23, 1: 25, 2: 29, 3: 31, 4: 35, 5: 37},
    "SDO falls": {6: 22, 7: 28, 8: 34},
}
# A bench's timescale, and one nanosecond in its unit.
TIMESCALES = {"1us/1ns": "0.001", "1ns/1ns": "1", "1ps/1fs": "1000"}


def run_delays(simulator, directory, timescale, standard="2005"):
    bench = f"`timescale {timescale}\n" + Path(__file__).with_name("delays.v").read_text()
    sources = [bench, model_verilog(load_part("MBI5124"))]
    design = Design("delays", sources, defines={"NS": TIMESCALES[timescale]}, standard=standard)
    return run_plain(design, directory=directory, simulator=simulator)


def check_delays_and_switches(printed):
    seen = {}
    for cause, bit, delay in re.findall(r"(?m)^(.*): bit (\d) after (.*)$", printed):
        seen.setdefault(cause, {})[int(bit)] = float(delay)
    assert seen == DELAYS_NS
    assert re.findall(r"(?m)^(?:TOP\.)?(.*error:.*)$", printed) == [
        "delays.loud: error: th(D) on sdi at 5204.000 ns: 4.000 ns, 1.000 ns short of 5.000 ns"
    ]
    assert "usual 0000000000000001\n" in printed
    assert "errors 1 1 0 1\n" in printed


def test_delays_and_switches_under_another_timescale(simulator, tmp_path):
    check_delays_and_switches(run_delays(simulator, tmp_path, "1us/1ns"))


@pytest.mark.regress
@pytest.mark.parametrize("timescale", ["1ns/1ns", "1ps/1fs"])
def test_further_timescales(simulator, timescale, tmp_path):
    check_delays_and_switches(run_delays(simulator, tmp_path, timescale))


@pytest.mark.needs("icarus")
@pytest.mark.parametrize(("timescale", "standard"), [("1ns/1ns", "2012"), ("1ps/1fs", "2005")])
def test_only_the_spoilt_bit_is_unknown(timescale, standard, tmp_path):
    printed = run_delays("icarus", tmp_path, timescale, standard)
    check_delays_and_switches(printed)
    assert "spoilt 00000000000000x1\n" in printed


@pytest.mark.needs("icarus")
def test_unused_units_and_floating_pins_are_no_fault(tmp_path):
    bench = """`timescale 1ns/1ps
    module bench;
        reg clk = 0;
        mbi5368_timed used (.clk_c(clk), .sdi_c(1'b0)), unused ();
        mbi5368_timed #(.CORNER("worst")) mistyped (.clk_c(clk), .sdi_c(1'b0));
        initial begin
            #50 clk = 1;
            used.finish; unused.finish; mistyped.finish;
            $display("errors %0d %0d %0d, out_n %b", used.errors, unused.errors, mistyped.errors, used.out_n_c);
        end
    endmodule
    """
    design = Design("bench", [bench, model_verilog(load_part("MBI5368"))])
    printed = run_plain(design, directory=tmp_path, simulator="icarus")
    assert "errors 0 1 3, out_n 11111111" in printed
    assert "bench.unused.unit_a: error: no-clock" in printed
    assert 'CORNER must be "min", "typ" or "max"' in printed


@pytest.mark.needs("icarus")
def test_checks_can_be_suspended_during_the_run(tmp_path):
    bench = """`timescale 1ns/1ps
    module bench;
        reg le = 0;
        mbi5168_timed chip (.le(le));
        initial begin
            #10 chip.checks = 0; le = 1; #10 le = 0;
            #10 chip.checks = 1; le = 1; #10 le = 0;
            #1 $display("errors %0d", chip.errors);
        end
    endmodule
    """
    design = Design("bench", [bench, model_verilog(load_part("MBI5168"))])
    assert run_plain(design, directory=tmp_path, simulator="icarus").splitlines() == [
        "bench.chip: error: tw(L) on le at 40.000 ns: 10.000 ns, 10.000 ns short of 20.000 ns",
        "errors 1",
    ]


@pytest.mark.needs("verilator")
@pytest.mark.parametrize("name", part_names())
def test_has_the_drivers_ports_and_passes_lint(name):
    part = load_part(name)
    text = model_verilog(part)
    ports = re.findall(r"(?:in|out)put wire (?:\S+ )?(\w+)", text[: text.index("\n);")])
    assert ports == list(Driver(part=part).signature.members)
    assert lint(Design(f"{part.module_name}_timed", [text], timing=True), "-Wall") == ""


def test_the_resistor_sets_the_shortest_pulse():
    part = load_part("MBI5168")
    assert "TW_OE = 200000;" in model_verilog(part)
    assert "TW_OE = 400000;" in model_verilog(part, rext=200)


def test_an_unknown_corner_is_refused():
    with pytest.raises(LedsinkError, match="choose from min, typ, max"):
        model_verilog(load_part("MBI5168"), corner="worst")


OUTPUT_WATCH = """`timescale 1ns/1ps
module bench;
    reg sdi = 0, clk = 0, le = 0, oe_n = 1;
    wire [15:0] out_n;
    real start;
    {module} #(.CORNER("max")) chip (.sdi(sdi), .clk(clk), .le(le), .oe_n(oe_n), .out_n(out_n));
    always @(out_n) #0.1 if ($realtime > 1) $display("%h after %0.0f", ~out_n, $realtime - start);
    task write(input [15:0] word);
        begin
            repeat (16) begin
                {{sdi, word}} = word << 1;
                #50 clk = 1;
                #50 clk = 0;
            end
            le = 1;
            #50 le = 0;
            #500;
        end
    endtask
    task set_oe(input level);
        begin
            start = $realtime;
            oe_n = level;
            #500;
        end
    endtask
    initial begin
        {story}
    end
endmodule
"""


def lit_outputs(name, story, directory):
    part = load_part(name)
    bench = OUTPUT_WATCH.format(module=f"{part.module_name}_timed", story=story)
    printed = run_plain(Design("bench", [bench, model_verilog(part)]), directory=directory, simulator="icarus")
    return printed.splitlines()


@pytest.mark.needs("icarus")
def test_mbi5024_switches_its_even_outputs_last(tmp_path):
    shown = lit_outputs("MBI5024", "write(16'hffff); set_oe(0); set_oe(1);", tmp_path)
    assert shown == ["aaaa after 95", "ffff after 110", "5555 after 55", "0000 after 70"]


@pytest.mark.needs("icarus")
def test_a_second_latch_keeps_new_data_back_until_oe_has_been_high(tmp_path):
    story = "write(16'h00ff); set_oe(0); write(16'h0ff0); set_oe(1); set_oe(0);"
    assert lit_outputs("ICN2038S", story, tmp_path) == ["00ff after 25", "0000 after 26", "0ff0 after 25"]
