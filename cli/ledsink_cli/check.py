"""`ledsink check`: check a recorded trace against a part's datasheet, and judge it as a panel."""

import argparse
import re
import sys
from pathlib import Path

from ledsink.errors import LedsinkError
from ledsink.files import write_files
from ledsink.panel.settings import KEYS
from ledsink.traces import TraceCheck, check_trace
from ledsink.traces.pins import PinQuestion
from ledsink.units import parse_frequency, parse_time
from ledsink_cli.dispatch import FAILED, PASSED
from ledsink_cli.options import parsed_by
from ledsink_cli.panel_options import add_key_arguments
from ledsink_cli.progress import reading_progress
from ledsink_cli.report_options import add_exposure_argument, add_verdict_arguments, severities_from

_DRIVER_KEYS = ("part", "vdd", "rext")
_PANEL_KEYS = (
    *("size", "scan", "mono", "colour_order", "tiles", "serpentine", "rotate", "pattern", "pixel_map"),
    *("row_address", "row_switch", "gamma"),
)
_OWN_HELP = {
    "size": "LEDs across and down the whole display (default: from the trace)",
    "scan": "scanned rows (default: from the size and the lanes, else from the trace)",
    "row_switch": "the least time from a row change to OE falling (default: 0)",
}

_EXAMPLES = """\
examples:
  ledsink check tb.vcd --part MBI5124 --html report.html
  ledsink check tb.vcd --part FM6126A --size 64x32 --expect logo.png --strict
  ledsink check capture.sr --config panel.toml --until 9.99ms --image panel.png
  ledsink check ila.csv --part MBI5124 --sample-rate 50MHz --pin 'oe=!enable'
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument("trace", type=Path, metavar="TRACE", help="a VCD, FST, sigrok .sr, Vivado .ila or CSV file")

    panel = parser.add_argument_group("panel")
    panel.add_argument("--config", metavar="FILE", help="a panel.toml; flags override it")
    keys = {name: KEYS[name]._replace(help=_OWN_HELP.get(name, KEYS[name].help)) for name in _DRIVER_KEYS + _PANEL_KEYS}
    add_key_arguments(panel, keys)
    chain_help = "drivers on each lane (default: from --size, else from the trace)"
    panel.add_argument("--chain", type=int, metavar="N", help=chain_help)

    add = parser.add_argument_group("reading the trace").add_argument
    roles = "clk, le, oe (or oe_n), sdi, sdo or addr; several names go lowest bit first, and a leading ! inverts"
    add("--pin", action="append", default=[], metavar="ROLE=NAME[,NAME...]", help=f"ROLE is {roles}")
    add("--from", dest="start", type=parsed_by(parse_time), metavar="T", help="skip what comes before, such as 2us")
    add("--until", type=parsed_by(parse_time), metavar="T", help="skip what comes after, such as 9.99ms")
    add("--sample-rate", type=parsed_by(parse_frequency), metavar="HZ", help="of a capture whose file does not say")

    verdict = parser.add_argument_group("verdict")
    add_verdict_arguments(verdict)
    add = verdict.add_argument
    add("--expect", type=Path, metavar="IMAGE", help="fail unless the panel shows this picture, and name the cause")
    add("--tolerance", type=float, metavar="N", help="for --expect, in pixel values (default: from the depth seen)")

    output = parser.add_argument_group("output")
    add = output.add_argument
    add("--events", action="store_true", help="list latches, mode switches and configuration writes")
    add("--json", action="store_true", help="print the report as JSON")
    add("--junit", type=Path, metavar="FILE", help="write JUnit XML, with a test for each rule")
    add("--html", type=Path, metavar="FILE", help="write a page that draws the picture and each kind of finding")
    add("--image", type=Path, metavar="FILE", help="write the picture that the panel showed")
    add_exposure_argument(output)
    # Captures have times before their trigger, and argparse would take `--from -2ms` for two options.
    parser._negative_number_matcher = re.compile(r"-\.?\d")


def run(args: argparse.Namespace) -> int:
    _check_outputs(args)
    if args.tolerance is not None and args.expect is None:
        raise LedsinkError("--tolerance is for comparing pictures; add --expect IMAGE")
    try:
        check = _check(args)
    except PinQuestion as question:
        raise LedsinkError(question.with_command(args.argv)) from None
    write_files(_outputs(args, check))
    if args.json:
        import json

        print(json.dumps(check.to_dict()))
    else:
        print(check.to_text())
    if args.image and check.view is None:
        print(f"ledsink: {args.image} was not written; the report's notes say why", file=sys.stderr)
    return PASSED if check.report.verdict == "pass" else FAILED


def _check(args: argparse.Namespace) -> TraceCheck:
    with reading_progress(args.trace.name) as progress:
        return check_trace(
            args.trace,
            chain=args.chain,
            pins=args.pin,
            start=args.start,
            until=args.until,
            sample_rate=args.sample_rate,
            severities=severities_from(args),
            strict=args.strict,
            events=args.events,
            config=args.config,
            expect=args.expect,
            tolerance=args.tolerance,
            light=args.image is not None,
            progress=progress,
            **{name: getattr(args, name) for name in _DRIVER_KEYS + _PANEL_KEYS},
        )


def _check_outputs(args: argparse.Namespace) -> None:
    """Refuse now, not after a long check, and never write over an input."""
    taken = {args.trace.resolve(): "the trace"}
    if args.expect:
        taken[args.expect.resolve()] = "the expected picture"
    for flag in ("junit", "html", "image"):
        if (path := getattr(args, flag)) is None:
            continue
        if path.is_dir() or path.resolve() in taken:
            raise LedsinkError(f"--{flag} {path} is {taken.get(path.resolve(), 'a folder')}; give another file name")
        taken[path.resolve()] = f"also the --{flag} file"
    if args.image:
        from ledsink.panel.pictures import picture_format

        picture_format(args.image)


def _outputs(args: argparse.Namespace, check: TraceCheck) -> dict[Path, str | bytes]:
    outputs: dict[Path, str | bytes] = {}
    if args.image and check.view:
        from ledsink.panel.pictures import encode_picture, picture_format

        outputs[args.image] = encode_picture(check.view.pixels(), picture_format(args.image))
    if args.junit:
        from ledsink.reports.junit import junit_xml

        outputs[args.junit] = junit_xml(check.report, args.trace.name, check.facts())
    if args.html:
        from ledsink.reports.trace_page import trace_page

        outputs[args.html] = trace_page(check, exposure=args.exposure)
    return outputs
