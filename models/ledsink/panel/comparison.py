"""The picture that a panel showed, against the one that was meant."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from ledsink.errors import LedsinkError
from ledsink.panel.causes import Criterion, explain
from ledsink.panel.config import PanelConfig
from ledsink.panel.greys import WHITE, GreyScale, Light, Mask
from ledsink.panel.pictures import Pixels, image_pixels, load_still
from ledsink.panel.render import encode_light

PictureSource = str | os.PathLike[str] | Image.Image | ArrayLike


@dataclass(frozen=True, eq=False)
class PictureComparison:
    """The verdict on a picture. Pictures are [y, x, colour], in pixel values.

    Members:
        wrong_pixels: how many have a wrong LED.
        worst: the largest difference of any LED, be it wrong or only rounded to the controller's depth.
        cause: the simplest change that explains every wrong pixel; None if there is none.
        cure: that change in words, and what to try; None without a cause.
        message: what is wrong and where, without the cure.
        difference: how far off each wrong LED is, and 0 for the others.
    """

    wrong_pixels: int
    worst: int
    cause: str | None
    cure: str | None
    message: str
    expected: Pixels = field(repr=False)
    shown: Pixels = field(repr=False)
    difference: Pixels = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        return {"wrong_pixels": self.wrong_pixels, "worst": self.worst, "cause": self.cause, "cure": self.cure}


def compare_pictures(
    light: Light,
    expected: Pixels,
    panel: PanelConfig,
    *,
    pulses: Sequence[float] | Light,
    tolerance: float | None = None,
    jitter: float = 0.0,
) -> PictureComparison:
    """Compare `light`, in which 1 is white, with the pixel values that were meant.

    Args:
        pulses: the light of each of one row's pulses in a frame, as a share of white.
        tolerance: in pixel values. By default a value may take the level just under or just over it, of those that
            the pulses can make, so long as the whole picture is rounded by one rule.
        jitter: how far a sampled capture may have mismeasured an LED's light, as a share of white.
    """
    if tolerance is not None and not 0 <= tolerance <= WHITE:
        raise LedsinkError(f"tolerance must be from 0 to {WHITE} pixel values, not {tolerance}")
    _check_size(expected, panel, "the expected picture")
    criterion = Criterion(GreyScale.of(pulses, jitter), tolerance)
    shown = encode_light(light, panel.gamma)
    wrong = criterion.wrong(light, expected, panel.gamma)
    distance = np.abs(shown.astype(int) - expected)
    worst = int(distance.max())
    difference = np.where(wrong, distance, 0).astype(np.uint8)
    wrong_pixels = int(wrong.any(axis=-1).sum())
    if not wrong_pixels:
        message = f"all {wrong[..., 0].size:,} pixels are as expected"
        return PictureComparison(0, worst, None, None, message, expected, shown, difference)

    message = _what_is_wrong(wrong, shown, expected, difference)
    explanations = explain(light, expected, wrong, panel, criterion)
    if len(explanations) > 1:
        message += f"; with this picture, {' or '.join(other.cause for other in explanations[1:])} would look the same"
    elif explanations and explanations[0].cause.endswith("-shift") and _follows_the_value(shown, expected):
        message += "; with so smooth a picture, wrong greys would look the same"
    elif not light.any():
        message += "; the panel is dark"
    elif not explanations and not criterion.plainly_wrong(light, expected, panel.gamma).any():
        message += f"; they are one level off, so if the controller dithers, give a tolerance of {worst}"
    cause, cure = explanations[0] if explanations else (None, None)
    return PictureComparison(wrong_pixels, worst, cause, cure, message, expected, shown, difference)


def load_expected(source: PictureSource, panel: PanelConfig) -> Pixels:
    """The picture that was meant, unscaled: from a file, a Pillow image, or an array of values from 0 to 255."""
    if isinstance(source, str | os.PathLike):
        pixels = load_still(source, mono=panel.mono)
        _check_size(pixels, panel, os.fspath(source))
        return pixels
    image = source if isinstance(source, Image.Image) else _image_of(source)
    pixels = image_pixels(image, mono=panel.mono)
    _check_size(pixels, panel, "the expected picture")
    return pixels


def _image_of(source: ArrayLike) -> Image.Image:
    shapes = "give it as [y][x], or as [y][x][colour] with red, green and blue"
    try:
        values = np.asarray(source)
    except ValueError:
        raise LedsinkError(f"the expected picture's lines or pixels differ in length: {shapes}") from None
    if not values.size or not (values.ndim == 2 or (values.ndim == 3 and values.shape[2] in (3, 4))):
        raise LedsinkError(f"the expected picture has the shape {values.shape}: {shapes}")
    if values.dtype.kind == "b":
        values = values * WHITE
    if values.dtype.kind not in "iuf" or not ((values >= 0) & (values <= WHITE)).all():
        raise LedsinkError(f"the expected picture must hold numbers from 0 to {WHITE}")
    if values.dtype.kind == "f" and 0 < values.max() <= 1:
        raise LedsinkError(f"the expected picture holds fractions up to 1: multiply it by {WHITE}")
    return Image.fromarray(np.rint(values).astype(np.uint8))


def _check_size(pixels: Pixels, panel: PanelConfig, name: str) -> None:
    height, width = pixels.shape[:2]
    panel_width, panel_height = panel.picture_size
    if (width, height) == (panel_width, panel_height):
        return
    if (height, width) == (panel_width, panel_height):
        advice = "try --rotate 90, or give an array as [y][x]"
    elif width * height == panel_width * panel_height and panel_width % width == 0 and panel.fold == 1:
        lines = ",".join(map(str, range(panel_width // width)))
        advice = (
            f"for an outdoor panel, try --size {width}x{height} --scan {panel.scan} --pattern 8:{lines}, "
            "and the comparison names the right pattern"
        )
    else:
        advice = "give a picture with one pixel for each LED, or the panel's --size"
    raise LedsinkError(f"{name} is {width}x{height}, but the panel shows {panel_width}x{panel_height}: {advice}")


def _follows_the_value(shown: Pixels, expected: Pixels) -> bool:
    """Whether each pixel value is shown the same everywhere."""
    shown_for = np.zeros(WHITE + 1, np.uint8)
    shown_for[expected] = shown
    return bool((shown_for[expected] == shown).all())


def _what_is_wrong(wrong: Mask, shown: Pixels, expected: Pixels, difference: Pixels) -> str:
    lines, columns = np.nonzero(wrong.any(axis=-1))
    height, width = wrong.shape[:2]
    worst = difference[lines, columns].max(axis=-1).argmax()
    x = columns[worst]
    y = lines[worst]
    where = ""
    if len(lines) > 1:
        where = _span("line", lines, height) + _span("column", columns, width)
    return (
        f"{len(lines):,} of {width * height:,} pixels {'is' if len(lines) == 1 else 'are'} wrong{where}; "
        f"pixel {x},{y} shows {tuple(shown[y, x].tolist())}, not {tuple(expected[y, x].tolist())}"
    )


def _span(noun: str, places: np.ndarray[Any, Any], length: int) -> str:
    """Where the wrong pixels lie, if that is in no more than half of the picture."""
    first = places.min()
    last = places.max()
    if 2 * (last - first + 1) > length:
        return ""
    return f", in {noun} {first}" if first == last else f", in {noun}s {first} to {last}"
