"""Functional coverage of one unit, from what its pins and its golden model did, not from what the stimulus meant."""

from collections import deque
from collections.abc import Iterator

from ledsink.golden import Bits, Chain, Mode
from ledsink.parts import Part
from ledsink.parts.features import GAIN_BITS
from ledsink_bench.script import IDLE, Step

_EDGES = {"sdi": "SDI", "le": "LE", "oe_n": "OE"}
_ACTIVITIES = ("LE pulse while dark", "LE pulse while lit", "clock inside LE", "clock while lit")
_SEQUENCE_OE = (1, 0, 1, 1, 1)
_SAMPLES_BEFORE_A_LOAD = 2
_LONG_PULSE = 16
_REGISTER_NAMES = ("configuration", "register 2")


def bins(part: Part) -> Iterator[str]:
    """Each bin's name: a group, a colon and a case."""
    features = part.features
    modes = [Mode.NORMAL]
    if features.special_mode:
        modes.append(Mode(features.special_mode))
    yield from (f"{mode} mode: {activity}" for mode in modes for activity in _ACTIVITIES)
    yield from ("outputs: each seen on", "outputs: each seen off while enabled", "LE: two pulses between clocks")
    yield from (f"with CLK rising: {name} {way}" for name in _EDGES.values() for way in ("falls", "rises"))
    if part.has_modes:
        yield from (f"transition: {before} to {after}" for before in modes for after in modes)
        yield from (f"near miss: OE wrong at edge {edge}" for edge in (1, 2, 3, 4, 5))
        yield from (f"near miss: LE high at edge {edge}" for edge in (1, 2, 3, 5))
        yield from (f"sequence: unsampled LE pulse after edge {edge}" for edge in (2, 3, 4, 5))
        yield from ("sequence: overlaps another", "sequence: LE high from edge 3 to edge 5")
    if features.detects_open_leds:
        loads = ("only two low samples", "early load", "settled load", "repeated load", "load inside LE")
        yield from (f"detection: {case}" for case in (*loads, "a lit LED is open", "a lit LED conducts"))
    if features.adjusts_gain:
        yield "gain code: each bit seen as 0 and as 1"
    if features.counts_clocks:
        yield from (f"clocks inside LE: {count}" for count in range(min(_LONG_PULSE, max(part.commands) + 4)))
        yield f"clocks inside LE: {_LONG_PULSE} or more"
    for register in features.registers:
        yield f"{_REGISTER_NAMES[register.number - 1]}: each bit seen as 0 and as 1"
    if features.reads_back:
        yield "configuration: read after a write"
    if features.second_latch:
        cases = ("holds while the first changes", "takes a word that was latched while lit", "OE falls with an LE edge")
        yield from (f"second latch: {case}" for case in cases)


class Coverage:
    """`hits` counts each of `bins(part)`."""

    def __init__(self, part: Part) -> None:
        self.hits = dict.fromkeys(bins(part), 0)
        self._part = part
        self._pins = dict(IDLE)
        self._mode = Mode.NORMAL
        self._window: deque[tuple[int, int]] = deque(maxlen=len(_SEQUENCE_OE))
        self._clocks_in_le = 0
        self._pulses_since_clock = 0
        self._low_samples = 0
        self._since_oe_fell = 0
        self._waiting_word: Bits | None = None
        self._seen: dict[str, int] = {}

    def sample(self, step: Step, chain: Chain) -> None:
        """Call after each step, with the model up to date."""
        self._pins |= step.levels
        self._since_oe_fell = 0 if step.levels.get("oe_n") == 0 else self._since_oe_fell + step.delay
        if step.levels.get("le") == 1:
            self._clocks_in_le = 0
        if step.levels.get("le") == 0:
            self._le_fell(chain)
        if step.levels.get("clk") == 1:
            self._clock_rose(step, chain)
        self._mode = chain.mode
        if not self._pins["oe_n"]:
            self._while_enabled(step, chain)

    def _hit(self, name: str, condition: object = True) -> None:
        if condition and name in self.hits:
            self.hits[name] += 1

    def _collect(self, name: str, bits: int, width: int) -> None:
        """A hit each time that all `width` bits have been seen set."""
        every = (1 << width) - 1
        seen = self._seen.get(name, 0) | (bits & every)
        self._hit(name, seen == every)
        self._seen[name] = 0 if seen == every else seen

    def _collect_both_levels(self, group: str, word: int | None, width: int) -> None:
        if word is not None:
            zeros_and_ones = (~word << width) | word
            self._collect(f"{group}: each bit seen as 0 and as 1", zeros_and_ones, 2 * width)

    def _while_enabled(self, step: Step, chain: Chain) -> None:
        stages = chain.length * self._part.channels
        outputs = chain.outputs
        self._collect("outputs: each seen on", outputs.value, stages)
        self._collect("outputs: each seen off while enabled", ~(outputs.value | outputs.unknown), stages)
        if not self._part.features.second_latch:
            return
        if "oe_n" in step.levels:
            self._hit("second latch: OE falls with an LE edge", "le" in step.levels)
            self._hit("second latch: takes a word that was latched while lit", chain.latch == self._waiting_word)
        first = chain.logic.first_latch
        is_waiting = first != chain.latch and not first.unknown and not chain.latch.unknown
        self._waiting_word = first if is_waiting else None
        self._hit("second latch: holds while the first changes", is_waiting)

    def _le_fell(self, chain: Chain) -> None:
        clocks = self._clocks_in_le
        self._pulses_since_clock += 1
        self._hit(f"{self._mode} mode: LE pulse while {'dark' if self._pins['oe_n'] else 'lit'}")
        self._hit("LE: two pulses between clocks", self._pulses_since_clock == 2)
        self._hit(f"clocks inside LE: {clocks}")
        self._hit(f"clocks inside LE: {_LONG_PULSE} or more", clocks >= _LONG_PULSE)
        for edge in (2, 3, 4, 5):
            begun = [(oe_n, 0) for oe_n in _SEQUENCE_OE[:edge]] == list(self._window)[-edge:]
            self._hit(f"sequence: unsampled LE pulse after edge {edge}", begun and not clocks)

        features = self._part.features
        if features.adjusts_gain and chain.config:
            self._collect_both_levels("gain code", chain.config[0], GAIN_BITS)
        for register in features.registers:
            words = chain.config if register.number == 1 else chain.config2
            self._collect_both_levels(_REGISTER_NAMES[register.number - 1], words[0], self._part.channels)
            self._hit("configuration: read after a write", clocks in register.read_counts and words[0] is not None)

    def _clock_rose(self, step: Step, chain: Chain) -> None:
        oe_n = self._pins["oe_n"]
        le = self._pins["le"]
        self._window.append((oe_n, le))
        self._clocks_in_le += le
        self._pulses_since_clock = 0
        self._hit(f"{self._mode} mode: clock inside LE", le)
        self._hit(f"{self._mode} mode: clock while lit", not oe_n)
        for pin in _EDGES.keys() & step.levels:
            self._hit(f"with CLK rising: {_EDGES[pin]} {'rises' if step.levels[pin] else 'falls'}")
        if len(self._window) == len(_SEQUENCE_OE):
            self._judge_window(chain)
        if self._mode is not Mode.NORMAL and self._part.features.detects_open_leds:
            self._hit("detection: only two low samples", oe_n and self._low_samples == _SAMPLES_BEFORE_A_LOAD)
            if not oe_n and self._low_samples >= _SAMPLES_BEFORE_A_LOAD:
                self._status_loaded(chain)
        self._low_samples = 0 if oe_n else self._low_samples + 1

    def _judge_window(self, chain: Chain) -> None:
        oe_n, le = zip(*self._window, strict=True)
        faults = [f"OE wrong at edge {index + 1}" for index, due in enumerate(_SEQUENCE_OE) if oe_n[index] != due]
        self._hit("sequence: LE high from edge 3 to edge 5", not faults and all(le[2:]))
        self._hit("sequence: overlaps another", oe_n == (1, 0, 1, 0, 1) and not any(le))
        faults += [f"LE high at edge {edge}" for edge in (1, 2, 3, 5) if le[edge - 1]]
        self._hit(f"transition: {self._mode} to {chain.mode}", not faults)
        if len(faults) == 1:
            self._hit(f"near miss: {faults[0]}")

    def _status_loaded(self, chain: Chain) -> None:
        settled = self._since_oe_fell >= self._part.limit("tw(ED2)")
        self._hit("detection: settled load" if settled else "detection: early load")
        self._hit("detection: repeated load", settled and self._low_samples > _SAMPLES_BEFORE_A_LOAD)
        self._hit("detection: load inside LE", settled and self._pins["le"])
        self._hit("detection: a lit LED is open", settled and chain.latch.value & self._pins["open_led"])
        self._hit("detection: a lit LED conducts", settled and chain.register.value)
