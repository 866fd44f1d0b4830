"""A candidate for a pin together with the evidence about it, and how two of them compare."""

from typing import NamedTuple

from ledsink.chooser.behaviour import Fit
from ledsink.chooser.candidates import Candidate
from ledsink.chooser.layout import Distance
from ledsink.chooser.names import is_commonplace, read_name
from ledsink.traces.pins import NEEDED_ROLES


class Option(NamedTuple):
    """`is_labelled` says that its name has the connector's label, as `led_clk` has."""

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
        """No worse in anything, and better named. To move is not enough, since the true pin may be stuck."""
        if any(mine < theirs for mine, theirs in zip(self.merits, other.merits, strict=True)):
            return False
        if self.candidate.is_vague != other.candidate.is_vague or self.candidate.direction != other.candidate.direction:
            return True
        # A label needs behaviour to back it up: `led_addr` could be where the LEDs' data is written.
        return self.fit is Fit.FITS and self.is_labelled != other.is_labelled

    def is_a_later_stage_of(self, other: "Option") -> bool:
        """Whether it looks like `other` after a further register, as `row_active` does beside `row`."""
        mine = self.candidate
        theirs = other.candidate
        if mine.place.scope != theirs.place.scope or mine.width != theirs.width:
            return False
        stem = read_name(theirs.signals[0].name).words
        extends_the_name = read_name(mine.signals[0].name).words.startswith(f"{stem}_")
        return extends_the_name and self.early_moves > other.early_moves

    @property
    def is_worth_a_note(self) -> bool:
        """Whether a user would want to know that it was passed over. Not so for a system clock, or a bus of pixels."""
        if self.candidate.role == "addr" and self.candidate.is_far_fetched and self.candidate.width == 1:
            return False  # a flag such as `row_ready`
        if self.is_labelled or self.fit >= Fit.UNCLEAR:
            return True
        is_everywhere = self.candidate.role == "clk" or (self.candidate.role == "sdi" and self.candidate.is_vague)
        return self.fit > Fit.MISFIT and not is_everywhere

    @property
    def likelihood(self) -> tuple[tuple[int, ...], bool, list[int]]:
        """Orders guesses. Of a register and the stage before it, the pin is the one that moves later."""
        return self.merits, not is_commonplace(self.candidate.signals[0].name), self.early_moves
