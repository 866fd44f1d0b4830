"""The greys that a controller's pulses can make, and whether an LED shows the right one for its pixel value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Self

import numpy as np
from numpy.typing import NDArray

Light = NDArray[np.float64]
Levels = NDArray[np.int64]
Mask = NDArray[np.bool_]

WHITE = 255
MAX_STEPS = 1 << 16

# Just under half a step and one pixel value, so that an error of a whole one always shows.
_STEP_SLACK = 0.49
_VALUE_SLACK = 0.95
# Pulses that differ by less than this share of their length have the same weight.
_SAME_PULSE = 0.12
# A driver's delays add the same light to every pulse. More than this many steps is the controller's fault.
_MOST_STRETCH = 2.0
# How far a pulse may then be from its weight: in steps, as whole clock cycles leave it, and as a share of its length.
_MOST_ROUNDING = 0.35
_MOST_DRIFT = 0.01


@dataclass(frozen=True)
class GreyScale:
    """The levels of a controller, from black to white.

    Members:
        lights: each level's light, as a share of white.
        slack: how far an LED's light may be from that.
        planes: the number of pulses if each is one binary plane, and otherwise 0.
        has_spare_pulse: a PWM counter of n bits makes 2**n pulses, and its highest value may light only 2**n - 1.
    """

    lights: Light
    slack: float
    planes: int = 0
    has_spare_pulse: bool = False

    @property
    def steps(self) -> int:
        return len(self.lights) - 1

    @classmethod
    def of(cls, pulses: Sequence[float] | Light, jitter: float = 0.0) -> Self:
        """From the light of one row's pulses. `jitter` is how far a capture may have mismeasured their sum."""
        lengths = np.sort([pulse for pulse in pulses if pulse > 0])
        if not len(lengths):
            return cls(np.linspace(0, 1, WHITE + 1), _STEP_SLACK / WHITE)
        weights = _weights(lengths, jitter / len(lengths))
        if weights.sum() > MAX_STEPS or not _fits(lengths, weights, jitter / len(lengths)):
            # Pieces of odd lengths, or wrong weights. Expect even greys, as deep as the shortest pulse suggests.
            depth = max(round(math.log2(1 / lengths[0] + 1)), int(weights[-1]).bit_length())
            steps = min(2**depth - 1, MAX_STEPS)
            return cls(np.linspace(0, 1, steps + 1), 2 * _STEP_SLACK / steps + jitter)

        counts = [len(list(same)) for _, same in groupby(weights)]
        repeats = math.gcd(*counts) if len(counts) > 1 else 1
        lights = _ladder(lengths, weights)[::repeats]
        steps = len(lights) - 1
        slack = _STEP_SLACK / steps + jitter
        if any(count > repeats for count in counts[:-1]):
            # Several sets of pulses make the same level, and each has the driver's delays another number of times.
            slack += float(np.abs(lengths - lengths.sum() * weights / weights.sum()).sum())
        is_binary = set(counts) == {repeats}
        is_counter = len(counts) == 1 and steps > 1 and steps.bit_count() == 1
        return cls(lights, slack, planes=len(counts) if is_binary else 0, has_spare_pulse=is_counter)

    def nearest_levels(self, light: Light) -> Levels:
        order = np.argsort(self.lights)
        rising = self.lights[order]
        return order[np.searchsorted((rising[:-1] + rising[1:]) / 2, light)]

    def out_of_reach(self, light: Light, values: NDArray[np.uint8], gamma: float) -> Mask:
        """The LEDs that show neither the level under their value nor the one over it."""
        return np.asarray(~self._matches(light, values, gamma).any(axis=-1))

    def wrong(self, light: Light, values: NDArray[np.uint8], gamma: float) -> Mask:
        """The LEDs that are out of reach, or that break the one rule by which all the others are rounded."""
        matches = self._matches(light, values, gamma)
        choices = self._choices(gamma)
        votes = np.zeros(choices.shape)
        for choice in range(choices.shape[1]):
            votes[:, choice] = np.bincount(values[matches[..., choice]], minlength=WHITE + 1)
        chosen = _best_rising_choices(choices, votes)
        wrong: Mask = ~np.take_along_axis(matches, chosen[values][..., None], axis=-1)[..., 0]
        return wrong

    def _choices(self, gamma: float) -> Levels:
        """[value, choice]: the levels that a controller may take for each pixel value, whichever way it rounds."""
        wanted = (np.arange(WHITE + 1) / WHITE) ** gamma
        exact = np.round(wanted * self.steps, 9)
        choices = [np.floor(exact), np.ceil(exact)]
        if self.has_spare_pulse:
            choices.append(np.floor(np.round(wanted * (self.steps - 1), 9)))
        return np.stack(choices, axis=-1).astype(np.int64)

    def _matches(self, light: Light, values: NDArray[np.uint8], gamma: float) -> Mask:
        """[..., choice]: whether each LED shows each of the levels that its value may take."""
        levels = self._choices(gamma)[values]
        light = light.clip(0, 1)
        is_level = np.abs(light[..., None] - self.lights[levels]) <= self.slack
        # Where the controller's levels are finer than the picture's values, it is right if the value is.
        steps_per_value = self.steps * np.gradient((np.arange(WHITE + 1) / WHITE) ** gamma)
        is_finer = (_VALUE_SLACK * steps_per_value > 1)[values]
        is_value = is_finer & (np.abs(WHITE * light ** (1 / gamma) - values) <= _VALUE_SLACK)
        matches: Mask = is_level | is_value[..., None]
        return matches


def _weights(lengths: Light, jitter: float) -> Light:
    """Each pulse's weight in steps, if every length that is clearly longer stands for twice as much."""
    weights = []
    weight = 1.0
    shortest = lengths[0]
    for length in lengths:
        if length - shortest > _SAME_PULSE * shortest + min(1.5 * jitter, shortest / 2):
            weight = min(2 * weight, MAX_STEPS)
            shortest = length
        weights.append(weight)
    return np.array(weights)


def _fits(lengths: Light, weights: Light, jitter: float) -> bool:
    """Whether each pulse is its weight in steps, plus one stretch that they all share."""
    if weights[-1] == 1:
        return True
    step, stretch = np.polyfit(weights, lengths, 1, w=1 / np.sqrt(lengths))
    errors = np.abs(lengths - (step * weights + stretch))
    allowed = _MOST_ROUNDING * step + _MOST_DRIFT * lengths + jitter
    return bool(stretch <= _MOST_STRETCH * step and (errors <= allowed).all())


def _ladder(lengths: Light, weights: Light) -> Light:
    """Each level's light, when it is made of the heaviest pulses that fit."""
    left = np.arange(weights.sum() + 1)
    lights = np.zeros(len(left))
    for weight in np.unique(weights)[::-1]:
        same = lengths[weights == weight]
        taken = np.minimum(left // weight, len(same))
        lights += taken * same.mean()
        left -= taken * weight
    return lights


def _best_rising_choices(levels: Levels, votes: NDArray[np.float64]) -> Levels:
    """A choice for each value, with the most votes in all, such that a higher value never takes a lower level."""
    # The best run of choices so far that ends on each level, with its votes.
    runs: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}
    for value_levels, value_votes in zip(levels.tolist(), list(votes), strict=True):
        longer = {}
        for choice, level in enumerate(value_levels):
            earlier = [run for last, run in runs.items() if last <= level]
            if earlier:
                total, choices = max(earlier, key=lambda run: run[0])
                longer[level] = (total + value_votes[choice], [*choices, choice])
        runs = longer
    return np.array(max(runs.values(), key=lambda run: run[0])[1])
