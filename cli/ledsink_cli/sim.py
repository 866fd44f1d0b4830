"""`ledsink sim`: simulate a panel and save the picture that it shows."""

import argparse
import json
import os
import sys
from pathlib import Path

from ledsink.errors import LedsinkError, suggest
from ledsink.panel import PanelConfig
from ledsink.panel.settings import key_spelling
from ledsink_cli.dispatch import FAILED, PASSED
from ledsink_cli.panel_options import add_panel_arguments, panel_from_args
from ledsink_cli.report_options import add_exposure_argument, add_verdict_arguments, severities_from

_WIRING_KEYS = ("scan", "colour_order", "tiles", "serpentine", "rotate", "pattern", "pixel_map", "row_address")

_EXAMPLES = """\
examples:
  ledsink sim --part MBI5124 -o out
  ledsink sim photo.jpg --part FM6126A --size 64x64 --fit cover -o out
  ledsink sim --part MBI5124 --depth 12 --subframes 16 --exposure 1/500 -o out
  ledsink sim --part MBI5124 --size 32x16 --pattern stripe --wired pattern=zigzag -o out
  ledsink sim clip.gif --config panel.toml --strict -o out
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument("image", nargs="?", metavar="IMAGE", help="a picture or an animation (default: a test card)")
    parser.add_argument("-o", "--output", required=True, metavar="DIR", help="the folder for panel.png and the reports")
    parser.add_argument(
        "--simulator", type=str.lower, choices=("icarus", "verilator"), help="default: Verilator if it can run"
    )
    parser.add_argument(
        "--frames", type=int, metavar="N", help="refreshes of a still (default: 1), or frames of an animation (all)"
    )
    parser.add_argument(
        "--fit",
        type=str.lower,
        choices=("contain", "cover", "stretch"),
        default="contain",
        help="a picture of another shape gets black bars (the default), is cropped, or is distorted",
    )
    parser.add_argument(
        "--dead",
        action="append",
        default=[],
        metavar="X,Y[,COLOUR]",
        help="make this LED, or all of the pixel's, open, and scan for it, as MBI5169 can; may be repeated",
    )
    parser.add_argument(
        "--wired",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="wire the panel otherwise than the controller thinks, such as pattern=checker; may be repeated",
    )
    parser.add_argument("--json", action="store_true", help="print report.json and nothing else")
    add_exposure_argument(parser)
    add_verdict_arguments(parser)
    add_panel_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if not args.output:
        raise LedsinkError("the output folder has no name: give -o one, or . for this folder")
    config = panel_from_args(args)
    wired = _wired_panel(args) if args.wired else None
    severities = severities_from(args)

    from tqdm import tqdm

    from ledsink.panel.pictures import load_frames
    from ledsink_bench.panel.faults import parse_leds
    from ledsink_bench.panel.job import Job
    from ledsink_bench.panel.simulate import OUTPUTS, simulate

    pictures = load_frames(args.image, config.picture_size, mono=config.mono, fit=args.fit)
    directory = Path(args.output)
    if args.image and os.path.realpath(args.image) in (os.path.realpath(directory / name) for name in OUTPUTS):
        raise LedsinkError(f"the output would replace the input {args.image}: choose another output folder")
    dead = frozenset(led for text in args.dead for led in parse_leds(text, config.mono))
    job = Job(
        config, pictures, args.frames, wired, dead, severities=severities, strict=args.strict, exposure=args.exposure
    )
    shape = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(total=1.0, desc="building", bar_format=shape, leave=False, disable=not sys.stderr.isatty()) as bar:

        def show(share: float) -> None:
            bar.n = share
            bar.set_description_str("simulating")

        result = simulate(job, directory, simulator=args.simulator, progress=show)
    if args.json:
        print(json.dumps(result.to_dict(), indent=2))
    else:
        print(result.to_text())
        print(f"See {directory / ('panel.gif' if job.is_animation else 'panel.png')} and {directory / 'report.html'}")
    return FAILED if result.report.failures else PASSED


def _wired_panel(args: argparse.Namespace) -> PanelConfig:
    overrides = {}
    for text in args.wired:
        name, has_value, value = text.partition("=")
        key = key_spelling(name)
        if not has_value:
            raise LedsinkError(f"--wired {text!r} has no value: write it like pattern=checker")
        if key not in _WIRING_KEYS:
            raise LedsinkError(f"--wired cannot change {name!r}; {suggest(key, _WIRING_KEYS)}")
        overrides[key] = value
    try:
        return panel_from_args(args, **overrides)
    except LedsinkError as error:
        raise LedsinkError(f"--wired: {error}") from None
