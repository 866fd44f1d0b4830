"""The description of a panel and of how to drive it. docs/panels.md defines each member exactly."""

from dataclasses import KW_ONLY, dataclass
from enum import StrEnum
from fractions import Fraction

from ledsink.errors import LedsinkError, suggest
from ledsink.panel.patterns import Pattern as Pattern
from ledsink.panel.patterns import ScanPattern, parse_pattern
from ledsink.panel.pixel_map import PixelMap
from ledsink.parts import Part
from ledsink.parts.features import COLOURS, GAIN_BITS
from ledsink.samples import MAX_LANES as MAX_LANES
from ledsink.units import PS_PER_NS, PS_PER_S, format_frequency, format_time

MAX_SIDE = 2048
MAX_PIXELS = 512 * 512
MAX_SCAN = 64
MAX_DEPTH = 12
MAX_SUBFRAMES = 256
MAX_STAGES = 8192
MAX_SKEW = 10**6
DEFAULT_SKEW = 2 * PS_PER_NS
DEFAULT_ROW_CLOCK = 500 * PS_PER_NS
SM5266_ROWS = 8
SM5266_CHIPS = 4
RATE_RANGE = (1, 10**6)
SYSCLK_RANGE = (10**5, 10**9)
GAMMA_RANGE = (0.2, 5.0)
POWER_ON_GAIN = 0xFF
COLOUR_NAMES = COLOURS

# A taller panel more often has further lanes than a sixth address line.
_LARGEST_USUAL_SCAN = 32
_LONGEST_TIMES = {
    "lsb": 10**9,
    "skew": MAX_SKEW,
    "row_switch": 10**9,
    "row_clock": 10**8,
    "configuration_interval": 60 * PS_PER_S,
}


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
        object.__setattr__(self, "row_address", RowAddress(self.row_address))
        try:
            object.__setattr__(self, "pattern", self.scan_pattern.setting)
        except LedsinkError as error:
            raise LedsinkError(f"pattern cannot be used: {error}") from None
        object.__setattr__(self, "sysclk", Fraction(self.sysclk))
        if self.frame_rate is not None:
            object.__setattr__(self, "frame_rate", Fraction(self.frame_rate))
        self._settle_resistors()
        self._check_tiles()
        object.__setattr__(self, "scan", self.scan or self._usual_scan())
        self._check_geometry()
        self._check_drive()
        self._check_features()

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
        return ((0,) if self.mono else tuple("rgb".index(letter) for letter in self.colour_order)) * self.groups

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
        return -(-used // self.part.channels) * self.part.channels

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

    def _settle_resistors(self) -> None:
        if self.colour_rext is None:
            return
        if len(self.colour_rext) != len(COLOUR_NAMES):
            raise LedsinkError("colour_rext must be three resistors: red, green and blue")
        for ohms in self.colour_rext:
            _within("rext", ohms, 1, 10**6)
        lowest = min(self.colour_rext)
        if self.rext not in (None, lowest):
            raise LedsinkError("rext and colour_rext both give the resistors: give only one")
        object.__setattr__(self, "rext", lowest)
        if len(set(self.colour_rext)) == 1:
            object.__setattr__(self, "colour_rext", None)
        elif self.mono:
            raise LedsinkError("a monochrome panel has one colour: give one rext")

    def _usual_scan(self) -> int:
        if self.pixel_map:
            return self.pixel_map.rows
        lines = max(1, self.tile_height // self.fold)
        per_half = lines if lines % 2 else lines // 2
        return max(scan for scan in range(1, _LARGEST_USUAL_SCAN + 1) if per_half % scan == 0)

    def _check_tiles(self) -> None:
        size, (across, down) = f"{self.width}x{self.height}", self.tiles
        if not (1 <= self.width <= MAX_SIDE and 1 <= self.height <= MAX_SIDE) or self.width * self.height > MAX_PIXELS:
            raise LedsinkError(f"size {size} is out of range: use 1 to {MAX_SIDE} a side, {MAX_PIXELS} pixels at most")
        if across < 1 or down < 1 or self.width % across or self.height % down:
            raise LedsinkError(f"size {size} does not split into {across}x{down} tiles: give the whole display's size")

    def _check_geometry(self) -> None:
        _within("scan", self.scan, 1, MAX_SCAN)
        if self.row_address is RowAddress.SM5266 and self.scan > SM5266_CHIPS * SM5266_ROWS:
            raise LedsinkError(f"sm5266 row drivers select up to {SM5266_CHIPS * SM5266_ROWS} rows, not {self.scan}")
        tile = f"{self.tile_width}x{self.tile_height}"
        if self.pixel_map:
            if self.pattern is not Pattern.STRAIGHT:
                raise LedsinkError("pattern and pixel_map both say how a tile is wired: give only one")
            if self.pixel_map.size != (self.tile_width, self.tile_height):
                mapped = "x".join(map(str, self.pixel_map.size))
                raise LedsinkError(f"the pixel map covers {mapped} but a tile is {tile}: change size or tiles")
            if self.pixel_map.rows > self.scan:
                raise LedsinkError(f"the pixel map has {self.pixel_map.rows} rows but scan is {self.scan}: omit scan")
        elif self.tile_height % self.fold:
            height = "an even height" if self.fold == 2 else f"a height that is a multiple of {self.fold}"
            raise LedsinkError(f"the {self.pattern} pattern needs {height}, not {tile}: use a pixel map")
        elif self.tile_height % (self.scan * self.fold):
            fits = ", ".join(str(n) for n in range(1, MAX_SCAN + 1) if self.tile_height % (n * self.fold) == 0)
            raise LedsinkError(f"scan {self.scan} does not fit a {self.pattern} {tile} panel: use one of {fits}")
        block = self.scan_pattern.width_multiple
        if self.tile_width % block:
            raise LedsinkError(f"the {self.pattern} pattern needs a width that is a multiple of {block}, not {tile}")
        if self.rotate not in (0, 90, 180, 270):
            raise LedsinkError(f"rotate must be 0, 90, 180 or 270, not {self.rotate}")
        if sorted(self.colour_order) != sorted("rgb"):
            raise LedsinkError(f"colour_order must be the letters r, g and b in any order, not {self.colour_order!r}")
        if self.lanes > MAX_LANES:
            raise LedsinkError(
                f"this panel needs {self.lanes} lanes, over the limit of {MAX_LANES}: raise scan or tiles"
            )
        if self.stages > MAX_STAGES:
            raise LedsinkError(f"a lane has {self.stages} stages, over the limit of {MAX_STAGES}: chain fewer tiles")

    def _check_drive(self) -> None:
        _within("depth", self.depth, 1, MAX_DEPTH)
        _within("subframes", self.subframes, 1, MAX_SUBFRAMES)
        if self.frame_rate is not None:
            _within("frame_rate", float(self.frame_rate), *RATE_RANGE)
        _within("gamma", self.gamma, *GAMMA_RANGE)
        _within("brightness", self.brightness, 0, 1)
        if not SYSCLK_RANGE[0] <= self.sysclk <= SYSCLK_RANGE[1]:
            (low, high), given = map(format_frequency, SYSCLK_RANGE), format_frequency(self.sysclk)
            raise LedsinkError(f"sysclk must be from {low} to {high}, not {given}: write it like 50MHz")
        for name, longest in _LONGEST_TIMES.items():
            if not 0 <= (time := getattr(self, name) or 0) <= longest:
                raise LedsinkError(f"{name} must be from 0 to {format_time(longest)}, not {format_time(time)}")
        if self.rext is not None:
            _within("rext", self.rext, 1, 10**6)

    def _check_features(self) -> None:
        features = self.part.features
        for name, has_feature, example in (
            ("gain", features.adjusts_gain, "MBI5368"),
            ("configuration", len(features.registers) >= 1, "MBI5124"),
            ("configuration2", len(features.registers) >= 2, "FM6126A"),
            ("open_led_scan", features.detects_open_leds, "MBI5169"),
        ):
            if getattr(self, name) and not has_feature:
                raise LedsinkError(f"{self.part.name} has no {name}: leave it out, or use a part such as {example}")
        for name, bits in (
            ("gain", GAIN_BITS),
            ("configuration", self.part.channels),
            ("configuration2", self.part.channels),
        ):
            words = getattr(self, name)
            if words and (len(words) != 3 or not all(0 <= word < 1 << bits for word in words)):
                raise LedsinkError(f"{name} must be three words of {bits} bits: red, green and blue")
            if words and self.mono and len(set(words)) > 1:
                raise LedsinkError(f"a monochrome panel has one colour: give one {name}")


def _within(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise LedsinkError(f"{name} must be from {low:g} to {high:g}, not {value}")
