"""A board as the design under test. A bench may drive `dut.uart_rx` and watch `dut.uart_tx`."""

import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ledsink_bench import panel
from ledsink_bench.panel.design import TOP, Subject
from ledsink_rtl.boards import flow
from ledsink_rtl.boards.design import BoardDesign
from ledsink_rtl.boards.pinout import OSCILLATOR, Pin
from ledsink_rtl.boards.target import Target
from ledsink_rtl.boards.top import PROBES
from ledsink_rtl.toolchain import run_yosys
from ledsink_rtl.verilog import export

MODULE = "ledsink_board"

_NETS = {
    "led_clk": "clk",
    "led_le": "le",
    "led_oe_n": "oe_n",
    "led_sdi": "sdi",
    "led_addr": "addr",
    "uart_rx": "rx",
    "uart_tx": "tx",
}
_SHARED = "  reg wants_scan = 0, uart_rx = 1, uart_tx = 1;"
_SURROUNDINGS = f"""
  wire frame_start, frame_new, tx, rx;
  assign rx = {TOP}.uart_rx;
  always @(posedge sysclk) {TOP}.uart_tx <= tx !== 0;
  ledsink_status_log status (sysclk, flush, frame_start, frame_new, 1'b0, 1'b0, 1'b0, 16'b0, 16'b0, 64'b0, );
"""
_STATUS_LOG = Path(panel.__file__).with_name("feed.v")

# Yosys has no model of the PLL. The bench supplies the PLL's output frequency, and this passes it on.
_PLL = """module SB_PLL40_PAD #(parameter FEEDBACK_PATH = "", DIVR = 0, DIVF = 0, DIVQ = 0, FILTER_RANGE = 0) (
  input PACKAGEPIN, RESETB, BYPASS, output PLLOUTGLOBAL, LOCK
);
  assign PLLOUTGLOBAL = PACKAGEPIN, LOCK = RESETB;
endmodule
"""


def rtl_subject(target: Target) -> Subject:
    """Test card, loader and controller, without the FPGA's own cells."""
    design = BoardDesign(target.config, baud=target.baud, acknowledged=target.is_acknowledged)
    ports = {"clk": "sysclk", "rst": "rst", **_NETS, **{name: name for name in PROBES}}
    sources: list[str | Path] = [export(design, MODULE), design.controller_source(), _STATUS_LOG]
    return Subject(sources, _SURROUNDINGS + _instance(ports), _SHARED)


def netlist_subject(target: Target, netlist: bytes) -> Subject:
    """The iCE40 netlist that was placed, I/O cells included, with Yosys's models of the cells. It has no delays."""
    body = _SURROUNDINGS
    ports = {OSCILLATOR: "sysclk", **{f"probe_{name}": name for name in PROBES}}
    for port, net in _NETS.items():
        if pins := target.pinout.get(port):
            ports[port] = f"{net}_pin"
            body += _through_adapter(net, pins, is_input=port == "uart_rx")
    cells, models = _as_verilog(netlist)
    return Subject([_portable(models), cells, _STATUS_LOG], body + _instance(ports), _SHARED)


def _through_adapter(net: str, pins: Sequence[Pin], *, is_input: bool) -> str:
    """Verilog that declares the FPGA's side of `net`, and joins the two through any inverting buffer."""
    # Yosys's model of the I/O cell leaves out its pull-up. The drivers' own pulls are behind the adapter's buffer.
    kind = "tri1" if any("PULLUP" in pin.attrs for pin in pins) else "wire"
    inversion = "".join(str(int(pin.inverted)) for pin in reversed(pins))
    assignment = f"{net}_pin = {net}" if is_input else f"{net} = {net}_pin"
    return f"  {kind} [{len(pins) - 1}:0] {net}_pin;\n  assign {assignment} ^ {len(pins)}'b{inversion};\n"


def _instance(ports: dict[str, str]) -> str:
    return f"  {MODULE} board ({', '.join(f'.{port}({net})' for port, net in ports.items())});"


def _as_verilog(netlist: bytes) -> tuple[str, str]:
    """The netlist, and the cell models of the Yosys that made it."""
    with tempfile.TemporaryDirectory(prefix="ledsink-") as folder:
        work = Path(folder)
        (work / flow.NETLIST).write_bytes(netlist)
        run_yosys(
            f"""read_json {flow.NETLIST}
            rename {flow.TOP} {MODULE}
            expose {" ".join(f"{MODULE}/w:probe_{name}" for name in PROBES)}
            splitnets
            opt_clean -purge
            write_verilog -noattr cells.v
            write_file models.v +/ice40/cells_sim.v""",
            cwd=work,
        )
        return (work / "cells.v").read_text(), (work / "models.v").read_text()


def _portable(models: str) -> str:
    """Yosys's cell models, with our PLL, in a form that both simulators take."""
    # Icarus cannot read default values on ports, and Verilator cannot ask whether a port floats. Each needs only one.
    models = re.sub(r"\|\| CLOCK_ENABLE === 1'bz", r"\n`ifndef VERILATOR\n\g<0>\n`endif\n", models)
    models = re.sub(r"module SB_PLL40_PAD\b", "module unused_pll", models)
    return f"`ifdef __ICARUS__\n`define NO_ICE40_DEFAULT_ASSIGNMENTS\n`endif\n{models}\n{_PLL}"
