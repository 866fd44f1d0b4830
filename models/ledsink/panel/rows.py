"""Row drivers, decoded so that the rules and the light meter see which rows are on, and not the address pins."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ledsink.panel.config import SM5266_ROWS, PanelConfig, RowAddress
from ledsink.samples import Samples

Words = NDArray[np.uint64]

# HUB75's first three address lines, as masks. D and E follow them.
_A = 0b001
_B = 0b010
_C = 0b100
_SM5266_CHIP_SHIFT = 3


class _Decoder(Protocol):
    def decode(self, pins: Words, unknown: Words) -> tuple[Words, Words]:
        """The rows that conduct at each sample, and those of which that is unknown.

        Each array has a word for each sample. In `pins` and `unknown`, bit 0 is line A. In the results, bit r is row r,
        except that a binary address stays a number. Batches come in order, so a decoder may keep state between them.
        """


class _Direct:
    """A binary address, or one high line for each row: the pins are the selection."""

    def __init__(self, scan: int) -> None:
        pass

    def decode(self, pins: Words, unknown: Words) -> tuple[Words, Words]:
        return pins, unknown


class _OneLow:
    def __init__(self, scan: int) -> None:
        self._all_rows = np.uint64((1 << scan) - 1)

    def decode(self, pins: Words, unknown: Words) -> tuple[Words, Words]:
        return ~(pins | unknown) & self._all_rows, unknown


class _ShiftRegister:
    """A rise of A shifts the data line in, if the enable line is high. Both are taken from just before the rise."""

    def __init__(self, stages: int, data: int = _C, enable: int = _B) -> None:
        self._data = data
        self._enable = enable
        self._all_stages = (1 << stages) - 1
        self._stages = 0
        self._unknown = self._all_stages
        self._last_pins = np.zeros(1, np.uint64)
        self._last_unknown = np.full(1, _A | _B | _C, np.uint64)

    def decode(self, pins: Words, unknown: Words) -> tuple[Words, Words]:
        before = np.concatenate([self._last_pins, pins[:-1]])
        before_unknown = np.concatenate([self._last_unknown, unknown[:-1]])
        self._last_pins = pins[-1:]
        self._last_unknown = unknown[-1:]
        was_low = ~before & ~before_unknown
        rises = (was_low & pins & _A).astype(bool)
        states = [(self._stages, self._unknown)]
        for levels, unknown_lines in zip(before[rises].tolist(), before_unknown[rises].tolist(), strict=True):
            self._clock(levels, unknown_lines)
            states.append((self._stages, self._unknown))
        # Each sample takes the state after the rises up to it.
        by_sample = np.array(states, np.uint64)[np.cumsum(rises)]
        return by_sample[:, 0], by_sample[:, 1]

    def _clock(self, pins: int, unknown: int) -> None:
        if unknown & self._enable:
            self._stages = 0
            self._unknown = self._all_stages
        elif pins & self._enable:
            self._stages = (self._stages << 1 | bool(pins & self._data)) & self._all_stages
            self._unknown = (self._unknown << 1 | bool(unknown & self._data)) & self._all_stages


class _Sm5266:
    """Every chip shifts the same eight bits from B while C is high. D and E choose the chip that conducts."""

    def __init__(self, scan: int) -> None:
        self._all_rows = np.uint64((1 << scan) - 1)
        self._register = _ShiftRegister(SM5266_ROWS, data=_B, enable=_C)

    def decode(self, pins: Words, unknown: Words) -> tuple[Words, Words]:
        stages, stages_unknown = self._register.decode(pins, unknown)
        first_row = (pins >> _SM5266_CHIP_SHIFT) * SM5266_ROWS
        chip_is_known = unknown >> _SM5266_CHIP_SHIFT == 0
        rows = np.where(chip_is_known, stages << first_row, 0)
        rows_unknown = np.where(chip_is_known, stages_unknown << first_row, self._all_rows)
        return rows & self._all_rows, rows_unknown & self._all_rows


_DECODERS: dict[RowAddress, Callable[[int], _Decoder]] = {
    RowAddress.BINARY: _Direct,
    RowAddress.ONE_HOT: _Direct,
    RowAddress.ONE_LOW: _OneLow,
    RowAddress.SHIFT_REGISTER: _ShiftRegister,
    RowAddress.SM5266: _Sm5266,
}


class RowDecoder:
    """Replaces `addr` by what it selects: the row's number for a binary address, and else a bit for each row."""

    def __init__(self, config: PanelConfig) -> None:
        self._decoder = _DECODERS[config.row_address](config.scan)
        is_static = config.scan == 1 and config.row_address is RowAddress.BINARY
        self._lines = np.uint64(0 if is_static else (1 << config.address_lines) - 1)

    def connected(self, samples: Samples) -> Samples:
        """The samples without the address lines that the panel does not have."""
        return replace(samples, addr=samples.addr & self._lines, addr_unknown=samples.addr_unknown & self._lines)

    def decode(self, samples: Samples) -> Samples:
        """The next batch, decoded. Batches must come in order."""
        if not len(samples):
            return samples
        addr, addr_unknown = self._decoder.decode(samples.addr & self._lines, samples.addr_unknown & self._lines)
        return replace(samples, addr=addr, addr_unknown=addr_unknown)
