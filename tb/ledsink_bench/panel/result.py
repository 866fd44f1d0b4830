"""The outcome of a simulation, as pictures, JSON and text."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ledsink.check import Report
from ledsink.panel.config import COLOUR_NAMES
from ledsink.panel.pictures import Frame, Pixels
from ledsink.plan import Plan
from ledsink.units import PS_PER_NS, PS_PER_S, format_frequency, format_time
from ledsink_bench.panel import compare
from ledsink_bench.panel.job import Job, Observation

_MOST_LEDS_IN_TEXT = 20


@dataclass(frozen=True)
class Result:
    """A job, the plan that its controller was built from, and what the panel was seen to do."""

    job: Job
    plan: Plan
    simulator: str
    seen: Observation

    @property
    def report(self) -> Report:
        return self.seen.report

    @property
    def frames(self) -> list[Frame]:
        """What the panel showed. Refreshes that differ, as a torn one does, share their picture's time."""
        frames = [
            Frame(look, picture.seconds / len(looks))
            for picture, looks in zip(self.job.pictures, self.seen.shown, strict=False)
            for look in looks
        ]
        return frames or [Frame(np.zeros_like(self.job.pictures[0].pixels))]

    @property
    def picture(self) -> Pixels:
        """The first refresh."""
        return self.frames[0].pixels

    @property
    def refresh_hz(self) -> float | None:
        return PS_PER_S / self.seen.frame_ps if self.seen.frame_ps else None

    def open_leds(self) -> list[dict[str, Any]]:
        return [
            {"x": x, "y": y, "colour": "mono" if self.job.config.mono else COLOUR_NAMES[colour]}
            for x, y, colour in self.seen.open_leds or ()
        ]

    def to_dict(self) -> dict[str, Any]:
        """The checker's JSON, and what a simulation adds to it."""
        seen = self.seen
        names = self.job.panel.lane_names
        return self.report.to_dict() | {
            "simulator": self.simulator,
            "size": list(self.job.config.picture_size),
            "animated": self.job.is_animation,
            "refreshes": seen.refreshes,
            "simulated_ns": seen.simulated_ps / PS_PER_NS,
            "refresh_hz": self.refresh_hz,
            "comparisons": {"instants": self.report.protocol[compare.RULE], "bits": seen.compared_bits},
            "configuration": seen.configuration and dict(zip(names, seen.configuration, strict=True)),
            "open_leds": None if seen.open_leds is None else self.open_leds(),
            "plan": self.plan.to_dict(),
        }

    def facts(self) -> list[tuple[str, str]]:
        """Labelled lines for people."""
        config = self.job.config
        seen = self.seen
        colours = "monochrome" if config.mono else "RGB"
        scan = "static" if config.scan == 1 else f"1/{config.scan} scan"
        measured = "not seen" if self.refresh_hz is None else format_frequency(self.refresh_hz)
        refreshes = f"{seen.refreshes:,} refresh{'' if seen.refreshes == 1 else 'es'}"
        instants = self.report.protocol[compare.RULE]
        drive = f"depth {config.depth}, gamma {config.gamma:g}"
        if config.brightness < 1:
            drive += f", brightness {config.brightness:.0%}"
        facts = [
            ("Panel", f"{config.width}x{config.height} {colours}, {scan}, {drive}"),
            ("Clocks", f"system {format_frequency(config.sysclk)}, CLK {format_frequency(self.plan.clk_hz)}"),
            ("Refresh", f"{measured} (planned: {format_frequency(self.plan.refresh_hz)})"),
            ("Run", f"{refreshes} measured in {format_time(seen.simulated_ps)} under {self.simulator}"),
            ("Drivers", f"RTL compared with the golden models at {instants:,} instants, {seen.compared_bits:,} bits"),
        ]
        if seen.configuration:
            facts.append(("Words held", self._words_held(seen.configuration)))
        if seen.open_leds is not None:
            facts.append(("Open LEDs", self._open_leds_in_words()))
        return facts

    def _open_leds_in_words(self) -> str:
        leds = self.open_leds()
        listed = [f"{led['x']},{led['y']} {led['colour']}" for led in leds[:_MOST_LEDS_IN_TEXT]]
        if len(leds) > len(listed):
            listed.append(f"and {len(leds) - len(listed):,} more in report.json")
        return "; ".join(listed) or "none"

    def _words_held(self, configuration: list[list[int | None]]) -> str:
        lanes_by_words: dict[str, list[str]] = {}
        for name, words in zip(self.job.panel.lane_names, configuration, strict=True):
            held = "/".join(dict.fromkeys("unknown" if word is None else f"0x{word:02X}" for word in words))
            lanes_by_words.setdefault(held, []).append(name)
        return "; ".join(f"{held} on {' '.join(names)}" for held, names in lanes_by_words.items())

    def to_text(self) -> str:
        facts = "\n".join(f"{label + ':':<12}{text}" for label, text in self.facts())
        return f"{facts}\n\n{self.report.to_text()}"
