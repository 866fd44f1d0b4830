"""Settles one pin, from the names and the behaviour of its candidates: it is taken, left out, or asked about."""

from collections.abc import Sequence
from typing import NamedTuple

from ledsink.chooser.behaviour import Fit
from ledsink.chooser.layout import Distance
from ledsink.chooser.names import Direction
from ledsink.chooser.option import Option
from ledsink.traces.pins import NEEDED_ROLES, Wires

_PIXEL_WIDTHS = (15, 16, 18, 24, 30, 32, 48)


class Decision(NamedTuple):
    """The wires of a pin, or none.

    Members:
        is_doubtful: the user must be asked. `wires` is then the best guess, and `others` the likely answers.
        others: if there is no doubt, what was passed over and deserves a note.
        remark: what speaks against `wires`.
    """

    wires: Wires = ()
    is_doubtful: bool = False
    others: tuple[Wires, ...] = ()
    remark: str = ""


def answers_of(decision: Decision) -> list[Wires]:
    """All the answers to a question, the guess among them."""
    answers = decision.others if decision.wires in decision.others else (decision.wires, *decision.others)
    return [wires for wires in dict.fromkeys(answers) if wires]


def decide(role: str, options: Sequence[Option], *, has_behaviour: bool) -> Decision:
    """`options` are nearest first, with no two the same."""
    in_reach = [option for option in options if option.is_in_reach]
    plausible = [option for option in in_reach if option.fit >= Fit.UNCLEAR]
    if not plausible:
        return _decide_among_poor(role, in_reach, options) if in_reach else _decide_from_afar(role, options)

    nearest = [option for option in plausible if option.distance == plausible[0].distance]
    best = max(nearest, key=lambda option: option.likelihood)
    rivals = [option for option in options if option is not best]
    if not all(best.beats(option) for option in nearest if option is not best):
        return _ask(best, nearest)
    if misbehaving := [option for option in rivals if option.is_labelled and option.distance < best.distance]:
        return _ask(best, misbehaving) if best.fit is Fit.FITS else _decide_among_poor(role, misbehaving, options)
    rivals = [option for option in rivals if option.distance < Distance.FOREIGN]
    rivals = [option for option in rivals if option.fit > Fit.MISFIT or option.is_labelled]
    if not has_behaviour:
        return _decide_by_name(role, best, rivals)
    if best.fit is Fit.FITS:
        return _decide_by_behaviour(role, best, rivals)
    return _decide_on_a_quiet_one(role, best, rivals)


def _decide_by_behaviour(role: str, best: Option, rivals: Sequence[Option]) -> Decision:
    """The best name behaves like the pin."""
    noted = [option for option in rivals if option.distance <= best.distance]
    lively = [option for option in rivals if option.fit is Fit.FITS]
    if best.distance is Distance.FAR or (best.distance is Distance.BESIDE and lively):
        return _ask(best, lively)
    later_stages = [option for option in lively if option.is_a_later_stage_of(best) and not best.is_labelled]
    if later_stages and role == "addr":  # a counter runs ahead of the pins, by as much as a row
        return _ask(later_stages[0], [best, *later_stages])
    noted += later_stages
    if not best.is_labelled and (role == "addr" or best.candidate.is_vague):
        noted += [option for option in lively if option.candidate.place.scope == best.candidate.place.scope]
    return _take(best, noted)


def _decide_on_a_quiet_one(role: str, best: Option, rivals: Sequence[Option]) -> Decision:
    """The best name is stuck or irregular. That may be the very fault that the user is looking for."""
    noted = [option for option in rivals if option.distance is Distance.OWN or option.fit is Fit.FITS]
    if best.is_labelled and best.is_at_home:
        return _take(best, noted)
    near = [option for option in rivals if option.distance <= Distance.BESIDE]
    if contenders := _contenders(role, best, near):
        return _ask(best, contenders)
    if best.distance is Distance.OWN:
        decision = _take(best, near + noted)
        is_a_bare_word = role == "le" and best.candidate.is_vague  # `load` strobes many a register
        return decision._replace(remark="only its name speaks for that") if is_a_bare_word else decision
    if role == "addr":  # every memory has one
        return Decision(others=(best.candidate.wires,))
    return _take(best, near + noted)._replace(remark="neither its name nor its behaviour ties it to the other pins")


def _decide_by_name(role: str, best: Option, rivals: Sequence[Option]) -> Decision:
    """There is no behaviour to go by."""
    has_namesakes = role in ("clk", "addr")  # in most designs
    is_telling = best.distance is Distance.OWN and not best.candidate.is_vague and not has_namesakes
    if is_telling or (best.is_labelled and best.is_at_home):
        return _take(best, [option for option in rivals if option.distance is Distance.OWN])
    near = [option for option in rivals if option.distance <= Distance.BESIDE]
    contenders = _contenders(role, best, near if best.is_at_home else rivals)
    if contenders or (has_namesakes and best.distance > Distance.OWN):
        return _ask(best, contenders or near)
    return _take(best, rivals)


def _contenders(role: str, best: Option, rivals: Sequence[Option]) -> list[Option]:
    """The rivals that a name alone cannot beat: those that show some life, and any clock beside a plain `clk`."""
    could_be_the_systems = role == "clk" and best.candidate.direction is not Direction.OUTPUT
    return [
        option
        for option in rivals
        if option.fit in (Fit.FITS, Fit.UNLIKELY)
        or (could_be_the_systems and option.candidate.direction is not Direction.INPUT)
    ]


def _decide_among_poor(role: str, poor: Sequence[Option], options: Sequence[Option]) -> Decision:
    """Nothing in reach looks right. A lone candidate is still taken, so that the rules can name its fault."""
    best = max(poor, key=lambda option: (option.is_labelled, option.fit, -option.distance))
    rivals = [option for option in options if option is not best]
    equals = [option for option in rivals if option.fit >= best.fit]
    contenders = [option for option in equals if option.is_labelled or (option in poor and not best.is_labelled)]
    contenders += [option for option in rivals if option.fit is Fit.FITS and option.distance < Distance.FOREIGN]
    if contenders:
        guess = max([best, *contenders], key=lambda option: option.fit)
        return _ask(guess, [best, *contenders])
    if role == "addr" and best.distance > Distance.OWN:
        return Decision(others=(best.candidate.wires,))
    is_ill_named = best.distance > Distance.OWN or (best.candidate.is_vague and not best.is_labelled)
    if role in NEEDED_ROLES and is_ill_named:
        return _ask(best, [])._replace(remark=_objection(role, best))
    could_be_pixels = role == "sdi" and best.candidate.width in _PIXEL_WIDTHS
    is_notable = best.fit is Fit.MISFIT or ((role == "addr" or could_be_pixels) and not best.is_labelled)
    decision = _take(best, [option for option in rivals if option.distance <= Distance.BESIDE])
    return decision._replace(remark=_objection(role, best)) if is_notable else decision


def _objection(role: str, option: Option) -> str:
    if role == "addr" and option.fit is Fit.MISFIT:
        return "moves with the clock, like a memory's address"
    if role == "clk":
        return "never stops, like a system clock"
    if role == "le":
        return "pulses every clock or two"
    return f"has {option.candidate.width} bits" if option.candidate.width > 1 else "does not look like it"


def _decide_from_afar(role: str, options: Sequence[Option]) -> Decision:
    """No candidate belongs to the connector."""
    if role in NEEDED_ROLES:
        likely = sorted([option for option in options if option.fit >= Fit.UNCLEAR], key=lambda option: -option.fit)
        return _ask(likely[0], likely) if likely else Decision(is_doubtful=True)
    far = [option for option in options if option.distance is Distance.FAR and option.fit >= Fit.UNCLEAR]
    if lively := [option for option in far if option.fit is Fit.FITS]:
        return _ask(lively[0], lively)
    return Decision(others=tuple(option.candidate.wires for option in far if not option.candidate.is_vague))


def _take(best: Option, passed_over: Sequence[Option]) -> Decision:
    noted = dict.fromkeys(option.candidate.wires for option in passed_over if option.is_worth_a_note)
    return Decision(best.candidate.wires, others=tuple(noted))


def _ask(guess: Option, answers: Sequence[Option]) -> Decision:
    options = answers if guess in answers else [guess, *answers]
    others = dict.fromkeys(option.candidate.wires for option in options)
    return Decision(guess.candidate.wires, is_doubtful=True, others=tuple(others))
