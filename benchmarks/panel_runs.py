"""What the benchmarks of the simulated controller share."""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ledsink.panel import PanelConfig
from ledsink.panel.pictures import Frame
from ledsink.parts import load_part, part_names
from ledsink.samples import Samples
from ledsink.traces import check_trace
from ledsink_bench.panel.job import Job
from ledsink_bench.panel.result import Result
from ledsink_bench.panel.simulate import simulate

VALUES = 256


def every_supply() -> list[tuple[str, float]]:
    """Each built-in part's name with each of its supplies, the highest first."""
    return [(name, vdd) for name in part_names() for vdd in reversed(load_part(name).supplies)]


def show_ramp(config: PanelConfig, folder: Path, frames: int = 1) -> Result:
    """Simulate a picture that has every 8-bit value on many LEDs. Any finding ends the benchmark."""
    shape = (config.height, config.width, 3)
    ramp = (np.arange(np.prod(shape)) % VALUES).astype(np.uint8).reshape(shape)
    result = simulate(Job(config, [Frame(ramp)], frames=frames), folder)
    if result.report.findings:
        sys.exit(f"{config.part.name}: {result.report.findings[0]}")
    return result


def recorded_pins(config: PanelConfig, folder: Path) -> Samples:
    """The pins of the last simulation in `folder`."""
    recording = check_trace(folder / "pins.vcd", config.part, chain=config.chain).recording
    return Samples.join(list(recording.batches()))


def pass_marks(pins: Samples) -> NDArray[np.int64]:
    """One time in each pass: when the address steps from row 0 to row 1."""
    return np.asarray(pins.time[1:][(pins.addr[:-1] == 0) & (pins.addr[1:] == 1)], np.int64)


def verdict(holds: bool) -> str:
    return "holds" if holds else "MISSED"
