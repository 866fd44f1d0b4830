"""The arguments about the verdict and the page, which `check` and `sim` share."""

import argparse

from ledsink.errors import LedsinkError
from ledsink.panel.exposure import DEFAULT_EXPOSURE, parse_exposure
from ledsink_cli.options import parsed_by


def add_verdict_arguments(parser: argparse._ActionsContainer) -> None:
    """Add --strict, and --severity for `severities_from`."""
    parser.add_argument(
        "--severity", action="append", default=[], metavar="RULE=LEVEL", help="make a rule error, warning or waived"
    )
    parser.add_argument("--strict", action="store_true", help="fail on any warning")


def severities_from(args: argparse.Namespace) -> dict[str, str]:
    severities = {}
    for text in args.severity:
        rule, equals, level = text.partition("=")
        if not equals:
            raise LedsinkError(f"--severity {text} is not RULE=LEVEL; write it like --severity cascade=waived")
        severities[rule.strip()] = level.strip().casefold()
    return severities


def add_exposure_argument(parser: argparse._ActionsContainer) -> None:
    """Add --exposure, in picoseconds."""
    parser.add_argument(
        "--exposure",
        type=parsed_by(parse_exposure),
        default=DEFAULT_EXPOSURE,
        metavar="TIME",
        help="of the camera on the HTML page, such as 1/250 or 2ms (default: 1/1000)",
    )
