"""How straight the grey ramp is: the simulated light of all 256 levels, with gamma 1 and the part's typical delays.

Light must rise strictly, and stay within half a step of the line from black to white. A warning from the plan is shown
beside a bent ramp, but does not excuse it. The exit status is 1 if the target is missed.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from panel_runs import VALUES, every_supply, show_ramp, verdict

from ledsink.panel import load_panel

MOST_STEPS_OFF = 0.5
WHITE = VALUES - 1


def measure(name: str, vdd: float, folder: Path) -> bool:
    result = show_ramp(load_panel(part=name, vdd=vdd, gamma=1), folder)
    # Every level is on 24 LEDs. Each figure takes the worst of them.
    least, most = (WHITE * result.seen.response / result.seen.response[WHITE].mean()).T
    smallest_rise = (least[1:] - most[:-1]).min()
    off_the_line = np.abs(np.array([least, most]) - np.arange(VALUES)).max()
    is_straight = bool(smallest_rise > 0 and off_the_line <= MOST_STEPS_OFF)
    print(f"{name:<10}{vdd:>4g}{smallest_rise:>15.3f}{off_the_line:>15.3f}  {verdict(is_straight)}", flush=True)
    for warning in result.plan.warnings:
        print(f"  the plan says: {warning}")
    return is_straight


def main() -> int:
    print("64x32, 8 planes, gamma 1, typical delays, 50 MHz system clock; in steps of 1/255 of white")
    print(f"{'part':<10}{'V':>4}{'smallest rise':>15}{'off the line':>15}")
    with tempfile.TemporaryDirectory() as folder:
        results = [measure(name, vdd, Path(folder)) for name, vdd in every_supply()]
    print(
        f"{verdict(all(results))}: with gamma 1 and typical delays, light rises strictly, "
        f"within {MOST_STEPS_OFF} step of the line"
    )
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
