"""What is known about a run before it starts, and so which rules it can serve."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import get_args

from ledsink.check.rules import RULES, Need, Severity
from ledsink.errors import LedsinkError, suggest
from ledsink.samples import MAX_LANES


@dataclass(frozen=True)
class Setting:
    """Where the samples come from, and what the user has said about the hardware.

    Members:
        is_simulation: times are a simulator's, so it may lack a timescale.
        shows_glitches: a simulation whose pulses of no width are marked.
        shows_unknown: the source has X and Z.
        oe_is_missing: no OE pin was found, and the user has not said that there is none.
        length_is_stated: the chain's length is the user's word, and not taken from the trace.
        is_panel: a panel was described. A run with a row address is a panel in any case.
        measures_light: even if the run is no panel.
        is_meant_dark: the brightness is set to 0.
        row_switch: picoseconds that a row switch needs before OE falls.
    """

    is_simulation: bool = True
    shows_glitches: bool = True
    shows_unknown: bool = True
    oe_is_missing: bool = False
    length_is_stated: bool = True
    is_panel: bool = False
    measures_light: bool = False
    is_meant_dark: bool = False
    row_switch: int = 0

    def lacking(
        self, *, oe: bool, addr: bool, sdo: bool, chain: int, sampled: bool, mid_stream: bool
    ) -> dict[Need, str]:
        """Each need of a rule that this run does not meet, with the words for it."""
        needs: dict[Need, tuple[bool, str]] = {
            "oe": (oe, "no OE pin"),
            "addr": (addr, "no row address"),
            "sdo": (sdo, "no recorded SDO"),
            "chain": (chain > 1, "a single driver"),
            "x": (self.shows_unknown and not sampled, "this source has no X or Z"),
            "simulation": (self.is_simulation and not sampled, "not a simulation"),
            "glitches": (self.shows_glitches, "the pins are recorded once an instant"),
            "length": (self.length_is_stated, "no length was stated"),
            "power-on": (not mid_stream, "the run starts in mid-stream"),
            "observer": (False, "not observed as a panel"),
            "expected": (False, "no expected picture"),
        }
        return {need: reason for need, (is_met, reason) in needs.items() if not is_met}


def lane_names(lanes: Sequence[str] | int) -> tuple[str, ...]:
    """The lanes' names, from a count, one name or several."""
    if isinstance(lanes, str):
        return (lanes,)
    count = int(lanes) if isinstance(lanes, int | Integral) else len(lanes)
    if not 1 <= count <= MAX_LANES:
        raise LedsinkError(f"{count} lanes is outside the limit of 1 to {MAX_LANES}")
    if isinstance(lanes, int | Integral):
        return ("sdi",) if count == 1 else tuple(f"sdi[{lane}]" for lane in range(count))
    return tuple(lanes)


def rule_named(name: str) -> str:
    """A rule's name in any letter case, spelt as in the catalogue."""
    for rule in RULES:
        if rule.casefold() == name.casefold():
            return rule
    raise LedsinkError(f"there is no rule {name!r}; {suggest(name, RULES)}")


def checked_severities(severities: Mapping[str, str]) -> dict[str, Severity]:
    """The user's severities, with each rule spelt as in the catalogue."""
    choices: dict[str, Severity] = {severity: severity for severity in get_args(Severity)}
    for rule, severity in severities.items():
        if severity not in choices:
            raise LedsinkError(f"{rule} cannot have the severity {severity!r}; {suggest(str(severity), choices)}")
    return {rule_named(rule): choices[severity] for rule, severity in severities.items()}
