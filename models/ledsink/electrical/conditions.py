"""What the budget needs to know beyond the panel's description."""

from dataclasses import dataclass

from ledsink.errors import LedsinkError

USUAL_VLED = (5.0, 5.0, 5.0)
USUAL_VF = (2.0, 3.0, 3.0)
USUAL_AMBIENT = 25.0

# Far wider than any part's ratings: passing those gives a warning, and only a slip of the unit is refused.
_MILLIAMPS = (0.1, 1000, "mA")
_VOLTS = (0.1, 100, "V")
_DEGREES = (-100, 250, "C")


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """The circuit around the drivers. None takes a usual value, and the budget says that it did.

    Members:
        current: the wanted current of one LED, in mA.
        vled, vf: the LEDs' supply and forward voltage for red, green and blue. Monochrome panels use red's.
        ambient: degrees Celsius.
        package: the one to judge; None for all of the part's.
        io_level: the high level at the drivers' inputs, in volts; None leaves it unchecked.
    """

    current: float | None = None
    vled: tuple[float, float, float] | None = None
    vf: tuple[float, float, float] | None = None
    ambient: float | None = None
    package: str | None = None
    io_level: float | None = None

    def __post_init__(self) -> None:
        _check_range("current", self.current, _MILLIAMPS)
        for volts in self.vled or ():
            _check_range("vled", volts, _VOLTS)
        for volts in self.vf or ():
            _check_range("vf", volts, _VOLTS)
        _check_range("ambient", self.ambient, _DEGREES)
        _check_range("io_level", self.io_level, _VOLTS)


def _check_range(name: str, value: float | None, allowed: tuple[float, float, str]) -> None:
    low, high, unit = allowed
    if value is not None and not low <= value <= high:
        raise LedsinkError(f"{name} must be from {low:g} to {high:g} {unit}, not {value:g} {unit}")
