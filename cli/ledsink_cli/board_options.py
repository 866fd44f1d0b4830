"""The arguments that put a panel on a board, which `build` and `generate constraints` share."""

import argparse
from typing import TYPE_CHECKING

from ledsink.errors import LedsinkError
from ledsink.panel.settings import BOARD_KEYS, load_settings
from ledsink_cli.panel_options import add_key_arguments, panel_from_args

if TYPE_CHECKING:
    from ledsink_rtl.boards.target import Target


def add_board_arguments(parser: argparse.ArgumentParser, *, baud: bool) -> None:
    group = parser.add_argument_group("board")
    names = ["board", "baud"] if baud else ["board"]
    add_key_arguments(group, {name: BOARD_KEYS[name] for name in names})
    pins = BOARD_KEYS["pins"]
    group.add_argument(
        "--pin", action="append", dest="pins", metavar=pins.metavar, help=f"{pins.help}; may be repeated"
    )


def target_from_args(args: argparse.Namespace) -> "Target | None":
    """The panel on the board that the flags or the panel file name, or None if neither names one."""
    from ledsink_rtl.boards.catalogue import find_board
    from ledsink_rtl.boards.target import make_target

    in_file = load_settings(args.config)
    in_flags = load_settings(**{name: vars(args).get(name) for name in BOARD_KEYS})
    settings = in_file | in_flags
    pins = in_file.get("pins", {}) | in_flags.get("pins", {})
    if "board" not in settings:
        if "pins" in in_flags:
            raise LedsinkError("--pin changes the pins of a board: add --board")
        return None
    return make_target(find_board(settings["board"]), panel_from_args(args), pins=pins, baud=settings.get("baud"))
