"""Random settings give the right picture with no finding, or a refusal that names the limit."""

import random
import re
from dataclasses import replace

import numpy as np
import pytest

from ledsink.errors import LedsinkError
from ledsink.panel import Pattern, RowAddress, load_panel
from ledsink.panel.patterns import parse_pattern
from ledsink.panel.pixel_map import MappedPixel, PixelMap
from ledsink.parts import load_part, part_names
from ledsink.plan import plan_panel
from ledsink_bench.panel.faults import Led
from ledsink_bench.panel.job import Job
from ledsink_bench.panel.simulate import planned_cycles, simulate
from support.panels import noise
from support.tools import require

QUICK, WIDE = 4, 100
CYCLES_THAT_ICARUS_TAKES_QUICKLY = 40_000
DESCRIBED_PATTERNS = ["2:0r,1", "1:0,1,1,0", "w/2:2,0,1r", "4:3,2r,1,0r"]


def random_tile(rng):
    pattern = rng.choice([*Pattern, "straight", "straight", "straight", "map", *DESCRIBED_PATTERNS])
    scan, groups = rng.choice([1, 2, 3, 4, 5, 8]), rng.randint(1, 2)
    if rng.random() < 0.15:
        scan, groups = rng.choice([16, 32, 40, 64]), 1
    described = parse_pattern("straight" if pattern == "map" else pattern)
    width = described.width_multiple * rng.choice([1, 2] if described.width_multiple > 2 else [1, 3, 5, 8, 10, 19])
    height = scan * groups * described.lines
    if pattern != "map":
        return width, height, {"pattern": pattern, "scan": scan}
    outputs = [(group, row, place) for group in range(groups) for row in range(scan) for place in range(width + 2)]
    chosen = rng.sample(outputs, width * height)
    pixels = tuple(MappedPixel(index % width, index // width, *output) for index, output in enumerate(chosen))
    return width, height, {"pixel_map": PixelMap(pixels), "scan": scan}


def random_settings(rng):
    part = rng.choice(part_names())
    width, height, tile = random_tile(rng)
    across, down = rng.choice([(1, 1), (1, 1), (2, 1), (1, 2), (3, 2), (1, 3)])
    row_drivers = [kind for kind in RowAddress if tile["scan"] <= 32 or kind is not RowAddress.SM5266]
    return tile | {
        "part": part,
        "vdd": rng.choice(load_part(part).supplies),
        "size": (width * across, height * down),
        "tiles": (across, down),
        "serpentine": rng.random() < 0.5,
        "rotate": rng.choice([0, 90, 180, 270]),
        "mono": rng.random() < 0.25,
        "colour_order": "".join(rng.sample("rgb", 3)),
        "row_address": rng.choice(row_drivers),
        "row_clock": rng.choice([None, None, "20ns"]),
        "subframes": rng.choice([1, 1, 2, 3, 4, 7, 16]),
        "depth": rng.randint(1, 12 if tile["scan"] <= 2 else 8),
        "gamma": rng.choice([1, 2.2]),
        "sysclk": f"{rng.choice([1, 12, 25, 48, 50, 50.25, 75, 100, 200, rng.randint(5, 200)])}MHz",
        "skew": rng.choice([None, 0, "7ns"]),
        "row_switch": rng.choice([None, None, "1.5us"]),
        "lsb": rng.choice([None, None, None, "30ns", "0.7us"]),
        "configuration_interval": rng.choice([None, "1us"]),
        "wishbone": rng.random() < 0.2,
    }


@pytest.mark.parametrize("case", [pytest.param(n, marks=[pytest.mark.regress] * (n >= QUICK)) for n in range(WIDE)])
def test_right_picture_or_a_named_limit(case, seed, tmp_path):
    rng = random.Random(f"{seed}/{case}")
    settings = random_settings(rng)
    print(settings)
    config, refusal = load_panel(**settings), None
    try:
        plan = plan_panel(config)
        if rng.random() < 0.25:
            config = replace(config, frame_rate=max(1, round(plan.refresh_hz * rng.choice([0.6, 0.9, 1.2]))))
            print("frame_rate", config.frame_rate)
            plan = plan_panel(config)
    except LedsinkError as error:
        refusal = str(error)
    if refusal:
        assert re.search(r"tw\(|tsu\(|th\(|fCLK|limit", refusal)
        return

    pictures = [noise(config, rng.getrandbits(32), step=1) for _ in range(rng.choice([1, 1, 2]))]
    width, height = config.picture_size
    faults = rng.randint(0, 3) if config.part.features.detects_open_leds else 0
    dead = {
        Led(rng.randrange(width), rng.randrange(height), rng.randrange(1 if config.mono else 3)) for _ in range(faults)
    }
    job = Job(config, pictures, frames=3 if len(pictures) == 1 else None, dead=frozenset(dead))
    simulator = "icarus" if planned_cycles(job) < CYCLES_THAT_ICARUS_TAKES_QUICKLY else "verilator"
    require(simulator)
    result = simulate(job, tmp_path, simulator=simulator)
    assert result.report.findings == []
    assert result.refresh_hz == pytest.approx(plan.refresh_hz, rel=0.005) or settings["configuration_interval"]
    if config.frame_rate:
        # The nearest whole cycle, and the simulator's clock has a whole number of picoseconds.
        half_cycle = 0.5 / plan.frame_cycles
        assert result.refresh_hz == pytest.approx(float(config.frame_rate), rel=half_cycle + 1e-4)
    if len(pictures) == 1 and config.scan > 1 and not dead and not settings["configuration_interval"]:
        assert result.report.scan.scan_hz == pytest.approx(plan.scan_hz, rel=0.005)  # from the pins alone
    assert set(result.seen.open_leds or ()) == dead

    # Against the gamma curve itself, not the plan: half a step for rounding to planes, and half for uneven pulses.
    for shown, sent in zip(result.frames, pictures, strict=True):
        wanted = (sent.pixels / 255) ** config.gamma
        for x, y, colour in dead:
            wanted[y, x, slice(None) if config.mono else colour] = 0
        step = 1 / (2**config.depth - 1)
        low, high = (255 * np.clip(wanted + side * step, 0, 1) ** (1 / config.gamma) for side in (-1, 1))
        assert ((low - 0.5 <= shown.pixels) & (shown.pixels <= high + 0.5)).all()
