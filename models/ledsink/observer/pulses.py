"""The run as a list of pulses. A pulse is all the time that OE is low between two latches or changes of row."""

from copy import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledsink.check.ledger import Times
from ledsink.check.timeline import Outputs, Timeline, changes
from ledsink.golden import Chain
from ledsink.light import FLASH, Flashes
from ledsink.observer.meter import LightMeter
from ledsink.parts import Part

PULSE = np.dtype(
    [
        ("epoch", "i8"),  # how many latches and changes of row came before it
        ("start", "i8"),
        ("end", "i8"),
        ("lit", "i8"),  # how long OE is low
        ("oe_rises", "i8"),  # more than one where OE dims the pulse, and none where a latch ends it
        ("addr", "u8"),
        ("data", "i8"),  # a hash of the latches
        ("has_ones", "?"),
        ("is_known", "?"),
        ("outputs", "O"),
    ]
)
Pulses = NDArray[Any]

# A still picture repeats its patterns, and the log then keeps one copy of each.
_MOST_SHARED_PATTERNS = 1 << 13


class PulseLog:
    """The recent pulses and their light. Left out are pulses on an unknown row, and one that the start has cut."""

    def __init__(self, chain: Chain, *, mid_stream: bool) -> None:
        self._first_may_be_cut = mid_stream
        self._meter = LightMeter(chain)
        self._tail = max(chain.part.turn_off("oe", "max"), chain.part.turn_on("oe", "typ") + chain.part.stretch)
        self._epoch = 0
        self._end = 0
        self._is_enabled = False
        self._shared: dict[Outputs, Outputs] = {}
        self._open = np.zeros(0, PULSE)
        self._pulses = [np.zeros(0, PULSE)]
        self._flashes = [np.zeros(0, FLASH)]
        self._length = 0

    def __len__(self) -> int:
        return self._length

    def add(self, timeline: Timeline) -> tuple[Pulses, Flashes]:
        """Take a batch. Returns the pulses that it shows to be complete, and its light."""
        if len(self._shared) > _MOST_SHARED_PATTERNS:
            self._shared.clear()
        timeline.states[:] = [self._shared.setdefault(outputs, outputs) for outputs in timeline.states]
        if self._first_may_be_cut and not len(self._open) and _begins_in_the_dark(timeline):
            self._first_may_be_cut = False
        epochs = self._epochs(timeline)
        self._end = timeline.end
        self._is_enabled = bool(timeline.enabled[-1])
        pulses = self._after_the_open_one(_pulses_of(timeline, epochs))
        is_open = len(pulses) and pulses["epoch"][-1] == self._epoch
        complete = pulses[:-1] if is_open else pulses
        self._open = pulses[len(complete) :].copy()
        if len(complete):
            kept = complete[1:] if self._first_may_be_cut else complete
            self._first_may_be_cut = False
            self._pulses.append(kept)
            self._length += len(kept)
        return complete, self._keep(self._meter.measure(timeline, epochs))

    def advance(self, until: int) -> Flashes:
        """The light since the last sample."""
        return self._keep(self._meter.advance(until))

    def _keep(self, flashes: Flashes) -> Flashes:
        if len(flashes):
            self._flashes.append(flashes)
        return flashes

    def _epochs(self, timeline: Timeline) -> Times:
        begins = timeline.renewed | timeline.row_changed
        begins[timeline.latch_changes] = True
        begins[changes(timeline.has_addr)] = True
        epochs: Times = begins.cumsum() + self._epoch
        self._epoch = int(epochs[-1])
        return epochs

    def _after_the_open_one(self, pulses: Pulses) -> Pulses:
        if not len(self._open):
            return pulses
        if not len(pulses) or pulses["epoch"][0] != self._open["epoch"][0]:
            return np.concatenate((self._open, pulses))
        pulses["start"][0] = self._open["start"][0]
        pulses["lit"][0] += self._open["lit"][0]
        pulses["oe_rises"][0] += self._open["oe_rises"][0]
        return pulses

    @property
    def unfinished(self) -> Pulses:
        """The last pulse, if no latch or change of row has followed it yet."""
        return self._open

    def pulses(self) -> Pulses:
        """All that are kept. The unfinished one is among them if OE has risen."""
        self._pulses = [np.concatenate(self._pulses)]
        return self._pulses[0] if self._is_enabled else np.concatenate((self._pulses[0], self._open))

    def flashes(self, first_epoch: int = 0, stop_epoch: int | None = None) -> Flashes:
        """The light of those epochs, with what the outputs have still to give of the last pulse."""
        self._flashes = [np.concatenate(self._flashes)]
        flashes = self._flashes[0]
        if not self._is_enabled:
            flashes = np.concatenate((flashes, copy(self._meter).advance(self._end + self._tail)))
        stop = None if stop_epoch is None else flashes["epoch"].searchsorted(stop_epoch)
        return flashes[flashes["epoch"].searchsorted(first_epoch) : stop].copy()

    def keep_last(self, count: int) -> None:
        pulses = np.concatenate(self._pulses)[-count:].copy()
        flashes = np.concatenate(self._flashes)
        self._pulses = [pulses]
        self._flashes = [flashes[flashes["epoch"] >= pulses["epoch"][0]] if len(pulses) else flashes]
        self._length = len(pulses)


def _begins_in_the_dark(timeline: Timeline) -> bool:
    """Whether something is latched before OE is first low, so that the pulse that follows is seen whole."""
    has_been_enabled = np.logical_or.accumulate(timeline.enabled)
    return bool((timeline.latched & ~has_been_enabled).any())


def _pulses_of(timeline: Timeline, epochs: Times) -> Pulses:
    enabled = np.flatnonzero(timeline.enabled & timeline.has_addr)
    if not len(enabled):
        return np.zeros(0, PULSE)
    starts = timeline.time[enabled]
    ends = np.append(timeline.time, timeline.end)[enabled + 1]
    ends_by_oe = ~np.append(timeline.enabled, True)[enabled + 1]
    firsts = np.flatnonzero(np.diff(epochs[enabled], prepend=-1))
    instants = enabled[firsts]
    shown = [timeline.states[state] for state in timeline.state[instants].tolist()]

    pulses = np.zeros(len(firsts), PULSE)
    pulses["epoch"] = epochs[instants]
    pulses["start"] = starts[firsts]
    pulses["end"] = np.maximum.reduceat(ends, firsts)
    pulses["lit"] = np.add.reduceat(ends - starts, firsts)
    pulses["oe_rises"] = np.add.reduceat(ends_by_oe, firsts, dtype=np.int64)
    pulses["addr"] = timeline.addr[instants]
    pulses["data"] = [hash(outputs.latches) for outputs in shown]
    pulses["has_ones"] = timeline.has_ones[instants]
    pulses["is_known"] = ~timeline.has_unknowns[instants]
    pulses["outputs"] = np.fromiter(shown, object, len(shown))
    return pulses


def visit_starts(pulses: Pulses) -> NDArray[np.intp]:
    """Where each visit begins. A visit is the pulses that a row gets before another row gets any."""
    return np.concatenate(([0], changes(pulses["addr"]))) if len(pulses) else np.zeros(0, np.intp)


def pulse_light(pulses: Pulses, part: Part, lengths: Times) -> Times:
    """How long an output conducts in pulses of these lengths."""
    light: Times = np.maximum(0, lengths + part.stretch * pulses["oe_rises"])
    return light


def are_nested(one: Outputs, other: Outputs) -> bool:
    """Whether one pattern lights all that the other does, as any two steps of a PWM do."""
    pairs = [(first.value, second.value) for first, second in zip(one.latches, other.latches, strict=True)]
    return all(first & ~second == 0 for first, second in pairs) or all(second & ~first == 0 for first, second in pairs)
