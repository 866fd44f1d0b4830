"""Timing diagrams as SVG, which stand alone as files or go into a page."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ledsink.reports import svg
from ledsink.reports.page import Html
from ledsink.samples import Samples, X, Z
from ledsink.units import format_time

# In pixels.
_WIDTH = 960
_RIGHT = 944
_ROW = 30
_SWING = 18
_CHARACTER = 7.3
_NARROWEST = 1.5

_MOST_TICKS = 7
_LONGEST_LABEL = 24


class Row(NamedTuple):
    """One line of a diagram. `pin` is clk, le, oe_n, sdi, sdo or addr; `lane` picks one bit of a bus."""

    label: str
    pin: str
    lane: int | None = None


class Mark(NamedTuple):
    """An interval to shade, or an instant if its ends are equal."""

    start: int
    end: int
    label: str = ""


class _Axis(NamedTuple):
    start: int
    end: int
    left: float

    def x(self, time: int) -> float:
        share = (min(max(time, self.start), self.end) - self.start) / (self.end - self.start)
        return round(self.left + share * (_RIGHT - self.left), 1)


class _Span(NamedTuple):
    """A part of a row, in pixels. `level` is a digit, "X", "Z", a bus's value, or None if too busy to draw."""

    left: float
    right: float
    level: str | None


DEFAULT_ROWS = (Row("CLK", "clk"), Row("SDI", "sdi", 0), Row("LE", "le"), Row("OE", "oe_n"))


def waveform(
    samples: Samples,
    start: int | None = None,
    end: int | None = None,
    *,
    rows: Sequence[Row] = DEFAULT_ROWS,
    marks: Sequence[Mark] = (),
    axis: bool = True,
) -> Html:
    """Draw `samples` from `start` to `end`, by default all of them. Edges too close to tell apart show as a band."""
    start = int(samples.time[0]) if start is None else start
    end = max(int(samples.time[-1]) if end is None else end, start + 1)
    first, last = np.searchsorted(samples.time, [start, end], side="right")
    shown = samples[max(int(first) - 1, 0) : int(last)]
    labels = [_shortened(row.label) for row in rows]
    scale = _Axis(start, end, 20 + round(_CHARACTER * max(map(len, labels))))
    top = 26 if marks else 8
    bottom = top + _ROW * len(rows)
    height = bottom + (24 if axis else 6)

    shapes: list[str] = []
    if axis:
        shapes += _ticks(scale, top, bottom)
    for mark in marks:
        shapes += _mark(scale, mark, top, bottom)
    for index, (row, label) in enumerate(zip(rows, labels, strict=True)):
        high = top + _ROW * index + (_ROW - _SWING) // 2
        shapes.append(_text(scale.left - 10, high + 13, label, "end"))
        shapes += _draw(_spans(shown, row, scale), high, is_bus=_is_bus(row))
    description = ", ".join(mark.label for mark in marks) or "Waveform"
    return svg.drawing(_WIDTH, height, description, shapes, font="monospace")


def _shortened(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else "…" + label[1 - _LONGEST_LABEL :]


def _is_bus(row: Row) -> bool:
    return row.lane is None and row.pin in ("sdi", "sdo", "addr")


def _spans(samples: Samples, row: Row, scale: _Axis) -> list[_Span]:
    values = getattr(samples, row.pin)
    unknown = getattr(samples, f"{row.pin}_unknown", values == X)
    if row.lane is not None:
        values = values >> np.uint64(row.lane) & np.uint64(1)
        unknown = unknown >> np.uint64(row.lane) & np.uint64(1)
    changed = np.ones(len(samples), dtype=bool)
    changed[1:] = (values[1:] != values[:-1]) | (unknown[1:] != unknown[:-1])
    edges = [scale.x(time) for time in samples.time[changed].tolist()] + [_RIGHT]
    spans: list[_Span] = []
    for (left, right), value, doubt in zip(pairwise(edges), values[changed].tolist(), unknown[changed], strict=True):
        follows_a_sliver = spans and (spans[-1].level is None or spans[-1].right - spans[-1].left < _NARROWEST)
        if right - left < _NARROWEST and follows_a_sliver:
            spans[-1] = _Span(spans[-1].left, right, None)
        else:
            spans.append(_Span(left, right, "X" if doubt else _level(value, row)))
    return spans


def _level(value: int, row: Row) -> str:
    if _is_bus(row):
        return f"{value:x}"
    return "Z" if value == Z else str(value)


def _draw(spans: Sequence[_Span], high: int, is_bus: bool) -> Iterator[str]:
    line = ""
    joined = False
    for left, right, level in spans:
        width = round(right - left, 1)
        if level in ("0", "1", "Z") and not is_bus:
            y = high + {"1": 0, "Z": _SWING // 2, "0": _SWING}[level]
            line += f"V{y}H{right}" if joined else f"M{left} {y}H{right}"
            joined = True
            if level == "1":  # shaded, or a steady high could not be told from a steady low
                yield f'<rect x="{left}" y="{high}" width="{width}" height="{_SWING}" fill="{svg.BLUE}" opacity="0.1"/>'
            continue
        joined = False
        fill = {None: "#8fb0d6", "X": "#f3d9a4"}.get(level, "none")
        yield f'<rect x="{left}" y="{high}" width="{width}" height="{_SWING}" fill="{fill}" stroke="{svg.BLUE}"/>'
        if level is not None and width > _CHARACTER * len(level) + 4:
            yield _text((left + right) / 2, high + 13, level)
    if line:
        yield f'<path d="{line}" fill="none" stroke="{svg.BLUE}" stroke-width="1.5"/>'


def _ticks(scale: _Axis, top: int, bottom: int) -> Iterator[str]:
    step = svg.round_step(scale.end - scale.start, _MOST_TICKS)
    first = math.ceil(scale.start / step) * step
    for time in range(first, scale.end + 1, step):
        x = scale.x(time)
        yield f'<path d="M{x} {top}V{bottom + 4}" stroke="{svg.GRID}"/>'
        yield _text(x, bottom + 17, format_time(time), colour=svg.FAINT)


def _mark(scale: _Axis, mark: Mark, top: int, bottom: int) -> Iterator[str]:
    left = scale.x(mark.start)
    right = scale.x(mark.end)
    box = f"M{left} {bottom}V{top - 4}H{right}V{bottom}"
    yield f'<path d="{box}" fill="{svg.RED}" fill-opacity="0.14" stroke="{svg.RED}" stroke-dasharray="4 2"/>'
    yield _text((left + right) / 2, top - 10, mark.label, colour=svg.RED)


def _text(x: float, y: int, text: str, anchor: str = "middle", colour: str = svg.INK) -> str:
    if anchor == "middle":
        half = _CHARACTER * len(text) / 2
        x = min(max(x, half), _WIDTH - half)
    return svg.text(x, y, text, anchor, colour)
