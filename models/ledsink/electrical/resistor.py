"""The resistor that sets the output current. `Part.current_ma` is the reverse."""

import math

from ledsink.parts import Part

_STEPS_PER_DECADE = 96


def resistor_for(part: Part, current_ma: float) -> float:
    """The ohms that give exactly this current at power-on."""
    return part.current_ma(rext=1.0) / current_ma


def nearest_e96(ohms: float) -> float:
    """The 1% preferred value that is nearest in ratio, and so gives the nearest current."""
    step = round(_STEPS_PER_DECADE * math.log10(ohms))
    return min((_e96(step + offset) for offset in (-1, 0, 1)), key=lambda value: abs(math.log(value / ohms)))


def next_e96(ohms: float) -> float:
    """The preferred value after `ohms`, which is one itself."""
    return _e96(round(_STEPS_PER_DECADE * math.log10(ohms)) + 1)


def e96_at_least(ohms: float) -> float:
    """The lowest preferred value that is not under `ohms`."""
    nearest = nearest_e96(ohms)
    return nearest if nearest >= ohms else next_e96(nearest)


def _e96(step: int) -> float:
    # The series is geometric, rounded to three digits.
    return float(f"{10 ** (step / _STEPS_PER_DECADE):.3g}")
