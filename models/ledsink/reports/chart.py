"""Small SVG charts: lines against the 256 pixel values, and bars."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledsink.reports import svg
from ledsink.reports.markup import escape
from ledsink.reports.page import Html

_WIDTH = 480
_HEIGHT = 300
_LEFT = 48
_RIGHT = 464
_TOP = 48
_BOTTOM = 256
_LEGEND_PITCH = 80
_SERIES_COLOURS = ("#9aa5b4", svg.BLUE, "#d9640a")
_MOST_AMOUNT_TICKS = 6
_MOST_BAR_LABELS = 16
_FINEST_TICK = 0.1


class Series(NamedTuple):
    """A line through `values` or, with `up_to`, a mark from one to the other. NaN leaves a mark out."""

    label: str
    values: NDArray[np.float64]
    up_to: NDArray[np.float64] | None = None


class Bar(NamedTuple):
    """`hint` shows when the pointer rests on it."""

    height: float
    hint: str
    is_odd: bool = False


class _Scale:
    """The upright axis, from one round amount to another."""

    def __init__(self, amounts: NDArray[np.float64]) -> None:
        least = round(float(np.nanmin(amounts, initial=0)), 3)
        most = round(float(np.nanmax(amounts, initial=0.5)), 3)
        step = _FINEST_TICK * svg.round_step((most - least) / _FINEST_TICK, _MOST_AMOUNT_TICKS)
        self._ticks = [step * index for index in range(math.floor(least / step), math.ceil(most / step) + 1)]

    def y(self, amount: float) -> float:
        share = (amount - self._ticks[0]) / (self._ticks[-1] - self._ticks[0])
        return round(float(_BOTTOM - share * (_BOTTOM - _TOP)), 1)

    def frame(self, title: str, across: str) -> Iterator[str]:
        yield f'<text x="{_LEFT}" y="18" font-weight="bold" fill="{svg.INK}">{escape(title)}</text>'
        yield svg.text((_LEFT + _RIGHT) / 2, _HEIGHT - 8, across)
        for tick in self._ticks:
            yield f'<path d="M{_LEFT} {self.y(tick)}H{_RIGHT}" stroke="{svg.GRID}"/>'
            yield svg.text(_LEFT - 6, self.y(tick) + 4, f"{tick:g}", "end")


def value_chart(title: str, series: Sequence[Series]) -> Html:
    """Up to three series against the pixel value, later ones on top."""
    tops = [each.up_to for each in series if each.up_to is not None]
    scale = _Scale(np.concatenate([each.values for each in series] + tops))
    shapes = list(scale.frame(title, "pixel value"))
    for value in (0, 64, 128, 192, 255):
        shapes.append(f'<path d="M{_x(value)} {_TOP}V{_BOTTOM}" stroke="{svg.GRID}"/>')
        shapes.append(svg.text(_x(value), _BOTTOM + 16, str(value)))
    for index, (each, colour) in enumerate(zip(series, _SERIES_COLOURS, strict=False)):
        shapes.append(_line(each, scale, colour))
        shapes.append(svg.text(_LEFT + _LEGEND_PITCH * index, 36, each.label, "start", colour))
    return svg.drawing(_WIDTH, _HEIGHT, title, shapes)


def bar_chart(title: str, across: str, bars: Sequence[Bar], note: str = "") -> Html:
    """Bars, numbered from 0. Odd ones are red, and marked below in case they have no height."""
    scale = _Scale(np.array([bar.height for bar in bars]))
    shapes = [*scale.frame(title, across), svg.text(_LEFT, 36, note, "start", svg.FAINT)]
    pitch = (_RIGHT - _LEFT) / len(bars)
    label_step = svg.round_step(len(bars), _MOST_BAR_LABELS)
    for index, bar in enumerate(bars):
        left = _LEFT + pitch * (index + 0.1)
        top = scale.y(bar.height)
        bottom = _BOTTOM + 4 if bar.is_odd else _BOTTOM
        shapes.append(
            f'<rect x="{left:.1f}" y="{top}" width="{0.8 * pitch:.2f}" height="{bottom - top:.1f}" '
            f'fill="{svg.RED if bar.is_odd else svg.BLUE}"><title>{escape(bar.hint)}</title></rect>'
        )
        if index % label_step == 0:
            shapes.append(svg.text(_LEFT + pitch * (index + 0.5), _BOTTOM + 18, str(index)))
    return svg.drawing(_WIDTH, _HEIGHT, title, shapes)


def _x(value: int) -> float:
    return round(_LEFT + value / 255 * (_RIGHT - _LEFT), 1)


def _line(series: Series, scale: _Scale, colour: str) -> str:
    points = {
        value: f"{_x(value)} {scale.y(amount)}" for value, amount in enumerate(series.values) if np.isfinite(amount)
    }
    if series.up_to is None:
        path = "M" + "L".join(points.values())
        width = 1
    else:
        path = "".join(f"M{point}V{scale.y(series.up_to[value])}" for value, point in points.items())
        width = 3
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linecap="round"/>'
