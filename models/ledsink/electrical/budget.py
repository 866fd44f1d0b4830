"""Currents, voltages and heat of a panel that shows full white, by the datasheets' formulas."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from ledsink.electrical.conditions import USUAL_AMBIENT, Conditions
from ledsink.electrical.heat import Heat, heat_of, packages_to_judge
from ledsink.electrical.outputs import DIGITS, MA_PER_A, Driver, Output, kinds_of_driver, lit_outputs
from ledsink.electrical.resistor import nearest_e96, resistor_for
from ledsink.panel import PanelConfig
from ledsink.plan import Plan
from ledsink.plan.modulation import WHITE


@dataclass(frozen=True)
class Choice:
    """The resistor for a wanted current: exactly, and as the nearest E96 value with the current that it gives."""

    wanted_ma: float
    exact_ohms: float
    e96_ohms: float
    e96_ma: float


@dataclass(frozen=True)
class Supply:
    """The whole panel's draw. The LEDs' peak flows while a row is lit; the average is over a frame."""

    led_peak_a: float
    led_average_a: float
    drivers: int
    drivers_a: float | None
    power_w: float


@dataclass(frozen=True)
class Budget:
    """The electrical figures of a panel. `breaches` holds them against the part's ratings.

    Members:
        rext_ohms: the resistor, or the lowest where each colour has its own.
        ground_ma: through the ground pin of the driver that sinks most, at the top of its tolerance.
    """

    config: PanelConfig
    conditions: Conditions
    duty: float
    ambient_c: float
    choice: Choice | None
    rext_ohms: float
    outputs: tuple[Output, ...]
    ground_ma: float
    heat: tuple[Heat, ...]
    supply: Supply
    threshold_v: float


def budget_of_plan(plan: Plan, conditions: Conditions) -> Budget:
    """The budget at the planned duty, dimmed to the configured brightness."""
    dimming = plan.light_ps(WHITE, plan.brightness_code) / plan.white_ps
    return work_out_budget(plan.config, conditions, plan.duty * dimming)


def work_out_budget(config: PanelConfig, conditions: Conditions, duty: float) -> Budget:
    """The budget of a panel whose outputs conduct for the share `duty` of the time."""
    part = config.part
    choice = None if conditions.current is None else _choose(config, conditions.current)
    rext = config.rext or (choice.e96_ohms if choice else part.default_rext)
    outputs = lit_outputs(config, conditions, rext)
    drivers = kinds_of_driver(part, outputs)
    ambient = USUAL_AMBIENT if conditions.ambient is None else conditions.ambient
    packages = packages_to_judge(part, conditions.package)
    return Budget(
        config=config,
        conditions=conditions,
        duty=duty,
        ambient_c=ambient,
        choice=choice,
        rext_ohms=rext,
        outputs=outputs,
        ground_ma=max(driver.ground_ma for driver in drivers),
        heat=tuple(heat_of(part, package, drivers, duty, ambient) for package in packages),
        supply=_supply(config, outputs, drivers, duty),
        threshold_v=round(part.figures["VIH"].at("min") * part.vdd, DIGITS),
    )


def _choose(config: PanelConfig, current_ma: float) -> Choice:
    exact = resistor_for(config.part, current_ma)
    preferred = nearest_e96(exact)
    return Choice(current_ma, exact, preferred, config.part.current_ma(preferred))


def _supply(config: PanelConfig, outputs: Sequence[Output], kinds: Sequence[Driver], duty: float) -> Supply:
    row_pixels = config.width * config.height / config.scan
    # A pixel map may fill its rows unevenly, so its peak takes every position as used.
    tiles = config.tiles[0] * config.tiles[1]
    most_pixels = config.pixel_map.positions * config.groups * tiles if config.pixel_map else row_pixels
    pixel_a = sum(output.current_ma for output in outputs) / MA_PER_A
    pixel_w = sum(output.current_ma * output.vled_v for output in outputs) / MA_PER_A
    drivers = math.ceil(config.lanes * config.chain / config.part.units)
    draws_ma = [draw for kind in kinds if (draw := kind.own_ma()) is not None]
    drivers_a = drivers * fmean(draws_ma) / MA_PER_A if draws_ma else None
    return Supply(
        led_peak_a=most_pixels * pixel_a,
        led_average_a=row_pixels * pixel_a * duty,
        drivers=drivers,
        drivers_a=drivers_a,
        power_w=row_pixels * pixel_w * duty + (drivers_a or 0) * config.part.vdd,
    )
