"""Puts a trace to the chooser of pins, and its answer into notes or into one question."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from ledsink.chooser.activity import survey
from ledsink.chooser.choice import Choice, choose
from ledsink.chooser.decision import Decision, answers_of
from ledsink.chooser.names import read_name
from ledsink.samples import MAX_LANES
from ledsink.traces.pin_flags import parse_pins
from ledsink.traces.pins import NEEDED_ROLES, PinQuestion, Pins, Wires, check_width, describe, listing
from ledsink.traces.trace import Signal, Trace, split_indices

if TYPE_CHECKING:
    from ledsink.panel import PanelConfig


def find_pins(
    trace: Trace,
    choices: Sequence[str] = (),
    panel: "PanelConfig | None" = None,
    *,
    start: int | None = None,
    until: int | None = None,
) -> Pins:
    """The pins that `choices` name, as `ROLE=NAME`, and the others by their names and their behaviour in a window.

    Raises `PinQuestion` where that leaves a doubt.
    """
    trace.signals = _without_copied_ports(trace.signals)
    given = parse_pins(choices, trace.signals, partial(_are_twins, trace))
    if not trace.has_bit_numbers and any("]" in choice for choice in choices):
        trace.note(f"In {trace.format}, a bus's rightmost bit is number 0, however the bus was declared.")
    choice = choose(trace.signals, given, panel=panel, survey=partial(survey, trace, start=start, until=until))
    if choice.doubts:
        raise _question(trace, choice, given)
    for role, decision in choice.decisions.items():
        check_width(role, len(decision.wires))
        _note(trace, role, decision, choice.twins.get(role))
    wires = {role: decision.wires for role, decision in choice.decisions.items()}
    return Pins(**wires, oe_declared_absent=given.get("oe") == ())


def _without_copied_ports(signals: list[Signal]) -> list[Signal]:
    """Verilator lists the top module's ports a second time, in a scope beside it."""
    at_top = {signal.name for signal in signals if signal.scope != "$rootio" and "." not in signal.scope}
    return [signal for signal in signals if signal.scope != "$rootio" or signal.name not in at_top]


def _are_twins(trace: Trace, choices: Sequence[Wires]) -> bool:
    by_bits = {tuple(wire.bit for wire in wires): wires for wires in choices}
    first, *others = by_bits.values()
    if not others:
        return True
    activity = survey(trace, [wire for wires in choices for wire in wires], first[:1])
    has_seen_enough = activity.is_whole or len(activity.changes(first)) > 0
    return has_seen_enough and all(activity.are_twins(first, wires) for wires in others)


def _note(trace: Trace, role: str, decision: Decision, twin: Wires | None) -> None:
    if decision.others:
        trace.note(f"Not taken as {role}: {listing(map(_name, decision.others))}. If it is, add --pin {role}=NAME.")
    if decision.remark:
        name = _name(decision.wires)
        trace.note(f"{name} was taken as {role}, but {decision.remark}. If it is not, add --pin {role}=NAME.")
    if twin:
        trace.note(f"Not taken as {role}: {_name(twin)}, which starts out the same. If it is, add --pin {role}=NAME.")


def _question(trace: Trace, choice: Choice, given: Mapping[str, Wires]) -> PinQuestion:
    missing = [role for role, decision in choice.doubts.items() if not answers_of(decision)]
    problems = _problems(trace, choice, missing)
    return PinQuestion("; ".join(problems), _best_guess(choice, given), is_complete=not missing)


def _problems(trace: Trace, choice: Choice, missing: list[str]) -> list[str]:
    """A pin in doubt is `missing`, was guessed from its behaviour alone, or has several answers."""
    doubts = choice.doubts
    guessed = [role for role, decision in doubts.items() if decision.wires and not (decision.others or decision.remark)]
    unsure = [role for role in doubts if role not in missing + guessed]
    problems = []
    if missing:
        names = listing(signal.path for signal in trace.signals) or "no signals"
        nor = f" (nor {' nor '.join(missing[1:])})" if missing[1:] else ""
        problems.append(f"found no {missing[0]} pin{nor} in {trace.path}, which has {names}")
    problems += [f"cannot tell which is the {role} pin: {_answers(doubts[role])}" for role in unsure]
    for role, decision in choice.decisions.items():
        if decision.others and not decision.is_doubtful:
            problems.append(f"{role} could also be {listing(map(_name, decision.others))}")
    if guessed:
        problems.append(f"no name in {trace.path} says which is {', '.join(guessed)}, so behaviour was the guide")
    lanes = choice.decisions["sdi"].wires
    if len(lanes) > 1 and "sdi" in doubts and not read_name(split_indices(lanes[0].name)[0]).meanings:
        problems.append("the order of the colour lanes is a guess, and a lane that never moves is left out")
    if "addr" in guessed and len({wire.bit.net for wire in doubts["addr"].wires}) > 1:
        problems.append("the address lines are in the order of a counter's, busiest first")
    return problems


def _best_guess(choice: Choice, given: Mapping[str, Wires]) -> list[str]:
    """It names every pin, so that the answer cannot lead to a second question."""
    answer = []
    for role, decision in choice.decisions.items():
        if decision.wires and role not in given:
            answer.append(f"{role}={_name(decision.wires)}")
        elif decision.is_doubtful:
            answer.append(f"{role}=NAME" if role in NEEDED_ROLES else f"{role}=")
    return answer


def _answers(decision: Decision) -> str:
    names = [_name(wires) for wires in answers_of(decision)]
    if len(names) > 1:
        return " or ".join(names)
    return f"{names[0]} {decision.remark}" if decision.remark else f"{names[0]} or none"


def _name(wires: Wires) -> str:
    return describe(wires) if len(wires) <= MAX_LANES else split_indices(str(wires[0]))[0]
