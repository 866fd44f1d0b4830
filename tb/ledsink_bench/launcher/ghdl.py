"""Building and starting a VHDL design under GHDL."""

from pathlib import Path

from ledsink.simulators.finding import Simulator
from ledsink_bench.launcher.design import Design, write_sources
from ledsink_bench.launcher.process import Command, compile_logged


def prepare(simulator: Simulator, design: Design, *, cocotb: bool, waves: Path | None, log: Path) -> Command:
    """Analyse `design` beside the log and return the command that runs it. That is too quick to be worth caching."""
    library = log.parent / "ghdl"
    library.mkdir(exist_ok=True)
    files = design.files()
    write_sources(files, library)
    options = ["--std=08", "--workdir=ghdl", *design.flags.get("ghdl", ())]
    compile_logged([simulator.program, "-a", *options, *(f"ghdl/{name}" for name in files)], log.parent, log)
    command: list[str | Path] = [simulator.program, "--elab-run", *options, design.top]
    command += [f"-g{name}={value}" for name, value in design.parameters.items()]
    if cocotb:
        from cocotb_tools.config import lib_entry

        command.append(f"--vpi={lib_entry('vpi', 'ghdl')}")
    if waves:
        command.append(f"--vcd={waves.name}")
    return command
