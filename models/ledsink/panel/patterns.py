"""Scan patterns: how the outputs of one scanned row run across a tile. docs/panels.md defines them exactly."""

import re
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from ledsink.errors import LedsinkError, suggest

MAX_STEPS = 256

_DESCRIPTION = re.compile(r"(?:(?P<pixels>[1-9]\d{0,3})|w(?:/(?P<parts>[1-9]\d{0,3}))?):(?P<steps>.+)", re.ASCII)
_STEP = re.compile(r"(\d{1,3})(r?)", re.ASCII)


class Pattern(StrEnum):
    """The scan patterns that have a name. All but STRAIGHT put two lines of pixels on each scanned row."""

    STRAIGHT = "straight"
    STRIPE = "stripe"
    CHECKER = "checker"
    ZIGZAG = "zigzag"


NAMED = {Pattern.STRAIGHT: "w:0", Pattern.STRIPE: "w:1,0", Pattern.CHECKER: "w/2:1,0", Pattern.ZIGZAG: "8:0,1"}


class Multiplexing(NamedTuple):
    """One of rpi-rgb-led-matrix's `--led-multiplexing` types.

    Members:
        size, scan: a panel on which the two agree. Many of the types are written for one size only.
        is_upside_down: the type also turns the picture by 180 degrees.
    """

    name: str
    pattern: str
    size: str
    scan: int
    is_upside_down: bool = False


MULTIPLEXING = {
    1: Multiplexing("Stripe", "stripe", "32x16", 4),
    2: Multiplexing("Checkered", "checker", "32x16", 4),
    3: Multiplexing("Spiral", "w/4:0r,1", "32x16", 4),
    4: Multiplexing("ZStripe", "zigzag", "32x16", 4),
    5: Multiplexing("ZnMirrorZStripe", "4:0,1,1,0", "32x16", 4),
    6: Multiplexing("coreman", "w/2:0,1", "32x32", 8),
    7: Multiplexing("Kaler2Scan", "8:2r,3,2r,3,2r,3,2r,3,0r,1,0r,1,0r,1,0r,1", "32x16", 2),
    8: Multiplexing("ZStripeUneven", "8:1,0", "32x16", 4),
    9: Multiplexing("P10-128x4-Z", "8:0r,1,2r,3", "32x16", 2, is_upside_down=True),
    10: Multiplexing("QiangLiQ8", "4:1,0", "40x20", 5),
    11: Multiplexing("InversedZStripe", "8:1,0r", "32x16", 4),
    12: Multiplexing("P10Outdoor1R1G1-1", "8:1r,0r", "16x16", 4),
    13: Multiplexing("P10Outdoor1R1G1-2", "8:0r,1", "16x16", 4),
    14: Multiplexing("P10Outdoor1R1G1-3", "8:0,1r", "16x16", 4),
    15: Multiplexing("P10CoremanMapper", "8:3,2,3,2,3,2,3,2,1,0,1,0,1,0,1,0", "32x16", 2),
    16: Multiplexing("P8Outdoor1R1G1", "8:0r,1", "40x20", 5, is_upside_down=True),
    17: Multiplexing("FlippedStripe", "w:0,1", "32x16", 4),
    18: Multiplexing("P10Outdoor32x16HalfScan", "8:3,2r,1,0r", "32x16", 2),
    19: Multiplexing("P10Outdoor32x16QuarterScanMapper", "8:3,2,1,0", "32x16", 4),
    20: Multiplexing("P3Outdoor64x64MultiplexMapper", "1:1,0", "64x64", 16),
    21: Multiplexing("DoubleZ", "w/4:1,0", "32x16", 4),
    22: Multiplexing("P4Outdoor80x40Mapper", "8:0r,1", "80x40", 10),
}


class Step(NamedTuple):
    """The chain takes the next block of this line, from left to right or reversed."""

    line: int
    is_reversed: bool = False

    def __str__(self) -> str:
        return f"{self.line}r" if self.is_reversed else str(self.line)


@dataclass(frozen=True)
class ScanPattern:
    """The chain takes blocks of pixels from its lines in the order of `steps`, over and over, from the left.

    Members:
        pixels: a block's length; None if it is the tile's width divided by `parts`.
    """

    steps: tuple[Step, ...]
    pixels: int | None = None
    parts: int = 1

    @property
    def lines(self) -> int:
        """Lines of pixels on one scanned row of one group."""
        return 1 + max(step.line for step in self.steps)

    @property
    def width_multiple(self) -> int:
        """A tile's width must be a multiple of this."""
        turns = len(self.steps) // self.lines
        if self.pixels is not None:
            return self.pixels * turns
        return self.parts

    def block(self, width: int) -> int:
        """A block's length on a tile of this width."""
        return self.pixels or width // self.parts

    @property
    def setting(self) -> Pattern | str:
        """The pattern's name if it has one, or else its description."""
        whole_width = "w" if self.parts == 1 else f"w/{self.parts}"
        description = f"{self.pixels or whole_width}:{','.join(map(str, self.steps))}"
        return next((name for name, named in NAMED.items() if named == description), description)


@lru_cache(maxsize=256)
def parse_pattern(text: str) -> ScanPattern:
    """A pattern from its name, or from a description such as "8:0r,1"."""
    written = re.sub(r"\s", "", text).casefold()
    name = re.sub("[-_]", "", written)
    if name in NAMED:
        written = NAMED[Pattern(name)]
    if ":" not in written:
        raise LedsinkError(_not_a_name(text[:40]))
    match = _DESCRIPTION.fullmatch(written)
    found = [_STEP.fullmatch(step) for step in match["steps"].split(",", MAX_STEPS)] if match else []
    if not match or not all(found) or len(found) > MAX_STEPS:
        raise LedsinkError(
            f"{text[:40]!r} is not a pattern: write a block length, a colon and up to {MAX_STEPS} lines, like 8:0r,1"
        )
    pattern = ScanPattern(
        steps=tuple(Step(int(step[1]), is_reversed=bool(step[2])) for step in found if step),
        pixels=int(match["pixels"]) if match["pixels"] else None,
        parts=int(match["parts"] or 1),
    )
    _check_turns(pattern, text[:40])
    return pattern


def _not_a_name(text: str) -> str:
    number = text.strip()
    if number.isdecimal() and (known := MULTIPLEXING.get(int(number))):
        turn = " --rotate 180" if known.is_upside_down else ""
        return f"{number} is not a pattern: for rpi-rgb-led-matrix's {known.name}, use --pattern {known.pattern}{turn}"
    return f"{text!r} is not known; {suggest(text, Pattern)}; or describe it, like 8:0r,1"


def _check_turns(pattern: ScanPattern, text: str) -> None:
    lines = [step.line for step in pattern.steps]
    turns = {lines.count(line) for line in range(pattern.lines)}
    if len(turns) > 1:
        raise LedsinkError(f"{text!r} must name each line from 0 to {pattern.lines - 1} equally often")
    if pattern.pixels is None and pattern.parts % lines.count(0):
        raise LedsinkError(f"{text!r} takes {lines.count(0)} blocks of each line, which do not fill the width evenly")
