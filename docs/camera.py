"""Photographs the simulated test card with 1 and with 16 subframes, for docs/camera.md. Run `make docs`."""

import tempfile
from pathlib import Path

from ledsink import load_panel
from ledsink.panel.camera import Photograph, photograph
from ledsink.panel.pictures import encode_png, load_frames
from ledsink.panel.render import encode_light
from ledsink_bench.panel.job import Job
from ledsink_bench.panel.simulate import simulate

SUBFRAMES = (1, 16)
GAMMA = 2.2


def picture_path(subframes: int) -> Path:
    return Path(__file__).parent / "images" / f"camera-{subframes}.png"


def photographed(subframes: int, folder: Path) -> Photograph:
    config = load_panel(part="MBI5124", depth=12, gamma=GAMMA, subframes=subframes)
    view = simulate(Job(config, load_frames(None, config.picture_size)), folder).seen.view
    pulses = view.frame_pulses() if view else None
    if view is None or pulses is None:
        raise RuntimeError(f"the simulation with {subframes} subframes showed no whole frame")
    return photograph(pulses, view.wiring)


if __name__ == "__main__":
    for count in SUBFRAMES:
        with tempfile.TemporaryDirectory() as scratch:
            photo = photographed(count, Path(scratch))
        picture_path(count).write_bytes(encode_png(encode_light(photo.light, GAMMA)))
        print(f"--subframes {count}: banding {photo.banding:.0%}")
