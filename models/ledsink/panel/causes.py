"""What explains a wrong picture. A change counts only if the whole picture is right once it is allowed for."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, combinations, permutations
from typing import NamedTuple

import numpy as np

from ledsink.panel.config import COLOUR_NAMES, PanelConfig
from ledsink.panel.greys import WHITE, GreyScale, Levels, Light, Mask
from ledsink.panel.moves import NOWHERE, Indices, Move, Moves
from ledsink.panel.pictures import Pixels
from ledsink.panel.render import encode_light
from ledsink.panel.wiring import Wiring

# Most changes fail on the first few wrong pixels, which spares a look at the rest.
_FIRST_LOOK = 64
# With fewer wrong greys than this, some curve or order of planes would fit by chance.
_FEWEST_GREYS = 3
_USUAL_GAMMAS = (1.0, 2.2, 2.8, 2.0, 2.5, 1.8, 2.4, 3.0)
_GAMMAS = (*_USUAL_GAMMAS, *(tenths / 10 for tenths in range(3, 41)))
_LEAST_GAMMA_RATIO = 1.08
_MOST_PLANES_TO_PERMUTE = 4


@dataclass(frozen=True)
class Criterion:
    """When an LED is wrong: by the controller's own greys, or by a `tolerance` in pixel values if there is one."""

    greys: GreyScale
    tolerance: float | None

    def wrong(self, light: Light, values: Pixels, gamma: float) -> Mask:
        if self.tolerance is None:
            return self.greys.wrong(light, values, gamma)
        return self.plainly_wrong(light, values, gamma)

    def plainly_wrong(self, light: Light, values: Pixels, gamma: float) -> Mask:
        """The LEDs that are wrong whatever the others show."""
        if self.tolerance is None:
            return self.greys.out_of_reach(light, values, gamma)
        wrong: Mask = np.abs(encode_light(light, gamma).astype(int) - values) > self.tolerance
        return wrong


class Explanation(NamedTuple):
    cause: str
    cure: str


class _Change(NamedTuple):
    """`undo` gives, for pixel numbers, light and values that agree if this change is what happened."""

    cause: str
    cure: str
    undo: Callable[[Indices], tuple[Light, Pixels]]
    gamma: float | None = None


def explain(light: Light, expected: Pixels, wrong: Mask, panel: PanelConfig, criterion: Criterion) -> list[Explanation]:
    """The simplest change of each kind that explains the `wrong` LEDs, simplest first."""
    if not light.any() or light.min() >= 1:
        # A panel that is all dark or all lit shows nothing of its data.
        return []
    search = _Search(light, expected, wrong, panel, criterion)
    found: dict[str, Explanation] = {}
    for change in search.changes():
        if change.cause not in found and search.is_explained_by(change):
            found[change.cause] = Explanation(change.cause, change.cure)
    if "mirrored" in found:
        # Reversed blocks are a pattern too, which says nothing more.
        found.pop("pattern", None)
    return list(found.values())


class _Search:
    def __init__(self, light: Light, expected: Pixels, wrong: Mask, panel: PanelConfig, criterion: Criterion) -> None:
        self._light = light.reshape(-1, 3)
        self._expected = expected.reshape(-1, 3)
        self._panel = panel
        self._criterion = criterion
        self._moves = Moves(panel)
        self._every_pixel = np.arange(len(self._light))
        self._wrong_pixels = np.flatnonzero(wrong.any(axis=-1))
        self._wrong_greys = len(np.unique(expected[wrong]))
        self._first_look = self._wrong_pixels[:: 1 + len(self._wrong_pixels) // _FIRST_LOOK]

    def changes(self) -> Iterator[_Change]:
        moves = self._moves
        yield from self._colour_orders()
        yield from map(self._moved, chain(moves.shifts(), moves.mirrors(), moves.swapped_halves()))
        yield from self._inversions()
        yield from self._plane_orders()
        yield from self._gammas()
        yield from map(self._moved, moves.patterns())

    def is_explained_by(self, change: _Change) -> bool:
        gamma = change.gamma or self._panel.gamma
        if self._criterion.plainly_wrong(*change.undo(self._first_look), gamma).any():
            return False
        # A shift says nothing about the edge that it uncovers, so the evidence must lie elsewhere.
        accounted_for, _ = change.undo(self._wrong_pixels)
        if 2 * len(accounted_for) < len(self._wrong_pixels):
            return False
        return not self._criterion.wrong(*change.undo(self._every_pixel), gamma).any()

    def _moved(self, move: Move) -> _Change:
        def undo(pixels: Indices) -> tuple[Light, Pixels]:
            sources = move.source(pixels)
            is_known = sources != NOWHERE
            return self._light[pixels[is_known]], self._expected[sources[is_known]]

        return _Change(move.cause, move.cure, undo)

    def _repainted(
        self,
        cause: str,
        cure: str,
        *,
        light: Light | None = None,
        values: Pixels | None = None,
        gamma: float | None = None,
    ) -> _Change:
        lights = self._light if light is None else light
        expected = self._expected if values is None else values
        return _Change(cause, cure, lambda pixels: (lights[pixels], expected[pixels]), gamma)

    def _colour_orders(self) -> Iterator[_Change]:
        panel = self._panel
        if panel.mono:
            return
        # Each gives the colour whose data red, green and blue show. A swap of two is simpler than a round of three.
        orders = ((2, 1, 0), (0, 2, 1), (1, 0, 2), (1, 2, 0), (2, 0, 1))
        for order in orders:
            setting = "".join("rgb"[order["rgb".index(letter)]] for letter in panel.colour_order)
            cure = f"{_mixed_colours(order)}: try --colour-order {setting}"
            yield self._repainted("colour-order", cure, values=self._expected[:, order])
        groups = Wiring(panel).group.reshape(-1, 1)
        group = int(groups[self._wrong_pixels[0], 0])
        lanes = ", ".join(panel.lane_names[3 * group : 3 * group + 3])
        for order in orders:
            values = np.where(groups == group, self._expected[:, order], self._expected)
            yield self._repainted("colour-order", f"{_mixed_colours(order)} on {lanes} only: check them", values=values)

    def _inversions(self) -> Iterator[_Change]:
        cure = "the picture is inverted: a 1 on a data lane lights its LED"
        yield self._repainted("inverted", cure, light=1 - self._light)
        yield self._repainted("inverted", cure, values=WHITE - self._expected)

    def _plane_orders(self) -> Iterator[_Change]:
        greys = self._criterion.greys
        # Two planes have only two greys to mix up.
        if greys.planes < 2 or self._wrong_greys < min(_FEWEST_GREYS, greys.planes):
            return
        levels = greys.nearest_levels(self._light)
        for order, what in _orders_of_planes(greys.planes):
            meant = sum((levels >> pulse & 1) << plane for pulse, plane in enumerate(order))
            cure = f"{what}: give each plane the pulse of its own weight"
            yield self._repainted("plane-order", cure, light=greys.lights[meant])
        for meant in self._planes_across_rows(levels):
            cure = "each pulse shows the plane that is sent before or after its own: latch a plane, then light it"
            yield self._repainted("plane-order", cure, light=greys.lights[meant])

    def _planes_across_rows(self, levels: Levels) -> Iterator[Levels]:
        """The levels meant, if data slipped by one pulse, so that a row's first or last plane lit its neighbour."""
        greys = self._criterion.greys
        top = greys.planes - 1
        for by in (1, -1):
            rows = np.roll(np.arange(self._panel.scan), by)
            neighbours = levels[self._moves.on_wires(row=rows)(self._every_pixel)]
            # Every plane came a pulse late, and the top one in the neighbour's first pulse.
            yield (levels >> 1) | ((neighbours & 1) << top)
            # Every plane came a pulse early, and the lowest in the neighbour's last pulse.
            yield ((levels << 1) & greys.steps) | (neighbours >> top)

    def _gammas(self) -> Iterator[_Change]:
        if self._wrong_greys < _FEWEST_GREYS:
            return
        stated = self._panel.gamma
        for gamma in dict.fromkeys(_GAMMAS):
            if max(gamma / stated, stated / gamma) >= _LEAST_GAMMA_RATIO:
                cure = f"the greys follow a gamma of {gamma:g}, not {stated:g}: try --gamma {gamma:g}"
                yield self._repainted("gamma", cure, gamma=gamma)


def _mixed_colours(order: tuple[int, int, int]) -> str:
    moved = [COLOUR_NAMES[colour] for colour in range(3) if order[colour] != colour]
    if len(moved) == 2:
        return f"{moved[0]} and {moved[1]} are swapped"
    red, green, blue = (COLOUR_NAMES[order.index(colour)] for colour in range(3))
    return f"red shows as {red}, green as {green} and blue as {blue}"


def _orders_of_planes(planes: int) -> Iterator[tuple[list[int], str]]:
    """The plane that each pulse shows, shortest pulse first, and that in words."""
    right = list(range(planes))
    yield right[::-1], "the planes are in reverse order"
    yield right[1:] + right[:1], "each plane has the pulse of the one below it"
    yield right[-1:] + right[:-1], "each plane has the pulse of the one above it"
    for low, high in combinations(right, 2):
        order = right.copy()
        order[low] = high
        order[high] = low
        yield order, f"planes {low} and {high} are swapped"
    if planes <= _MOST_PLANES_TO_PERMUTE:
        for mixed in permutations(right):
            yield list(mixed), f"from the shortest up, the pulses show planes {', '.join(map(str, mixed))}"
