"""Compares the driver RTL's outputs and registers with the golden models'."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ledsink.check import Finding
from ledsink.golden import Bits, Chain
from ledsink.panel import PanelConfig
from ledsink_bench.panel.logs import BITS_PER_WORD, BYTES_PER_WORD, LogParser
from ledsink_bench.state import register_ports

RULE = "rtl-mismatch"

_FIELD_NAMES = ("output", "configuration bit", "register 2's bit")


class _Change(NamedTuple):
    """A record of the RTL's log."""

    time: int
    value: int
    unknown: int


class DriverComparison:
    """A `Checker` watcher. It compares the whole panel at every instant at which the RTL or a model may have changed.

    The panel's state is one long number, as rig.v logs it. Its fields are `out_n` and then each register, from the low
    end. A field has a bit for each output, lane after lane. Only bits that a model calls unknown are skipped.

    Members:
        instants, bits: how much has been compared.
        finding: the mismatches, if there are any.
    """

    def __init__(self, config: PanelConfig) -> None:
        self.instants = 0
        self.bits = 0
        self.finding: Finding | None = None

        self._config = config
        self._stages = config.stages
        self._field_width = config.lanes * config.stages
        self._field_mask = (1 << self._field_width) - 1
        self._register_count = len(register_ports(config.part))
        state_width = (1 + self._register_count) * self._field_width
        self._state_mask = (1 << state_width) - 1
        self._parser = LogParser(math.ceil(state_width / BITS_PER_WORD))

        self._pending: deque[_Change] = deque()
        self._rtl = _Change(time=0, value=0, unknown=0)
        self._expected = 0
        self._known = 0
        # The models' registers seldom change, so the state that they give a dark panel is kept.
        self._registers: list[Bits] = []
        self._when_dark = Bits(self._field_mask, unknown=self._state_mask & ~self._field_mask)

    def load(self, fresh: bytes, before: int) -> None:
        """Read the RTL's changes. Call this before the checker gets the same span of time."""
        records = self._parser.parse(fresh, before)
        size = BYTES_PER_WORD * records.value.shape[1]
        values = records.value.tobytes()
        unknowns = records.unknown.tobytes()
        for index, time in enumerate(records.time.tolist()):
            span = slice(index * size, (index + 1) * size)
            value = int.from_bytes(values[span], "little")
            unknown = int.from_bytes(unknowns[span], "little")
            self._pending.append(_Change(time, value, unknown))

    def catch_up(self, before: int) -> None:
        """Compare the RTL's changes before `before`, at which the models did nothing."""
        while self._pending and self._pending[0].time < before:
            change = self._pending.popleft()
            # Each flush repeats the present state, which is no new comparison.
            if change.value != self._rtl.value or change.unknown != self._rtl.unknown:
                self._rtl = change
                self._compare(change.time)

    def __call__(self, time_ps: int, addr: int | None, chains: Sequence[Chain]) -> None:
        self.catch_up(time_ps)
        if self._pending and self._pending[0].time == time_ps:
            self._rtl = self._pending.popleft()
        if self._register_count:
            self._follow_registers(chains)

        self._expected = self._when_dark.value
        unknown = self._when_dark.unknown
        # The lanes share OE, and most instants are dark ones.
        if chains[0].logic.oe_n != 1:
            lit = self._join([chain.outputs for chain in chains])
            self._expected ^= lit.value  # `out_n` is low where an output is on
            unknown |= lit.unknown
        self._known = self._state_mask ^ unknown
        self._compare(time_ps)

    def configuration(self, register: int = 1) -> list[list[int | None]]:
        """The word that each of the RTL's units now holds, for each lane, nearest unit first. None if unknown."""
        chain = self._config.chain
        offset = register * self._field_width
        unknown = ((self._rtl.unknown | self._when_dark.unknown) >> offset) & self._field_mask
        value = (self._rtl.value >> offset) & self._field_mask & ~unknown
        words = Bits(value, unknown).words(self._config.part.channels, self._config.lanes * chain)
        return [words[start : start + chain] for start in range(0, len(words), chain)]

    def _follow_registers(self, chains: Sequence[Chain]) -> None:
        registers = [chain.logic.config for chain in chains]
        if self._register_count > 1:
            registers += [chain.logic.config2 for chain in chains]
        if registers != self._registers:
            self._registers = registers
            all_off = Bits((1 << self._stages) - 1)
            self._when_dark = self._join([all_off] * len(chains) + registers)

    def _join(self, lanes: Sequence[Bits]) -> Bits:
        """Lanes side by side, with the first at the low end."""
        value = 0
        unknown = 0
        for bits in reversed(lanes):
            value = (value << self._stages) | bits.value
            unknown = (unknown << self._stages) | bits.unknown
        return Bits(value, unknown)

    def _compare(self, time: int) -> None:
        if not self._known:
            return
        self.instants += 1
        self.bits += self._known.bit_count()
        differing = self._rtl.value ^ self._expected
        wrong = (differing | self._rtl.unknown) & self._known
        if not wrong:
            return
        if self.finding:
            self.finding = replace(self.finding, count=self.finding.count + 1)
        else:
            self.finding = self._mismatch(time, _lowest_set_bit(wrong))

    def _mismatch(self, time: int, bit: int) -> Finding:
        field, output = divmod(bit, self._field_width)
        lane, stage = divmod(output, self._stages)
        message = f"the driver RTL and the golden model disagree about {_FIELD_NAMES[field]} {stage}"
        return Finding(RULE, "error", 1, time, self._config.lane_names[lane], None, None, message, time)


def _lowest_set_bit(number: int) -> int:
    # In two's complement, a number and its negative share only that bit.
    return (number & -number).bit_length() - 1
