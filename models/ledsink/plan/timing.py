"""Datasheet limits as whole cycles of a system clock."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from ledsink.errors import LedsinkError
from ledsink.panel.config import DEFAULT_SKEW
from ledsink.panel.limits import MAX_SKEW, SYSCLK_RANGE
from ledsink.parts import Part
from ledsink.units import PS_PER_S, format_frequency, format_time

MAX_PULSE_BITS = 32

# Cycles from the host taking a pulse until it takes the first bit of the write behind it.
_PULSE_TO_FIRST_BIT = 2


@dataclass(frozen=True)
class HostTiming:
    """The fewest system-clock cycles that the host leaves between two pin edges. `HostTiming.of` works them out.

    Members:
        sysclk: hertz.
        clk_low, clk_high: the halves of CLK. SDI changes as CLK falls, so they are also its setup and hold.
        le_setup: an LE edge to CLK rising.
        hold: CLK rising to an LE edge, or to an OE edge that CLK samples.
        le_width: LE high.
        min_pulse: OE low.
        blank: OE rising to a latch or a row change.
        settle: LE falling to OE falling.
        sdo: CLK rising to the sampling of SDO.
        detect: OE falling to the clock that loads the open-LED status.
    """

    sysclk: Fraction
    clk_low: int
    clk_high: int
    le_setup: int
    hold: int
    le_width: int
    min_pulse: int
    blank: int
    settle: int
    sdo: int
    detect: int

    @classmethod
    def of(
        cls,
        part: Part,
        sysclk: Fraction | int,
        skew: int = DEFAULT_SKEW,
        rext: float | None = None,
        *,
        cascaded: bool = True,
    ) -> Self:
        """The counts for `part` at `sysclk` hertz.

        `skew` picoseconds are added to every limit between two pins, and twice to the round trip of SDO. A lone
        driver, which is not `cascaded`, need not wait for its own SDO and may get a faster CLK.
        """
        _check_range(sysclk, skew)
        period = PS_PER_S / Fraction(sysclk)

        def cycles(picoseconds: int) -> int:
            return max(1, math.ceil(picoseconds / period))

        def between_pins(*rules: str) -> int:
            return cycles(skew + max(part.limit(rule) for rule in rules if rule in part.figures))

        shortest_half = cycles(part.limit("tw(CLK)"))
        low = max(shortest_half, between_pins("tsu(D)", "tsu(OE)"))
        high = max(shortest_half, between_pins("th(D)"))
        whole = cycles(max(part.limit("fCLK"), part.cascade_period if cascaded else 0))
        # Where the period is longer than the two halves need, they share it as evenly as their limits allow.
        high = max(high, min(whole // 2, whole - low))

        min_pulse = cycles(part.limit("tw(OE)", rext))
        detect = 1
        if part.features.detects_open_leds:
            detect = max(between_pins("tw(ED2)"), min_pulse)  # its OE pulse must keep tw(OE) too
        return cls(
            sysclk=Fraction(sysclk),
            clk_low=max(low, whole - high),
            clk_high=high,
            le_setup=between_pins("tsu(L)", "tsu(ED1)"),
            hold=between_pins("th(L)", "th(ED1)", "th(OE)"),
            le_width=cycles(part.limit("tw(L)")),
            min_pulse=min_pulse,
            blank=cycles(part.turn_off("oe", "max") + skew),
            settle=cycles(part.latch_to_enable + skew),
            sdo=cycles(part.sdo_delay("max") + 2 * skew + 1),  # strictly after the change, not on it
            detect=detect,
        )

    @property
    def clk_period(self) -> int:
        return self.clk_low + self.clk_high

    @property
    def two_clock_pulse(self) -> int:
        """The shortest OE pulse that is sure to span the first two clocks of a write that follows it at once."""
        return _PULSE_TO_FIRST_BIT + self.clk_low + self.clk_period + self.hold

    @property
    def period(self) -> Fraction:
        """Picoseconds of one system-clock cycle, exactly."""
        return PS_PER_S / self.sysclk

    def picoseconds(self, cycles: int) -> int:
        return round(cycles * self.period)

    def cycles(self, picoseconds: int) -> int:
        """The fewest cycles that last `picoseconds`."""
        return math.ceil(picoseconds / self.period)


def _check_range(sysclk: Fraction | int, skew: int) -> None:
    if not SYSCLK_RANGE[0] <= sysclk <= SYSCLK_RANGE[1]:
        low, high, given = map(format_frequency, (*SYSCLK_RANGE, sysclk))
        raise LedsinkError(f"sysclk must be from {low} to {high}, not {given}: write it like 50MHz")
    if not 0 <= skew <= MAX_SKEW:
        raise LedsinkError(f"skew must be from 0 to {format_time(MAX_SKEW)}, not {format_time(skew)}")
