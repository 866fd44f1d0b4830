"""`ledsink send`: a still or an animation, to a board that runs a bitstream from `ledsink build`."""

import argparse
import sys
import time

from tqdm import tqdm

from ledsink.errors import LedsinkError
from ledsink.link.packets import HIGHEST_BAUD, LOWEST_BAUD, Shape
from ledsink.link.player import play
from ledsink.link.sender import TIMEOUT_SECONDS, NotShown, connect
from ledsink.panel import values
from ledsink.panel.limits import MAX_PIXELS, MAX_SIDE
from ledsink.panel.pictures import FITS, load_frames
from ledsink.units import PS_PER_S, parse_time
from ledsink_cli.dispatch import FAILED, PASSED
from ledsink_cli.options import parsed_by

_LONGEST_TIMEOUT_SECONDS = 3600


def add_arguments(parser: argparse.ArgumentParser) -> None:
    whole_number = parsed_by(values.whole_number)
    parser.add_argument("image", metavar="IMAGE", help="a picture or an animation; it is fitted to the panel")
    parser.add_argument("--port", required=True, metavar="DEVICE", help="the serial port: /dev/ttyUSB1, COM3, ...")
    parser.add_argument("--baud", type=whole_number, metavar="N", help="as built (default: try the boards' defaults)")
    parser.add_argument(
        "--fit", choices=FITS, default=FITS[0], help="for a picture of another shape (default: contain)"
    )
    parser.add_argument(
        "--loops", type=whole_number, default=1, metavar="N", help="times to play an animation; 0: until Ctrl-C"
    )
    parser.add_argument(
        "--timeout",
        type=parsed_by(parse_time),
        default=TIMEOUT_SECONDS * PS_PER_S,
        metavar="TIME",
        help="how long to wait for each answer (default: 1s)",
    )
    blind = parser.add_argument_group("a board with no return line")
    blind.add_argument("--no-ack", action="store_true", help="expect no answers; needs --size")
    blind.add_argument("--size", type=parsed_by(values.pair), metavar="WxH", help="of the picture, after any rotation")
    blind.add_argument("--mono", action="store_true", help="the panel is monochrome")


def run(args: argparse.Namespace) -> int:
    _check_ranges(args)
    shape = _stated_shape(args)
    timeout = args.timeout / PS_PER_S
    with connect(args.port, baud=args.baud, shape=shape, acknowledged=not args.no_ack, timeout=timeout) as sender:
        width, height, channels = sender.shape
        frames = load_frames(args.image, (width, height), mono=channels == 1, fit=args.fit)
        total = len(frames) * args.loops if len(frames) > 1 else 1  # a still is sent once
        started = time.monotonic()
        try:
            with tqdm(
                play(sender, frames, args.loops), total=total or None, unit="frame", disable=None, leave=False
            ) as progress:
                sent = sum(1 for _ in progress)
        except NotShown as failure:
            print(f"ledsink: failed: {failure}", file=sys.stderr)
            return FAILED
        seconds = time.monotonic() - started
        outcome = "not confirmed, as there is no return line" if args.no_ack else "confirmed by the board"
        repeats = f", after {sender.repeats} sent again" if sender.repeats else ""
        pictures = f"{sent} frames" if sent > 1 else "1 frame"
        print(f"{pictures} of {sender.shape} at {sender.baud} baud in {seconds:.2f} s: {outcome}{repeats}")
    return PASSED


def _stated_shape(args: argparse.Namespace) -> Shape | None:
    if not args.size:
        return None
    width, height = args.size
    channels = 1 if args.mono else 3
    return Shape(width, height, channels)


def _check_ranges(args: argparse.Namespace) -> None:
    if args.baud is not None and not LOWEST_BAUD <= args.baud <= HIGHEST_BAUD:
        raise LedsinkError(f"--baud must be from {LOWEST_BAUD} to {HIGHEST_BAUD}, not {args.baud}")
    if args.loops < 0:
        raise LedsinkError(f"--loops must be 0, for ever, or more, not {args.loops}")
    if not 0 < args.timeout <= _LONGEST_TIMEOUT_SECONDS * PS_PER_S:
        raise LedsinkError(f"--timeout must be above 0 and at most {_LONGEST_TIMEOUT_SECONDS}s")
    if args.mono and not args.size:
        raise LedsinkError("--mono describes the panel together with --size: give both, or neither")
    if args.size and (min(args.size) < 1 or max(args.size) > MAX_SIDE or args.size[0] * args.size[1] > MAX_PIXELS):
        raise LedsinkError(f"--size is out of range: use 1 to {MAX_SIDE} a side, {MAX_PIXELS} pixels at most")
