"""Looks at each refresh: keeps what it showed, and judges that against the planned light."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ledsink.check import Finding
from ledsink.golden.modes import current_gain
from ledsink.light import Exposure
from ledsink.panel.config import COLOUR_NAMES, POWER_ON_GAIN
from ledsink.panel.greys import WHITE
from ledsink.panel.pictures import Pixels
from ledsink.panel.render import encode_light, relative_light
from ledsink.panel.wiring import Wiring
from ledsink.plan import Plan
from ledsink.units import PS_PER_S
from ledsink_bench.panel.job import Job

RULE = "wrong-picture"

# A faulty controller could make every refresh different.
_MOST_LOOKS_OF_A_PICTURE = 8


class Viewer:
    """The picture comes from the measured light alone. The plan gives its scale and the verdict.

    Members:
        shown, response: as in `Observation`.
        finding: the refreshes in which some LED's light was not the planned one.
    """

    def __init__(self, job: Job, plan: Plan, wiring: Wiring) -> None:
        config = job.config
        self._job = job
        self._wiring = wiring
        self._full_scale = plan.white_ps * config.part.current_ma(config.rext)
        self._planned = planned_response(plan)
        # Under the light of one system-clock cycle, and so of any pulse, but over the rounding of times.
        self._tolerance = float(PS_PER_S / config.sysclk) / 4 / plan.white_ps
        self._currents = _relative_currents(job, wiring)
        self.shown: list[list[Pixels]] = []
        self.response = np.full((WHITE + 1, 2), np.nan)
        self.refreshes = 0
        self.finding: Finding | None = None

    def look(self, picture: int, exposure: Exposure, start: int) -> None:
        """Take the refresh that began at `start`, which should show the `picture`th that was sent."""
        self.refreshes += 1
        pixels = self._job.pictures[picture % len(self._job.pictures)].pixels
        light = relative_light(exposure, self._wiring, self._full_scale)
        self._judge(light, self._planned[pixels] * self._currents, start)
        if picture >= len(self._job.pictures):  # an animation that loops is kept only once
            return
        while len(self.shown) <= picture:
            self.shown.append([])
        looks = self.shown[picture]
        look = encode_light(light, self._job.config.gamma)
        is_new = not looks or not np.array_equal(looks[-1], look)
        if is_new and len(looks) < _MOST_LOOKS_OF_A_PICTURE:
            looks.append(look)
            alive = self._currents > 0
            own_light = light[alive] / self._currents[alive]
            np.fmin.at(self.response[:, 0], pixels[alive], own_light)
            np.fmax.at(self.response[:, 1], pixels[alive], own_light)

    def _judge(self, light: NDArray[np.float64], planned: NDArray[np.float64], start: int) -> None:
        wrong = np.abs(light - planned) > self._tolerance
        if not wrong.any():
            return
        if self.finding:
            self.finding = replace(self.finding, count=self.finding.count + 1)
            return
        y, x, colour = np.argwhere(wrong)[0]
        lane = self._wiring.config.lane_names[self._wiring.lane[y, x, colour]]
        led = f"{x},{y}" if self._job.config.mono else f"{x},{y} {COLOUR_NAMES[colour]}"
        message = (
            f"{wrong.any(axis=2).sum():,} of {wrong[..., 0].size:,} pixels are wrong; LED {led} gave "
            f"{light[y, x, colour]:.2%} of white, not {planned[y, x, colour]:.2%}"
        )
        self.finding = Finding(RULE, "error", 1, start, lane, None, None, message, start)


def planned_response(plan: Plan) -> NDArray[np.float64]:
    """The light of each pixel value at the configured brightness, where 1 is white at full brightness."""
    return np.array([plan.light_ps(value, plan.brightness_code) / plan.white_ps for value in range(WHITE + 1)])


def _relative_currents(job: Job, wiring: Wiring) -> NDArray[np.float64]:
    """[y, x, colour]: each LED's current, where 1 is that of the lowest resistor at power-on gain."""
    config = job.config
    codes = config.gain or (POWER_ON_GAIN,) * len(COLOUR_NAMES)
    gains = np.array([float(current_gain(code) / current_gain(POWER_ON_GAIN)) for code in codes])
    lane_currents = np.array([config.part.current_ma(ohms) for ohms in wiring.config.lane_rext])
    currents: NDArray[np.float64] = gains * (lane_currents[wiring.lane] / config.part.current_ma(config.rext))
    for x, y, colour in job.dead:
        currents[y, x, slice(None) if config.mono else colour] = 0
    return currents
