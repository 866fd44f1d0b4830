"""Building and starting a design under Icarus Verilog."""

from pathlib import Path

from ledsink.simulators.cache import cached
from ledsink.simulators.finding import Simulator
from ledsink_bench.launcher.design import TIMESCALE, Design, compiled, write_sources
from ledsink_bench.launcher.process import Command, compile_logged

_DUMPER = """\
module ledsink_waves;
  reg [8*4096-1:0] file;
  initial if ($value$plusargs("ledsink_waves=%s", file)) begin
    $dumpfile(file);
    $dumpvars(0, {top});
  end
endmodule
"""


def prepare(simulator: Simulator, design: Design, *, cocotb: bool, waves: Path | None, log: Path) -> Command:
    """Build `design` unless it is cached, and return the command that runs it."""
    files = design.files() | {"ledsink_waves.v": _DUMPER.format(top=design.top).encode()}
    options = [
        f"-g{design.standard}",
        *("-o", "design.vvp"),
        *("-f", "timescale.f"),  # only a command file can set the default timescale
        *("-s", design.top),
        *("-s", "ledsink_waves"),
        *(f"-D{name}={value}" for name, value in design.defines.items()),
        *(f"-P{design.top}.{name}={value}" for name, value in design.parameters.items()),
        *design.flags.get("icarus", ()),
        *compiled(files),
    ]

    def build(folder: Path) -> None:
        write_sources(files, folder)
        (folder / "timescale.f").write_text(f"+timescale+{TIMESCALE}\n")
        compile_logged([simulator.program, *options], folder, log)

    program = cached("icarus", (simulator, options, files), "design.vvp", build)
    # -N: $stop and Ctrl-C end the run with a failure instead of opening a prompt.
    command: list[str | Path] = [simulator.program.with_name("vvp"), "-N"]
    if cocotb:
        from cocotb_tools.config import lib_entry

        command += ["-m", lib_entry("vpi", "icarus")]
    command.append(program)
    if waves:
        command.append(f"+ledsink_waves={waves.name}")
    return command
