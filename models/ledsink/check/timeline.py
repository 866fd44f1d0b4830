"""What the outputs and the row do over time, as arrays: the common ground of the row rules and of light."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledsink.check.edges import Rows, Words
from ledsink.check.ledger import Times
from ledsink.golden import Bits

Flags = NDArray[np.bool_]

# The time of something that has not happened yet. Half the range, so that differences do not overflow.
NEVER = -(1 << 62)

_value_of = attrgetter("value")
_unknown_of = attrgetter("unknown")


class Outputs(NamedTuple):
    """What decides the light while OE is low, with an item for each lane."""

    latches: tuple[Bits, ...]
    configs: tuple[Bits, ...]
    open_leds: tuple[Bits, ...]
    lacks_configuration: bool


@dataclass(frozen=True)
class Timeline:
    """The instants of one batch at which LE, OE, the row or the outputs change, and the state just after each.

    Item 0 of every array is no change. It repeats the state that the batch began with.

    Members:
        enabled: OE is low.
        addr, has_addr: the row address, and whether all of it is known.
        row_changed: the address has changed, other than by settling at reset.
        latched: an LE pulse has latched, even if the same bits.
        renewed: the outputs have taken the latched bits, even if the same. Which edge does that depends on the part.
        state: an index into `states`.
        end: the time of the batch's last sample.
    """

    time: Times
    enabled: Flags
    addr: Words
    has_addr: Flags
    row_changed: Flags
    latched: Flags
    renewed: Flags
    state: Rows
    states: list[Outputs]
    end: int

    def where_outputs(self, test: Callable[[Outputs], bool]) -> Flags:
        """For each instant, whether the outputs pass the test."""
        passes: Flags = np.array([test(outputs) for outputs in self.states]).take(self.state)
        return passes

    @cached_property
    def has_ones(self) -> Flags:
        return self.where_outputs(lambda outputs: any(map(_value_of, outputs.latches)))

    @cached_property
    def has_unknowns(self) -> Flags:
        return self.where_outputs(lambda outputs: any(map(_unknown_of, outputs.latches)))

    @cached_property
    def lit(self) -> Flags:
        """OE is low, and a latch bit is known to be 1."""
        return self.enabled & self.has_ones

    @cached_property
    def oe_falls(self) -> Rows:
        return onsets(self.enabled)

    @cached_property
    def oe_rises(self) -> Rows:
        return onsets(~self.enabled)

    @cached_property
    def latch_changes(self) -> Rows:
        differs = [False] + [old.latches != new.latches for old, new in zip(self.states, self.states[1:], strict=False)]
        return changes(np.cumsum(differs).take(self.state))


def onsets(flags: Flags) -> Rows:
    """The items that are set, where the one before is not."""
    return np.flatnonzero(flags[1:] > flags[:-1]) + 1


def changes(values: NDArray[np.generic]) -> Rows:
    """The items that differ from the one before."""
    return np.flatnonzero(values[1:] != values[:-1]) + 1


class Occasions:
    """The times at which one kind of thing happened: those of the present batch, and the last one before it."""

    def __init__(self, last: int = NEVER) -> None:
        self._times = np.array([last])

    def next_batch(self, times: Times) -> None:
        self._times = np.concatenate((self._times[-1:], times))

    def latest(self, until: Times) -> Times:
        """For each time, the last occasion at or before it, or `NEVER`."""
        return self._times.take(self._times.searchsorted(until, "right") - 1)
