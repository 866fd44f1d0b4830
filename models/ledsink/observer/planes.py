"""Which of a row's pulses in a frame make up each weighted bit plane, if they are planes at all."""

from itertools import pairwise

import numpy as np

from ledsink.check.ledger import Times
from ledsink.observer.pulses import Pulses, are_nested
from ledsink.observer.repetitions import are_equally_long

# The pulses of each plane, lowest plane first.
Planes = list[list[int]]

# With two planes, the longer cannot give less than the shorter.
_FEWEST_PLANES = 3
# From plane to plane the step in length doubles, whatever overhead each pulse has. Whole cycles blur that.
_DOUBLING = (1.5, 2.7)
# Pieces of one plane differ by a cycle at most, which for the shortest is this ratio.
_PIECES_RATIO = 1.5
# More patterns than this are steps of a PWM.
_MOST_PLANES = 16


def weighted_planes(pulses: Pulses, lengths: Times, slack: int, *, is_still: bool) -> Planes:
    """Empty if the pulses are not weighted. `is_still` says that they all belong to one picture."""
    if are_equally_long(lengths, lengths[:1], slack).all():
        return []
    planes = _by_data(pulses, lengths, slack) if is_still else []
    return planes or [[pulse] for pulse in _by_length(pulses, lengths, slack)]


def _by_data(pulses: Pulses, lengths: Times, slack: int) -> Planes:
    """The pieces of one plane carry the same bits. Empty unless the picture is rich enough to tell planes apart."""
    by_pattern: dict[int, list[int]] = {}
    for pulse, data in enumerate(pulses["data"].tolist()):
        by_pattern.setdefault(data, []).append(pulse)
    if not _FEWEST_PLANES <= len(by_pattern) <= _MOST_PLANES:
        return []
    planes = sorted(by_pattern.values(), key=lambda pieces: lengths[pieces].sum())
    patterns = [pulses["outputs"][pieces[0]] for pieces in planes]
    # Steps of a PWM light nested sets of LEDs. So do planes, if the picture is plain.
    if any(are_nested(*pair) for pair in pairwise(patterns)):
        return []
    # Equal top planes are the steps of a PWM whose LEDs take turns, under which binary planes give the fine levels.
    top = np.array([lengths[pieces].sum() for pieces in planes[-_FEWEST_PLANES:]])
    return [] if are_equally_long(top, top[:1], slack).all() else planes


def _by_length(pulses: Pulses, lengths: Times, slack: int) -> list[int]:
    """The pulses that are each a whole plane. Equal ones are steps of a PWM or pieces, so the list ends there."""
    order = lengths.argsort(kind="stable")
    order = order[lengths[order] >= 2 * slack]  # a few samples cannot tell one plane from the next
    ordered = lengths[order]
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
