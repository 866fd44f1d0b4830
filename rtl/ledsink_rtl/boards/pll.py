"""PLL settings, and the frequency that they really give.

Each solver takes the highest frequency that is not over the wanted one. A clock that is a shade too fast would add a
whole cycle to every time that just fitted: 50.25 MHz halves the CLK rate that 49.5 MHz allows.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product

from ledsink.errors import LedsinkError
from ledsink.units import format_frequency

MHZ = 10**6

# The ranges are those of icepll and ecppll, the calculators that come with the open toolchains, but for the ECP5's
# phase detector. ecppll runs that down to 3.125 MHz. The datasheet asks for 10, and LOCK has stayed low at 2.
_ICE40_COMPARATOR = (10 * MHZ, 133 * MHZ)
_ICE40_VCO = (533 * MHZ, 1066 * MHZ)
_ICE40_OUTPUT = (16 * MHZ, 275 * MHZ)
_ICE40_FILTER_STEPS = (17 * MHZ, 26 * MHZ, 44 * MHZ, 66 * MHZ, 101 * MHZ)
_ECP5_COMPARATOR = (10 * MHZ, 400 * MHZ)
_ECP5_VCO = (400 * MHZ, 800 * MHZ)
_ECP5_OUTPUT = (10 * MHZ, 400 * MHZ)

_ICE40_REFERENCE_DIVIDERS = range(1, 17)
_ICE40_FEEDBACK_DIVIDERS = range(1, 129)
_ICE40_OUTPUT_SHIFTS = range(1, 7)
_ECP5_DIVIDERS = range(1, 129)


@dataclass(frozen=True)
class Clocking:
    """The system clock. `pll` holds the primitive's parameters, and is empty where the oscillator is used as it is."""

    oscillator: Fraction
    frequency: Fraction
    pll: Mapping[str, int]


def solve_clock(family: str, oscillator: Fraction, wanted: Fraction) -> Clocking:
    """The best clock that an "ice40" or "ecp5" can make of its oscillator."""
    choices = _every_clock(family, oscillator)
    lowest = min(choice.frequency for choice in choices)
    highest = max(choice.frequency for choice in choices)
    if not lowest <= wanted <= highest:
        raise LedsinkError(
            f"this board cannot make {format_frequency(wanted)}: "
            f"give a sysclk from {format_frequency(lowest)} to {format_frequency(highest)}"
        )
    # Of equal frequencies the first wins: no PLL, else the one with the fastest comparator and so the least jitter.
    return max((choice for choice in choices if choice.frequency <= wanted), key=lambda choice: choice.frequency)


@cache
def _every_clock(family: str, oscillator: Fraction) -> tuple[Clocking, ...]:
    pll_settings = {"ice40": _ice40, "ecp5": _ecp5}[family]
    return (Clocking(oscillator, oscillator, {}), *pll_settings(oscillator))


def _within(value: Fraction, limits: tuple[int, int]) -> bool:
    return limits[0] <= value <= limits[1]


def _ice40(oscillator: Fraction) -> Iterator[Clocking]:
    for reference in _ICE40_REFERENCE_DIVIDERS:
        if not _within(comparator := oscillator / reference, _ICE40_COMPARATOR):
            continue
        filter_range = 1 + sum(comparator >= step for step in _ICE40_FILTER_STEPS)
        for feedback, shift in product(_ICE40_FEEDBACK_DIVIDERS, _ICE40_OUTPUT_SHIFTS):
            vco = comparator * feedback
            if _within(vco, _ICE40_VCO) and _within(output := vco / 2**shift, _ICE40_OUTPUT):
                pll = {"DIVR": reference - 1, "DIVF": feedback - 1, "DIVQ": shift, "FILTER_RANGE": filter_range}
                yield Clocking(oscillator, output, pll)


def _ecp5(oscillator: Fraction) -> Iterator[Clocking]:
    """CLKOP only closes the loop, at the comparator's frequency. That leaves CLKOS free to be any part of the VCO's."""
    middle = sum(_ECP5_VCO) // 2
    for reference in _ECP5_DIVIDERS:
        if not _within(comparator := oscillator / reference, _ECP5_COMPARATOR):
            continue
        feedbacks = [feedback for feedback in _ECP5_DIVIDERS if _within(comparator * feedback, _ECP5_VCO)]
        feedbacks.sort(key=lambda feedback: abs(comparator * feedback - middle))
        for feedback, divider in product(feedbacks, _ECP5_DIVIDERS):
            if _within(output := comparator * feedback / divider, _ECP5_OUTPUT):
                pll = {"CLKI_DIV": reference, "CLKFB_DIV": 1, "CLKOP_DIV": feedback, "CLKOS_DIV": divider}
                yield Clocking(oscillator, output, pll)
