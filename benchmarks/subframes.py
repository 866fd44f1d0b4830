"""Twelve planes in sixteen subframes: the rates, the duty and the greys, all from the simulated pins.

The part's registers or gain are written after every frame, so each rate is that of the slowest frame. The exit status
is 1 if a target is missed.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from panel_runs import VALUES, every_supply, pass_marks, recorded_pins, show_ramp, verdict

from ledsink.panel import load_panel
from ledsink.units import PS_PER_S

DEPTH = 12
SUBFRAMES = 16
TARGET = ("MBI5124", 5.0)
LEAST_PASS_HZ = 1920
LEAST_FRAME_HZ = 120
LEAST_DUTY = 0.70
MOST_STEPS_OFF = 1.0
# The planes' lights must explain every LED's to within this many steps.
MOST_UNEXPLAINED = 0.01


class Measured(NamedTuple):
    slowest_pass_hz: float
    frame_hz: float
    duty: float
    smallest_rise: float
    off_the_line: float


def bits_of(levels: NDArray[np.int64]) -> NDArray[np.int64]:
    """[level, plane]: 1 where the plane is lit."""
    return levels[:, None] >> np.arange(DEPTH) & 1


def plane_lights(lights: NDArray[np.float64], gamma: float) -> NDArray[np.float64]:
    """Each plane's light, from the least and the most that LEDs gave for each 8-bit value.

    No value lights one plane alone, so the planes are solved for: 512 equations in 12 unknowns.
    """
    levels = np.rint((np.arange(VALUES) / (VALUES - 1)) ** gamma * (2**DEPTH - 1)).astype(np.int64)
    equations = bits_of(levels.repeat(2))
    planes, _, rank, _ = np.linalg.lstsq(equations, lights.ravel())
    if rank < DEPTH or np.abs(equations @ planes - lights.ravel()).max() > MOST_UNEXPLAINED * planes[0]:
        sys.exit("the light of the LEDs is not a sum of the lights of planes")
    return np.asarray(planes, np.float64)


def measure(name: str, vdd: float, folder: Path) -> Measured:
    config = load_panel(part=name, vdd=vdd, depth=DEPTH, subframes=SUBFRAMES, configuration_interval="1us")
    result = show_ramp(config, folder, frames=2)
    marks = pass_marks(recorded_pins(config, folder))
    frame_ps = marks[SUBFRAMES] - marks[0]

    # The response is measured light, in units of the planned white.
    planes = plane_lights(result.seen.response * result.plan.white_ps, config.gamma)
    levels = np.arange(2**DEPTH)
    steps = bits_of(levels) @ planes / planes.sum() * levels[-1]
    return Measured(
        slowest_pass_hz=PS_PER_S / np.diff(marks).max(),
        frame_hz=PS_PER_S / frame_ps,
        duty=planes.sum() * config.scan / frame_ps,
        smallest_rise=np.diff(steps).min(),
        off_the_line=np.abs(steps - levels).max(),
    )


def meets_targets(one: Measured) -> bool:
    is_fast = one.slowest_pass_hz >= LEAST_PASS_HZ and one.frame_hz >= LEAST_FRAME_HZ and one.duty >= LEAST_DUTY
    return bool(is_fast and one.smallest_rise > 0 and one.off_the_line <= MOST_STEPS_OFF)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help=f"measure only {TARGET[0]} at {TARGET[1]:g} V")
    supplies = [TARGET] if parser.parse_args().quick else every_supply()

    print(f"64x32, 1/16 scan, {DEPTH} planes in {SUBFRAMES} subframes, 50 MHz system clock, typical delays")
    print(
        f"{'part':<10}{'V':>4}{'slowest pass Hz':>17}{'frame Hz':>10}{'duty':>8}"
        f"{'smallest rise':>15}{'off the line':>14}"
    )
    results = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, vdd in supplies:
            one = results[name, vdd] = measure(name, vdd, Path(folder))
            print(
                f"{name:<10}{vdd:>4g}{one.slowest_pass_hz:>17.1f}{one.frame_hz:>10.1f}{one.duty:>8.1%}"
                f"{one.smallest_rise:>15.3f}{one.off_the_line:>14.3f}",
                flush=True,
            )
    holds = meets_targets(results[TARGET])
    print(
        f"{verdict(holds)}: {TARGET[0]} at {TARGET[1]:g} V has every pass at {LEAST_PASS_HZ} Hz, frames at "
        f"{LEAST_FRAME_HZ} Hz and a duty of {LEAST_DUTY:.0%}, or more; its {2**DEPTH} levels rise strictly, within "
        f"{MOST_STEPS_OFF:g} step of the line"
    )
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
