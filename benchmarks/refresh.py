"""How near the controller comes to the highest refresh rate that one pulse for each plane allows.

A row cannot take less than the sum over planes of max(shift time, light time). Every figure here is read from the
simulated pins, none from the plan. The exit status is 1 if a target is missed.
"""

import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from panel_runs import every_supply, pass_marks, recorded_pins, show_ramp, verdict

from ledsink.panel import PanelConfig, load_panel
from ledsink.units import PS_PER_NS, PS_PER_S

TARGET = ("MBI5124", 5.0)
LEAST_RATIO = 0.95
CLK_MHZ = 25
MOST_LSB_NS = 80
MOST_PLAN_ERROR = 0.005


class Measured(NamedTuple):
    clk_mhz: float
    lsb_ns: float
    refresh_hz: float
    limit_hz: float
    planned_hz: float


def measure(config: PanelConfig, folder: Path) -> Measured:
    result = show_ramp(config, folder, frames=3)
    pins = recorded_pins(config, folder)
    start, end = pass_marks(pins)[1:3]
    frame = pins.split_at(end)[0].split_at(start)[1]
    clk_period = np.diff(frame.time[1:][frame.clk[1:] > frame.clk[:-1]]).min()
    oe_edges = frame.time[1:][frame.oe_n[1:] != frame.oe_n[:-1]]
    lsb = (oe_edges[1::2] - oe_edges[::2]).min() + config.part.stretch
    row = sum(max(config.stages * clk_period, lsb * 2**plane) for plane in range(config.depth))
    limit_hz = PS_PER_S / (row * config.scan)
    return Measured(1e6 / clk_period, lsb / PS_PER_NS, PS_PER_S / (end - start), limit_hz, result.plan.refresh_hz)


def main() -> int:
    print("64x32, 1/16 scan, 8 planes, 50 MHz system clock, default settings")
    print(
        f"{'part':<10}{'V':>4}{'CLK MHz':>9}{'lowest ns':>11}{'refresh Hz':>12}{'planned':>9}{'limit':>9}{'ratio':>8}"
    )
    results = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, vdd in every_supply():
            one = results[name, vdd] = measure(load_panel(part=name, vdd=vdd), Path(folder))
            print(
                f"{name:<10}{vdd:>4g}{one.clk_mhz:>9.2f}{one.lsb_ns:>11.0f}{one.refresh_hz:>12.1f}"
                f"{one.planned_hz:>9.1f}{one.limit_hz:>9.1f}{one.refresh_hz / one.limit_hz:>8.1%}",
                flush=True,
            )
    one = results[TARGET]
    holds = one.refresh_hz >= LEAST_RATIO * one.limit_hz and one.clk_mhz == CLK_MHZ and one.lsb_ns <= MOST_LSB_NS
    print(
        f"{verdict(holds)}: {TARGET[0]} at {TARGET[1]:g} V reaches {LEAST_RATIO:.0%} of the limit, "
        f"with a {CLK_MHZ} MHz CLK and a lowest plane of {MOST_LSB_NS} ns or less"
    )
    plan_error = max(abs(one.planned_hz / one.refresh_hz - 1) for one in results.values())
    is_planned = plan_error <= MOST_PLAN_ERROR
    print(f"{verdict(is_planned)}: the plan is within {plan_error:.3%} of the pins (target: {MOST_PLAN_ERROR:.1%})")
    return 0 if holds and is_planned else 1


if __name__ == "__main__":
    sys.exit(main())
