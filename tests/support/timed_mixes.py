"""Chips that nobody makes: part files with new mixes of features, for the timed model."""

import tempfile
from functools import cache
from pathlib import Path

from ledsink import load_part

_WORDS = "red = 0x12\ngreen = 0x34\nblue = 0x56\n"

# Each one's base, and what its file changes.
MIXES = {
    "STRICT-BOTH": (
        "TLC5926",
        '[features]\nmode_switch = "strict"\nstaggered = "even"\n[figures]\ntstag = { typ = 9, max = 9 }',
    ),
    "STRICT-GAIN": ("TLC5926", '[features]\nmode_switch = "strict"\ndetects_open_leds = false\nprecharge = true'),
    "LOOSE-DETECT": ("MBI5169", '[features]\nmode_switch = "loose"\nhold_ends_at = "rise"'),
    "BARE-COUNT": ("MBI5168", '[features]\nlatch = "count"\n[commands]\nlatch = [2]'),
    "TWO-READ": (
        "MBI5124",
        "[features]\nneeds_configuration = true\n[commands]\nlatch = [1]\nwrite = [2, 3]\nread = [4]\nwrite2 = [6]\n"
        f"[configuration2]\n{_WORDS}",
    ),
    "HELD-READ": ("MBI5124", "[features]\nsecond_latch = true\nneeds_configuration = true"),
}


@cache
def part_or_mix(name, vdd):
    """A built-in part, or one of `MIXES`."""
    if name not in MIXES:
        return load_part(name, vdd)
    base, changes = MIXES[name]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "mix.toml"
        file.write_text(f'name = "X1-{name}"\nbased_on = "{base}"\n{changes}\n')
        return load_part(file, vdd)
