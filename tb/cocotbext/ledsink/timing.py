"""The intervals of the waveform that `HostDriver` makes."""

from dataclasses import asdict, dataclass, fields, replace
from typing import Self

from ledsink.errors import LedsinkError, suggest
from ledsink.parts import Part
from ledsink.units import PS_PER_NS, parse_time

_RELAXED_STEP = 10 * PS_PER_NS  # relaxed intervals are round numbers, and at least this far from a limit


@dataclass(frozen=True)
class Timing:
    """Picoseconds. An edge comes exactly its interval from the edge that it is timed by, unless another interval
    needs it later. Starting from `relaxed`, any one of them can be cut without another getting in its way.

    Members:
        clk_high, clk_low: tw(CLK). Their sum is the period, for fCLK and cascade.
        data_setup, data_hold: tsu(D) and th(D). SDI changes at the one that is given, or as CLK falls if neither is.
            With both, SDI holds its bit only in that window, and the opposite level outside it.
        le_setup: tsu(L), from LE's last edge before a clock.
        le_hold: th(L), to LE's first edge after a clock.
        le_width: tw(L).
        oe_setup, oe_hold: tsu(OE) and th(OE), around the clocks of a mode switch or an open-LED scan.
        oe_width: tw(OE), for `pulse`.
        detect: tw(ED2), from OE falling to the status load.
        rest: how long each verb waits after its last edge.
    """

    clk_high: int
    clk_low: int
    data_setup: int | None
    data_hold: int | None
    le_setup: int
    le_hold: int
    le_width: int
    oe_setup: int
    oe_hold: int
    oe_width: int
    detect: int
    rest: int = PS_PER_NS

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            may_be_zero = field.name.endswith(("setup", "detect"))
            if value is not None and value < (0 if may_be_zero else 1):
                raise LedsinkError(f"{field.name} must be {'0 or more' if may_be_zero else 'above 0'}, not {value} ps")

    @classmethod
    def relaxed(cls, part: Part) -> Self:
        """A slow, square clock, with every other pin changing as it falls. All rules have room to spare."""
        limits = [part.limit(rule) for rule in ("tw(CLK)", "tw(L)", "tsu(L)", "th(L)", "tsu(D)", "th(D)", "fCLK")]
        limits += [_limit(part, "tsu(OE)"), _limit(part, "th(OE)"), part.cascade_period]
        half = round_up(max(limits), _RELAXED_STEP) + _RELAXED_STEP
        return cls(
            clk_high=half,
            clk_low=half,
            data_setup=None,
            data_hold=None,
            le_setup=half,
            le_hold=half,
            le_width=half,
            oe_setup=half,
            oe_hold=half,
            oe_width=2 * max(part.limit("tw(OE)"), _limit(part, "tw(OE,high)")),
            detect=_limit(part, "tw(ED2)") + half,
        )

    @classmethod
    def at_limits(cls, part: Part, rext: float | None = None) -> Self:
        """As fast as the datasheet allows for one driver. A longer chain may need a slower clock."""
        high = part.limit("tw(CLK)")
        return cls(
            clk_high=high,
            clk_low=max(high, part.limit("fCLK") - high),
            data_setup=part.limit("tsu(D)"),
            data_hold=part.limit("th(D)"),
            le_setup=part.limit("tsu(L)"),
            le_hold=part.limit("th(L)"),
            le_width=part.limit("tw(L)"),
            oe_setup=_limit(part, "tsu(OE)") or high,
            oe_hold=_limit(part, "th(OE)") or high,
            oe_width=part.limit("tw(OE)", rext),
            detect=_limit(part, "tw(ED2)"),
        )

    def but(self, **intervals: str | None) -> Self:
        """A copy with some intervals changed, as in `timing.but(data_hold="9.9ns")`."""
        names = [field.name for field in fields(self)]
        changed = self
        for name, time in intervals.items():
            if name not in names:
                raise LedsinkError(f"there is no interval {name!r}; {suggest(name, names)}")
            if time is None and not name.startswith("data_"):
                raise LedsinkError(f"{name} needs a time, such as 20ns")
            changed = replace(changed, **{name: None if time is None else parse_time(time)})  # type: ignore[arg-type]
        return changed

    def rounded_up(self, step: int) -> Self:
        """A copy in whole steps of so many picoseconds."""
        rounded = {name: round_up(time, step) for name, time in asdict(self).items() if time is not None}
        return replace(self, **rounded)


def round_up(time: int, step: int) -> int:
    """The first multiple of `step` that is not under `time`."""
    return (time + step - 1) // step * step


def _limit(part: Part, rule: str) -> int:
    """0 for a rule that the part does not have."""
    return part.limit(rule) if rule in part.figures else 0
