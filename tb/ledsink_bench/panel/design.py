"""Puts a design under test into the rig: a clock, a panel of driver RTL and a recorder."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from ledsink.panel import PanelConfig
from ledsink.units import PS_PER_S
from ledsink_bench.launcher import Design
from ledsink_bench.state import register_ports
from ledsink_rtl.drivers.chip import unit_verilog

TOP = "ledsink_top"

# The rig adds two fractions of a picosecond in a 32-bit integer.
_LARGEST_DENOMINATOR = 1 << 29


@dataclass(frozen=True)
class Subject:
    """A design under test, and what feeds it.

    Members:
        sources: its Verilog, as text or files.
        body: Verilog that instantiates it. It may read the wires `sysclk`, `rst`, `sdo` and `flush`, and must drive
            `clk`, `le`, `oe_n`, `sdi` and `addr`. Delays are in picoseconds.
        shared: declarations that cocotb sees as `dut.NAME` and the body as `ledsink_top.NAME`.
        defines, flags: as for `Design`.
        uses_only_rising_edges: of `sysclk`, and no delay. A long run then shortens the clock's high time to nothing,
            and looks at the pins once a cycle.
    """

    sources: Sequence[str | Path]
    body: str
    shared: str = ""
    defines: Mapping[str, object] = field(default_factory=dict)
    flags: Mapping[str, Sequence[str]] = field(default_factory=dict)
    uses_only_rising_edges: bool = False


def rig_design(panel: PanelConfig, subject: Subject, *, optimize: bool = False) -> Design:
    """The whole bench. It depends on no picture, clock rate or fault, so its build serves them all."""
    part = panel.part
    defines: dict[str, object] = {"LEDSINK_DRIVER": f"{part.module_name}_unit"}
    if part.features.detects_open_leds:
        defines |= {"LEDSINK_OPEN_LEDS": 1, f"LEDSINK_ROWS_{panel.row_address.name}": 1}
    registers = register_ports(part)
    defines |= {f"LEDSINK_{port.upper()}": 1 for port in registers}
    if optimize and subject.uses_only_rising_edges:
        defines["LEDSINK_BRIEF_CLOCK"] = 1
    # Verilator must assume that cocotb writes whatever it can see, so the top holds as little as possible.
    top = f"""`timescale 1ps/1ps
module ledsink_rig (input flush);
  wire sysclk, rst, clk, le, oe_n;
  wire [{panel.lanes - 1}:0] sdi, sdo;
  wire [{panel.address_lines - 1}:0] addr;
  ledsink_clock clock (sysclk, rst);
  ledsink_panel #({panel.lanes}, {panel.chain}, {part.channels}, {panel.scan}, {panel.address_lines}, {len(registers)})
    panel (flush, clk, le, oe_n, sdi, addr, sdo);
{subject.body}
endmodule

module {TOP};
  reg flush = 0;
{subject.shared}
  ledsink_rig rig (flush);
endmodule
"""
    return Design(
        TOP,
        [unit_verilog(part), *subject.sources, Path(__file__).with_name("rig.v"), top],
        defines=defines | dict(subject.defines),
        timing=True,
        optimize=optimize,
        internals=False,
        flags=subject.flags,
    )


def clock_arguments(sysclk: Fraction) -> list[str]:
    """The plusargs that set the rig's clock."""
    whole, rest = divmod(PS_PER_S / sysclk, 1)
    rest = rest.limit_denominator(_LARGEST_DENOMINATOR)
    return [f"+period_ps={whole}", f"+period_numerator={rest.numerator}", f"+period_denominator={rest.denominator}"]
