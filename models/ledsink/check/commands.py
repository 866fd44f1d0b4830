"""Helps people to find their chip: recognises another part's commands among the LE pulses."""

from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np

from ledsink.check.control_pulses import ClockedPulseFinder
from ledsink.check.edges import Edges, previous
from ledsink.check.ledger import Ledger
from ledsink.parts import Part, load_part, part_names
from ledsink.parts.loader import MAX_CHANNELS

# Drivers with PWM of their own unlock each register write with this count, and take their grey-scale clock on OE.
_PWM_UNLOCK = 14
# Bit planes need one OE pulse for each LE pulse. A clock has far more.
_OE_PULSES_OF_A_CLOCK = 4


class CommandHints:
    """Counts the clocks inside every LE pulse, whether or not the part itself does."""

    def __init__(self, part: Part) -> None:
        self._part = part
        self._pulses = ClockedPulseFinder(1)
        self._counts: set[int] = set()
        self._last_count = 0
        self._le_pulses = 0
        self._oe_pulses = 0
        self._unlocked_writes = 0
        self._idle_unlocks = 0

    def check(self, edges: Edges) -> None:
        self._oe_pulses += int(np.count_nonzero(edges.oe.to(0)))
        _, counts = self._pulses.find(edges, edges.le)
        if not len(counts):
            return
        self._le_pulses += len(counts)
        # No command is as long as the widest part, so longer counts need not be told apart.
        histogram = np.bincount(np.minimum(counts, MAX_CHANNELS))
        self._counts.update(np.flatnonzero(histogram).tolist())
        after_unlock = counts[previous(counts, self._last_count) == _PWM_UNLOCK]
        writes = int(np.count_nonzero((after_unlock > 0) & (after_unlock < _PWM_UNLOCK)))
        self._unlocked_writes += writes
        self._idle_unlocks += len(after_unlock) - writes
        self._last_count = int(counts[-1])

    def explain(self, ledger: Ledger) -> list[str]:
        """Add the hint to the `le-command` finding in `ledger`. If the part has no such rule, return it as a note."""
        hint = self._pwm_hint() or self._other_part_hint()
        if hint is None:
            return []
        if not self._part.features.counts_clocks:
            return [f"{self._part.name} takes every LE pulse for a latch. {hint}"]
        for key, finding in ledger.findings.items():
            if finding.rule == "le-command":
                ledger.findings[key] = replace(finding, message=f"{finding.message}. {hint}")
        return []

    def _pwm_hint(self) -> str | None:
        if _PWM_UNLOCK in self._part.commands or self._unlocked_writes <= self._idle_unlocks:
            return None
        unlock = f"A count of {_PWM_UNLOCK} before each write"
        not_modelled = "a PWM driver such as MBI5153 or ICN2053, and ledsink does not model those chips"
        if self._oe_pulses >= _OE_PULSES_OF_A_CLOCK * self._le_pulses:
            return f"{unlock} and a clock on OE are meant for {not_modelled}"
        if self._part.features.counts_clocks:
            return f"{unlock} may be meant for {not_modelled}"
        return None

    def _other_part_hint(self) -> str | None:
        counts_clocks = self._part.features.counts_clocks
        strays = self._counts - set(self._part.commands)
        # Any count latches a transparent latch, so there one count alone is no sign of another part.
        fewest = 1 if counts_clocks else 2
        if len(strays) < fewest:
            return None
        others = [load_part(name) for name in part_names()]

        started = [part for part in others if len(_start_up(part)) >= fewest and strays.issuperset(_start_up(part))]
        if started:
            counts = max(map(_start_up, started), key=len)
            names = [part.name for part in started if _start_up(part) == counts]
            verb = "is" if len(counts) == 1 else "are"
            return f"{_counts_in_words(counts)} {verb} the start-up of {_listed(names)}: check which chip you have"

        names = [part.name for part in others if strays <= _datasheet_counts(part)]
        if names and counts_clocks:
            verb = "works" if len(strays) == 1 else "work"
            return f"{_counts_in_words(strays)} {verb} on {_listed(names)}: check which chip you have"
        return None


def _start_up(part: Part) -> list[int]:
    return [part.clocks_in_le(register.write_command) for register in part.features.registers]


def _datasheet_counts(part: Part) -> set[int]:
    return set(part.commands) - set(part.features.unlisted_latch_counts)


def _counts_in_words(counts: Collection[int]) -> str:
    numbers = _listed(map(str, sorted(counts)))
    return f"A count of {numbers}" if len(counts) == 1 else f"Counts {numbers}"


def _listed(items: Iterable[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last
