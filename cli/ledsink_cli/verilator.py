"""`ledsink verilator`: where a user's own build finds the Verilator that is installed with ledsink."""

import argparse

from ledsink.simulators.verilator import makefile_for_include, verilator_command
from ledsink_cli.dispatch import PASSED

_EXAMPLES = """\
in a makefile, before cocotb's Makefile.sim:
  include $(shell ledsink verilator --makefile)
in a shell, for any other tool:
  export PATH="$(ledsink verilator --bin-dir):$PATH"
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    choice = parser.add_mutually_exclusive_group(required=True)
    choice.add_argument("--makefile", action="store_true", help="print the path of a file that sets VERILATOR_BIN_DIR")
    choice.add_argument("--bin-dir", action="store_true", help="print the folder that holds the `verilator` command")


def run(args: argparse.Namespace) -> int:
    print(makefile_for_include() if args.makefile else verilator_command().parent)
    return PASSED
