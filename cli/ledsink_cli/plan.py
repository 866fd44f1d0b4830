"""`ledsink plan`: what a panel will do, before anyone simulates it."""

import argparse
import json
from dataclasses import replace

from ledsink.electrical.budget import budget_of_plan
from ledsink.electrical.report import budget_to_dict, budget_to_text
from ledsink.errors import LedsinkError
from ledsink.panel import PanelConfig
from ledsink.panel.limits import MAX_DEPTH
from ledsink.panel.settings import BOARD_KEYS, load_settings
from ledsink.plan import Plan, plan_for_refresh, plan_for_scan_rate, plan_panel
from ledsink.units import format_frequency, parse_frequency
from ledsink_cli.dispatch import PASSED
from ledsink_cli.electrical_options import add_electrical_arguments, conditions_from_args
from ledsink_cli.options import parsed_by
from ledsink_cli.panel_options import add_key_arguments, add_panel_arguments, panel_from_args

_EXAMPLES = """\
examples:
  ledsink plan --part MBI5124 --size 64x32 --scan 16
  ledsink plan --part MBI5124 --refresh 3kHz
      the greatest depth that refreshes at 3 kHz
  ledsink plan --part MBI5124 --depth 12 --scan-rate 1920
      the fewest subframes that pass over the rows 1920 times a second
  ledsink plan --part MBI5124 --depth 12 --subframes 16 --frame-rate 120
      exactly 120 frames a second, to match a camera
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    add_panel_arguments(parser)
    parser.add_argument(
        "--refresh",
        type=parsed_by(parse_frequency),
        metavar="HZ",
        help="find the greatest depth that reaches this rate; a given depth is then the most to try",
    )
    parser.add_argument(
        "--scan-rate",
        type=parsed_by(parse_frequency),
        metavar="HZ",
        help="find the fewest subframes that pass over all rows at this rate",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_electrical_arguments(parser)
    board = parser.add_argument_group("board", "plan for the clock that its PLL gives, and check its I/O level")
    add_key_arguments(board, {"board": BOARD_KEYS["board"]})


def run(args: argparse.Namespace) -> int:
    config = panel_from_args(args)
    io_level = None
    if name := load_settings(args.config, board=args.board).get("board"):
        from ledsink_rtl.boards.catalogue import find_board

        board = find_board(name)
        config = replace(config, sysclk=board.clock(config.sysclk).frequency)
        io_level = board.io_level
    plan = _plan(config, args)
    budget = budget_of_plan(plan, conditions_from_args(args, io_level))
    if args.json:
        print(json.dumps(plan.to_dict() | {"electrical": budget_to_dict(budget)}, indent=2))
        return PASSED
    if choices := _choices(plan, args):
        print(*choices, sep="\n", end="\n\n")
    print(plan.to_text(), budget_to_text(budget), sep="\n\n")
    return PASSED


def _plan(config: PanelConfig, args: argparse.Namespace) -> Plan:
    if args.scan_rate is not None and args.subframes is not None:
        raise LedsinkError("--scan-rate chooses the subframes: leave out --subframes, or --scan-rate")
    if args.refresh is not None:
        depth_is_given = "depth" in load_settings(args.config, depth=args.depth)
        most_planes = config.depth if depth_is_given else MAX_DEPTH
        return plan_for_refresh(config, args.refresh, most_planes, scan_hz=args.scan_rate)
    if args.scan_rate is not None:
        return plan_for_scan_rate(config, args.scan_rate)
    return plan_panel(config)


def _choices(plan: Plan, args: argparse.Namespace) -> list[str]:
    """The settings that were searched for, as flags for the other commands."""
    choices = []
    if args.refresh is not None:
        choices.append(f"--depth {plan.config.depth} is the deepest that reaches {format_frequency(args.refresh)}")
    if args.scan_rate is not None:
        rate = format_frequency(args.scan_rate)
        choices.append(f"--subframes {plan.config.subframes} is the fewest that scans at {rate}")
    return choices
