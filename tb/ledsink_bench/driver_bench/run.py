"""Builds a chain of driver chips and starts the bench on it."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ledsink.parts import Part
from ledsink_bench.launcher import Design, Outcome, run_cocotb
from ledsink_bench.state import state_outputs

TOP = "driver_chain"


class Settings(NamedTuple):
    part: Part
    suffixes: list[str]
    length: int
    seed: int
    rounds: int
    together: bool


def run_driver_bench(
    part: Part,
    *,
    simulator: str,
    directory: Path,
    seed: int = 1,
    verilog: str | Path | None = None,
    length: int = 2,
    rounds: int = 1,
    plusargs: Sequence[str] = (),
    timeout: float = 600,
    check: bool = True,
) -> Outcome:
    """Compare a chain of `length` chips with the golden model. Each round plays every scenario once.

    `verilog` is a netlist to test in place of ours, with the same module and port names. Under Icarus its inputs
    never change together with CLK, which is a race for a netlist that `export` did not write.
    The bench stops at its first mismatch. The results are "coverage", the hits of each bin, and "steps", the
    instants compared.
    """
    from ledsink_rtl.drivers.chip import driver_verilog, unit_suffixes

    suffixes = unit_suffixes(part)
    design = Design(TOP, [verilog or driver_verilog(part), chain_verilog(part, suffixes, length)], internals=False)
    together = verilog is None or simulator == "verilator"
    return run_cocotb(
        design,
        "ledsink_bench.driver_bench.bench",
        directory=directory,
        simulator=simulator,
        settings=Settings(part, suffixes, length, seed, rounds, together),
        seed=seed,
        plusargs=plusargs,
        timeout=timeout,
        check=check,
    )


def chain_verilog(part: Part, suffixes: list[str], length: int) -> str:
    """A module with one chip's ports, of which those that each chip has to itself are `length` times as wide."""
    own_inputs = {"open_led": part.channels} if part.features.detects_open_leds else {}
    own = {"input": own_inputs, "output": {"out_n": part.channels} | state_outputs(part)}
    ports = []
    links = []
    pins = []
    for unit in suffixes:
        ports += [f"input {pin}{unit}" for pin in ("sdi", "clk", "le", "oe_n")] + [f"output sdo{unit}"]
        links += [
            f"wire link{unit} [0:{length}];",
            f"assign link{unit}[0] = sdi{unit}, sdo{unit} = link{unit}[{length}];",
        ]
        pins += [f".{pin}{unit}({pin}{unit})" for pin in ("clk", "le", "oe_n")]
        pins += [f".sdi{unit}(link{unit}[n])", f".sdo{unit}(link{unit}[n + 1])"]
        for direction, widths in own.items():
            ports += [f"{direction} [{length * width - 1}:0] {pin}{unit}" for pin, width in widths.items()]
            pins += [f".{pin}{unit}({pin}{unit}[n * {width} +: {width}])" for pin, width in widths.items()]
    lines = [
        f"module {TOP}({', '.join(ports)});",
        *links,
        "genvar n;",
        f"generate for (n = 0; n < {length}; n = n + 1) begin : position",
        f"  {part.module_name} chip({', '.join(pins)});",
        "end endgenerate",
        "endmodule",
    ]
    return "\n".join(lines) + "\n"
