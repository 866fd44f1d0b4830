"""Looks at each refresh: keeps what it showed, and judges that against the planned light."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ledsink.check import Finding
from ledsink.golden.modes import current_gain
from ledsink.light import Exposure
from ledsink.panel.config import COLOUR_NAMES, POWER_ON_GAIN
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
        self._planned = np.array([plan.light_ps(value, plan.brightness_code) for value in range(256)]) / plan.white_ps
        # Under the light of one system-clock cycle, and so of any pulse, but over the rounding of times.
        self._tolerance = float(PS_PER_S / config.sysclk) / 4 / plan.white_ps
        gains = [float(current_gain(code) / current_gain(POWER_ON_GAIN)) for code in config.gain or [POWER_ON_GAIN] * 3]
        self._strength = np.ones(job.pictures[0].pixels.shape) * gains
        lane_currents = np.array([config.part.current_ma(ohms) for ohms in wiring.config.lane_rext])
        self._strength *= lane_currents[wiring.lane] / config.part.current_ma(config.rext)
        for x, y, colour in job.dead:
            self._strength[y, x, slice(None) if config.mono else colour] = 0
        self.shown: list[list[Pixels]] = []
        self.response = np.full((256, 2), np.nan)
        self.refreshes = 0
        self.finding: Finding | None = None

    def look(self, picture: int, exposure: Exposure, start: int) -> None:
        """Take the refresh that began at `start`, which should show the `picture`th that was sent."""
        self.refreshes += 1
        pixels = self._job.pictures[picture % len(self._job.pictures)].pixels
        light = relative_light(exposure, self._wiring, self._full_scale)
        self._judge(light, self._planned[pixels] * self._strength, start)
        if picture >= len(self._job.pictures):
            return
        self.shown += [[] for _ in range(len(self.shown), picture + 1)]
        looks = self.shown[picture]
        look = encode_light(light, self._job.config.gamma)
        if len(looks) < _MOST_LOOKS_OF_A_PICTURE and not (looks and np.array_equal(looks[-1], look)):
            looks.append(look)
            alive = self._strength > 0
            own_light = light[alive] / self._strength[alive]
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
