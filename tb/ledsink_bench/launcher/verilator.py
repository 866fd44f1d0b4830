"""Building and starting a design under Verilator.

Most of a stock build goes on Verilator's own run-time library and headers. Here those are compiled once and cached,
and a design is one more C++ file. The compiler is called directly: Verilator's makefiles refuse paths with spaces.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from ledsink.simulators.cache import cached
from ledsink.simulators.finding import Simulator, find_compiler, find_simulator
from ledsink_bench.launcher.design import TIMESCALE, Design, compiled, write_sources
from ledsink_bench.launcher.process import Command, SimulationError, compile_logged

# Defined when the optimized build has failed, so that the Verilog can leave out its own tricks.
PLAIN_BUILD_MACRO = "LEDSINK_PLAIN_BUILD"
FALLBACK_NOTE = "The optimized build did not compile. The plain one gives the same results, more slowly."

_MOST_COMPILERS = 3
_PLAIN_MAIN = Path(__file__).with_name("plain_main.cpp")
_SPRINT = Path(__file__).with_name("sprint.h")
_HEADERS = ("verilated.h", "verilated_timing.h", "verilated_vpi.h", "verilated_dpi.h")
# The two halves take about as long as each other to compile.
_RUNTIME = (("verilated", "verilated_threads"), ("verilated_vpi", "verilated_dpi", "verilated_timing"))
_TRACER = ("verilated_vcd_c",)
# Symbols that the run-time library uses only if they exist.
_MACOS_OPTIONAL = "-Wl,-U,__Z15vl_time_stamp64v,-U,__Z13sc_time_stampv,-U,_vlog_startup_routines"


def prepare(simulator: Simulator, design: Design, *, cocotb: bool, waves: Path | None, log: Path) -> Command:
    """Build `design` unless it is cached, and return the command that runs it."""
    try:
        program = _build(simulator, design, cocotb=cocotb, trace=bool(waves), log=log)
    except SimulationError:
        if not design.optimize:
            raise
        # An optimized build reaches into Verilator's generated code, which any release may change.
        with log.open("a", encoding="utf-8") as output:
            print(FALLBACK_NOTE, file=output)
        plain = replace(design, optimize=False, defines={**design.defines, PLAIN_BUILD_MACRO: 1})
        program = _build(simulator, plain, cocotb=cocotb, trace=bool(waves), log=log)
    if waves:
        return [program, "--trace", "--trace-file", waves.name]
    return [program]


def _build(simulator: Simulator, design: Design, *, cocotb: bool, trace: bool, log: Path) -> Path:
    main, libraries = _cocotb_main() if cocotb else (_PLAIN_MAIN, [])
    files = design.files()
    options = ["--cc", "--prefix", "Vtop", "-Mdir", "cpp", "-Wno-fatal", "--timescale", TIMESCALE]
    if design.timing or not cocotb:
        options.append("--timing")
    if trace:
        options.append("--trace")
    if design.optimize:
        options.append("-O3")
    if cocotb:
        options.append("--vpi")
        if design.internals:
            options.append("--public-flat-rw")
        files = {"top.vlt": f'`verilator_config\npublic_flat_rw -module "{design.top}" -var "*"\n'.encode()} | files
    options += [*_design_options(design), *compiled(files)]
    files["main.cpp"] = main.read_bytes()
    if cocotb and design.optimize and design.timing and not trace:
        files["main.cpp"] = _SPRINT.read_bytes() + files["main.cpp"]
    toolchain = _Toolchain(simulator, log)

    def build(folder: Path) -> None:
        write_sources(files, folder)
        compile_logged([simulator.program, *options], folder, log, simulator.environment)
        toolchain.link(folder, libraries, optimize=design.optimize, trace=trace)
        shutil.rmtree(folder / "cpp")

    return cached("verilator", (toolchain.identity, options, libraries, files), "design", build)


def lint(design: Design, *flags: str) -> str:
    """What `verilator --lint-only` has to say about `design`: nothing, if it is clean."""
    simulator = find_simulator("verilator")
    files = design.files()
    timing = ["--timing"] if design.timing else []
    options = ["--lint-only", "--quiet", *timing, *flags, *_design_options(design)]
    with tempfile.TemporaryDirectory() as folder:
        write_sources(files, Path(folder))
        command: Command = [simulator.program, *options, *compiled(files)]
        done = subprocess.run(command, cwd=folder, env=simulator.environment, capture_output=True, check=False)
    if done.returncode and not done.stderr:
        return f"exit status {done.returncode}"
    return done.stderr.decode(errors="replace")


def _design_options(design: Design) -> list[str]:
    return [
        *("--top-module", design.top),
        *(f"-D{name}={value}" for name, value in design.defines.items()),
        *(f"-G{name}={value}" for name, value in design.parameters.items()),
        *design.flags.get("verilator", ()),
    ]


def _cocotb_main() -> tuple[Path, list[str]]:
    from cocotb_tools.config import libs_dir, share_dir

    libraries = ["-Xlinker", "-rpath", "-Xlinker", str(libs_dir), f"-L{libs_dir}", "-lcocotbvpi_verilator"]
    return share_dir / "lib" / "verilator" / "verilator.cpp", libraries


class _Toolchain:
    """The C++ compiler, set up for one Verilator's sources."""

    def __init__(self, simulator: Simulator, log: Path) -> None:
        compiler = find_compiler()
        include = f"{simulator.root}/include"
        self._is_clang = "clang" in compiler.version
        self._log = log
        self._command = [*compiler.command, "-std=c++20", "-w", "-pthread", "-DVERILATOR=1"]
        self._includes = [f"-I{include}", f"-I{include}/vltstd"]
        # Where Verilator is installed is left out, so that several environments share one run-time library.
        self.identity = (simulator.version, simulator.packaged, compiler.version, os.uname().machine, self._command)

    def link(self, folder: Path, libraries: list[str], *, optimize: bool, trace: bool) -> None:
        """Make the program `design` from `main.cpp` and Verilator's output in `cpp`."""
        sources = [*sorted(path.name for path in (folder / "cpp").glob("*.cpp")), "main.cpp"]
        (folder / "all.cpp").write_text(_include_all(sources))
        runtime_units = [*_RUNTIME, _TRACER] if trace else _RUNTIME
        with ThreadPoolExecutor(min(_MOST_COMPILERS, os.cpu_count() or 1)) as pool:
            runtime = pool.map(self._runtime, runtime_units)
            own = pool.submit(self._compile_design, folder, optimize, trace)
            objects = [*map(str, runtime), own.result()]
        platform = [_MACOS_OPTIONAL] if sys.platform == "darwin" else []
        self._run(folder, "-s", "-o", "design", *objects, *libraries, *platform)

    def _compile_design(self, folder: Path, optimize: bool, trace: bool) -> str:
        if trace:
            options = ["-O1" if optimize else "-O0", "-DVM_TRACE=1", "-DVM_TRACE_VCD=1"]
        else:
            options = ["-O2"] if optimize else ["-O0", "-include", str(self._precompiled_header())]
        self._run(folder, *options, "-Icpp", "-c", "all.cpp", "-o", "cpp/all.o")
        return "cpp/all.o"

    def _runtime(self, units: tuple[str, ...]) -> Path:
        def build(folder: Path) -> None:
            (folder / "runtime.cpp").write_text(_include_all([f"{unit}.cpp" for unit in units]))
            self._run(folder, "-O1", "-c", "runtime.cpp", "-o", "runtime.o")

        return cached("runtime", (self.identity, units), "runtime.o", build)

    def _precompiled_header(self) -> Path:
        def build(folder: Path) -> None:
            (folder / "common.h").write_text(_include_all(_HEADERS))
            self._run(folder, "-O0", "-x", "c++-header", "common.h", "-o", "common.h.gch")

        # Clang checks the paths inside a precompiled header, and ours is moved after it is built.
        if self._is_clang:
            return Path(_HEADERS[0])
        return cached("header", (self.identity, self._includes, _HEADERS), "common.h.gch", build).with_suffix("")

    def _run(self, folder: Path, *options: str) -> None:
        compile_logged([*self._command, *self._includes, *options], folder, self._log)


def _include_all(names: Iterable[str]) -> str:
    return "".join(f'#include "{name}"\n' for name in names)
