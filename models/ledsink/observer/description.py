"""What the user has said about a panel, which may be little, and the panel that fits both that and the pins."""

import os
from typing import Any

from ledsink.errors import LedsinkError
from ledsink.panel.config import PanelConfig, RowAddress
from ledsink.panel.limits import MAX_SCAN
from ledsink.panel.patterns import parse_pattern
from ledsink.panel.settings import load_panel, load_settings
from ledsink.parts import Part

PanelSource = PanelConfig | str | os.PathLike[str] | None

_SHAPE = ("size", "scan", "tiles", "pattern", "pixel_map", "rotate", "row_address")


class Description:
    """A `PanelConfig`, or a panel file with settings that override it, or just settings.

    Members:
        has_size: the panel's size is the user's word.
    """

    def __init__(self, config: PanelSource = None, **settings: Any) -> None:
        self._settings = {name: value for name, value in settings.items() if value is not None}
        self._file = None if isinstance(config, PanelConfig) else config
        self._whole: PanelConfig | None = None
        if isinstance(config, PanelConfig):
            if extra := self._settings.keys() - {"part"}:
                raise LedsinkError(f"a PanelConfig already has its settings: leave out {', '.join(sorted(extra))}")
            self._whole = config
        self._given = load_settings(self._file, **self._settings)
        self.has_size = config is not None or "size" in self._given
        if self._whole is None and (config is not None or {"size", "scan"} <= self._given.keys()):
            self._whole = load_panel(self._file, **self._settings)
        # What does not depend on the shape can be refused, and used, before the pins are known.
        self._plain = self._whole or load_panel(**{n: v for n, v in self._settings.items() if n not in _SHAPE})

    @property
    def part(self) -> Part:
        return self._plain.part

    @property
    def row_switch(self) -> int:
        return self._plain.row_switch

    @property
    def whole(self) -> PanelConfig | None:
        """The panel, if the description needs nothing from the pins."""
        return self._whole

    def lane_rext(self, lanes: int) -> list[float | None]:
        if self._groups(lanes) == lanes or self._plain.mono:
            return [self._plain.rext] * lanes
        return list(self._plain.lane_rext[:3]) * self._groups(lanes)

    def with_size(self, lanes: int) -> PanelConfig:
        """For a description that has a size. Unless the scan is given too, the lanes settle it."""
        if self._whole and (self._whole.lanes == lanes or "mono" in self._given or not self._settings.get("size")):
            return self._whole
        groups = self._groups(lanes)
        panel = self._load(mono=groups == lanes)
        lines = panel.tile_height // panel.fold
        if "scan" in self._given or panel.pixel_map or lines % groups or lines > groups * MAX_SCAN:
            return panel
        return self._load(mono=groups == lanes, scan=lines // groups)

    def stated_rows(self, address_lines: int) -> int | None:
        """For a description with no size: the number of rows, if it follows from what was said."""
        kind = self._given.get("row_address", RowAddress.BINARY)
        if "scan" in self._given:
            return int(self._given["scan"])
        if pixel_map := self._given.get("pixel_map"):
            return int(pixel_map.rows)
        if kind in (RowAddress.ONE_HOT, RowAddress.ONE_LOW):
            return max(1, address_lines)
        if kind is not RowAddress.BINARY:
            raise LedsinkError(f"the pins of a {kind} row driver do not show how many rows it has; add --scan")
        return None

    def around(self, lanes: int, chain: int, rows: int) -> PanelConfig:
        """For a description with no size: the panel that has an LED on every output."""
        groups = self._groups(lanes)
        across, down = self._given.get("tiles", (1, 1))
        if pixel_map := self._given.get("pixel_map"):
            tile_width, tile_height = pixel_map.size
        else:
            fold = parse_pattern(str(self._given.get("pattern", "straight"))).lines
            tile_width = max(1, chain * self.part.channels // (across * down * fold))
            tile_height = rows * fold * groups
        return self._load(size=f"{tile_width * across}x{tile_height * down}", scan=rows, mono=groups == lanes)

    def _groups(self, lanes: int) -> int:
        """Lanes that come in threes are red, green and blue."""
        return lanes if self._given.get("mono", False) or lanes % 3 else lanes // 3

    def _load(self, **inferred: Any) -> PanelConfig:
        return load_panel(self._file, **(inferred | self._settings))
