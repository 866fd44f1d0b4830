"""Holds a budget against the part's ratings."""

from collections.abc import Iterator
from typing import NamedTuple

from ledsink.electrical.budget import Budget
from ledsink.electrical.heat import JUNCTION_LIMITS, Cooling, Heat
from ledsink.electrical.outputs import DIGITS, Output
from ledsink.electrical.resistor import next_e96
from ledsink.units import format_time


class Breach(NamedTuple):
    """A figure outside its range. `limit` is the datasheet's symbol, and `message` ends with the cure."""

    limit: str
    message: str


def breaches(budget: Budget) -> list[Breach]:
    """Everything in the budget that is out of the part's range."""
    checks = (_currents, _ground_pin, _pulse_width, _knees, _outputs_that_are_off, _ambient, _junctions, _inputs)
    return [breach for check in checks for breach in check(budget)]


def _currents(budget: Budget) -> Iterator[Breach]:
    part = budget.config.part
    colours_of: dict[tuple[str, float], list[str]] = {}
    for colour, output in enumerate(budget.outputs):
        colours_of.setdefault((_current_range(budget, colour), output.current_ma), []).append(output.colour)
    for (symbol, current), colours in colours_of.items():
        low = part.figures[symbol].at("min")
        high = part.figures[symbol].at("max")
        if not low <= round(current, DIGITS) <= high:
            whose = "" if len(colours_of) == 1 else f" for {' and '.join(colours)}"
            yield Breach(
                symbol,
                f"{current:.4g} mA{whose} is outside {low:g} to {high:g} mA, the range at {part.vdd:g} V: "
                + _other_resistor(budget, current, high),
            )


def _current_range(budget: Budget, colour: int) -> str:
    """Bit 0 of a gain code, CM, chooses between two ranges."""
    gain = budget.config.gain
    has_low_multiplier = gain is not None and not gain[colour] & 1
    return "IOUT(CM=0)" if has_low_multiplier and "IOUT(CM=0)" in budget.config.part.figures else "IOUT"


def _ground_pin(budget: Budget) -> Iterator[Breach]:
    rating = budget.config.part.figures.get("IGND")
    if rating and round(budget.ground_ma, DIGITS) > rating.at("max"):
        yield Breach(
            "IGND",
            f"a fully lit driver sinks up to {budget.ground_ma:.0f} mA with its tolerance, "
            f"over the {rating.at('max'):g} mA of its ground pin: lower the current",
        )


def _pulse_width(budget: Budget) -> Iterator[Breach]:
    part = budget.config.part
    needed = part.limit("tw(OE)", budget.rext_ohms)
    if needed > part.limit("tw(OE)", budget.config.rext):
        yield Breach(
            "tw(OE)",
            f"this current needs OE pulses of {format_time(needed)}: "
            f"give --rext {budget.rext_ohms:g}, so that the controller is planned for it",
        )


def _other_resistor(budget: Budget, current: float, highest: float) -> str:
    # Rounding to the nearest preferred value can by itself carry a current that is wanted at the limit over it.
    if budget.choice and budget.config.rext is None and budget.choice.wanted_ma <= highest < current:
        return f"use the next E96 value, {next_e96(budget.rext_ohms):g} ohm"
    return f"use a {'larger' if current > highest else 'smaller'} resistor"


def _knees(budget: Budget) -> Iterator[Breach]:
    for output in budget.outputs:
        if output.vds_v <= 0 or (output.headroom_v or 0) < 0:
            yield Breach("VDS(knee)", _under_the_knee(output))


def _outputs_that_are_off(budget: Budget) -> Iterator[Breach]:
    """Such an output carries no current, so its LED drops next to nothing and the pin sees the whole supply."""
    part = budget.config.part
    highest = max(output.vled_v for output in budget.outputs)
    rating = part.figures["VDS"].at("max")
    reason = ""
    if (allowance := part.figures.get("VDS(over VDD)")) and part.vdd + allowance.at("max") < rating:
        rating = round(part.vdd + allowance.at("max"), DIGITS)
        reason = f" (VDD + {allowance.at('max'):g} V)"
    if highest > rating:
        problem = f"an output that is off can rise to {highest:g} V, over its {rating:g} V{reason}"
        yield Breach("VDS", f"{problem}: lower vled")


def _under_the_knee(output: Output) -> str:
    if output.knee_v is None:
        return f"{output.colour} LEDs need more than their {output.vf_v:g} V to light: raise vled"
    return (
        f"{output.colour} outputs get {output.vds_v:.2f} V, under the knee of {output.knee_v:.2f} V, "
        f"so their current sags: raise vled above {output.vf_v + output.knee_v:.2f} V"
    )


def _ambient(budget: Budget) -> Iterator[Breach]:
    air = budget.config.part.figures.get("Topr")
    if air and not air.at("min") <= budget.ambient_c <= air.at("max"):
        yield Breach(
            "Topr",
            f"an ambient of {budget.ambient_c:g} C is outside {air.at('min'):g} to {air.at('max'):g} C: "
            "keep the air around the drivers within that",
        )


def _junctions(budget: Budget) -> Iterator[Breach]:
    figures = budget.config.part.figures
    for heat in budget.heat:
        for symbol, word in JUNCTION_LIMITS.items():
            if heat.junction_c is not None and symbol in figures and heat.junction_c > figures[symbol].at("max"):
                yield Breach(
                    symbol,
                    f"the junction reaches {heat.junction_c:.0f} C in package {heat.package}, over the {word} "
                    f"{figures[symbol].at('max'):g} C: {_cures_for_heat(heat)}",
                )
                break


def _cures_for_heat(heat: Heat) -> str:
    colours_of: dict[str, list[str]] = {}
    for cooling in heat.cooling:
        colours_of.setdefault(_cure(cooling), []).extend(cooling.colours)
    cures = [
        cure if colours == ["mono"] else f"for {' and '.join(colours)}, {cure}" for cure, colours in colours_of.items()
    ]
    aim = f"to stay within {heat.cooling[0].junction_c:g} C, " if heat.cooling else ""
    return aim + ("; ".join(cures) or "lower the current")


def _cure(cooling: Cooling) -> str:
    cures = []
    if cooling.drop_v is not None:
        means = "a lower vled or a Zener diode"
        if cooling.resistor_ohms:
            means = f"a lower vled, a Zener diode or {cooling.resistor_ohms:g} ohm in series with each output"
        cures.append(f"drop {cooling.drop_v:.2f} V ({means})")
    if cooling.highest_current_ma is not None:
        cures.append(f"keep to {cooling.highest_current_ma:g} mA at this duty")
    return " or ".join(cures) or "lower the brightness or the ambient, or take another package"


def _inputs(budget: Budget) -> Iterator[Breach]:
    part = budget.config.part
    level = budget.conditions.io_level
    if level is None:
        return
    if level < budget.threshold_v:
        yield Breach(
            "VIH",
            f"{level:g} V is under the {budget.threshold_v:g} V that {part.name} needs for a high input at "
            f"{part.vdd:g} V: fit a level shifter, and give its level as --io-level",
        )
    allowance = part.figures.get("VIN(over VDD)")
    highest = round(part.vdd + allowance.at("max"), DIGITS) if allowance else part.figures["VDD"].at("max")
    if level > highest:
        yield Breach(
            "VIH",
            f"{level:g} V is over the {highest:g} V that an input of {part.name} may take at {part.vdd:g} V: "
            "shift the level down",
        )
