"""Settles one pin, from the names and the behaviour of its candidates: it is taken, left out, or asked about."""

from collections.abc import Sequence
from typing import NamedTuple

from ledsink.chooser.behaviour import Fit
from ledsink.chooser.candidates import Candidate
from ledsink.chooser.layout import Distance
from ledsink.chooser.names import Direction, is_commonplace
from ledsink.traces.pins import NEEDED_ROLES, Wires


class Option(NamedTuple):
    """A candidate and the evidence about it. `is_labelled`: its name has the connector's label, as `led_clk` has."""

    candidate: Candidate
    distance: Distance
    fit: Fit
    is_labelled: bool
    is_at_home: bool  # not so for a `led_clk` among bare names
    early_moves: list[int]  # their times

    @property
    def merits(self) -> tuple[int, ...]:
        return self.fit, self.is_labelled, not self.candidate.is_vague, self.candidate.direction

    @property
    def is_convincing(self) -> bool:
        """Whether no signal of an unknown name could be preferred to it."""
        if self.is_labelled:
            return self.fit >= (Fit.UNCLEAR if self.is_at_home else Fit.FITS)
        return self.fit is Fit.FITS and self.distance is Distance.OWN and not self.candidate.is_vague

    @property
    def is_in_reach(self) -> bool:
        """Whether it could be taken without asking. A vague word under some other label, as in `pix_data`, cannot."""
        if self.candidate.role not in NEEDED_ROLES:
            return self.distance <= Distance.BESIDE
        if self.candidate.is_vague or self.candidate.is_far_fetched:
            return self.distance is Distance.OWN
        return self.distance <= Distance.FAR

    def beats(self, other: "Option") -> bool:
        """No worse in anything, and better in something. Life alone is not enough, since the true pin may be stuck."""
        if any(mine < theirs for mine, theirs in zip(self.merits, other.merits, strict=True)):
            return False
        if self.fit is not Fit.FITS:  # nor is a label alone: `led_addr` could be where the LEDs' data is written
            return self.merits[2:] != other.merits[2:]
        return self.merits[1:] != other.merits[1:]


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


_REMARKS = {
    "clk": "never stops, like a system clock",
    "addr": "moves with the clock, like a memory's address",
}


def decide(role: str, options: Sequence[Option], *, has_behaviour: bool) -> Decision:
    """`options` are nearest first, with no two the same."""
    in_reach = [option for option in options if option.is_in_reach]
    plausible = [option for option in in_reach if option.fit >= Fit.UNCLEAR]
    if not plausible:
        return _decide_among_poor(role, in_reach, options) if in_reach else _decide_from_afar(role, options)

    nearest = [option for option in plausible if option.distance == plausible[0].distance]
    best = max(nearest, key=_likelihood)
    rivals = [option for option in options if option is not best]
    if not all(best.beats(option) for option in nearest if option is not best):
        return _ask(best, nearest)
    if misbehaving := [option for option in rivals if option.is_labelled and option.distance < best.distance]:
        return _ask(best, misbehaving) if best.fit is Fit.FITS else _decide_among_poor(role, misbehaving, options)
    if best.fit is Fit.FITS:
        return _decide_by_behaviour(role, best, rivals)
    return _decide_by_name(role, best, rivals, has_behaviour)


def _likelihood(option: Option) -> tuple[tuple[int, ...], bool, list[int]]:
    """Orders guesses. Of a register and the stage before it, the pin is the one that moves later."""
    return option.merits, not is_commonplace(option.candidate.signals[0].name), option.early_moves


def _decide_by_behaviour(role: str, best: Option, rivals: Sequence[Option]) -> Decision:
    """The best name behaves like the pin."""
    noted = [option for option in rivals if option.distance <= best.distance and _is_a_rival(role, option)]
    lively = [option for option in rivals if option.fit is Fit.FITS and option.distance < Distance.FOREIGN]
    if best.distance is Distance.OWN:
        alike = [option for option in lively if option.candidate.place.scope == best.candidate.place.scope]
        if not best.is_labelled and (role == "addr" or best.candidate.is_vague):
            noted += alike
    elif lively or best.distance is Distance.FAR:
        return _ask(best, lively)
    return _take(best, noted)


def _decide_by_name(role: str, best: Option, rivals: Sequence[Option], has_behaviour: bool) -> Decision:
    """The best name is stuck, or there is no behaviour to go by."""
    rivals = [option for option in rivals if option.distance < Distance.FOREIGN and option.fit > Fit.MISFIT]
    near = [option for option in rivals if option.distance <= Distance.BESIDE]
    noted = [option for option in rivals if option in near or option.fit is Fit.FITS or not has_behaviour]
    noted = [option for option in noted if _is_a_rival(role, option)]
    has_few_namesakes = not has_behaviour and role not in ("clk", "addr") and best.distance is Distance.OWN
    if (best.is_labelled and best.is_at_home) or (has_few_namesakes and not best.candidate.is_vague):
        return _take(best, [option for option in noted if option.distance is Distance.OWN or option.fit is Fit.FITS])

    lively = [option for option in near if option.fit in (Fit.FITS, Fit.UNLIKELY)]
    if role == "clk" and best.candidate.direction is not Direction.OUTPUT:  # a bare `clk` may be the system's
        clocks = near if best.is_at_home else [option for option in rivals if option in near or option in noted]
        lively += [option for option in clocks if option.candidate.direction is not Direction.INPUT]
    if lively:
        return _ask(best, lively)
    if best.distance is Distance.OWN:
        return _take(best, noted)
    if role == "addr" and has_behaviour:
        return Decision(others=(best.candidate.wires,))
    if role in ("clk", "addr") and not has_behaviour:
        return _ask(best, near)
    return _take(best, noted)


def _decide_among_poor(role: str, poor: Sequence[Option], options: Sequence[Option]) -> Decision:
    """Nothing in reach looks right. A lone candidate is still taken, so that the rules can name its fault."""
    best = max(poor, key=lambda option: (option.is_labelled, option.fit, -option.distance))
    rivals = [option for option in options if option is not best]
    contenders = [option for option in rivals if option in poor and option.fit >= best.fit and not best.is_labelled]
    contenders += [option for option in rivals if option.fit is Fit.FITS and option.distance < Distance.FOREIGN]
    contenders += [option for option in rivals if option.is_labelled and option.fit >= best.fit]
    is_misbehaving = best.fit is Fit.MISFIT
    remark = _REMARKS[role] if is_misbehaving else ""
    if role == "addr" and not is_misbehaving and not best.is_labelled:
        remark = f"has {best.candidate.width} lines"
    if contenders:
        guess = max([best, *contenders], key=lambda option: option.fit)
        return _ask(guess, [best, *contenders])
    if role == "addr" and best.distance > Distance.OWN:
        return Decision(others=(best.candidate.wires,))
    noted = [option for option in rivals if option.distance <= Distance.BESIDE and option.fit > Fit.MISFIT]
    return _take(best, noted)._replace(remark=remark)


def _decide_from_afar(role: str, options: Sequence[Option]) -> Decision:
    """No candidate belongs to the connector."""
    if role in NEEDED_ROLES:
        likely = sorted([option for option in options if option.fit >= Fit.UNCLEAR], key=lambda option: -option.fit)
        return _ask(likely[0], likely) if likely else Decision(is_doubtful=True)
    far = [option for option in options if option.distance is Distance.FAR and option.fit >= Fit.UNCLEAR]
    if lively := [option for option in far if option.fit is Fit.FITS]:
        return _ask(lively[0], lively)
    return Decision(others=tuple(option.candidate.wires for option in far if not option.candidate.is_vague))


def _is_a_rival(role: str, option: Option) -> bool:
    """Whether a user would want to know that it was passed over. Not so for a system clock, or a bus of pixels."""
    if option.is_labelled or option.fit >= Fit.UNCLEAR:
        return True
    return option.fit > Fit.MISFIT and role != "clk" and not (role == "sdi" and option.candidate.is_vague)


def _take(best: Option, noted: Sequence[Option]) -> Decision:
    return Decision(best.candidate.wires, others=tuple(dict.fromkeys(option.candidate.wires for option in noted)))


def _ask(guess: Option, answers: Sequence[Option]) -> Decision:
    options = answers if guess in answers else [guess, *answers]
    others = dict.fromkeys(option.candidate.wires for option in options)
    return Decision(guess.candidate.wires, is_doubtful=True, others=tuple(others))
