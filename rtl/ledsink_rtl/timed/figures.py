"""A part's rules, limits and delays, under the names that the Verilog gives them. Times are in picoseconds."""

import re
from typing import get_args

from ledsink.parts import Part
from ledsink.parts.part import Corner

CORNERS: tuple[Corner, ...] = get_args(Corner)

_RUN_RULES = ("no-clock", "no-latch", "never-lit", "bit-count", "time-scale")


def identifier(rule: str) -> str:
    """`tsu(D)` is `TSU_D`."""
    return re.sub(r"\W+", "_", rule.upper()).strip("_")


def checked_rules(part: Part) -> list[str]:
    """Every rule that the model of `part` checks."""
    rules = [*_timed_rules(part), "fCLK", "cascade"]
    if part.features.counts_clocks:
        rules.append("le-command")
    if part.features.needs_configuration:
        rules.append("not-configured")
    if part.has_modes:
        rules += ["lost-latch", "left-in-mode"]
    return [*rules, "unknown-input", "glitch", "partial-shift", "unknown-lit", *_RUN_RULES]


def limits(part: Part, rext: float | None) -> dict[str, int]:
    by_name = {identifier(rule): part.limit(rule, rext) for rule in _timed_rules(part)}
    if part.has_modes:
        by_name["TSU_L_SWITCH"] = part.switch_limit("tsu(L)")
        by_name["TH_L_SWITCH"] = part.switch_limit("th(L)")
    by_name["CLK_PERIOD"] = part.limit("fCLK")
    by_name["CASCADE_PERIOD"] = part.cascade_period
    return by_name


def delays(part: Part) -> dict[str, list[int]]:
    """Each at the three corners. Outputs are active low, so "H to L" turns one on."""
    symbols = {"OE_ON": "tpHL3", "OE_OFF": "tpLH3"}
    if not part.features.second_latch:
        symbols["LE_ON"] = "tpHL2"
        symbols["LE_OFF"] = "tpLH2"
        symbols["CLK_ON"] = "tpHL1" if "tpHL1" in part.figures else "tpHL2"
        symbols["CLK_OFF"] = "tpLH1" if "tpLH1" in part.figures else "tpLH2"
    by_name = {name: [part.time(symbol, corner) for corner in CORNERS] for name, symbol in symbols.items()}
    by_name["STAGGER"] = [part.stagger(corner) for corner in CORNERS]
    for name, symbol in (("SDO_RISE", "tpLH"), ("SDO_FALL", "tpHL")):
        # Chips could not be cascaded if SDO changed within the next one's hold time.
        by_name[name] = [part.time(symbol, corner) or part.limit("th(D)") for corner in CORNERS]
    return by_name


def late_outputs(part: Part) -> str:
    """A binary digit for each output, OUT0 last: 1 where it is staggered."""
    return "".join(str(int(part.features.is_staggered(output))) for output in reversed(range(part.channels)))


def _timed_rules(part: Part) -> list[str]:
    rules = ["tsu(D)", "th(D)", "tsu(L)", "th(L)", "tw(CLK)", "tw(L)", "tw(OE)"]
    if part.has_modes:
        rules += ["tsu(OE)", "th(OE)"]
    if part.features.detects_open_leds:
        rules.append("tw(ED2)")
    return rules
