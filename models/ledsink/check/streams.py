"""The bits that CLK samples on one lane, packed so that any run of them is one Python integer."""

import numpy as np

from ledsink.check.edges import Edges, Words, previous
from ledsink.check.ledger import Ledger, Times
from ledsink.golden.logic import Logic
from ledsink.parts import Part
from ledsink.samples import MAX_LANES

_EVERY_LANE = (1 << MAX_LANES) - 1


class BitStream:
    """One lane's bit at each CLK rise of a batch."""

    def __init__(self, words: Words, lane: int) -> None:
        bits = words & np.uint64(1 << lane) != 0
        self._bytes = np.packbits(bits).tobytes()
        self.has_ones = bool(bits.any())

    def run(self, start: int, stop: int) -> int:
        """The bits of clocks `start` up to `stop`, with the first one highest."""
        if not self.has_ones:
            return 0
        whole_bytes = int.from_bytes(self._bytes[start // 8 : (stop + 7) // 8])
        spare_bits = -stop % 8
        return (whole_bytes >> spare_bits) & ((1 << (stop - start)) - 1)

    def words(self, stops: list[int], width: int) -> list[int]:
        """For each stop, the `run` of `width` clocks before it. It spares a call for each."""
        packed = self._bytes
        mask = (1 << width) - 1
        return [int.from_bytes(packed[(stop - width) // 8 : (stop + 7) // 8]) >> (-stop % 8) & mask for stop in stops]


class SdoRule:
    """sdo-mismatch: the recorded SDO just before each CLK rise against the bit that the model is about to shift out."""

    _rises: Times
    _recorded: dict[int, tuple[BitStream, BitStream]]

    def __init__(self, part: Part, lanes: dict[int, str], sample_period: int | None, ledger: Ledger) -> None:
        self.lanes = lanes
        self._delay = part.sdo_delay("max")
        self._sample_period = sample_period or 0
        self._ledger = ledger
        self._sdo = 0
        self._sdo_unknown = 0
        self._answers_at: int | None = None

    def load(self, edges: Edges) -> None:
        samples = edges.samples
        rows = edges.rise_rows
        self._rises = edges.rises
        before = previous(samples.sdo, self._sdo)[rows]
        skipped = previous(samples.sdo_unknown, self._sdo_unknown)[rows]
        self._sdo = int(samples.sdo[-1])
        self._sdo_unknown = int(samples.sdo_unknown[-1])
        periods = edges.rises - previous(edges.rises, edges.last_rise or 0)
        # A good chip may not have answered the previous clock yet, or do so within the sample of this one.
        skipped[periods < self._delay] = _EVERY_LANE
        skipped |= np.where(periods < self._delay + self._sample_period, before ^ samples.sdo[rows], np.uint64(0))
        self._recorded = {lane: (BitStream(before, lane), BitStream(skipped, lane)) for lane in self.lanes}

    def register_loaded(self, time: int) -> None:
        """A configuration read has replaced the register, and SDO takes its delay to follow."""
        self._answers_at = time + self._delay + self._sample_period

    def compare(self, lane: int, logic: Logic, value: int, unknown: int, start: int, stop: int) -> None:
        """Call before the model takes the clocks from `start` up to `stop`, which carry `value` and `unknown`."""
        count = stop - start
        levels, doubts = self._recorded[lane]
        recorded = levels.run(start, stop)
        skipped = doubts.run(start, stop)
        if self._answers_at is not None and self._rises[start] < self._answers_at:
            skipped |= 1 << count - 1
        # The register and the new bits in a row: what is pushed past the last stage comes out of SDO.
        expected = (logic.value << count | value) >> logic.stages
        skipped |= (logic.unknown << count | unknown) >> logic.stages
        compared = ~skipped & ((1 << count) - 1)
        self._ledger.checks["sdo-mismatch"] += compared.bit_count()
        if wrong := (expected ^ recorded) & compared:
            first = wrong.bit_length() - 1
            message = f"SDO of {self.lanes[lane]} is {recorded >> first & 1}, but should be {expected >> first & 1}"
            self._ledger.fault("sdo-mismatch", "sdo", int(self._rises[stop - 1 - first]), message, wrong.bit_count())
