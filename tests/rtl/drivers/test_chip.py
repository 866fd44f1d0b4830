import json
import re
from pathlib import Path

import pytest
from amaranth.sim import Simulator

from ledsink.parts import load_part
from ledsink_bench.launcher import Design, lint, run_plain
from ledsink_rtl.drivers.chip import Driver, driver_verilog, unit_suffixes, unit_verilog
from ledsink_rtl.toolchain import run_yosys
from support.feature_mixes import ONE_OF_EACH_KIND, part_or_mix

PARTS = [load_part(name) for name in ONE_OF_EACH_KIND]
PINS = "sdi clk le oe_n sdo out_n"

# clk, sdi, le and oe_n at time 0: idle, lit, LE held high, and a clock that idles high.
FIRST_LEVELS = ("0001", "0100", "0110", "1001")
STYLES = 3
CHECKS = 6


@pytest.fixture(scope="module")
def sources():
    return {part.module_name: driver_verilog(part.name) for part in PARTS}


@pytest.mark.parametrize(
    ("module", "ports"),
    [
        ("mbi5168", PINS),
        ("mbi5035", PINS),
        ("icn2037", PINS),
        ("tlc5926", f"{PINS} open_led mode cfg"),
        ("fm6126a", f"{PINS} cfg cfg2"),
        ("mbi5169", f"{PINS} open_led mode"),
        ("mbi5124", f"{PINS} cfg precharge"),
        ("mbi5124_b", f"{PINS} cfg precharge"),
        ("mbi5368", " ".join(f"{pin}_{unit}" for unit in "abc" for pin in f"{PINS} mode cfg".split())),
    ],
)
def test_ports(sources, module, ports):
    text = sources.get(module) or driver_verilog(module.replace("_", "-"))
    assert re.search(rf"module {module}\((.*)\);", text)[1].split(", ") == ports.split()


def test_every_pin_keeps_its_name_inside(sources):
    for text in sources.values():
        for port, wire in re.findall(r"(?m)^    \.(\w+)\((clk|le|oe_n)(?:_[abc])?\)", text):
            assert port == wire
    assert ".oe_n(oe_n)" in sources["mbi5124"]


def test_the_header_tells_of_the_second_latch_and_of_each_count():
    header = driver_verilog(part_or_mix("everything-counted")).partition("module ")[0]
    assert "2 latch, 4 read, 6 write2, 15 write." in header
    assert "It takes the first when oe_n falls." in header


def test_a_single_unit_has_no_suffixes():
    assert "module mbi5368_unit(sdi, clk, le, oe_n, sdo, out_n, mode, cfg);" in unit_verilog(load_part("MBI5368"))


@pytest.mark.needs("verilator")
def test_lint_is_clean(sources):
    for module, text in sources.items():
        assert lint(Design(module, [text]), "-Wall", "-Wno-PROCASSINIT") == ""


def test_each_part_synthesizes_to_flip_flops_clocked_by_its_own_pins(sources, tmp_path):
    (tmp_path / "parts.v").write_text("".join(sources.values()))
    script = "read_verilog parts.v; hierarchy -check; synth -flatten -noabc -run coarse:; check -assert"
    run_yosys(f"{script}; write_json parts.json", cwd=tmp_path)
    modules = json.loads((tmp_path / "parts.json").read_text())["modules"]
    for part in PARTS:
        module = modules[part.module_name]
        clocks = ("clk", "le", "oe_n") if part.features.second_latch else ("clk", "le")
        pins = {module["ports"][pin + unit]["bits"][0] for pin in clocks for unit in unit_suffixes(part)}
        flops = [cell for cell in module["cells"].values() if "DFF" in cell["type"]]
        assert {cell["connections"]["C"][0] for cell in flops} == pins
        assert len(flops) >= 2 * part.channels * part.units
        assert not [cell for cell in module["cells"].values() if "LATCH" in cell["type"]]


def cascade(part, first, style):
    """Two chips on `pins`. The far one's clock takes a longer way, which a racing shift register would not survive."""
    unit = unit_suffixes(part)[-1]
    width = part.channels
    second_latch = int(part.features.second_latch)
    others = f", .open_led({width}'h0)" if part.features.detects_open_leds else ""
    chips = [
        f"{part.module_name} {name}(.clk{unit}({clk}), .sdi{unit}({sdi}), .le{unit}(le), .oe_n{unit}(oe_n), "
        f".sdo{unit}({sdo}), .out_n{unit}(out_n[{low} +: {width}]){others});"
        for name, clk, sdi, sdo, low in (("near", "clk", "sdi", "link", 0), ("far", "~clk_n", "link", "sdo", width))
    ]
    return f"""
      if (1) begin : {part.module_name}_from_{first}_style_{style}
        wire clk, sdi, le, oe_n, link, sdo;
        wire clk_n = ~clk;
        wire [{2 * width - 1}:0] out_n;
        pins #(4'b{first}, {style}, {2 * width}, {second_latch}) host(clk, sdi, le, oe_n, sdo, out_n);
        {" ".join(chips)}
      end"""


@pytest.mark.parametrize(
    ("tool", "standard", "styles"),
    [
        pytest.param("icarus", "2005", STYLES, marks=pytest.mark.needs("icarus")),
        pytest.param("icarus", "2012", STYLES, marks=pytest.mark.needs("icarus")),
        # Verilator has no X, so the style that starts with one says nothing there.
        pytest.param("verilator", "2012", STYLES - 1, marks=pytest.mark.needs("verilator")),
    ],
)
def test_right_from_time_zero_in_a_plain_bench(sources, tool, standard, styles, tmp_path):
    chains = [cascade(part, first, style) for part in PARTS for first in FIRST_LEVELS for style in range(styles)]
    bench = f"module bench; generate {''.join(chains)} endgenerate endmodule"
    files = [*sources.values(), Path(__file__).with_name("time_zero.v"), bench]
    printed = run_plain(Design("bench", files, standard=standard), simulator=tool, directory=tmp_path)
    assert printed.splitlines() == ["ok"] * CHECKS * len(chains)


def test_runs_in_amaranths_simulator():
    driver, seen = Driver(part="mbi5168"), []

    async def bench(ctx):
        ctx.set(driver.le, 1)
        ctx.set(driver.oe_n, 0)
        for bit in (1, 0, 1):
            ctx.set(driver.sdi, bit)
            ctx.set(driver.clk, 1)
            ctx.set(driver.clk, 0)
            seen.append(ctx.get(driver.out_n))

    simulator = Simulator(driver)
    simulator.add_testbench(bench)
    simulator.run()
    assert seen == [0b11111110, 0b11111101, 0b11111010]


@pytest.mark.needs("icarus")
@pytest.mark.parametrize("name", ["MBI5168", "MBI5169", "MBI5124", "MBI5368", "TLC5926"])
def test_lit_outputs_do_not_glitch_while_data_shifts_or_is_latched_again(sources, name, tmp_path):
    part = load_part(name)
    unit = unit_suffixes(part)[0]
    bench = f"""
      module bench;
        reg clk = 0, sdi = 0, le = 0;
        wire [{part.channels - 1}:0] out_n;
        integer changes = 0;
        {part.module_name} chip(.clk{unit}(clk), .sdi{unit}(sdi), .le{unit}(le),
                                .oe_n{unit}(1'b0), .out_n{unit}(out_n));
        always @(out_n) if ($time > 0) changes = changes + 1;
        initial begin
          repeat (4) begin
            repeat (3) begin #5 sdi = ~sdi; #5 clk = 1; #5 clk = 0; end
            repeat (2) begin #5 le = 1; #5 le = 0; end
          end
          #5 $display("%0d changes", changes);
        end
      endmodule"""
    design = Design("bench", [sources[part.module_name], bench])
    assert run_plain(design, simulator="icarus", directory=tmp_path) == "4 changes\n"


@pytest.mark.needs("icarus")
@pytest.mark.parametrize("module", ["icn2037", "fm6126a"])
def test_a_second_latch_shows_each_word_from_the_next_fall_of_oe_with_no_glitch(sources, module, tmp_path):
    bench = f"""
      module bench;
        reg clk = 0, sdi = 1, le = 0, oe_n = 1;
        wire [15:0] out_n;
        {module} chip(.clk(clk), .sdi(sdi), .le(le), .oe_n(oe_n), .out_n(out_n));
        always @(out_n) if ($time > 0) $display("%h while oe_n is %b", ~out_n, oe_n);
        task shift_and_latch; begin #5 clk = 1; #5 clk = 0; #5 le = 1; #5 le = 0; sdi = 0; end endtask
        initial begin
          shift_and_latch;
          repeat (2) begin #5 oe_n = 0; shift_and_latch; #5 oe_n = 1; end
        end
      endmodule"""
    printed = run_plain(Design("bench", [sources[module], bench]), simulator="icarus", directory=tmp_path)
    dark = "0000 while oe_n is 1"
    assert printed.splitlines() == ["0001 while oe_n is 0", dark, "0002 while oe_n is 0", dark]
