"""Chooses the pins as a set: among the connectors that the names suggest, and within the best of them."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ledsink.chooser.activity import Activity
from ledsink.chooser.behaviour import Fit, Shifting
from ledsink.chooser.connector import Connector
from ledsink.chooser.decision import Decision
from ledsink.chooser.layout import Layout
from ledsink.chooser.unknown_names import UnknownNames
from ledsink.traces.pins import NEEDED_ROLES, ROLES, Wire, Wires
from ledsink.traces.trace import Signal

if TYPE_CHECKING:
    from ledsink.panel import PanelConfig

# `activity.survey` for one trace. It takes wires, latches and a time to reach.
Survey = Callable[[Sequence[Wire], Sequence[Wire], int | None], Activity]

_LATCHES_TO_SEE_AGAIN = 32
_FEW_BITS = 32  # to watch so many more costs less than to read twice


class Choice(NamedTuple):
    """A decision for every role. `twins` were taken to be the same pins, on the evidence of part of a trace."""

    decisions: dict[str, Decision]
    twins: dict[str, Wires]

    @property
    def doubts(self) -> dict[str, Decision]:
        return {role: decision for role, decision in self.decisions.items() if decision.is_doubtful}


def choose(
    signals: Sequence[Signal],
    given: Mapping[str, Wires],
    *,
    panel: "PanelConfig | None" = None,
    survey: Survey | None = None,
    is_labelled: bool = False,
) -> Choice:
    """Decide on the roles that are not `given`. `is_labelled`: the user's prefix has picked out these signals."""
    if all(role in given for role in ROLES):
        return Choice({role: Decision(given[role]) for role in ROLES}, {})
    layout = Layout(signals, given)
    homes = layout.connectors()
    if is_labelled:
        homes = [home for home in homes if home.is_bare] or homes
    connectors = [Connector(layout, home, panel, is_labelled=is_labelled) for home in homes]
    activity = None
    if survey:
        activity = _settle_by_behaviour(connectors, survey)
    else:
        for connector in connectors:
            connector.settle(None)

    best, *rivals = _contenders(connectors)
    decisions = {role: best.decisions[role] for role in ROLES}
    twins = dict(best.twins)
    for rival in rivals:
        if not all(_are_same(best, rival, role, activity) for role in NEEDED_ROLES):
            for role in ROLES:
                if not _are_same(best, rival, role, activity):
                    decisions[role] = _in_doubt(decisions[role], rival.decisions[role].wires)
        elif rival.home.depth == best.home.depth and not _are_same(best, rival, "sdi", None):
            twins["sdi"] = rival.decisions["sdi"].wires
    could_part_later = activity is not None and not activity.is_whole
    return Choice(decisions, twins if could_part_later else {})


def _settle_by_behaviour(connectors: Sequence[Connector], survey: Survey) -> Activity:
    """Watch the well-named signals, and the many others only if those leave something open."""
    first = connectors[0]
    named = [wire for wires in first.given.values() for wire in wires]
    named += [wire for connector in connectors for wire in connector.contending_wires()]
    everything = named + first.other_wires()
    are_few = len({wire.bit for wire in everything}) <= len(named) + _FEW_BITS
    latch = first.likeliest("le")
    reach = None
    surveys = [everything] if are_few else [named, everything]
    for wires in surveys:
        activity = survey(wires, latch, reach)
        for connector in connectors:
            connector.settle(activity)
        if all(connector.is_beyond_doubt for connector in connectors):
            return activity
        # More wires cost more, so the second survey is the shorter. It must not end before the design has started.
        latch_times = Shifting(activity, (), latch).latches[:_LATCHES_TO_SEE_AGAIN]
        reach = max(latch_times.tolist(), default=None)
    for connector in connectors:
        UnknownNames(connector, activity).look()
    return activity


def _contenders(connectors: Sequence[Connector]) -> list[Connector]:
    """Without those whose latch is no latch, and those that need the pins of a whole one in their own scope."""
    sound = [each for each in connectors if each.fit("le") >= Fit.UNCLEAR] or list(connectors)
    whole = {each.home.scope for each in sound if not each.borrows and each.fit("clk") is Fit.FITS}
    kept = [each for each in sound if not (each.borrows and each.home.scope in whole)]
    return sorted(kept, key=lambda each: each.fit("le") is not Fit.FITS)


def _are_same(one: Connector, other: Connector, role: str, activity: Activity | None) -> bool:
    mine = one.decisions[role].wires
    theirs = other.decisions[role].wires
    if activity:
        return activity.are_twins(mine, theirs)
    return [wire.bit for wire in mine] == [wire.bit for wire in theirs]


def _in_doubt(decision: Decision, rival: Wires) -> Decision:
    others = decision.others if decision.is_doubtful else ()
    answers = dict.fromkeys(wires for wires in (decision.wires, *others, rival) if wires)
    return Decision(decision.wires, is_doubtful=True, others=tuple(answers))
