"""How hot each package gets, and the two cures that the datasheets give: a drop in series, or less current."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ledsink.electrical.outputs import MA_PER_A, Driver, tolerance
from ledsink.electrical.resistor import e96_at_least
from ledsink.errors import LedsinkError, suggest
from ledsink.parts import Part

JUNCTION_LIMITS = {"Tj": "maximum", "Tj(advised)": "advised"}
_HALVINGS = 30
_STEPS_PER_VOLT = 100
_STEPS_PER_MA = 10


@dataclass(frozen=True)
class Cooling:
    """What brings the drivers of some colours down to `junction_c`. None where that cure is not enough.

    Members:
        drop_v: the least drop between the LEDs' supply and each output, as from a Zener diode.
        resistor_ohms: the least E96 resistor in series with each output that gives that drop.
        highest_current_ma: at this duty and with no drop. Where a package's units differ, the brightest one's.
    """

    colours: tuple[str, ...]
    junction_c: float
    drop_v: float | None
    resistor_ohms: float | None
    highest_current_ma: float | None


@dataclass(frozen=True)
class Heat:
    """The hottest driver, in one kind of package. None where the datasheet gives no figure."""

    package: str
    dissipation_w: float
    limit_w: float | None
    junction_c: float | None
    cooling: tuple[Cooling, ...] = ()


def packages_to_judge(part: Part, wanted: str | None) -> list[str]:
    names = list(part.packages)
    if wanted is None:
        return names
    if chosen := [name for name in names if name.casefold() == wanted.casefold()]:
        return chosen
    cure = suggest(wanted[:40], names) if names else "its part file lists none, so leave it out"
    raise LedsinkError(f"{part.name} has no package {wanted[:40]!r}; {cure}")


def heat_of(part: Part, package: str, drivers: Sequence[Driver], duty: float, ambient: float) -> Heat:
    dissipation = max(driver.dissipation_w(duty) for driver in drivers)
    resistance = part.packages[package].thermal_resistance
    if not resistance:
        return Heat(package, dissipation, None, None)
    junction = ambient + dissipation * resistance
    limits = {symbol: part.figures[symbol].at("max") for symbol in JUNCTION_LIMITS if symbol in part.figures}
    if not limits:
        return Heat(package, dissipation, None, junction)
    limit_w = max(0.0, limits["Tj"] - ambient) / resistance if "Tj" in limits else None
    # A cure meets the lowest limit, so that following it does not lead to the next warning.
    allowed_c = min(limits.values())
    allowed_w = (allowed_c - ambient) / resistance
    too_hot = [driver for driver in drivers if driver.dissipation_w(duty) > allowed_w]
    cooling = tuple(_cooling(driver, duty, allowed_w, allowed_c) for driver in too_hot)
    return Heat(package, dissipation, limit_w, junction, cooling)


def _cooling(driver: Driver, duty: float, allowed_w: float, junction_c: float) -> Cooling:
    colours = tuple(dict.fromkeys(unit.colour for unit in driver.units))
    drop, resistor = _series_drop(driver, duty, allowed_w)
    return Cooling(colours, junction_c, drop, resistor, _highest_current(driver, duty, allowed_w))


def _series_drop(driver: Driver, duty: float, allowed_w: float) -> tuple[float | None, float | None]:
    """Volts and ohms. Neither may take an output under its knee."""
    if not duty:
        return None, None
    watts_per_volt = duty * driver.ground_ma / MA_PER_A
    excess_w = driver.dissipation_w(duty) - allowed_w
    drop = math.ceil(_STEPS_PER_VOLT * excess_w / watts_per_volt) / _STEPS_PER_VOLT
    room = min(unit.vds_v - (unit.knee_v or 0) for unit in driver.units)
    if drop > room:
        return None, None
    amps = [unit.current_ma / MA_PER_A for unit in driver.units]
    resistor = e96_at_least(drop / min(amps))
    most_volts = resistor * max(amps) * (1 + tolerance(driver.part))
    return drop, resistor if most_volts <= room else None


def _highest_current(driver: Driver, duty: float, allowed_w: float) -> float | None:
    """Found by halving, because the driver's own draw falls with the current too."""
    cool = 0.0
    hot = 1.0
    for _ in range(_HALVINGS):
        share = (cool + hot) / 2
        if driver.dissipation_w(duty, share) > allowed_w:
            hot = share
        else:
            cool = share
    current = math.floor(_STEPS_PER_MA * cool * max(unit.current_ma for unit in driver.units)) / _STEPS_PER_MA
    is_in_range = current > 0 and current >= driver.part.figures["IOUT"].at("min")
    return current if is_in_range else None
