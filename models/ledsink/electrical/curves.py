"""Figures that depend on the output current, and that a datasheet gives at only a few currents."""

from collections.abc import Sequence
from itertools import pairwise

from ledsink.parts import Part
from ledsink.parts.part import Figure

_TABLE_ROUNDING = 1.01  # for one resistor, a table's current and the formula's differ by up to 1%


def supply_current_ma(part: Part, current_ma: float) -> float | None:
    """One package's own typical draw from VDD. None where the part file has no figure."""
    return _along(part.supply_current, current_ma) if part.supply_current else None


def knee_voltage(part: Part, current_ma: float) -> float | None:
    """The lowest output voltage at which the current is known to hold. None where the part file has no figure.

    A datasheet advises a range of VDS, and its table guarantees some currents, often at less. The lower one counts.
    """
    knees = []
    advised = _points(part.figures.get("IOUT(knee)", part.figures["IOUT"]), part.figures.get("VDS(knee)"))
    if advised:
        knees.append(_along(advised, current_ma))
    guaranteed = _points(part.figures.get("IOUT(held)"), part.figures.get("VDS(held)"))
    if guaranteed:
        highest_ma = max(current for current, _ in guaranteed)
        if current_ma <= highest_ma * _TABLE_ROUNDING:
            knees.append(_along(guaranteed, min(current_ma, highest_ma)))
    return min(knees, default=None)


def _points(currents: Figure | None, volts: Figure | None) -> list[tuple[float, float]]:
    """The two figures' values, paired corner by corner."""
    if currents is None or volts is None:
        return []
    given = ((currents.min, volts.min), (currents.typ, volts.typ), (currents.max, volts.max))
    return [(current, voltage) for current, voltage in given if current is not None and voltage is not None]


def _along(points: Sequence[tuple[float, float]], x: float) -> float:
    """Straight lines through the points: level before the first, and continued past the last."""
    ordered = sorted(dict(points).items())
    if x <= ordered[0][0] or len(ordered) == 1:
        return ordered[0][1]
    segments = list(pairwise(ordered))
    (x0, y0), (x1, y1) = next((segment for segment in segments if x <= segment[1][0]), segments[-1])
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
