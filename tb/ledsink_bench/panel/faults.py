"""Dead LEDs, put into the driver RTL and the golden models alike."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ledsink.errors import LedsinkError
from ledsink.golden import Bits, Chain
from ledsink.panel.wiring import Wiring

_INITIALS = "rgb"
_NO_ADDRESS_YET = -1


class Led(NamedTuple):
    """One LED, where a viewer sees it. `colour` is 0 for red or monochrome, 1 for green and 2 for blue."""

    x: int
    y: int
    colour: int = 0


def parse_leds(text: str, mono: bool) -> list[Led]:
    """The LED "X,Y,COLOUR", or all LEDs of the pixel "X,Y"."""
    match = re.fullmatch(r"([0-9]{1,9}),([0-9]{1,9})(?:,(r|g|b|red|green|blue))?", "".join(text.lower().split()))
    if not match:
        raise LedsinkError(f"{text[:40]!r} is not an LED: write it like 3,5 or 3,5,red")
    x, y, named = match.groups()
    if named:
        return [Led(int(x), int(y), _INITIALS.index(named[0]))]
    colours = 1 if mono else len(_INITIALS)
    return [Led(int(x), int(y), colour) for colour in range(colours)]


class OpenLeds:
    """A `Checker` watcher that tells the models which outputs are open in the row now selected.

    As on a real panel, an output with no LED is open too.
    """

    def __init__(self, wiring: Wiring, dead: Iterable[Led]) -> None:
        config = wiring.config
        is_open = np.ones((config.scan, config.lanes, config.stages), bool)
        is_open[wiring.row[..., None], wiring.lane, wiring.output[..., None]] = False
        for x, y, colour in dead:
            is_open[wiring.row[y, x], wiring.lane[y, x, colour], wiring.output[y, x]] = True
        self._by_row = [int.from_bytes(np.packbits(row, bitorder="little").tobytes(), "little") for row in is_open]
        self._wiring = wiring
        self._address: int | None = _NO_ADDRESS_YET

    def as_hex(self) -> str:
        """The file that rig.v reads: a word for each row."""
        return "".join(f"{mask:x}\n" for mask in self._by_row)

    def __call__(self, time_ps: int, addr: int | None, chains: Sequence[Chain]) -> None:
        if addr == self._address:
            return
        self._address = addr
        config = self._wiring.config
        # An output conducts if any selected row has a sound LED on it.
        open_now = (1 << config.lanes * config.stages) - 1
        if addr is not None:
            for row in self._wiring.rows_selected(addr):
                open_now &= self._by_row[row]
        lane_mask = (1 << config.stages) - 1
        for lane, chain in enumerate(chains):
            opens = (open_now >> lane * config.stages) & lane_mask
            chain.open_leds = Bits(0, unknown=opens) if addr is None else Bits(opens)
