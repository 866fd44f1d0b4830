"""What the diagrams and charts share. They are drawn on white, so that they also stand alone as files."""

from collections.abc import Iterable
from itertools import count

from ledsink.reports.markup import escape
from ledsink.reports.page import Html

INK = "#1c2430"
FAINT = "#5a6575"
GRID = "#e3e7ed"
BLUE = "#1f5fa8"
RED = "#c0212c"


def drawing(width: int, height: int, description: str, shapes: Iterable[str], font: str = "sans-serif") -> Html:
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'role="img" aria-label="{escape(description)}" font-family="{font}" font-size="12">',
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
        *shapes,
        "</svg>\n",
    ]
    return Html("\n".join(lines))


def text(x: float, y: float, words: str, anchor: str = "middle", colour: str = INK) -> str:
    return f'<text x="{x:.1f}" y="{round(y)}" text-anchor="{anchor}" fill="{colour}">{escape(words)}</text>'


def round_step(span: float, most_steps: int) -> int:
    """The least of 1, 2, 5, 10, 20 and so on that covers `span` in `most_steps`."""
    steps: Iterable[int] = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return next(step for step in steps if span <= step * most_steps)
