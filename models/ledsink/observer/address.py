"""What the address pins select, and whether they look like the kind of address that they are taken for."""

import numpy as np
from numpy.typing import NDArray

from ledsink.check.edges import Words, distinct, previous
from ledsink.panel.config import PanelConfig, RowAddress
from ledsink.panel.limits import MAX_SCAN
from ledsink.samples import Samples

NO_ROW = -1

_FEWEST_ROWS_FOR_A_PATTERN = 3
_SM5266_LINES = 5


def rows_of(addr: Words, panel: PanelConfig | None) -> NDArray[np.int64]:
    """The one row that each decoded address selects, or `NO_ROW`."""
    if panel is None or panel.row_address is RowAddress.BINARY:
        return np.where(addr < (panel.scan if panel else MAX_SCAN), addr.astype(np.int64), NO_ROW)
    return np.where(np.bitwise_count(addr) == 1, np.bitwise_count(addr - np.uint64(1)).astype(np.int64), NO_ROW)


def row_times(rows: NDArray[np.int64], lengths: NDArray[np.number], count: int) -> NDArray[np.float64]:
    """The sum of the lengths for each of `count` rows."""
    on_a_row = rows != NO_ROW
    return np.bincount(rows[on_a_row], lengths[on_a_row], count).astype(np.float64)


class AddressLooks:
    """Follows the address pins themselves.

    Members:
        highest: the highest address during which OE was low.
    """

    def __init__(self, lines: int) -> None:
        self._lines = lines
        self._enabled: set[int] = set()
        self._recent = np.zeros(0, np.uint64)
        self._clock_pulses = 0
        self.highest = 0

    def add(self, samples: Samples) -> None:
        is_known = samples.addr_unknown == 0
        for addr in distinct(_without_repeats(samples.addr[is_known & (samples.oe_n == 0)])).tolist():
            self.highest = max(self.highest, addr)
            if len(self._enabled) <= 2 * MAX_SCAN:
                self._enabled.add(addr)
        values = _without_repeats(np.concatenate((self._recent, _without_repeats(samples.addr))))
        self._recent = values[-2:]
        self._clock_pulses += int(np.count_nonzero((values[2:] == values[:-2]) & (values[2:] ^ values[1:-1] == 1)))

    def other_kind(self) -> RowAddress | None:
        """The row driver that the pins suggest, if that is no binary decoder."""
        # Line A pulses by itself, and always rests at the same level.
        if self._clock_pulses > 1 and len({addr & 1 for addr in self._enabled}) == 1:
            return RowAddress.SM5266 if self._lines >= _SM5266_LINES else RowAddress.SHIFT_REGISTER
        every_line = (1 << self.highest.bit_length()) - 1
        selecting = self._enabled - {0, every_line}
        # A select line may rest with none or all chosen, but 0, 1, 2 and 4 are more likely five rows less one.
        if len(selecting) < _FEWEST_ROWS_FOR_A_PATTERN + (selecting != self._enabled):
            return None
        if all(addr.bit_count() == 1 for addr in selecting):
            return RowAddress.ONE_HOT
        return RowAddress.ONE_LOW if all((addr ^ every_line).bit_count() == 1 for addr in selecting) else None


def _without_repeats(values: Words) -> Words:
    if not len(values):
        return values
    is_new: NDArray[np.bool_] = values != previous(values, 0)
    is_new[0] = True
    return values[is_new]
