"""Picture files to frames of 8-bit RGB at a panel's size, and frames back to files."""

import io
import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps, UnidentifiedImageError

from ledsink.errors import LedsinkError, suggest
from ledsink.panel.card import draw_test_card

MAX_PIXELS = 150_000_000
MAX_FRAMES = 5000
MAX_ANIMATION_PIXELS = 2_000_000_000
MAX_FITTED_PIXELS = 200_000_000
FITS = ("contain", "cover", "stretch")

# Pillow knows more, but some of its other readers start outside programs.
_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "PPM", "WEBP", "TIFF", "AVIF", "ICO", "QOI", "TGA")
# The further frames of a TIFF or a phone's JPEG are pages and previews.
_ANIMATED_FORMATS = ("GIF", "PNG", "WEBP", "AVIF")
_FORMAT_OF_SUFFIX = {".png": "PNG", ".bmp": "BMP", ".ppm": "PPM", ".gif": "GIF", ".jpg": "JPEG", ".jpeg": "JPEG"}
_USUAL_SECONDS = 0.1
_LONGEST_MILLISECONDS = 60_000

Pixels = NDArray[np.uint8]


class Frame(NamedTuple):
    """`pixels[y, x]` is red, green and blue. `seconds` is how long an animation shows it."""

    pixels: Pixels
    seconds: float = _USUAL_SECONDS


def load_frames(
    path: str | os.PathLike[str] | None, size: tuple[int, int], *, mono: bool = False, fit: str = "contain"
) -> list[Frame]:
    """A still as one frame or an animation as several; the test card if there is no path.

    Transparency shows black. With `mono`, all three colours hold the luma. A picture of another shape gets black
    bars ("contain"), is cropped ("cover") or is distorted ("stretch").
    """
    if fit not in FITS:
        raise LedsinkError(f"fit cannot be {fit!r}; {suggest(fit, FITS)}")
    if path is None:
        return [Frame(_as_pixels(Image.fromarray(draw_test_card(*size)), mono))]
    with _opened(path) as image:
        return _read_frames(image, size, mono, fit)


def load_still(path: str | os.PathLike[str], *, mono: bool = False) -> Pixels:
    """A picture file at its own size."""
    with _opened(path) as image:
        if _frame_count(image) > 1:
            raise LedsinkError("is an animation: give one still picture")
        return image_pixels(image, mono=mono)


def image_pixels(image: Image.Image, *, mono: bool = False) -> Pixels:
    """An image at its own size, upright and over black."""
    return _as_pixels(_over_black(ImageOps.exif_transpose(image)), mono)


@contextmanager
def _opened(path: str | os.PathLike[str]) -> Iterator[Image.Image]:
    """The image in a file. Whatever goes wrong while it is read is reported with the file's name."""
    try:
        file = Path(path).open("rb")  # noqa: SIM115 (closed below, where errors mean a damaged picture)
    except OSError as error:
        raise LedsinkError(f"cannot read {path}: {error.strerror}; give the name of a picture file") from None
    try:
        with file, warnings.catch_warnings(action="ignore"):
            Image.init()
            with Image.open(file, formats=[name for name in _FORMATS if name in Image.OPEN]) as image:
                if image.width * image.height > MAX_PIXELS:
                    raise Image.DecompressionBombError
                yield image
    except LedsinkError as error:
        raise LedsinkError(f"{path} {error}") from None
    except Image.DecompressionBombError:
        raise LedsinkError(f"{path} is over the limit of {MAX_PIXELS:,} pixels: scale it down") from None
    except UnidentifiedImageError:
        raise LedsinkError(f"{path} is not a picture that ledsink reads: use PNG, JPEG, GIF, BMP or PPM") from None
    except Exception as error:  # Pillow's decoders report damage with many kinds of exception.
        raise LedsinkError(f"{path} is damaged or cut short ({error}): save it again") from None


def _frame_count(image: Image.Image) -> int:
    return getattr(image, "n_frames", 1) if image.format in _ANIMATED_FORMATS else 1


def _read_frames(image: Image.Image, size: tuple[int, int], mono: bool, fit: str) -> list[Frame]:
    count = _frame_count(image)
    most = min(
        MAX_FRAMES, MAX_ANIMATION_PIXELS // (image.width * image.height), MAX_FITTED_PIXELS // (size[0] * size[1])
    )
    if count > most:
        raise LedsinkError(f"has {count} frames, over the limit of {most} at this size: shorten it")
    # A large JPEG decodes much faster at a fraction of its size.
    image.draft(None, (4 * max(size), 4 * max(size)))
    # An animated PNG may start with a still that is only for viewers that cannot animate.
    first = 1 if count > 1 and image.info.get("default_image") else 0
    frames = []
    for index in range(first, count):
        if count > 1:
            image.seek(index)
        pixels = _as_pixels(_fitted(_over_black(ImageOps.exif_transpose(image)), size, fit), mono)
        milliseconds = image.info.get("duration") or 0
        # As browsers do, take a delay of 10 ms or less to mean that none was chosen.
        frames.append(Frame(pixels, milliseconds / 1000 if milliseconds > 10 else _USUAL_SECONDS))
    return frames


def _over_black(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I") or image.mode == "F":
        # Pillow's own conversion would clip these at 255 instead of scaling them.
        deep = np.asarray(image)
        grey = np.nan_to_num(deep.astype(np.float32)) * (255 if image.mode == "F" else 0xFF / 0xFFFF)
        grey[deep == image.info.get("transparency", -1)] = 0
        return Image.fromarray(grey.round().clip(0, 255).astype(np.uint8)).convert("RGB")
    if image.has_transparency_data:
        return Image.alpha_composite(Image.new("RGBA", image.size, "black"), image.convert("RGBA")).convert("RGB")
    return image.convert("RGB")


def _fitted(image: Image.Image, size: tuple[int, int], fit: str) -> Image.Image:
    across = size[0] / image.width
    down = size[1] / image.height
    if fit != "stretch":
        across = down = min(across, down) if fit == "contain" else max(across, down)
    # Pixel art that grows by a whole factor stays sharp.
    method = Image.Resampling.NEAREST if across.is_integer() and down.is_integer() else Image.Resampling.LANCZOS
    if fit == "cover":
        return ImageOps.fit(image, size, method)
    scaled = image.resize((max(1, round(image.width * across)), max(1, round(image.height * down))), method)
    canvas = Image.new("RGB", size)
    canvas.paste(scaled, ((size[0] - scaled.width) // 2, (size[1] - scaled.height) // 2))
    return canvas


def _as_pixels(image: Image.Image, mono: bool) -> Pixels:
    return np.array(image.convert("L").convert("RGB") if mono else image)


def picture_format(path: Path) -> str:
    """The kind of picture that a file name asks for."""
    if path.suffix.lower() not in _FORMAT_OF_SUFFIX:
        raise LedsinkError(
            f"cannot tell what kind of picture {path} is; end its name in {', '.join(_FORMAT_OF_SUFFIX)}"
        )
    return _FORMAT_OF_SUFFIX[path.suffix.lower()]


def encode_picture(pixels: Pixels, kind: str) -> bytes:
    """One frame as the bytes of a picture file."""
    file = io.BytesIO()
    # JPEG's defaults would smear colours over neighbouring LEDs. The other formats ignore these settings.
    Image.fromarray(pixels).save(file, kind, quality=98, subsampling=0)
    return file.getvalue()


def encode_png(pixels: Pixels) -> bytes:
    return encode_picture(pixels, "PNG")


def encode_animation(frames: Sequence[Frame], kind: str = "GIF") -> bytes:
    """A looping "GIF", which has 256 colours a frame, or "PNG", which is exact."""
    first, *rest = (Image.fromarray(frame.pixels) for frame in frames)
    durations = [min(_LONGEST_MILLISECONDS, round(1000 * frame.seconds)) for frame in frames]
    file = io.BytesIO()
    first.save(file, kind, save_all=True, append_images=rest, duration=durations if rest else durations[0], loop=0)
    return file.getvalue()
