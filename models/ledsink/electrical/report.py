"""A budget as text and as JSON."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from ledsink.electrical.budget import Budget
from ledsink.electrical.heat import Heat
from ledsink.electrical.limits import breaches
from ledsink.electrical.outputs import Output, tolerance

_NO_FIGURE = "the datasheet gives no"
_LABEL_WIDTH = 12


def budget_to_dict(budget: Budget) -> dict[str, Any]:
    """The `electrical` object of `ledsink plan --json`."""
    return {
        "rext_ohms": budget.rext_ohms,
        "current_ma": budget.config.part.current_ma(budget.rext_ohms),
        "choice": asdict(budget.choice) if budget.choice else None,
        "outputs": [asdict(output) for output in budget.outputs],
        "duty": budget.duty,
        "ambient_c": budget.ambient_c,
        "tolerance": tolerance(budget.config.part),
        "ground_ma": budget.ground_ma,
        "packages": [asdict(heat) for heat in budget.heat],
        "supply": asdict(budget.supply),
        "threshold_v": budget.threshold_v,
        "io_level_v": budget.conditions.io_level,
        "assumed": list(_assumptions(budget)),
        "warnings": [breach._asdict() for breach in breaches(budget)],
    }


def budget_to_text(budget: Budget) -> str:
    """The section of `ledsink plan`."""
    lines = [f"Electrical budget, for full white at {budget.duty:.1%} duty and {budget.ambient_c:g} C"]
    rows = list(_rows(budget))
    width = max(_LABEL_WIDTH, *(len(label) for label, _ in rows))
    lines += [f"  {label:<{width}}  {text}" for label, text in rows]
    lines += [f"warning: {breach.limit}: {breach.message}" for breach in breaches(budget)]
    return "\n".join(lines)


def _rows(budget: Budget) -> Iterator[tuple[str, str]]:
    part = budget.config.part
    supply = budget.supply
    level = budget.conditions.io_level
    if choice := budget.choice:
        preferred = f"the nearest E96 value, {choice.e96_ohms:g} ohm, gives {choice.e96_ma:.2f} mA"
        yield "wanted", f"{choice.wanted_ma:g} mA needs {choice.exact_ohms:.1f} ohm; {preferred}"
    resistors = budget.config.colour_rext or [budget.rext_ohms]
    yield "resistor", "; ".join(f"{ohms:g} ohm gives {part.current_ma(ohms):.2f} mA" for ohms in resistors)
    for output in budget.outputs:
        yield output.colour, _output_text(output)
    if spread := tolerance(part):
        yield "tolerance", f"heat and ground current are those of a chip that sinks {100 * spread:g}% more"
    else:
        yield "tolerance", f"{_NO_FIGURE} tolerance, so heat and ground current are typical"
    for heat in budget.heat:
        yield f"package {heat.package}", _heat_text(heat)
    if not budget.heat:
        yield "heat", f"{_NO_FIGURE} package"
    yield "LED supply", f"{supply.led_average_a:.2f} A on average, {supply.led_peak_a:.2f} A while a row is lit"
    draw = f"{_NO_FIGURE} supply current" if supply.drivers_a is None else f"{supply.drivers_a:.3f} A at {part.vdd:g} V"
    yield "drivers", f"{supply.drivers} packages, {draw}"
    yield "whole panel", f"{supply.led_average_a + (supply.drivers_a or 0):.2f} A, {supply.power_w:.1f} W"
    given = "not checked: give --board or --io-level" if level is None else f"they get {level:g} V"
    yield "inputs", f"need {budget.threshold_v:g} V for a high level; {given}"
    if assumed := list(_assumptions(budget)):
        yield "assumed", "; ".join(assumed)


def _output_text(output: Output) -> str:
    drop = f"{output.current_ma:.2f} mA, {output.vled_v:g} V - {output.vf_v:g} V = {output.vds_v:.2f} V on the output"
    if output.headroom_v is None:
        return f"{drop}; {_NO_FIGURE} knee voltage"
    side = "over" if output.headroom_v >= 0 else "under"
    return f"{drop}, {abs(output.headroom_v):.2f} V {side} the knee of {output.knee_v:.2f} V"


def _heat_text(heat: Heat) -> str:
    if heat.junction_c is None:
        return f"{heat.dissipation_w:.2f} W; {_NO_FIGURE} thermal resistance, so no junction temperature"
    allowed = "" if heat.limit_w is None else f" of {heat.limit_w:.2f} W"
    return f"{heat.dissipation_w:.2f} W{allowed}, junction at {heat.junction_c:.0f} C"


def _assumptions(budget: Budget) -> Iterator[str]:
    conditions = budget.conditions
    if budget.config.rext is None and budget.choice is None:
        yield f"--rext {budget.rext_ohms:g}"
    if conditions.vled is None:
        yield f"--vled {budget.outputs[0].vled_v:g}"
    if conditions.vf is None:
        yield "--vf " + ",".join(f"{output.vf_v:g}" for output in budget.outputs)
    if conditions.ambient is None:
        yield f"--ambient {budget.ambient_c:g}"
