"""`Plan`, and the refusals of settings that cannot be built."""

import math
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

from ledsink.errors import LedsinkError
from ledsink.panel import PanelConfig
from ledsink.plan import advice, summary
from ledsink.plan.figures import Figures
from ledsink.plan.modulation import FULL_BRIGHTNESS, modulate
from ledsink.plan.timing import MAX_PULSE_BITS, HostTiming
from ledsink.units import format_frequency, format_time


class Plan(Figures):
    """The controller's figures, and what there is to say about them. Made by `plan_panel`."""

    @cached_property
    def warnings(self) -> list[str]:
        return advice.warnings(self)

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, with times in nanoseconds."""
        return summary.to_dict(self)

    def to_text(self) -> str:
        return summary.to_text(self)


@lru_cache(maxsize=32)
def plan_panel(config: PanelConfig) -> Plan:
    """Work out the controller for `config`, or refuse it and name the limit."""
    timing = HostTiming.of(config.part, config.sysclk, config.skew, config.rext, cascaded=config.chain > 1)
    plan = Plan(config, timing, modulate(config, timing))
    _check_timer(plan)
    _check_brightness(plan)
    _check_frame_rate(plan)
    return plan


def _check_timer(plan: Plan) -> None:
    if plan.longest_pulse.bit_length() > MAX_PULSE_BITS:
        longest = format_time(plan.timing.picoseconds(plan.longest_pulse))
        raise LedsinkError(f"the top plane's {longest} overflows a {MAX_PULSE_BITS}-bit timer: lower lsb or depth")


def _check_brightness(plan: Plan) -> None:
    brightness = plan.config.brightness
    if not brightness or any(plan.modulation.lights(plan.brightness_code)):
        return
    lowest = next(code for code in range(FULL_BRIGHTNESS + 1) if any(plan.modulation.lights(code)))
    cause = "takes every plane under tw(OE)" if plan.brightness_code else "is under the lowest step"
    other_cure = ", or raise lsb or depth" if lowest > 1 else ""
    raise LedsinkError(f"brightness {brightness:.1%} {cause}: use {lowest / FULL_BRIGHTNESS:.1%} or more{other_cure}")


def _check_frame_rate(plan: Plan) -> None:
    config = plan.config
    if config.frame_rate is None or plan.frame_cycles >= plan.pace.shortest_exact_frame:
        return
    fastest = math.floor(10 * config.sysclk / plan.pace.shortest_exact_frame) / 10  # rounded down, so that it works
    unpadded = replace(plan, config=replace(config, frame_rate=None))
    limit, reason = advice.binding_limit(unpadded)
    lower = "depth or subframes" if config.subframes > 1 else "depth"
    raise LedsinkError(
        f"frame_rate {format_frequency(config.frame_rate)} is out of reach: the limit is {fastest:.1f} Hz, "
        f"bound by {limit} ({reason}); lower {lower}, or {advice.cure_for(limit)}"
    )
