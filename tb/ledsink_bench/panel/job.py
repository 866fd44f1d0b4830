"""What `sim` asks of the cocotb test, and what it gets back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from ledsink.check import Report
from ledsink.check.setting import checked_severities
from ledsink.errors import LedsinkError
from ledsink.observer import PanelView
from ledsink.panel import PanelConfig
from ledsink.panel.exposure import DEFAULT_EXPOSURE
from ledsink.panel.pictures import Frame, Pixels
from ledsink.samples import Samples
from ledsink_bench.panel.faults import Led

MAX_FRAMES = 100_000


@dataclass(frozen=True)
class Job:
    """One simulation.

    Members:
        config: what the controller is built for.
        pictures: a still, or the frames of an animation.
        frames: how often to refresh a still, or how many frames of an animation to play, looping. None for once.
        wired: how the panel really is, if the controller has it wrong.
        dead: the LEDs that are open. Giving any turns on the controller's scan for them.
        severities, strict: as for `Checker`.
        exposure: of the report's camera, in picoseconds.
    """

    config: PanelConfig
    pictures: Sequence[Frame]
    frames: int | None = None
    wired: PanelConfig | None = None
    dead: frozenset[Led] = frozenset()
    severities: Mapping[str, str] = field(default_factory=dict)
    strict: bool = False
    exposure: int = DEFAULT_EXPOSURE

    def __post_init__(self) -> None:
        checked_severities(self.severities)
        width, height = self.config.picture_size
        if self.frames is not None and not 1 <= self.frames <= MAX_FRAMES:
            raise LedsinkError(f"frames must be from 1 to {MAX_FRAMES}, not {self.frames}")
        if not self.pictures or any(frame.pixels.shape != (height, width, 3) for frame in self.pictures):
            raise LedsinkError(f"give at least one picture, each of {width}x{height} RGB pixels")
        if self.panel.picture_size != (width, height):
            size = "x".join(map(str, self.panel.picture_size))
            raise LedsinkError(f"the wired panel shows {size} but the controller {width}x{height}: keep the shape")
        if self.dead and not self.config.part.features.detects_open_leds:
            raise LedsinkError(f"{self.config.part.name} cannot detect dead LEDs: use a part such as MBI5169")
        if self.dead:
            object.__setattr__(self, "config", replace(self.config, open_led_scan=True))
        for led in self.dead:
            if not (0 <= led.x < width and 0 <= led.y < height):
                raise LedsinkError(
                    f"dead LED {led.x},{led.y} is off the panel: count from 0,0 to {width - 1},{height - 1}"
                )
            if not 0 <= led.colour < (1 if self.config.mono else 3):
                raise LedsinkError(f"pixel {led.x},{led.y} has no LED of that colour: leave the colour out")

    @property
    def panel(self) -> PanelConfig:
        return self.wired or self.config

    @property
    def is_animation(self) -> bool:
        return len(self.pictures) > 1

    @property
    def pictures_to_send(self) -> int:
        return (self.frames or len(self.pictures)) if self.is_animation else 1

    @property
    def last_refreshes(self) -> int:
        """How many refreshes of the last picture are measured."""
        return 1 if self.is_animation else self.frames or 1


@dataclass
class Observation:
    """What the panel did.

    Members:
        shown: for each picture, the different things that its refreshes looked like. A sound controller gives one.
        response: [value, 2], the least and the most light that LEDs gave for a pixel value, where 1 is white at their
            own gain. NaN for a value that no picture holds.
        frame_ps: the commonest time from one refresh to the next.
        row: the pins during one scanned row.
        configuration: for each lane, the word in each of the RTL's units, nearest first.
        open_leds: as the controller read them back; None if it did not scan.
        compared_bits: output and configuration bits of the RTL that were compared with the golden models.
        view: the last measured refresh, as any controller's would be seen; None if there was none.
    """

    report: Report
    shown: list[list[Pixels]]
    response: NDArray[np.float64] = field(repr=False)
    refreshes: int
    frame_ps: int | None
    row: Samples = field(repr=False)
    configuration: list[list[int | None]] | None
    open_leds: list[Led] | None
    compared_bits: int
    simulated_ps: int
    view: PanelView | None = field(default=None, repr=False)
