"""Monitors for what the host's pins make the golden models do."""

from collections.abc import Sequence
from typing import NamedTuple

from cocotb_bus.monitors import Monitor

from ledsink.check import Event
from ledsink.golden import Bits, Chain
from ledsink_bench.host_bench.commands import Lanes


class Flash(NamedTuple):
    """A time in which the same outputs, known to be on or not known to be off, were enabled."""

    outputs: tuple[Bits, ...]
    start: int
    end: int


class Load(NamedTuple):
    """A "latch" or a "config" write on one lane. `bits` is None if any is unknown. A gain code counts as register 1."""

    kind: str
    lane: int
    bits: int | None
    register: int = 1


def joined(words: Sequence[int | None], channels: int) -> int | None:
    """The words of a chain's drivers as one number. None if any is unknown."""
    known = [word for word in words if word is not None]
    if len(known) < len(words):
        return None
    return sum(word << (chip * channels) for chip, word in enumerate(known))


def loads(kind: str, data: Lanes, register: int = 1) -> list[Load]:
    return [Load(kind, lane, bits, register) for lane, bits in enumerate(data)]


class _FedMonitor(Monitor):
    """Has no signals of its own: the checker feeds it."""

    async def _monitor_recv(self) -> None:
        return


class FlashMonitor(_FedMonitor):
    """A watcher for the checker, which delivers each `Flash` when it ends."""

    name = "flashes"

    def __init__(self) -> None:
        super().__init__()
        self._outputs: tuple[Bits, ...] = ()
        self._since = 0

    @property
    def is_lit(self) -> bool:
        return any(lane.value | lane.unknown for lane in self._outputs)

    def __call__(self, time: int, addr: int | None, chains: Sequence[Chain]) -> None:
        outputs = tuple(chain.outputs for chain in chains)
        if outputs != self._outputs:
            if self.is_lit:
                self._recv(Flash(self._outputs, self._since, time))
            self._outputs = outputs
            self._since = time


class EventMonitor(_FedMonitor):
    """Delivers each `Load`, and the name of the new mode at each switch. The host may latch zeros when it likes."""

    name = "events"

    def __init__(self, lanes: Sequence[str], channels: int) -> None:
        super().__init__()
        self._lanes = lanes
        self._channels = channels
        self._seen = 0

    def catch_up(self, events: Sequence[Event]) -> None:
        """Take the checker's list of all events so far."""
        news = events[self._seen :]
        self._seen = len(events)
        for event in news:
            if event.kind == "mode":
                self._recv(event.mode)
                continue
            bits = joined(event.words, self._channels)
            is_latch_of_zeros = event.kind == "latch" and bits == 0
            if not is_latch_of_zeros:
                self._recv(Load(event.kind, self._lanes.index(event.lane or ""), bits, event.register))
