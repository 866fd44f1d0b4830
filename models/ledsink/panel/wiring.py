"""Which LED hangs on which lane, output and row.

This walks along the board's tracks, from the far end of the chain. The controller goes the other way, from a pixel to
its place by arithmetic (`ledsink.plan.placement`), so that a mistake in either shows as a scrambled picture.
"""

from collections.abc import Iterator, Mapping
from itertools import cycle, islice

import numpy as np
from numpy.typing import NDArray

from ledsink.panel.config import PanelConfig, RowAddress
from ledsink.panel.patterns import ScanPattern


class Wiring:
    """The wiring of a panel. Each array is indexed [y, x] in the picture, as a viewer sees it.

    Members:
        group: the pixel's set of lanes.
        row: its scanned row.
        output: its output on those lanes, counted from the controller.
    """

    def __init__(self, config: PanelConfig) -> None:
        self.config = config
        tile = _tile(config)
        across, down = config.tiles
        far_end = config.stages - 1
        strips = []
        for tile_row in range(down):
            tiles = []
            for _ in range(across):
                tiles.append(np.dstack([tile[..., :2], far_end - tile[..., 2]]))
                far_end -= config.tile_stages
            strip = np.hstack(tiles)
            strips.append(np.rot90(strip, 2) if config.serpentine and tile_row % 2 else strip)
        # The display is turned back by as much as the picture was turned on it.
        seen = np.rot90(np.vstack(strips), config.rotate // 90)
        self.group = seen[..., 0]
        self.row = seen[..., 1]
        self.output = seen[..., 2]

    @property
    def lane(self) -> NDArray[np.int64]:
        """[y, x, colour]: the lane of each LED. A monochrome pixel's one LED stands for all three colours."""
        if self.config.mono:
            return np.dstack([self.group] * 3)
        return np.dstack([3 * self.group + self.config.colour_order.index(colour) for colour in "rgb"])

    def rows_selected(self, address: int) -> list[int]:
        """The rows that conduct. Unless it is binary, `address` is decoded already: a bit for each row."""
        scan = self.config.scan
        if self.config.row_address is not RowAddress.BINARY:
            return [row for row in range(scan) if address >> row & 1]
        # The panel has only the address lines that its rows need.
        row = address % (1 << (scan - 1).bit_length())
        return [row] if row < scan else []

    def by_pixel(self, by_address: Mapping[int, NDArray[np.float64]]) -> NDArray[np.float64]:
        """Turn amounts for each address, as arrays [lane, output], into the sum for each LED, as [y, x, colour]."""
        by_row = np.zeros((self.config.scan, self.config.lanes, self.config.stages))
        for address, amounts in by_address.items():
            by_row[self.rows_selected(address)] += amounts
        sums: NDArray[np.float64] = by_row[self.row[..., None], self.lane, self.output[..., None]]
        return sums


def _tile(config: PanelConfig) -> NDArray[np.int64]:
    """[y, x]: group, row, and how many outputs lie between the LED and the tile's far end."""
    tile = np.zeros((config.tile_height, config.tile_width, 3), np.int64)
    if config.pixel_map:
        pixels = np.array(config.pixel_map.pixels)
        tile[pixels[:, 1], pixels[:, 0]] = pixels[:, 2:]
        return tile
    x, line = np.array(list(track(config.scan_pattern, config.tile_width))).T
    for group in range(config.groups):
        for row in range(config.scan):
            y = (group * config.fold + line) * config.scan + row
            tile[y, x, :2] = group, row
            tile[y, x, 2] = np.arange(len(x))
    return tile


def track(pattern: ScanPattern, width: int) -> Iterator[tuple[int, int]]:
    """The x and the line of each LED that one row's outputs visit, from the far end on."""
    unvisited = [iter(range(width)) for _ in range(pattern.lines)]
    for step in cycle(pattern.steps):
        block = list(islice(unvisited[step.line], pattern.block(width)))
        if not block:
            return
        if step.is_reversed:
            block.reverse()
        for x in block:
            yield x, step.line
