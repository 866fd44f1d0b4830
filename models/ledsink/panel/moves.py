"""The usual ways in which a controller puts the right pixels in the wrong places."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import permutations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledsink.panel.config import PanelConfig
from ledsink.panel.patterns import MULTIPLEXING, Pattern, ScanPattern, Step, parse_pattern
from ledsink.panel.wiring import Wiring, track

Indices = NDArray[np.int64]
Source = Callable[[Indices], Indices]

NOWHERE = -1

_SHIFTS = (1, 2, 3, 4, 5, 6, 7, 8, 16, 32)
_BLOCKS = (8, 4, 16, 2, 1, 32, 64)
_MOST_LINES_TO_PERMUTE = 4


class Move(NamedTuple):
    """`source` gives, for pixel numbers, the pixel whose data each shows. NOWHERE is data from beyond the edge."""

    cause: str
    cure: str
    source: Source


class Moves:
    """The moves that a panel can suffer. Pixels are numbered line by line."""

    def __init__(self, panel: PanelConfig) -> None:
        self._panel = panel
        self._width, self._height = panel.picture_size
        self._wiring = Wiring(panel)
        self._pixel_at = _pixels_by_output(self._wiring)

    def shifts(self) -> Iterator[Move]:
        panel = self._panel
        for distance, sign in product(_SHIFTS, (1, -1)):
            by = sign * distance
            columns = _count(distance, "column")
            when = "late" if sign > 0 else "early"
            if 2 * distance < self._width:
                side = "right" if sign > 0 else "left"
                cure = f"the picture is {columns} {when}, to the {side}: check the data's latency against CLK"
                yield Move("column-shift", cure, self._in_picture(x=_shifted(self._width, by)))
            if 2 * distance < panel.stages:
                cure = f"the data is {columns} {when} along the chain: check its latency against CLK"
                yield Move("column-shift", cure, self.on_wires(output=_shifted(panel.stages, -by)))
            rows = _count(distance, "row")
            if 2 * distance <= panel.scan:
                cure = f"the picture is {rows} {when}: check that the address is that of the row which was latched"
                yield Move("row-shift", cure, self.on_wires(row=_shifted(panel.scan, by)))
            if 2 * distance < self._height:
                cure = f"the picture is {rows} too {'low' if sign > 0 else 'high'}: check where its first line is read"
                yield Move("row-shift", cure, self._in_picture(y=_shifted(self._height, by)))

    def mirrors(self) -> Iterator[Move]:
        panel = self._panel
        across = np.arange(self._width)[::-1]
        down = np.arange(self._height)[::-1]
        outputs = np.arange(panel.stages)
        in_each_driver = outputs.reshape(panel.chain, -1)[:, ::-1].ravel()
        turned = (panel.rotate + 180) % 360
        for cure, source in (
            ("left and right are mirrored: send each row's pixels in the other order", self._in_picture(x=across)),
            ("top and bottom are mirrored: count the lines from the top", self._in_picture(y=down)),
            (f"the picture is upside down: try --rotate {turned}", self._in_picture(x=across, y=down)),
            ("the chain is mirrored: send the farthest output's bit first", self.on_wires(output=outputs[::-1])),
            ("each driver is mirrored: send its highest output's bit first", self.on_wires(output=in_each_driver)),
            (
                "the scanned rows are mirrored: check whether the address is inverted",
                self.on_wires(row=np.arange(panel.scan)[::-1]),
            ),
        ):
            yield Move("mirrored", cure, source)

    def swapped_halves(self) -> Iterator[Move]:
        groups = self._panel.groups
        if groups % 2 == 0:
            names = self._panel.lane_names
            second = names[len(names) // groups]
            cure = f"the upper and lower halves are swapped: exchange the lanes of {names[0]} with those of {second}"
            yield Move("halves-swapped", cure, self.on_wires(group=np.arange(groups) ^ 1))
        if self._height % 2 == 0:
            cure = "the upper and lower halves are swapped: check the highest bit of the line's number"
            yield Move("halves-swapped", cure, self._in_picture(y=np.roll(np.arange(self._height), self._height // 2)))
        if self._width % 2 == 0:
            cure = "the left and right halves are swapped: send the farthest half first"
            yield Move("halves-swapped", cure, self._in_picture(x=np.roll(np.arange(self._width), self._width // 2)))

    def patterns(self) -> Iterator[Move]:
        panel = self._panel
        if panel.tiles[1] > 1:
            if panel.serpentine:
                cure = "this is the order for plain rows of tiles: try --no-serpentine"
            else:
                cure = "this is the order for serpentine rows of tiles: try --serpentine"
            yield Move("pattern", cure, self._meant_for(replace(panel, serpentine=not panel.serpentine)))
        if panel.pixel_map:
            return
        position_of = {led: position for position, led in enumerate(track(panel.scan_pattern, panel.tile_width))}
        for pattern in _patterns_like(panel):
            in_tile = np.arange(panel.tile_stages)
            in_tile[: len(position_of)] = [position_of[led] for led in track(pattern, panel.tile_width)]
            positions = (np.arange(0, panel.stages, panel.tile_stages)[:, None] + in_tile).ravel()
            outputs = panel.stages - 1 - positions[::-1]  # position 0 is the farthest output
            cure = f"this is the {pattern.setting} pattern: try --pattern {pattern.setting}"
            yield Move("pattern", cure, self.on_wires(output=outputs))
        for known in MULTIPLEXING.values():
            if known.is_upside_down and _suits(parse_pattern(known.pattern), panel):
                other = replace(panel, pattern=known.pattern, rotate=(panel.rotate + 180) % 360)
                flags = f"--pattern {known.pattern} --rotate {other.rotate}"
                cure = f"this is the {known.pattern} pattern, upside down: try {flags}"
                yield Move("pattern", cure, self._meant_for(other))

    def on_wires(
        self, *, group: Indices | None = None, row: Indices | None = None, output: Indices | None = None
    ) -> Source:
        """Each group, row and output gets the data of the one that its table gives."""

        def source(pixels: Indices) -> Indices:
            groups = _look_up(group, self._wiring.group.flat[pixels])
            rows = _look_up(row, self._wiring.row.flat[pixels])
            outputs = _look_up(output, self._wiring.output.flat[pixels])
            return np.where((rows == NOWHERE) | (outputs == NOWHERE), NOWHERE, self._pixel_at[groups, rows, outputs])

        return source

    def _in_picture(self, *, x: Indices | None = None, y: Indices | None = None) -> Source:
        def source(pixels: Indices) -> Indices:
            lines = _look_up(y, pixels // self._width)
            columns = _look_up(x, pixels % self._width)
            return np.where((lines == NOWHERE) | (columns == NOWHERE), NOWHERE, lines * self._width + columns)

        return source

    def _meant_for(self, other: PanelConfig) -> Source:
        wiring = self._wiring
        sources = _pixels_by_output(Wiring(other))[wiring.group, wiring.row, wiring.output].ravel()
        return lambda pixels: sources[pixels]


def _pixels_by_output(wiring: Wiring) -> Indices:
    """[group, row, output]: the pixel's number."""
    panel = wiring.config
    pixels = np.full((panel.groups, panel.scan, panel.stages), NOWHERE)
    pixels[wiring.group, wiring.row, wiring.output] = np.arange(wiring.row.size).reshape(wiring.row.shape)
    return pixels


def _look_up(table: Indices | None, indices: Indices) -> Indices:
    return indices if table is None else table[indices]


def _shifted(length: int, by: int) -> Indices:
    sources = np.arange(length) - by
    return np.where((sources >= 0) & (sources < length), sources, NOWHERE)


def _count(number: int, noun: str) -> str:
    return f"one {noun}" if number == 1 else f"{number} {noun}s"


def _suits(pattern: ScanPattern, panel: PanelConfig) -> bool:
    return pattern.lines == panel.fold and panel.tile_width % pattern.width_multiple == 0


def _patterns_like(panel: PanelConfig) -> list[ScanPattern]:
    """Every pattern that needs the same pins: those with a name first, then the numbered types, then the rest."""
    patterns = [parse_pattern(name) for name in Pattern]
    patterns += [parse_pattern(known.pattern) for known in MULTIPLEXING.values()]
    lines = range(panel.fold)
    if panel.fold > _MOST_LINES_TO_PERMUTE:
        orders = [tuple(lines), tuple(reversed(lines))]
        reversals = list(product((False, True), repeat=2))
    else:
        orders = list(permutations(lines))
        reversals = list(product((False, True), repeat=panel.fold))
    if panel.fold == 2:
        orders += [(0, 1, 1, 0), (1, 0, 0, 1)]
    for reversal, order in product(reversals, orders):
        steps = tuple(Step(line, reversal[line % len(reversal)]) for line in order)
        patterns += [ScanPattern(steps, pixels=block) for block in _BLOCKS]
        patterns += [ScanPattern(steps, parts=parts) for parts in (1, 2, 4) if parts * panel.fold >= len(steps)]
    return [pattern for pattern in dict.fromkeys(patterns) if _suits(pattern, panel)]
