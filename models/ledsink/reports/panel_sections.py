"""What the pages of `check` and `sim` both say about a panel: its picture, its scan and a camera's view."""

from statistics import median

import numpy as np

from ledsink.check.figures import ScanFigures
from ledsink.observer import PanelView
from ledsink.observer.shares import UNEVEN_SHARE
from ledsink.panel.camera import photograph
from ledsink.panel.comparison import PictureComparison
from ledsink.panel.exposure import READOUT, format_exposure
from ledsink.panel.pictures import Pixels, encode_png
from ledsink.panel.render import encode_light
from ledsink.reports.chart import Bar, bar_chart
from ledsink.reports.markup import sentence
from ledsink.reports.page import Html, element, join, picture, section, side_by_side, table
from ledsink.units import PS_PER_NS, format_time

_PS_PER_US = 1000 * PS_PER_NS
_MOST_PULSES_DRAWN = 512
# An LED that is one value off must be as easy to find as one that is wholly wrong.
_DIMMEST_DIFFERENCE = 128


def picture_section(view: PanelView) -> Html:
    source = (
        "The run has no whole frame, so it may be incomplete" if view.duration is None else "From the last whole frame"
    )
    return section("Picture", _figure(view.pixels(), f"What the panel showed, at gamma {view.panel.gamma:g}. {source}"))


def comparison_section(comparison: PictureComparison) -> Html:
    difference = comparison.difference.astype(np.int64)
    brightened = _DIMMEST_DIFFERENCE + difference * (255 - _DIMMEST_DIFFERENCE) // max(1, int(difference.max()))
    marked = np.where(difference > 0, brightened, 0).astype(np.uint8)
    figures = side_by_side(
        _figure(comparison.expected, "Expected"),
        _figure(comparison.shown, "Shown"),
        _figure(marked, "Difference: the wrong LEDs, brighter where they are further off"),
    )
    words = [element("p", sentence(comparison.message))]
    if comparison.cure:
        words.append(element("p", element("strong", f"Cause: {comparison.cause}. "), sentence(comparison.cure)))
    elif comparison.wrong_pixels:
        words.append(element("p", "None of the usual causes explains all of it."))
    return section("Picture", figures, *words)


def scan_section(scan: ScanFigures) -> Html:
    figures = table(("Item", "Measured"), [(label.capitalize(), text) for label, text in scan.facts()])
    return section("Scan", figures, side_by_side(_row_chart(scan), _pulse_chart(scan)))


def _row_chart(scan: ScanFigures) -> Html:
    usual = median(time for time in scan.row_lit_ps if time)
    bars = [
        Bar(100 * time / usual, f"row {row}: {format_time(time)}", is_odd=abs(time / usual - 1) > UNEVEN_SHARE)
        for row, time in enumerate(scan.row_lit_ps)
    ]
    note = f"Red is more than {UNEVEN_SHARE:.0%} off." if any(bar.is_odd for bar in bars) else ""
    return bar_chart("Each row's lit time, % of the median row's", "scanned row", bars, note)


def _pulse_chart(scan: ScanFigures) -> Html:
    pulses = scan.pulses_ps[:_MOST_PULSES_DRAWN]
    unit, scale = ("us", _PS_PER_US) if max(pulses) >= _PS_PER_US else ("ns", PS_PER_NS)
    bars = [Bar(length / scale, format_time(length)) for length in pulses]
    note = f"The first {len(pulses)} of {len(scan.pulses_ps):,}." if len(pulses) < len(scan.pulses_ps) else ""
    return bar_chart(f"One row's pulses in a frame, {unit}", "pulse, in order of time", bars, note)


def camera_section(view: PanelView, exposure: int) -> Html:
    pulses = view.frame_pulses()
    if pulses is None:
        return section("On camera", element("p", "The run has no whole frame with light in it to photograph."))
    photo = photograph(pulses, view.wiring, exposure)
    shutter = format_exposure(exposure)
    explanation = [
        element("p", element("strong", f"Banding: {photo.banding:.0%} at {shutter}."), style="verdict"),
        element(
            "p",
            "That is how far a white LED's light within one exposure can be from the middle of its range, in the "
            "worst row. At 0% every exposure is even, and at 100% one can miss a row altogether.",
        ),
        element("p", "Dark greys, which have fewer pulses, band more. Choose another exposure with --exposure."),
    ]
    caption = f"A rolling shutter at {shutter}, read from top to bottom in {format_exposure(READOUT)}"
    figure = _figure(encode_light(photo.light, view.panel.gamma), caption)
    return section("On camera", side_by_side(figure, join(explanation)))


def _figure(pixels: Pixels, caption: str) -> Html:
    return picture(encode_png(pixels), caption)
