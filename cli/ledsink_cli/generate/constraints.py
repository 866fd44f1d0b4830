"""`ledsink generate constraints`: I/O timing for vendor tools and, for a board, its pin file."""

import argparse
import sys
from pathlib import Path

from ledsink.errors import LedsinkError
from ledsink.files import write_files
from ledsink_cli.board_options import add_board_arguments, target_from_args
from ledsink_cli.dispatch import PASSED
from ledsink_cli.panel_options import add_panel_arguments, panel_from_args

_SUFFIXES = (".sdc", ".xdc", ".pcf", ".lpf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        type=Path,
        metavar="PATH",
        help=f"a folder for all the files, or one file that ends in {', '.join(_SUFFIXES)}",
    )
    parser.add_argument(
        "--design",
        type=str.lower,
        choices=("controller", "host"),
        help="constrain exactly this design's ports (default: those of the board's pin file, or of either design)",
    )
    add_board_arguments(parser, baud=False)
    add_panel_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from ledsink_rtl.boards.constraints import constraint_files

    target = target_from_args(args)
    files = constraint_files(target.config if target else panel_from_args(args), target, args.design)
    if (suffix := args.output.suffix.lower()) in _SUFFIXES:
        text = next((text for name, text in files.items() if name.endswith(suffix)), None)
        if text is None:
            cause = f"{target.board.name} takes no {suffix} file" if target else "a pin file needs --board"
            raise LedsinkError(f"{cause}; give a folder to get {', '.join(files)}")
        chosen = {args.output: text}
    else:
        chosen = {args.output / name: text for name, text in files.items()}
    write_files(chosen)
    print(f"wrote {', '.join(map(str, chosen))}", file=sys.stderr)
    return PASSED
