"""`ledsink build`: a bitstream that shows a test card from power-on, and takes pictures from `ledsink send`."""

import argparse
import json
import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ledsink.errors import LedsinkError
from ledsink_cli.board_options import add_board_arguments, target_from_args
from ledsink_cli.dispatch import FAILED, PASSED
from ledsink_cli.electrical_options import add_electrical_arguments, conditions_from_args
from ledsink_cli.panel_options import add_panel_arguments

if TYPE_CHECKING:
    from ledsink_rtl.boards.build import Build
    from ledsink_rtl.boards.target import Target


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", required=True, type=Path, metavar="DIR", help="the folder for the bitstream and its record")
    add("--gate-level", action="store_true", help="iCE40: also simulate the netlist, and compare it with the RTL")
    add("--simulator", type=str.lower, choices=("icarus", "verilator"), help="for --gate-level")
    add("--json", action="store_true", help="print one JSON object and nothing else")
    add_board_arguments(parser, baud=True)
    add_panel_arguments(parser)
    add_electrical_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from ledsink_bench.board import gate_level
    from ledsink_rtl.boards.build import build
    from ledsink_rtl.boards.catalogue import BOARDS

    target = target_from_args(args)
    if target is None:
        raise LedsinkError(f"no board is given: add --board, or `board` in a panel file; use {', '.join(BOARDS)}")
    warnings = _warnings(args, target)
    if args.gate_level:
        gate_level.check_possible(target, args.simulator)

    result = build(target, args.output, _announce)
    record: dict[str, Any] = result.to_dict() | {"warnings": warnings}
    facts = result.facts()
    failure = result.fit.failure
    if args.gate_level and result.netlist:
        _announce("simulating the netlist and the RTL")
        comparison = gate_level.compare_with_rtl(target, result.netlist, args.output, args.simulator)
        failure = comparison.failure
        record |= {"gate_level": comparison.to_dict(), "failure": failure, "verdict": "fail" if failure else "pass"}
        facts.append(("Gate level", comparison.summary))

    if args.json:
        print(json.dumps(record, indent=2))
    else:
        if not failure:
            facts += _next_steps(result)
        for label, text in facts:
            print(f"{label + ':':<12}{text}")
        for warning in warnings:
            print(f"warning: {warning}")
    if failure:
        print(f"ledsink: failed: {failure}", file=sys.stderr)
    return FAILED if failure else PASSED


def _announce(step: str) -> None:
    if sys.stderr.isatty():
        print(f"{step} ...", file=sys.stderr)


def _warnings(args: argparse.Namespace, target: "Target") -> list[str]:
    from ledsink.electrical.budget import budget_of_plan
    from ledsink.electrical.limits import breaches
    from ledsink.plan import plan_panel
    from ledsink_rtl.boards.design import for_bitstream

    config = for_bitstream(target.config)
    plan = plan_panel(config)
    budget = budget_of_plan(plan, conditions_from_args(args, target.board.io_level))
    warnings = [*plan.warnings, *(f"{breach.limit}: {breach.message}" for breach in breaches(budget))]
    if config != target.config:
        warnings.append("wishbone and open_led_scan are left out, as nothing in the bitstream could use them")
    return warnings


def _next_steps(result: "Build") -> list[tuple[str, str]]:
    target = result.target
    send = f"ledsink send IMAGE --port DEVICE --baud {target.baud}"
    if not target.is_acknowledged:
        width, height = target.config.picture_size
        send += f" --no-ack --size {width}x{height}"
        if target.config.mono:
            send += " --mono"
    return [
        ("Bitstream", f"{result.bitstream} (no ledsink bitstream has been tried on a real board)"),
        ("Load it", f"{target.board.programmer} {shlex.quote(str(result.bitstream))}"),
        ("Pictures", send),
    ]
