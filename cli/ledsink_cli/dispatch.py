"""Subcommands that are imported only when chosen, which keeps start-up quick.

A command's module has `add_arguments(parser)` and `run(args) -> int`, or a `COMMANDS` table of its own.
`args.argv` has the whole command line as it was typed.
"""

import argparse
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import NamedTuple, NoReturn

from ledsink.errors import LedsinkError
from ledsink.files import STANDARD_OUTPUT

PASSED = 0
FAILED = 1
COULD_NOT_RUN = 2

_OUTPUT_FLAGS = {"--output", "--junit", "--html", "--image"}


class Command(NamedTuple):
    module: str
    summary: str


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise LedsinkError(f"{message} (see `{self.prog} --help`)")


class _Formatter(argparse.HelpFormatter):
    """Text of several lines, such as examples, is printed as it was written. A single line is wrapped."""

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        if "\n" not in text.strip():
            return super()._fill_text(text, width, indent)
        return "".join(indent + line for line in text.splitlines(keepends=True))


def command_parser(prog: str, command: Command) -> argparse.ArgumentParser:
    """The parser of a command that has no subcommands."""
    # An abbreviated flag that works today would break when a similar flag is added.
    parser = _Parser(prog=prog, description=command.summary, allow_abbrev=False, formatter_class=_Formatter)
    import_module(command.module).add_arguments(parser)
    for action in parser._actions:
        if _OUTPUT_FLAGS.intersection(action.option_strings):
            action.type = _output_type(action)
    return parser


def _output_type(action: argparse.Action) -> Callable[[str], object]:
    """`-` is standard output where a command's whole result is one Verilog file. It never names a file."""
    convert = action.type if callable(action.type) else str

    def parse(text: str) -> object:
        if text != "-":
            return convert(text)
        if action.metavar == "FILE.v":
            return STANDARD_OUTPUT
        wanted = "a folder" if action.metavar == "DIR" else "a file"
        raise argparse.ArgumentTypeError(f"this cannot go to standard output; name {wanted}")

    return parse


def dispatch(prog: str, description: str, commands: Mapping[str, Command], argv: Sequence[str]) -> int:
    """Run the command that `argv` starts with."""
    if not argv or argv[0] not in commands:
        _explain(prog, description, commands, argv)
    name = f"{prog} {argv[0]}"
    command = commands[argv[0]]
    module = import_module(command.module)
    if hasattr(module, "COMMANDS"):
        return dispatch(name, command.summary, module.COMMANDS, argv[1:])
    args = command_parser(name, command).parse_args(argv[1:])
    args.argv = [*prog.split(), *argv]
    status: int = module.run(args)
    return status


def _explain(prog: str, description: str, commands: Mapping[str, Command], argv: Sequence[str]) -> NoReturn:
    """Answer --help or --version, or say which commands there are."""
    from importlib.metadata import version

    parser = _Parser(
        prog=prog, description=description, epilog="Exit status: 0 passed, 1 the design failed, 2 could not run."
    )
    parser.add_argument("--version", action="version", version=f"ledsink {version('ledsink')}")
    choices = parser.add_subparsers(metavar="COMMAND")
    for name, command in commands.items():
        choices.add_parser(name, help=command.summary)
    parser.parse_args(argv)
    parser.error(f"give a command: {', '.join(commands)}")
