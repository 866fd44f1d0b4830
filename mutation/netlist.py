"""One Yosys netlist that holds many mutants, and an input that selects one, so that a single build runs them all."""

import json
import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ledsink_rtl.toolchain import run_yosys

MODULE = "mutants"
SELECT = "mutant"
SELECT_BITS = 16
# A simulation reads the number of its mutant from this file in its working folder. 0 is the original.
CHOICE_FILE = "mutant.hex"

_FAULTS = {
    "inv": "inverted",
    "const0": "stuck at 0",
    "const1": "stuck at 1",
    "cnot0": "inverted while bit {} is 0",
    "cnot1": "inverted while bit {} is 1",
}


@dataclass(frozen=True)
class Netlist:
    """`directory` holds it as mutants.il and mutants.v. `changes[n]` describes mutant n + 1."""

    directory: Path
    top: str
    inputs: dict[str, int]
    outputs: dict[str, int]
    changes: list[str]

    def stand_in(self) -> str:
        """Verilog that takes the original's place in a bench."""
        ports = [f"input {vector(name, width)}" for name, width in self.inputs.items()]
        ports += [f"output {vector(name, width)}" for name, width in self.outputs.items()]
        links = "".join(f", .{name}({name})" for name in self.inputs | self.outputs)
        return f"""{(self.directory / "mutants.v").read_text()}
module {self.top}({", ".join(ports)});
  reg {vector("choice", SELECT_BITS)} [0:0];
  initial $readmemh("{CHOICE_FILE}", choice);
  {MODULE} netlist(.{SELECT}(choice[0]){links});
endmodule
"""


def vector(name: str, width: int) -> str:
    return f"[{width - 1}:0] {name}" if width > 1 else name


def plant_mutants(verilog: str, top: str, directory: Path, *, count: int, seed: int) -> Netlist:
    """Draw `count` mutants of module `top`. Faults on a flip-flop's clock are left out: any test sees them."""
    directory.mkdir(parents=True, exist_ok=True)
    (directory / "original.v").write_text(verilog)
    # A flip-flop whose output is mutated loses its initial value, so zinit makes them all start at 0.
    run_yosys(
        f"""
        read_verilog original.v
        prep -flatten -top {top}
        dffunmap
        setundef -zero
        zinit -all
        rename -top {MODULE}
        write_rtlil original.il
        write_json original.json
        mutate -list {2 * count} -seed {seed} -o drawn.ys
        """,
        cwd=directory,
    )
    commands = [line for line in (directory / "drawn.ys").read_text().splitlines() if " -port CLK " not in line][:count]
    script = [f"{command} -ctrl {SELECT} {SELECT_BITS} {number}" for number, command in enumerate(commands, 1)]
    (directory / "plant.ys").write_text("\n".join(script) + "\n")
    run_yosys(
        """
        read_rtlil original.il
        script plant.ys
        setundef -zero -init
        write_rtlil mutants.il
        splitnets -driver
        opt_clean -purge
        write_verilog -noattr mutants.v
        """,
        cwd=directory,
    )

    module = json.loads((directory / "original.json").read_text())["modules"][MODULE]
    inputs, outputs = (
        {name: len(port["bits"]) for name, port in module["ports"].items() if port["direction"] == direction}
        for direction in ("input", "output")
    )
    return Netlist(directory, top, inputs, outputs, [_describe(command, module) for command in commands])


def _describe(command: str, module: dict[str, Any]) -> str:
    """By the signal that the cell feeds, since Yosys names cells after line numbers."""
    words = shlex.split(command, posix=False)[1:]
    options = dict(zip(words[::2], words[1::2], strict=True))
    cell = module["cells"][options["-cell"]]
    port = options["-port"]
    bit = int(options["-portbit"])
    carried = _name_of(cell["connections"][port][bit], module)
    fault = _FAULTS[options["-mode"]].format(options.get("-ctrlbit"))
    return f"{_fed_by(cell, module)}: {cell['type']} {port}[{bit}]{f' ({carried})' if carried else ''} {fault}"


def _name_of(bit: int | str, module: dict[str, Any]) -> str | None:
    """Of a net's names, the one deepest in the hierarchy, which is usually where it is made."""
    if isinstance(bit, str):
        return f"constant {bit}"
    names = [name for name, net in module["netnames"].items() if bit in net["bits"] and "$" not in name]
    return max(names, key=lambda name: (name.count("."), name), default=None)


def _fed_by(cell: dict[str, Any], module: dict[str, Any]) -> str:
    """The first named signal downstream of `cell`."""
    bits = cell["connections"].get("Y") or cell["connections"]["Q"]
    if name := _name_of(bits[0], module):
        return name
    readers = (
        other
        for other in module["cells"].values()
        if other is not cell and any(set(bits) & set(port) for port in other["connections"].values())
    )
    return _fed_by(next(readers), module)
