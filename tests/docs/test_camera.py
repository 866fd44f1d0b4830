import numpy as np
import pytest
from PIL import Image

from docs.camera import GAMMA, SUBFRAMES, photographed, picture_path
from ledsink.panel.render import encode_light
from support.user_shell import ROOT


@pytest.mark.regress
@pytest.mark.parametrize("subframes", SUBFRAMES)
def test_the_manual_shows_what_the_camera_sees_today(subframes, tmp_path):
    photo = photographed(subframes, tmp_path)
    manual = (ROOT / "docs" / "camera.md").read_text(encoding="utf-8")
    assert f"`--subframes {subframes}`: banding {photo.banding:.0%}" in manual
    with Image.open(picture_path(subframes)) as shown:
        assert np.abs(encode_light(photo.light, GAMMA).astype(int) - shown).max() <= 1, "run `make docs`"
