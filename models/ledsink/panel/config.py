"""The description of a panel and of how to drive it. docs/panels.md defines each member exactly."""

import math
from dataclasses import KW_ONLY, dataclass
from enum import StrEnum
from fractions import Fraction

from ledsink.errors import LedsinkError, suggest
from ledsink.panel import limits
from ledsink.panel.patterns import Pattern, ScanPattern, parse_pattern
from ledsink.panel.pixel_map import PixelMap
from ledsink.parts import Part
from ledsink.parts.features import COLOURS
from ledsink.units import PS_PER_NS, PS_PER_S

DEFAULT_SKEW = 2 * PS_PER_NS
DEFAULT_ROW_CLOCK = 500 * PS_PER_NS
SM5266_ROWS = 8
SM5266_CHIPS = 4
POWER_ON_GAIN = 0xFF
COLOUR_NAMES = COLOURS

# A taller panel more often has further lanes than a sixth address line.
_LARGEST_USUAL_SCAN = 32


class RowAddress(StrEnum):
    """What the `addr` pins mean."""

    BINARY = "binary"
    ONE_HOT = "one-hot"
    ONE_LOW = "one-low"
    SHIFT_REGISTER = "shift-register"
    SM5266 = "sm5266"


@dataclass(frozen=True)
class PanelConfig:
    """A panel that can be built. Times are picoseconds. `load_panel` makes one from text, flags or a file.

    Members:
        width, height: LEDs of the whole display, all tiles together, before rotation.
        scan: scanned rows. 0 takes the usual one for the size, which then replaces it.
        lsb: the wanted light of the lowest bit plane; None for the shortest that the part allows.
        subframes: how many passes over all rows share a frame's light.
        frame_rate: frames a second, to which the frame is padded; None for as many as there can be.
        rext: the current-setting resistor, or the lowest of `colour_rext`; None for the datasheet's.
        colour_rext: the resistors for red, green and blue; None if `rext` serves all three.
        row_clock: how long the clock of a shifting row driver stays high.
        brightness: what to put on the controller's `brightness` port, from 0 to 1.
        tiles: columns and rows of equal tiles on one chain.
        pattern: a tile's scan pattern, by name or as a description such as "8:0r,1".
        gain: current-adjust codes for red, green and blue; None for the power-on gain.
        configuration: configuration words for red, green and blue; None for the vendor's.
        configuration2: the same for a second register.
        configuration_interval: how often any of these is written again; 0 for only after reset.
    """

    part: Part
    _: KW_ONLY
    width: int = 64
    height: int = 32
    scan: int = 0
    depth: int = 8
    gamma: float = 2.2
    sysclk: Fraction = Fraction(50_000_000)
    lsb: int | None = None
    subframes: int = 1
    frame_rate: Fraction | None = None
    rext: float | None = None
    colour_rext: tuple[float, float, float] | None = None
    skew: int = DEFAULT_SKEW
    row_switch: int = 0
    row_clock: int = DEFAULT_ROW_CLOCK
    brightness: float = 1.0
    mono: bool = False
    colour_order: str = "rgb"
    tiles: tuple[int, int] = (1, 1)
    serpentine: bool = False
    rotate: int = 0
    pattern: Pattern | str = Pattern.STRAIGHT
    pixel_map: PixelMap | None = None
    row_address: RowAddress = RowAddress.BINARY
    gain: tuple[int, int, int] | None = None
    configuration: tuple[int, int, int] | None = None
    configuration2: tuple[int, int, int] | None = None
    configuration_interval: int = PS_PER_S
    open_led_scan: bool = False
    wishbone: bool = False

    def __post_init__(self) -> None:
        if self.row_address not in list(RowAddress):
            known = suggest(str(self.row_address), RowAddress)
            raise LedsinkError(f"row_address cannot be {self.row_address!r}; {known}")
        self._settle("row_address", RowAddress(self.row_address))
        try:
            self._settle("pattern", self.scan_pattern.setting)
        except LedsinkError as error:
            raise LedsinkError(f"pattern cannot be used: {error}") from None
        self._settle("sysclk", Fraction(self.sysclk))
        if self.frame_rate is not None:
            self._settle("frame_rate", Fraction(self.frame_rate))

        limits.check_size(self)
        self._settle("scan", self.scan or self._usual_scan())
        limits.check_geometry(self)
        if self.row_address is RowAddress.SM5266 and self.scan > SM5266_CHIPS * SM5266_ROWS:
            raise LedsinkError(f"sm5266 row drivers select up to {SM5266_CHIPS * SM5266_ROWS} rows, not {self.scan}")
        limits.check_drive(self)
        limits.check_resistors(self)
        limits.check_features(self)

        if self.colour_rext is not None:
            self._settle("rext", min(self.colour_rext))
            if len(set(self.colour_rext)) == 1:
                self._settle("colour_rext", None)

    @property
    def tile_width(self) -> int:
        return self.width // self.tiles[0]

    @property
    def tile_height(self) -> int:
        return self.height // self.tiles[1]

    @property
    def picture_size(self) -> tuple[int, int]:
        """Width and height of the picture that a host sends and a viewer sees."""
        return (self.height, self.width) if self.rotate in (90, 270) else (self.width, self.height)

    @property
    def scan_pattern(self) -> ScanPattern:
        return parse_pattern(str(self.pattern))

    @property
    def fold(self) -> int:
        """Lines of pixels that the pattern puts on one scanned row of one group."""
        return self.scan_pattern.lines

    @property
    def groups(self) -> int:
        """Sets of lanes that shift side by side, such as HUB75's upper and lower half."""
        return self.pixel_map.groups if self.pixel_map else self.tile_height // (self.scan * self.fold)

    @property
    def lane_colours(self) -> tuple[int, ...]:
        """The colour of each lane: 0 is red, 1 green, 2 blue. Every lane of a monochrome panel is 0."""
        if self.mono:
            return (0,) * self.groups
        return tuple("rgb".index(letter) for letter in self.colour_order) * self.groups

    @property
    def lanes(self) -> int:
        return self.groups * (1 if self.mono else 3)

    @property
    def lane_names(self) -> tuple[str, ...]:
        """The connector's names for the bits of `sdi`, whatever colour hangs on them."""
        return tuple(f"{pin}{group + 1}" for group in range(self.groups) for pin in ("d" if self.mono else "rgb"))

    @property
    def tile_stages(self) -> int:
        """Shift-register stages of one lane in one tile: its LEDs, rounded up to whole drivers."""
        used = self.pixel_map.positions if self.pixel_map else self.tile_width * self.fold
        return math.ceil(used / self.part.channels) * self.part.channels

    @property
    def stages(self) -> int:
        """Shift-register stages of one lane, which is the number of clocks for one bit plane of one row."""
        return self.tile_stages * self.tiles[0] * self.tiles[1]

    @property
    def chain(self) -> int:
        """Drivers, or units of a driver, in cascade on each lane."""
        return self.stages // self.part.channels

    @property
    def address_lines(self) -> int:
        """The width of `addr`. Static drive has one line, which the panel ignores."""
        return {
            RowAddress.BINARY: max(1, (self.scan - 1).bit_length()),
            RowAddress.ONE_HOT: self.scan,
            RowAddress.ONE_LOW: self.scan,
            RowAddress.SHIFT_REGISTER: len("ABC"),
            RowAddress.SM5266: len("ABCDE"),
        }[self.row_address]

    @property
    def lane_rext(self) -> tuple[float | None, ...]:
        """The resistor of each lane's drivers; None for the datasheet's."""
        by_colour = self.colour_rext or (self.rext,) * 3
        return tuple(by_colour[colour] for colour in self.lane_colours)

    @property
    def lane_words(self) -> tuple[int, ...] | None:
        """The gain code, or the word for register 1, for each lane's drivers; None if the part has neither."""
        if self.part.features.adjusts_gain:
            return self._by_lane(self.gain or (POWER_ON_GAIN,) * 3)
        return self._register_words(1, self.configuration)

    @property
    def lane_words2(self) -> tuple[int, ...] | None:
        """The word for register 2 of each lane's drivers; None if the part has no such register."""
        return self._register_words(2, self.configuration2)

    def _register_words(self, number: int, given: tuple[int, ...] | None) -> tuple[int, ...] | None:
        for register in self.part.features.registers:
            if register.number == number:
                return self._by_lane(given or register.words)
        return None

    def _by_lane(self, by_colour: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(by_colour[colour] for colour in self.lane_colours)

    def _settle(self, member: str, value: object) -> None:
        """Put a member into its one proper form, which a frozen class allows only this way."""
        object.__setattr__(self, member, value)

    def _usual_scan(self) -> int:
        if self.pixel_map:
            return self.pixel_map.rows
        lines = max(1, self.tile_height // self.fold)
        per_half = lines if lines % 2 else lines // 2
        return max(scan for scan in range(1, _LARGEST_USUAL_SCAN + 1) if per_half % scan == 0)
