"""Whether a row's pulses are weighted bit planes, and whether those make greys that rise."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ledsink.check.ledger import Times
from ledsink.observer.pulses import Pulses, are_nested
from ledsink.observer.repetitions import are_equally_long

# With two planes, the longer cannot give less than the shorter.
_FEWEST_PLANES = 3
# From plane to plane the step in length doubles, whatever overhead each pulse has. Whole cycles blur that.
_DOUBLING = (1.5, 2.7)
# Pieces of one plane differ by a cycle at most, which for the shortest is this ratio.
_PIECES_RATIO = 1.5


class StepBack(NamedTuple):
    """Plane `plane` gives `light`, and all the lower ones together give `lower`. `pulse` is its place in the row."""

    plane: int
    light: int
    lower: int
    pulse: int


def whole_planes(pulses: Pulses, lengths: Times, slack: int) -> list[int]:
    """Which of a row's pulses in a frame are each a whole bit plane, shortest first. Empty if that is not weighted.

    Equal pulses are steps of a PWM or pieces of the heavier planes, so the list ends where they begin.
    """
    order = lengths.argsort(kind="stable")
    ordered = lengths[order]
    # Steps of a PWM light nested sets of LEDs. So do planes, if the picture is plain.
    are_independent = not all(are_nested(*pair) for pair in pairwise(pulses["outputs"][order[:_FEWEST_PLANES]]))
    has_twin = are_equally_long(ordered[:-1], ordered[1:], slack)
    if are_independent:
        data = pulses["data"][order]
        has_twin |= (data[:-1] == data[1:]) & (ordered[1:] <= _PIECES_RATIO * ordered[:-1])
    count = int(has_twin.argmax()) if has_twin.any() else len(order)
    if _FEWEST_PLANES - 1 <= count < len(order) and _steps_double(ordered[count - 2 : count + 1]):
        count += 1  # the first piece is as long as the next plane should be
    is_weighted = count >= _FEWEST_PLANES and (are_independent or _steps_double(ordered[:_FEWEST_PLANES]))
    return order[:count].tolist() if is_weighted else []


def _steps_double(three: Times) -> bool:
    first, second = np.diff(three).tolist()
    return bool(_DOUBLING[0] * first <= second <= _DOUBLING[1] * first)


def first_step_back(planes: list[int], light: Times, doubt: Times) -> StepBack | None:
    """`doubt` is how far each pulse's light may be mismeasured."""
    lower = 0
    lower_doubt = 0
    for plane, pulse in enumerate(planes):
        if light[pulse] + doubt[pulse] < lower - lower_doubt:
            return StepBack(plane, int(light[pulse]), lower, pulse)
        lower += int(light[pulse])
        lower_doubt += int(doubt[pulse])
    return None
