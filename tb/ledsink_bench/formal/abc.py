"""Stands in for `yosys-abc -c COMMANDS`, the program behind SymbiYosys's `abc` engines.

YoWASP has no such program, but its Yosys contains ABC and runs a script of ours through `abc -script`.
"""

import sys
from pathlib import Path

from ledsink_rtl.toolchain import run_yosys

_GATE = "module gate (input a, input b, output y); assign y = a & b; endmodule\n"


def run_abc(commands: str) -> str:
    """Run ABC's `commands` in the working folder, and return what it printed."""
    # The pass runs only if it has logic to map, and wants that logic back afterwards: &get and &put keep it.
    Path("gate.v").write_text(_GATE)
    # YoWASP loses ABC's standard streams.
    redirect = "set abcout abc.out; set abcerr abc.err"
    Path("abc.script").write_text(f"strash; &get -n; {redirect}; {commands}; &put; map\n")
    run_yosys("read_verilog gate.v\nsimplemap\nabc -script abc.script", cwd=Path.cwd())
    return Path("abc.out").read_text() + Path("abc.err").read_text()


if __name__ == "__main__":
    # SymbiYosys knows only the older of ABC's two implementations of PDR, which is several times slower here.
    print(run_abc(sys.argv[2].replace("pdr -v -l", "pdr2")))
