"""A part at one supply voltage, and the numbers that follow directly from its datasheet figures."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ledsink.parts.features import COLOURS, Features, Protocol
from ledsink.units import PS_PER_NS, PS_PER_S

Corner = Literal["min", "typ", "max"]

# The datasheets number an output's delays by the pin that causes them, as in tpHL2.
_DELAY_NUMBERS = {"le": "2", "oe": "3"}


@dataclass(frozen=True)
class Figure:
    """One row of a datasheet table. `assumed` is the reason for a value that the datasheet does not give."""

    unit: str
    source: str
    min: float | None = None
    typ: float | None = None
    max: float | None = None
    assumed: str | None = None

    def at(self, corner: Corner) -> float:
        """The value at a corner. With no minimum it is 0; other gaps take the nearest given value."""
        order = {"min": (self.min, 0.0), "typ": (self.typ, self.max, self.min), "max": (self.max, self.typ, self.min)}
        return next(value for value in order[corner] if value is not None)


@dataclass(frozen=True)
class Package:
    """Thermal figures of one package: watts at 25 C, and C/W from junction to ambient. None where not published."""

    power_w: float | None
    thermal_resistance: float | None
    source: str


@dataclass(frozen=True)
class Part:
    """A driver chip at one supply. `load_part` makes one. Methods return times in picoseconds.

    Members:
        channels: outputs, and shift-register stages, of one unit.
        units: independent drivers in one package.
        supplies: every supply that the part takes; `vdd` is the one that `figures` holds.
        figures: datasheet rows by symbol, in the datasheet's units.
        supply_current: pairs of output current and typical supply current with all outputs on, both in mA.
        default_rext: the resistor of the datasheet's test circuit, used where a current is needed and none is given.
    """

    name: str
    description: str
    datasheet: str
    features: Features = field(repr=False)
    channels: int
    units: int
    vdd: float
    supplies: tuple[float, ...]
    default_rext: float
    figures: Mapping[str, Figure] = field(hash=False, repr=False)
    packages: Mapping[str, Package] = field(hash=False, repr=False)
    supply_current: tuple[tuple[float, float], ...] = field(repr=False)

    @property
    def module_name(self) -> str:
        """The name as a Verilog identifier, such as `mbi5124_b`."""
        identifier = self.name.lower().replace("-", "_")
        return f"led_{identifier}" if identifier[0].isdigit() else identifier

    @property
    def protocol(self) -> Protocol:
        """The preset that is nearest to `features`. It is a label, and does not tell all that the part does."""
        return self.features.nearest_preset

    @property
    def commands(self) -> Mapping[int, str]:
        """The command for each count of clocks inside LE. Empty if the part does not count them."""
        return self.features.commands

    @property
    def configuration(self) -> Mapping[str, int]:
        """Register 1's word for "red", "green" and "blue". Empty if the part has no register."""
        registers = self.features.registers
        return dict(zip(COLOURS, registers[0].words, strict=True)) if registers else {}

    @property
    def has_modes(self) -> bool:
        """Whether the part watches OE and LE for the mode-switch sequence."""
        return self.features.mode_switch is not None

    def time(self, symbol: str, corner: Corner) -> int:
        """A time figure at a corner."""
        return round(self.figures[symbol].at(corner) * PS_PER_NS)

    def limit(self, rule: str, rext: float | None = None) -> int:
        """The shortest time that a timing rule allows. For `fCLK` it is the period."""
        if rule == "fCLK":
            return round(PS_PER_S / (self.figures[rule].at("max") * 1e6))
        if rule == "tw(OE)" and rext is not None and self._is_high_current(rext):
            return self.time("tw(OE,high)", "min")
        return self.time(rule, "min")

    def _is_high_current(self, rext: float) -> bool:
        threshold = self.figures.get("IOUT(high)")
        return threshold is not None and round(self.current_ma(rext), 6) >= threshold.at("min")

    def switch_limit(self, rule: str) -> int:
        """The limit of `tsu(L)` or `th(L)` inside a mode-switch sequence."""
        relaxed = rule.replace("(L)", "(ED1)")
        return self.limit(relaxed if relaxed in self.figures else rule)

    def clocks_in_le(self, action: str) -> int:
        """The count that a host sends for a command: the lowest in the datasheet. 0 if the part has none."""
        if action == "latch":
            return min(self.features.latch_counts, default=0)
        return min((count for count, meaning in self.commands.items() if meaning == action), default=0)

    def stagger(self, corner: Corner) -> int:
        """How long after the other outputs the staggered ones switch."""
        return self.time("tstag", corner) if "tstag" in self.figures else 0

    def turn_on(self, pin: Literal["le", "oe"], corner: Corner) -> int:
        """From the pin's edge until an output conducts. The maximum includes the stagger."""
        return self._output_delay("tpHL", pin, corner)

    def turn_off(self, pin: Literal["le", "oe"], corner: Corner) -> int:
        """From the pin's edge until an output stops conducting. The maximum includes the stagger."""
        return self._output_delay("tpLH", pin, corner)

    def _output_delay(self, direction: str, pin: str, corner: Corner) -> int:
        delay = self.time(direction + _DELAY_NUMBERS[pin], corner)
        return delay + (self.stagger("max") if corner == "max" else 0)

    def sdo_delay(self, corner: Corner) -> int:
        """From CLK rising until SDO changes: the earlier direction for "min", else the later one."""
        delays = (self.time("tpLH", corner), self.time("tpHL", corner))
        return min(delays) if corner == "min" else max(delays)

    @property
    def cascade_period(self) -> int:
        """The shortest CLK period at which one chip's SDO meets the next one's setup time."""
        return self.sdo_delay("max") + self.limit("tsu(D)")

    @property
    def latch_to_enable(self) -> int:
        """How long after a latch OE may fall, so that no output lights with its previous bit."""
        if self.features.second_latch:
            # OE's fall samples the first latch. No datasheet times that, so it is given LE's own setup time.
            return self.limit("tsu(L)")
        return max(0, self.turn_off("le", "max") - self.turn_on("oe", "min"))

    @property
    def stretch(self) -> int:
        """How much longer than its OE pulse an output typically conducts. Negative where it is shorter."""
        if "tON_ERR" in self.figures:
            return self.time("tON_ERR", "typ")
        return self.turn_off("oe", "typ") - self.turn_on("oe", "typ")

    def current_ma(self, rext: float | None = None, gain: float | None = None) -> float:
        """An output's current by the datasheet's formula. Without `gain`, at power-on."""
        if gain is None:
            gain = self.figures["CG"].at("typ") if "CG" in self.figures else 1.0
        reference_ma = 1000 * self.figures["VREXT"].at("typ") / (self.default_rext if rext is None else rext)
        return reference_ma * self.figures["IOUT/IREF"].at("typ") * gain
