"""What is simulated: the sources and every option that changes the build."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from ledsink.errors import LedsinkError

TIMESCALE = "1ns/1ps"


@dataclass(frozen=True)
class Design:
    """A top module and its sources. Files that set no timescale get 1ns/1ps.

    Members:
        sources: in compile order. A `str` is Verilog text; a `Path` is a Verilog or VHDL file. A `.vh` or `.svh`
            file is not compiled, but may be included by its name.
        defines, parameters: macros, and the top's parameters or generics, as HDL literals.
        standard: the Verilog that Icarus reads.
        timing: the design has `#` delays, which Verilator must be told.
        optimize: spend longer on a Verilator build to get a faster simulation. The test must then not await
            `NextTimeStep`, which Verilator cannot be asked about. If that build does not compile, the plain one is
            used, with the macro LEDSINK_PLAIN_BUILD defined.
        internals: cocotb may reach below the top module. Without it Verilator simulates faster.
        flags: further compiler options, by simulator name.
    """

    top: str
    sources: Sequence[str | Path]
    defines: Mapping[str, object] = field(default_factory=dict)
    parameters: Mapping[str, object] = field(default_factory=dict)
    standard: Literal["2005", "2012"] = "2012"
    timing: bool = False
    optimize: bool = False
    internals: bool = True
    flags: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def files(self) -> dict[str, bytes]:
        """The sources' contents, under the names that they have in a build folder."""
        files = {}
        for index, source in enumerate(self.sources):
            if isinstance(source, str):
                files[f"source{index}.v"] = source.encode()
                continue
            name = source.name if _is_header(source.name) else f"source{index}_{'_'.join(source.name.split())}"
            try:
                files[name] = source.read_bytes()
            except OSError as error:
                raise LedsinkError(f"cannot read {source}: {error.strerror}") from None
        return files


def write_sources(files: Mapping[str, bytes], folder: Path) -> None:
    for name, content in files.items():
        (folder / name).write_bytes(content)


def compiled(files: Mapping[str, bytes]) -> list[str]:
    """The names to hand to a compiler."""
    return [name for name in files if not _is_header(name)]


def _is_header(name: str) -> bool:
    return name.endswith((".vh", ".svh"))
