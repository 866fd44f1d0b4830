"""The OE pulses of each bit plane, chosen so that their light, not their length, doubles from plane to plane."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ledsink.errors import LedsinkError
from ledsink.panel import PanelConfig
from ledsink.plan.pieces import DROPPED, PlanePulses, count_pieces
from ledsink.plan.timing import HostTiming
from ledsink.units import format_time

BRIGHTNESS_BITS = 6
FULL_BRIGHTNESS = (1 << BRIGHTNESS_BITS) - 1
GREY_TOLERANCE = 0.5  # steps
WHITE = 255

# A little inside the tolerance, so that rounding a picture to 8 bits cannot tip a level over it.
_GOOD_GREY_ERROR = 0.45
_SLOPES_EACH_WAY = 200

Planes = tuple[PlanePulses, ...]


@dataclass(frozen=True)
class Modulation:
    """Pulse lengths for one panel. A pulse of n cycles gives n periods of light, plus the part's `stretch`.

    Members:
        period, stretch: picoseconds.
        shortest: the fewest cycles that a pulse may have.
        shift: the cycles that it takes to shift one plane of a row.
        planes: the pulses at full brightness, lowest plane first.
    """

    period: float
    stretch: int
    shortest: int
    shift: int
    subframes: int
    planes: Planes = ()

    @property
    def least_light(self) -> float:
        """Picoseconds of light from the shortest pulse."""
        return self._light(PlanePulses(self.shortest, pieces=1))

    def lights(self, brightness: int = FULL_BRIGHTNESS) -> list[float]:
        """Picoseconds of light for each plane in a frame. A plane that dimming has dropped gives none."""
        return self._lights(self.planes if brightness == FULL_BRIGHTNESS else self.dimmed[brightness])

    @cached_property
    def dimmed(self) -> tuple[Planes, ...]:
        """The pulses for each brightness code. To keep tw(OE), a plane first has fewer pieces, and then none."""
        by_code = [(DROPPED,) * len(self.planes)]
        for code in range(1, FULL_BRIGHTNESS):
            planes = self._dimmed(code / FULL_BRIGHTNESS)
            # Rounding must not make a higher code darker.
            by_code.append(max(planes, by_code[-1], key=lambda choice: sum(self._lights(choice))))
        return (*by_code, self.planes)

    @property
    def grey_error(self) -> float:
        """How far the worst level lies from the straight line between black and white, in steps."""
        return self._grey_error(self.planes)

    def with_lowest(self, lowest: int, depth: int) -> "Modulation":
        """The same part and clock, with `depth` planes that double the light of a pulse of `lowest` cycles.

        If whole cycles bend that ramp, the nearest other slopes are tried.
        """
        light = self._light(PlanePulses(lowest, pieces=1))
        doubling = [light * 2**plane for plane in range(depth)]
        pieces = count_pieces(doubling, self.subframes, shift=self.shift * self.period, least=self.least_light)
        tried = []
        for offset in sorted(range(-_SLOPES_EACH_WAY, _SLOPES_EACH_WAY + 1), key=abs):
            # The slopes tried reach half a cycle to either side.
            step = light + min(self.period, light) * offset / (2 * _SLOPES_EACH_WAY)
            tried.append(self._nearest([light, *(step * 2**plane for plane in range(1, depth))], pieces))
            if self._grey_error(tried[-1]) <= _GOOD_GREY_ERROR:
                return replace(self, planes=tried[-1])
        return replace(self, planes=min(tried, key=self._grey_error))

    def _light(self, pulses: PlanePulses) -> float:
        return pulses.cycles * self.period + pulses.pieces * self.stretch

    def _lights(self, planes: Planes) -> list[float]:
        return [self._light(pulses) for pulses in planes]

    def _cycles(self, light: float, pieces: int) -> float:
        """The cycles that give `light` in so many pulses."""
        return (light - pieces * self.stretch) / self.period

    def _dimmed(self, share: float) -> Planes:
        """As many planes as can give white that share of its light. They make up for those that are dropped."""
        full = self.lights()
        white = share * sum(full)
        for dropped in range(len(full)):
            scale = min(1, white / sum(full[dropped:]))
            wanted = [light * scale for light in full[dropped:]]
            if round(self._cycles(wanted[0], pieces=1)) < self.shortest:
                continue
            pieces = [
                self._pieces_that_fit(light, most=pulses.pieces)
                for light, pulses in zip(wanted, self.planes[dropped:], strict=True)
            ]
            kept = self._nearest(wanted, pieces)
            lights = self._lights(kept)
            # A plane that was rounded up lengthens all above it, which may make white too bright.
            if sum(lights) - white <= max(lights[0], sum(full) / FULL_BRIGHTNESS) / 2:
                return (DROPPED,) * dropped + kept
        return (DROPPED,) * len(full)

    def _pieces_that_fit(self, light: float, most: int) -> int:
        return max(1, min(most, int(light // self.least_light)))

    def _grey_error(self, planes: Planes) -> float:
        lights = self._lights(planes)
        step = sum(lights) / (2 ** len(lights) - 1)
        # The planes' errors sum to zero, so the worst level is the one with just the planes that are too bright.
        return sum(max(0.0, light / step - 2**plane) for plane, light in enumerate(lights))

    def _nearest(self, lights: Sequence[float], pieces: Sequence[int]) -> Planes:
        """The pulses nearest to `lights` in which each plane outshines all below it, so that greys stay in order."""
        planes = []
        light_below = 0.0
        for light, count in zip(lights, pieces, strict=True):
            nearest = round(self._cycles(light, count))
            outshining = math.floor(self._cycles(light_below + 1, count)) + 1
            planes.append(PlanePulses(max(nearest, outshining, count * self.shortest), count))
            light_below += self._light(planes[-1])
        return tuple(planes)


def modulate(config: PanelConfig, timing: HostTiming) -> Modulation:
    """The pulses for `config`."""
    part = config.part
    shortest = max(timing.min_pulse, timing.cycles(1 - part.stretch))  # a pulse must also give some light
    shift = config.stages * timing.clk_period
    unfitted = Modulation(float(timing.period), part.stretch, shortest, shift, config.subframes)
    limit = part.limit("tw(OE)", config.rext)
    named_limit = f"tw(OE), {format_time(limit)} on {part.name} at {part.vdd:g} V"

    lowest = shortest
    if config.lsb is not None:
        if config.lsb < min(limit, limit + part.stretch):
            raise LedsinkError(
                f"lsb {format_time(config.lsb)} needs an OE pulse under {named_limit}: "
                f"use {format_time(round(unfitted.least_light))} or more"
            )
        lowest = max(shortest, round((config.lsb - part.stretch) / unfitted.period))

    top_light = (lowest * unfitted.period + part.stretch) * 2 ** (config.depth - 1)
    most_subframes = int(top_light // unfitted.least_light)
    if config.subframes > most_subframes:
        raise LedsinkError(
            f"{config.subframes} subframes cut the top plane's {format_time(round(top_light))} into pieces under "
            f"{named_limit}: use {most_subframes} at most, or raise depth or lsb"
        )
    return unfitted.with_lowest(lowest, config.depth)


def gamma_levels(gamma: float, depth: int) -> tuple[int, ...]:
    """The level, in steps of the lowest plane, for each 8-bit value."""
    return tuple(round((value / WHITE) ** gamma * (2**depth - 1)) for value in range(WHITE + 1))
