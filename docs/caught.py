"""Draws the README's picture of a caught fault, from examples/wrong_picture. Run `make docs`."""

import shutil
import subprocess
import tempfile
from pathlib import Path

from PIL import Image

from docs.picture import PITCH, as_dots
from ledsink.traces import check_trace

PICTURE = Path(__file__).parent / "images" / "caught.png"
_EXAMPLES = Path(__file__).parents[1] / "examples"
_GAP = 2 * PITCH


def caught() -> Image.Image:
    """Expected, shown and difference, side by side."""
    with tempfile.TemporaryDirectory() as folder:
        example = shutil.copytree(_EXAMPLES, Path(folder) / "examples") / "wrong_picture"
        subprocess.run(["make", "--always-make", "bench.vcd"], cwd=example, check=True, capture_output=True)
        check = check_trace(example / "bench.vcd", "MBI5124", size="32x16", gamma=1, expect=example / "meant.png")
    comparison = check.report.picture
    assert comparison is not None
    panels = [as_dots(Image.fromarray(each)) for each in (comparison.expected, comparison.shown, comparison.difference)]
    step = panels[0].width + _GAP
    picture = Image.new("RGBA", (len(panels) * step - _GAP, panels[0].height))
    for place, panel in enumerate(panels):
        picture.paste(panel, (place * step, 0))
    return picture


if __name__ == "__main__":
    caught().save(PICTURE, optimize=True)
