"""A part's limits in cycles, for `rules.sv`. They come from the part alone, never from a controller's own counts."""

import math
from fractions import Fraction

from ledsink.parts import Part
from ledsink.units import PS_PER_S


def fewest_cycles(picoseconds: int, sysclk: Fraction | int) -> int:
    """The fewest cycles at `sysclk` hertz that last so long."""
    return math.ceil(Fraction(picoseconds) * sysclk / PS_PER_S)


def rule_parameters(
    part: Part,
    sysclk: Fraction | int,
    *,
    chain: int = 1,
    lanes: int = 1,
    address_lines: int = 1,
    skew: int = 0,
    rext: float | None = None,
    row_switch: int = 0,
) -> dict[str, int]:
    """The parameters of module `ledsink_rules`. `skew` picoseconds are added to each limit between two pins."""

    def strictest(*rules: str) -> int:
        return max((part.limit(rule, rext) for rule in rules if rule in part.figures), default=0)

    on_one_pin = {
        "TW_CLK": strictest("tw(CLK)"),
        "TW_L": strictest("tw(L)"),
        "TW_OE": strictest("tw(OE)"),
        "F_CLK": strictest("fCLK"),
        "CASCADE": part.cascade_period if chain > 1 else 0,
    }
    between_pins = {
        "TSU_D": strictest("tsu(D)"),
        "TH_D": strictest("th(D)"),
        "TSU_L": strictest("tsu(L)", "tsu(ED1)"),
        "TH_L": strictest("th(L)", "th(ED1)"),
        "ROW_GHOST": part.turn_off("oe", "max"),
        "STALE_DATA": part.latch_to_enable,
    }
    if part.has_modes:
        between_pins |= {"TSU_OE": strictest("tsu(OE)"), "TH_OE": strictest("th(OE)")}
    if part.features.detects_open_leds:
        between_pins["TW_ED2"] = strictest("tw(ED2)")
    times = on_one_pin | {name: time + skew for name, time in between_pins.items()}
    return {name: max(1, fewest_cycles(time, sysclk)) for name, time in times.items()} | {
        "ROW_SWITCH": fewest_cycles(row_switch, sysclk),
        "LANES": lanes,
        "ADDRESS_LINES": address_lines,
        "HAS_MODES": int(part.has_modes),
        "STRICT_SWITCH": int(part.features.mode_switch == "strict"),
        "DETECTS_OPEN_LEDS": int(part.features.detects_open_leds),
        "COUNTS_CLOCKS": int(part.features.counts_clocks),
        "LE_COMMANDS": sum(1 << clocks for clocks in part.commands) or 1,
    }
