"""How much light each output gives: its current, integrated over the time that it conducts."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledsink.check.timeline import Outputs
from ledsink.golden import Bits, Chain

# Light of one pattern on one row, from `start` to `end`. It is on for `length` of that, as when OE dims it.
# `epoch` says which of the run's latches and row changes it follows.
FLASH = np.dtype([("start", "i8"), ("end", "i8"), ("length", "i8"), ("addr", "u8"), ("epoch", "i8"), ("outputs", "O")])
Flashes = NDArray[Any]

# Patterns that are unpacked to arrays at once.
_PATTERNS_AT_ONCE = 1024


class Exposure(NamedTuple):
    """The light of `duration` picoseconds, in mA x ps.

    Members:
        charge: `charge[addr][lane, output]` is what each output passed while that row was selected.
        white: what an output of the strongest lane would have passed there at power-on gain, with its bit always 1.
    """

    duration: int
    charge: dict[int, NDArray[np.float64]]
    white: dict[int, float]

    def plus(self, later: "Exposure") -> "Exposure":
        charge = dict(self.charge)
        white = dict(self.white)
        for addr, amount in later.charge.items():
            charge[addr] = charge.get(addr, 0) + amount
            white[addr] = white.get(addr, 0) + later.white[addr]
        return Exposure(self.duration + later.duration, charge, white)


class Currents:
    """Turns patterns of outputs into currents. Unknown outputs and gains, and open LEDs, give no light.

    Members:
        lane_white: each lane's current at power-on gain, in mA.
    """

    def __init__(self, chains: Sequence[Chain]) -> None:
        self._part = part = chains[0].part
        self._stages = chains[0].logic.stages
        # Models of our own, since a pattern's gain is seldom the one that the checker's models hold by now.
        self._models = [Chain(part, chain.length, chain.rext) for chain in chains]
        self.lane_white = np.array([part.current_ma(chain.rext) for chain in chains])

    def of(self, patterns: Sequence[Outputs]) -> NDArray[np.float64]:
        """[pattern, lane, output], in mA."""
        size = (self._stages + 7) // 8
        masks = [
            (latch.value & ~open_leds.value).to_bytes(size, "little")
            for outputs in patterns
            for latch, open_leds in zip(outputs.latches, outputs.open_leds, strict=True)
        ]
        packed = np.frombuffer(b"".join(masks), dtype=np.uint8).reshape(len(patterns), len(self._models), size)
        is_on = np.unpackbits(packed, axis=2, count=self._stages, bitorder="little")
        set_to = self.lane_white[:, None]
        if self._part.features.adjusts_gain:
            by_gain = {configs: self._set_to(configs) for configs in {outputs.configs for outputs in patterns}}
            set_to = np.array([by_gain[outputs.configs] for outputs in patterns]).reshape(is_on.shape)
        currents: NDArray[np.float64] = is_on * set_to
        return currents

    def _set_to(self, configs: tuple[Bits, ...]) -> NDArray[np.float64]:
        for model, config in zip(self._models, configs, strict=True):
            model.logic.config = config
        units = [[current or 0.0 for current in model.unit_currents_ma()] for model in self._models]
        return np.repeat(np.array(units), self._part.channels, axis=1)

    def expose(self, flashes: Flashes, duration: int) -> Exposure:
        on_times: defaultdict[int, defaultdict[Outputs, int]] = defaultdict(lambda: defaultdict(int))
        for addr, outputs, length in zip(
            *(flashes[name].tolist() for name in ("addr", "outputs", "length")), strict=True
        ):
            on_times[addr][outputs] += length
        charge = {addr: self._charge(by_pattern) for addr, by_pattern in on_times.items()}
        strongest = float(self.lane_white.max())
        white = {addr: strongest * sum(by_pattern.values()) for addr, by_pattern in on_times.items()}
        return Exposure(duration, charge, white)

    def _charge(self, on_times: dict[Outputs, int]) -> NDArray[np.float64]:
        patterns = list(on_times)
        lengths = np.fromiter(on_times.values(), np.float64)
        charge = np.zeros((len(self._models), self._stages))
        for start in range(0, len(patterns), _PATTERNS_AT_ONCE):
            some = slice(start, start + _PATTERNS_AT_ONCE)
            charge += np.einsum("p,plo->lo", lengths[some], self.of(patterns[some]))
        return charge


class LightTotal:
    """Adds up flashes, in memory that does not grow."""

    def __init__(self, currents: Currents) -> None:
        self._currents = currents
        self._since: int | None = None
        self._sum = Exposure(0, {}, {})
        self._waiting: list[Flashes] = []

    def begin(self, time: int) -> None:
        """The first call sets the start of the first exposure."""
        if self._since is None:
            self._since = time

    def add(self, flashes: Flashes) -> None:
        if len(flashes):
            self._waiting.append(flashes)
        if sum(map(len, self._waiting)) >= _PATTERNS_AT_ONCE:
            self._add_up()

    def take(self, last: Flashes, until: int) -> Exposure:
        """The light since the last call, with its `last` flashes."""
        if self._since is None:
            return self._sum
        self._waiting.append(last)
        self._add_up()
        exposure = self._sum._replace(duration=until - self._since)
        self._sum = Exposure(0, {}, {})
        self._since = until
        return exposure

    def _add_up(self) -> None:
        self._sum = self._sum.plus(self._currents.expose(np.concatenate(self._waiting), 0))
        self._waiting = []
