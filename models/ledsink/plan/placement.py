"""Where the controller stores each pixel of the picture, and the cheapest logic that computes it.

This goes from a pixel to its place by arithmetic. The simulated panel walks along the chain instead
(`ledsink.panel.wiring`), so that the two share a description and no method.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ledsink.panel import PanelConfig
from ledsink.panel.pixel_map import PixelMap

Table = NDArray[np.int64]
_Number = TypeVar("_Number", int, Table)

_NO_PIXEL = -1


def bits_for(count: int) -> int:
    """The width of a number from 0 to `count` - 1."""
    return (count - 1).bit_length()


@dataclass(frozen=True)
class MapLogic:
    """A pixel's place, from its number: x in the low bits, then y.

    Most bits of that number just flip fixed bits of the place, which is wiring. The others, if any, index a table.

    Members:
        flips: for each bit of the first kind, what it flips.
        table_bits: the others, lowest first.
        table: the place before the flips.
    """

    flips: dict[int, int]
    table_bits: tuple[int, ...]
    table: tuple[int, ...]


class Placement:
    """A pixel's place is one number: its position in the low bits, then its row, then its group.

    Members:
        places: the place of each pixel of the picture, as [y, x].
    """

    def __init__(self, config: PanelConfig) -> None:
        self._config = config
        self.position_bits = bits_for(config.stages)
        self.row_bits = bits_for(config.scan)
        self.bits = self.position_bits + self.row_bits + bits_for(config.groups)
        width, height = config.picture_size
        y, x = np.indices((height, width))
        tile, x, y = _on_tile(config, *_on_display(config, x, y))
        if config.pixel_map:
            group, row, position = _by_pixel_map(config.pixel_map, x, y)
        else:
            group, row, position = _by_pattern(config, x, y)
        self.places: Table = self._place(group, row, tile * config.tile_stages + position)

    def _place(self, group: _Number, row: _Number, position: _Number) -> _Number:
        return (group << self.row_bits | row) << self.position_bits | position

    def pixel_at(self, group: int, row: int, position: int) -> tuple[int, int] | None:
        """The (x, y) of a place, or None if no LED hangs there."""
        return self._pixels.get(self._place(group, row, position))

    @cached_property
    def _pixels(self) -> dict[int, tuple[int, int]]:
        return {place: (x, y) for y, line in enumerate(self.places.tolist()) for x, place in enumerate(line)}

    @cached_property
    def wired_groups(self) -> tuple[int, ...] | None:
        """A mask of the groups that have an LED, for each position, or for each row and position if rows differ.

        None if every output has one.
        """
        config = self._config
        if self.places.size == config.groups * config.scan * config.stages:
            return None
        low_bits = self.position_bits + self.row_bits
        masks = np.zeros(config.scan << self.position_bits, np.uint64)
        groups = (self.places >> low_bits).astype(np.uint64)
        rows_and_positions = self.places % (1 << low_bits)
        np.bitwise_or.at(masks, rows_and_positions, np.uint64(1) << groups)
        by_row = masks.reshape(config.scan, -1)
        if (by_row == by_row[0]).all():
            return tuple(by_row[0].tolist())
        return tuple(masks.tolist())

    @cached_property
    def logic(self) -> MapLogic:
        """Takes out of the table, one by one, each bit of the pixel's number that always flips the same bits."""
        height, width = self.places.shape
        padded = np.full((1 << bits_for(height), 1 << bits_for(width)), _NO_PIXEL)
        padded[:height, :width] = self.places
        table = padded.ravel()
        flips = {}
        table_bits: list[int] = []
        for bit in reversed(range(bits_for(padded.size))):
            # The places with this bit of the number clear, and those with it set.
            clear, set_ = table.reshape(-1, 2, 1 << bit).swapaxes(0, 1)
            changes = np.unique((clear ^ set_)[set_ != _NO_PIXEL])
            if len(changes) == 1:
                table = clear.ravel()
                flips[bit] = int(changes[0])
            else:
                table_bits.insert(0, bit)
        return MapLogic(flips, tuple(table_bits), tuple(table.clip(0).tolist()))

    @property
    def rom_bits(self) -> int:
        """What the map takes in tables."""
        table = len(self.logic.table) * self.bits if self.logic.table_bits else 0
        return table + len(self.wired_groups or ()) * self._config.groups


def _on_display(config: PanelConfig, x: Table, y: Table) -> tuple[Table, Table]:
    """The LED that shows each pixel of the picture."""
    right = config.width - 1
    bottom = config.height - 1
    return {0: (x, y), 90: (right - y, x), 180: (right - x, bottom - y), 270: (y, bottom - x)}[config.rotate]


def _on_tile(config: PanelConfig, x: Table, y: Table) -> tuple[Table, Table, Table]:
    """Each LED's tile, in the order of sending, and its x and y on that tile."""
    across = config.tiles[0]
    column, x = np.divmod(x, config.tile_width)
    tile_row, y = np.divmod(y, config.tile_height)
    if config.serpentine:
        is_upside_down = tile_row % 2 == 1
        column = np.where(is_upside_down, across - 1 - column, column)
        x = np.where(is_upside_down, config.tile_width - 1 - x, x)
        y = np.where(is_upside_down, config.tile_height - 1 - y, y)
    return tile_row * across + column, x, y


def _by_pattern(config: PanelConfig, x: Table, y: Table) -> tuple[Table, Table, Table]:
    """Group, row and position on the tile."""
    pattern = config.scan_pattern
    length = pattern.block(config.tile_width)
    band, row = np.divmod(y, config.scan)
    group, line = np.divmod(band, pattern.lines)
    # [line, turn]: the step at which a line has each of its turns, in one round of the steps.
    step_of = np.argsort([step.line for step in pattern.steps], kind="stable").reshape(pattern.lines, -1)
    block, offset = np.divmod(x, length)
    rounds, turn = np.divmod(block, step_of.shape[1])
    step = step_of[line, turn]
    is_reversed = np.array([step.is_reversed for step in pattern.steps])[step]
    offset = np.where(is_reversed, length - 1 - offset, offset)
    return group, row, (rounds * len(pattern.steps) + step) * length + offset


def _by_pixel_map(pixel_map: PixelMap, x: Table, y: Table) -> tuple[Table, Table, Table]:
    """Group, row and position on the tile."""
    column_by_column = np.array(sorted(pixel_map.pixels), np.int64)
    _, height = pixel_map.size
    _, _, group, row, position = np.moveaxis(column_by_column[x * height + y], -1, 0)
    return group, row, position
