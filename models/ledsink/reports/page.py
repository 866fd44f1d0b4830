"""The parts of an offline HTML page. Plain strings are escaped; an `Html` is markup already."""

import base64
from collections.abc import Iterable, Sequence
from pathlib import Path

from ledsink.reports.markup import escape

# Whatever a trace's names hold, the page can run no script and fetch nothing.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


class Html(str):
    """Markup, which is put into a page as it stands."""


def join(parts: Iterable[str]) -> Html:
    """Several pieces of text or markup, one after the other."""
    return Html("".join(part if isinstance(part, Html) else escape(part) for part in parts))


def element(tag: str, *content: str, style: str = "") -> Html:
    """An element. `style` is a class of the page: pass, warning, error, number and so on."""
    attribute = f' class="{escape(style)}"' if style else ""
    return Html(f"<{tag}{attribute}>{join(content)}</{tag}>")


def section(heading: str, *content: str) -> Html:
    """A heading and what belongs under it."""
    return Html(element("section", element("h2", heading), *content) + "\n")


def side_by_side(*columns: str) -> Html:
    """Equal columns, which go under each other on a narrow screen."""
    return element("div", *(element("div", column) for column in columns), style="side-by-side")


def bullets(items: Iterable[str]) -> Html:
    """A bulleted list."""
    return element("ul", *(element("li", item) for item in items))


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], numeric: Sequence[str] = ()) -> Html:
    """A table. The columns whose headings are in `numeric` align to the right."""
    styles = ["number" if heading in numeric else "" for heading in headings]
    styles[0] = styles[0] or "name"

    def line(tag: str, cells: Sequence[str]) -> Html:
        return element("tr", *(element(tag, cell, style=style) for cell, style in zip(cells, styles, strict=True)))

    return element("div", element("table", line("th", headings), *(line("td", row) for row in rows)), style="scroll")


def picture(data: bytes, caption: str, media_type: str = "image/png") -> Html:
    """A picture file embedded in the page, enlarged without smoothing."""
    source = f"data:{media_type};base64,{base64.b64encode(data).decode()}"
    image = Html(f'<img src="{escape(source)}" alt="{escape(caption)}">')
    return element("figure", image, element("figcaption", caption))


def page(title: str, *content: str) -> str:
    """A whole page that needs no other file."""
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f"{element('title', title)}\n<style>\n{style}</style>\n</head>\n"
        f"<body>\n{element('h1', title)}\n{join(content)}\n</body>\n</html>\n"
    )
