"""The built-in test card, drawn for any size."""

import numpy as np
from numpy.typing import NDArray

_BARS = ((1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1), (0, 0, 0))
_RAMPS = ((1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1), (1, 1, 1))
_NAME = (
    "#.........#......#......#...",
    "#..##...###..###...###..#.#.",
    "#.####.#..#.##...#.#..#.##..",
    "#.#....#..#...##.#.#..#.#.#.",
    "#..###..###.###..#.#..#.#..#",
)


def draw_test_card(width: int, height: int) -> NDArray[np.uint8]:
    """A card on which each usual fault shows.

    Colour bars show the colour order, the ramps a grey that steps backwards, the name a mirrored or rotated picture,
    and the diagonals a shifted pixel or a ghost row.
    """
    card = np.zeros((height, width, 3), np.uint8)
    x = np.arange(width)
    # Bars above `top`, and ramps from `bottom` down.
    top = height // 4
    bottom = height * 11 // 16
    card[:top] = 255 * np.array(_BARS)[x * len(_BARS) // width]
    ramp = np.linspace(255, 0, width).round()[::-1, None]
    for y in range(bottom, height):
        ramps_below = (height - 1 - y) * len(_RAMPS) // (height - bottom)
        card[y] = ramp * _RAMPS[-1 - ramps_below]
    _draw_middle(card[top:bottom])
    return card


def _draw_middle(band: NDArray[np.uint8]) -> None:
    height, width, _ = band.shape
    y, x = np.indices((height, width))
    band[:] = np.stack([90 * x // width, np.full_like(x, 24), 110 - 60 * x // width], axis=-1)
    band[x == y] = (255, 160, 0)
    band[width - 1 - x == y] = (0, 255, 160)
    letters = np.array([[mark == "#" for mark in line] for line in _NAME])
    scale = min((height - 2) // letters.shape[0], (width - 2) // letters.shape[1])
    if scale > 0:
        scale = max(1, scale * 2 // 3)
        letters = letters.repeat(scale, axis=0).repeat(scale, axis=1)
        down = (height - letters.shape[0]) // 2
        across = (width - letters.shape[1]) // 2
        band[down : down + letters.shape[0], across : across + letters.shape[1]][letters] = 255
