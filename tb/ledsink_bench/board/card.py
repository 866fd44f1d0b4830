"""The picture that a board must show from power-on."""

import math
from fractions import Fraction

import numpy as np

from ledsink.panel import PanelConfig
from ledsink.panel.greys import WHITE
from ledsink.panel.pictures import Pixels

_COLOURS = {
    "white": (1, 1, 1),
    "yellow": (1, 1, 0),
    "cyan": (0, 1, 1),
    "green": (0, 1, 0),
    "magenta": (1, 0, 1),
    "red": (1, 0, 0),
    "blue": (0, 0, 1),
    "black": (0, 0, 0),
}
_BARS = np.array(list(_COLOURS.values()))
_RAMPS = np.array([_COLOURS[name] for name in ("red", "green", "blue", "white")])
_LEVELS_IN_AN_EIGHTH = 32
_GREEN = 1


def power_on_card(config: PanelConfig) -> Pixels:
    """Bars above ramps, with an inverted diagonal."""
    width, height = config.picture_size
    across, down = np.meshgrid(_levels(width), _levels(height))
    bars = _BARS[across // _LEVELS_IN_AN_EIGHTH] * WHITE
    # Each ramp is an eighth of the picture high, so they fill its lower half.
    half, ramp = np.divmod(down // _LEVELS_IN_AN_EIGHTH, len(_RAMPS))
    ramps = _RAMPS[ramp] * across[..., None]
    card = np.where(half[..., None] == 0, bars, ramps)
    on_diagonal = np.eye(height, width, dtype=bool)
    card[on_diagonal] = WHITE - card[on_diagonal]
    if config.mono:
        card = card[..., [_GREEN] * 3]
    return np.asarray(card, np.uint8)


def _levels(length: int) -> list[int]:
    """From 0 to 255, in the fixed-point steps that the hardware takes."""
    scale = 1 << length.bit_length()
    step = math.ceil(Fraction(WHITE * scale, max(1, length - 1)))
    return [position * step // scale for position in range(length)]
