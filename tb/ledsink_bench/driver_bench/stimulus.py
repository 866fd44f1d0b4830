"""Seeded stimulus: every scenario once in each round, in random order, with random data and noise in between.

It ignores the timing rules, since neither the RTL nor the golden model has delays.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from random import Random
from typing import Self

from ledsink.parts import Part
from ledsink_bench.script import IDLE, NS, Script, Step

Scenario = Callable[[], object]

_NOISE_STEPS = 12
_ONES = -1  # as many as any chain needs


class Stimulus(Script):
    """`together` lets other inputs change at the instant of a CLK rise."""

    slack = 10 * NS

    def __init__(self, part: Part, length: int, random: Random, together: bool) -> None:
        super().__init__()
        self._part = part
        self._random = random
        self._together = together
        self._stages = length * part.channels

    def write(self, rounds: int) -> list[Step]:
        self._power_on()
        for _ in range(rounds):
            deck = [*self._common(), *self._switches(), *self._detections(), *self._commands(), *self._second_latch()]
            self._random.shuffle(deck)
            for scenario in deck:
                self.then(le=0)
                scenario()
                self._noise(self._random.randrange(_NOISE_STEPS))
        return self.steps

    def tick(self, **levels: int) -> Self:
        """SDI is random unless given."""
        return super().tick(**{"sdi": self._random.getrandbits(1)} | levels)

    def _power_on(self) -> None:
        if self._part.features.detects_open_leds:
            self.then(open_led=0)
        self.then(oe_n=0).latch()
        self.ticks("0111", "0010")  # a sequence that lacks its first edge: the detector starts empty
        self._fill()

    def _noise(self, steps: int) -> None:
        for _ in range(steps):
            count = self._random.choice((1, 1, 1, 2, 3)) if self._together else 1
            pins = self._random.choices(list(IDLE), weights=(4, 2, 2, 2), k=count)
            self.then(**{pin: 1 - self.levels[pin] for pin in pins})

    def _fill(self, word: int | None = None) -> None:
        self.shift(self._random.getrandbits(self._stages) if word is None else word, self._stages)

    def _load(self, word: int | None = None, command: str = "latch") -> None:
        """Fill the chain, with LE over as many of the last bits as `command` needs."""
        if word is None:
            word = self._random.getrandbits(self._stages)
        inside = self._part.clocks_in_le(command)
        for stage in reversed(range(self._stages)):
            self.tick(sdi=(word >> stage) & 1, le=int(stage < inside))
        self.latch()

    def _set_mode(self, special: bool) -> None:
        if self._part.has_modes:
            self.ticks("11", "00").switch(special)  # two idle clocks end whatever sequence the noise began

    def _common(self) -> Iterator[Scenario]:
        word = self._random.getrandbits(self._stages)
        modes = (False, True) if self._part.has_modes else (False,)
        for special in modes:
            yield partial(self._show, special, word)
            yield partial(self._show, special, ~word)
            yield partial(self._clock_inside_le, special)
        yield partial(self._noise, 20 * _NOISE_STEPS)
        if self._together:
            for pin, level in product(("sdi", "le", "oe_n"), (0, 1)):
                yield partial(self._on_the_edge, pin, level)

    def _show(self, special: bool, word: int) -> None:
        """Latch in the dark, then light, then latch twice while lit."""
        self._set_mode(special)
        self.then(oe_n=1)._load(word)
        self.then(oe_n=0).tick().tick().latch().latch()

    def _clock_inside_le(self, special: bool) -> None:
        self._set_mode(special)
        self.ticks("0000", "1110")

    def _on_the_edge(self, pin: str, level: int) -> None:
        self.tick(**{"oe_n": 0, pin: 1 - level}).then(clk=0).then(clk=1, **{pin: level}).then(oe_n=0).tick()

    def _switches(self) -> Iterator[Scenario]:
        if not self._part.has_modes:
            return
        for before, target in product((False, True), repeat=2):
            yield partial(self._sequence, before, "10111", "00010" if target else "00000")
        # Each near miss aims at the other mode, so that being taken for a sequence would show.
        for edge in range(5):
            before = bool(self._random.getrandbits(1))
            le = "00000" if before else "00010"
            yield partial(self._sequence, before, _flip("10111", edge), le)
            if edge != 3:
                yield partial(self._sequence, before, "10111", _flip(le, edge))
        for before in (False, True):
            yield partial(self._sequence, before, "1010111", "00010" + self._random.choice(("00", "10")))
            yield partial(self._sequence, before, "1010111", "0000010")
            yield partial(self._sequence, before, "101111", "001111")
            for edges in range(2, 6):
                yield partial(self._pulse_between_edges, before, edges)
                if self._together:
                    yield partial(self._pulse_from_an_edge, before, edges)

    def _sequence(self, before: bool, oe_n: str, le: str) -> None:
        self._set_mode(before)
        self.ticks(oe_n, le).then(oe_n=0).then(oe_n=1)

    def _pulse_between_edges(self, before: bool, edges: int) -> None:
        """An LE pulse that no clock samples, with the outputs on so that its effect shows."""
        self._set_mode(before)
        for edge, oe_n in enumerate((1, 0, 1, 1, 1), start=1):
            self.tick(oe_n=oe_n)
            if edge == edges:
                self.then(oe_n=0).latch()

    def _pulse_from_an_edge(self, before: bool, edge: int) -> None:
        """LE rises together with one of a sequence's clocks, while the register differs from both latches."""
        self._set_mode(before)
        self._fill(0)
        self.latch()._fill(_ONES)
        self.ticks("10111"[: edge - 1], "0" * (edge - 1))
        self.then(clk=0, oe_n=int(edge != 2)).then(clk=1, le=1).then(le=0).then(oe_n=0).then(oe_n=1)

    def _detections(self) -> Iterator[Scenario]:
        if self._part.features.detects_open_leds:
            yield partial(self._detect, "00", wait=True)
            yield partial(self._detect, "000", wait=False)
            yield partial(self._detect, "000", wait=True, word=_ONES)
            yield partial(self._detect, "00000", wait=True)
            yield partial(self._detect, "0011", wait=True)
            if self._together:
                yield self._latch_at_a_load

    def _light_and_switch(self, word: int | None) -> None:
        """Latch `word` where LE reaches the outputs, and be in the special mode."""
        if self._part.features.adjusts_gain:
            self._set_mode(False)
            self._load(word)
            self._set_mode(True)
        else:
            self._set_mode(True)
            self._load(word)

    def _detect(self, le: str, *, wait: bool, word: int | None = None) -> None:
        """One low sample of OE for each digit of `le`, then the read-out."""
        self._light_and_switch(word)
        # At least one LED is open and, in a chain of more than one LED, at least one is not.
        opened, *others = self._random.sample(range(self._stages), min(2, self._stages))
        opens = self._random.getrandbits(self._stages) | (1 << opened)
        for sound in others:
            opens &= ~(1 << sound)
        self.then(open_led=opens).then(oe_n=0)
        if wait:
            self.after(self._part.limit("tw(ED2)"))
        self.ticks("0" * len(le), le).then(le=0).then(oe_n=1)
        self._fill()

    def _latch_at_a_load(self) -> None:
        """LE rises together with the clock that loads the status, and replaces a latch of zeros."""
        self._light_and_switch(0)
        self._fill(_ONES)
        self.then(open_led=0).then(oe_n=0).after(self._part.limit("tw(ED2)"))
        self.ticks("00", "00").then(clk=0).then(clk=1, le=1).then(le=0).then(oe_n=1)
        self._fill()

    def _commands(self) -> Iterator[Scenario]:
        features = self._part.features
        if not features.counts_clocks:
            return
        counts = {command: count for count, command in features.commands.items()}
        # The longer pulses would be commands again if the count wrapped.
        wrapping = (base + count for base in (8, 16, 32) for count in counts.values())
        for clocks in (*range(max(features.commands) + 4), *wrapping):
            yield partial(self._command, clocks)
        for register in features.registers:
            word = self._random.getrandbits(self._stages)
            yield partial(self._write_and_read, word, register.write_command, latch=False)
            yield partial(self._write_and_read, ~word, register.write_command, latch=True)
        if self._together:
            for clocks in features.commands:
                yield partial(self._command, clocks, clk=1)

    def _command(self, clocks: int, **with_le_falling: int) -> None:
        """The outputs are lit afresh at the end, so that a second latch shows what the first took."""
        self.ticks("00", "00").then(le=1).ticks("0" * clocks, "1" * clocks).then(clk=0).then(le=0, **with_le_falling)
        self.then(oe_n=1).then(oe_n=0)

    def _write_and_read(self, word: int, write: str, *, latch: bool) -> None:
        self._load(word, write)
        if self._part.features.reads_back:
            self._command(self._part.clocks_in_le("read"))
        if latch:
            self.latch()
        self._fill()

    def _second_latch(self) -> Iterator[Scenario]:
        if not self._part.features.second_latch:
            return
        yield self._latch_under_a_pulse
        if self._together:
            yield self._light_as_the_latch_moves

    def _latch_under_a_pulse(self) -> None:
        word = self._random.getrandbits(self._stages)
        self.then(oe_n=1)._load(word)
        self.then(oe_n=0)._load(~word)
        self.then(oe_n=1).then(oe_n=0)

    def _light_as_the_latch_moves(self) -> None:
        """OE falls together with the LE edge that replaces zeros by ones."""
        self.then(oe_n=1)._load(0)
        self._fill(_ONES)
        if self._part.features.counts_clocks:
            self.then(le=1)
            for _ in range(self._part.clocks_in_le("latch")):
                self.tick(sdi=1)
        self.then(oe_n=0, le=1 - self.levels["le"]).then(le=0)
        self.then(oe_n=1).then(oe_n=0)


def _flip(digits: str, index: int) -> str:
    return f"{digits[:index]}{1 - int(digits[index])}{digits[index + 1 :]}"
