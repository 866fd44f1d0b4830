"""`ledsink generate host`: the host controller as Verilog."""

import argparse
import sys
from pathlib import Path

from ledsink.files import write_files
from ledsink.panel.config import DEFAULT_SKEW
from ledsink.parts import load_part
from ledsink.units import format_time, parse_frequency, parse_resistance, parse_time
from ledsink_cli.dispatch import PASSED
from ledsink_cli.options import add_part_arguments, parsed_by


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_part_arguments(parser)
    add = parser.add_argument
    add("--sysclk", type=parsed_by(parse_frequency), default="50MHz", metavar="HZ", help="its clock (default: 50MHz)")
    skew_help = f"between pins (default: {format_time(DEFAULT_SKEW)})"
    add("--skew", type=parsed_by(parse_time), default=DEFAULT_SKEW, metavar="TIME", help=skew_help)
    add("--rext", type=parsed_by(parse_resistance), metavar="OHMS", help="the resistor, where tw(OE) depends on it")
    add("--chain", type=int, default=1, metavar="N", help="drivers on each lane; for MBI5368, units (default: 1)")
    add("--lanes", type=int, default=1, metavar="N", help="SDI lines that share CLK, LE and OE (default: 1)")
    add("--pulse-bits", type=int, default=16, metavar="N", help="the width of a pulse's length (default: 16)")
    add("--name", default="ledsink_host", help="the module's name (default: ledsink_host)")
    add("-o", "--output", required=True, type=Path, metavar="FILE.v", help="the file to write")


def run(args: argparse.Namespace) -> int:
    from ledsink.plan import HostTiming
    from ledsink_rtl import Host, host_verilog
    from ledsink_rtl.verilog import check_module_name

    part = load_part(args.part, args.vdd)
    name = check_module_name(args.name)
    timing = HostTiming.of(part, args.sysclk, args.skew, args.rext, cascaded=args.chain > 1)
    host = Host(part, timing, chain=args.chain, lanes=args.lanes, pulse_bits=args.pulse_bits)
    write_files({args.output: host_verilog(host, name)})
    print(f"wrote module {name} to {args.output}", file=sys.stderr)
    return PASSED
