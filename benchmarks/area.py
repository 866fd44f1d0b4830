"""Logic cells and Fmax of the panel controller on an iCE40 UP5K, for 64x64 and double-buffered.

The package has too few pins for the pixel port, so a shift register feeds the inputs. Its cells are counted in.
Fmax depends on the placer's seed: the lowest of several is judged. The exit status is 1 if a target is missed.
"""

import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from ledsink import load_panel
from ledsink_rtl import controller_verilog
from ledsink_rtl.toolchain import run_tool, run_yosys

LEAST_MHZ = 60
WRAPPER_CELLS = 34
QUOTED = (
    "quoted, not measured here: no2hub75 took 398 cells, about 40 of them its wrapper, at 68 to 74 MHz; "
    "built again with these tools, 396 cells at 62 to 69 MHz"
)


class Design(NamedTuple):
    depth: int
    subframes: int
    cells_under: int


DESIGNS = (Design(depth=8, subframes=1, cells_under=350), Design(depth=12, subframes=16, cells_under=450))

WRAPPER = """
module top (input clk, input serial_in, output reg status, output led_clk, output [5:0] led_sdi, output led_le,
            output led_oe_n, output [4:0] led_addr);
  reg [32:0] inputs;
  wire pixel_ready, frame_start, frame_new;
  always @(posedge clk) begin
    inputs <= {inputs[31:0], serial_in};
    status <= pixel_ready ^ frame_start ^ frame_new;
  end
  ledsink_controller controller (
      .clk(clk), .rst(inputs[32]), .pixel_valid(inputs[31]), .pixel_first(inputs[30]), .brightness(inputs[29:24]),
      .pixel_data(inputs[23:0]), .pixel_ready(pixel_ready), .frame_start(frame_start), .frame_new(frame_new),
      .led_clk(led_clk), .led_sdi(led_sdi), .led_le(led_le), .led_oe_n(led_oe_n), .led_addr(led_addr));
endmodule
"""


def place_and_route(work: Path, seed: int) -> tuple[dict[str, int], float]:
    """The cells used, by kind, and Fmax in MHz."""
    device = ["--up5k", "--package", "sg48", "--freq", str(LEAST_MHZ), "--timing-allow-fail"]
    files = ["--json", "top.json", "--report", "report.json", "--log", f"seed{seed}.log"]
    run_tool("nextpnr-ice40", [*device, *files, "--seed", str(seed)], cwd=work)
    report = json.loads((work / "report.json").read_text())
    used = {kind: cells["used"] for kind, cells in report["utilization"].items()}
    return used, min(clock["achieved"] for clock in report["fmax"].values())


def measure(work: Path, part: str, design: Design, seeds: int) -> bool:
    config = load_panel(part=part, size="64x64", depth=design.depth, subframes=design.subframes)
    work.mkdir(parents=True, exist_ok=True)
    (work / "top.v").write_text(controller_verilog(config) + WRAPPER)
    run_yosys("read_verilog top.v; synth_ice40 -spram -top top -json top.json", cwd=work)
    runs = [place_and_route(work, seed) for seed in range(1, seeds + 1)]
    used, _ = runs[0]
    rates = sorted(rate for _, rate in runs)
    cells = used["ICESTORM_LC"]
    print(f"{part}, 64x64, {design.depth} planes, --subframes {design.subframes}, double-buffered, on the iCE40 UP5K")
    print(f"  logic cells  {cells}, of which {WRAPPER_CELLS} are the wrapper (target: under {design.cells_under})")
    print(f"  RAM          {used['ICESTORM_SPRAM']} of 4 SPRAM, {used['ICESTORM_RAM']} of 30 block RAM")
    print(
        f"  Fmax         {rates[0]:.1f} to {rates[-1]:.1f} MHz over {seeds} seeds, "
        f"median {statistics.median(rates):.1f} (target: {LEAST_MHZ} or more)"
    )
    return cells < design.cells_under and rates[0] >= LEAST_MHZ


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", default="MBI5124")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave the netlist and nextpnr's logs here")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        work = args.keep or Path(scratch)
        results = [
            measure(work / f"subframes{design.subframes}", args.part, design, max(1, args.seeds)) for design in DESIGNS
        ]
    print(QUOTED)
    print("met" if all(results) else "MISSED")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
