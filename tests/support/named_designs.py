"""Seeded panel controllers under many styles of naming, among signals that look like their pins."""

import random
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from support.trace_files import save

UNKNOWN = -1
HALF_CYCLE_NS = 10
ROW_DRIVERS = ("binary", "one-hot", "one-low", "shift-register", "sm5266")

WORDS = {
    "clk": ["clk", "ck", "sclk", "cp", "clock", "dclk"],
    "le": ["lat", "le", "stb", "latch", "strobe"],
    "oe": ["oe", "oe_n", "blank", "noe"],
    "sdi": ["rgb", "sdi", "data", "r1 g1 b1 r2 g2 b2", "r0 g0 b0 r1 g1 b1", "rgb0 rgb1"],
    "addr": ["addr", "row", "a", "row_addr", "row_sel", "a b c d e"],
}
ODD_WORDS = {"clk": "tick", "le": "commit", "oe": "dark", "sdi": "pix", "addr": "y"}
STYLES = (
    "_".join,
    lambda words: "_".join(words).upper(),
    lambda words: words[0] + "".join(word.capitalize() for word in words[1:]),
    lambda words: "_".join(["o", *words]),
    lambda words: "_".join([*words, "o"]),
    lambda words: "_".join([*words, "OBUF"]),
    lambda words: "top_i/drv/" + "_".join(words),
    lambda words: "top:u|" + "_".join(words),
)


def scanned(seed=0, *, rows=4, columns=16, row_driver="binary", cycles_per_bit=2):
    """Two frames of two planes: each signal's value in each half cycle of the system clock, and its width."""
    rng = random.Random(seed)
    idle = {"clk": 0, "le": 0, "oe": 1, "sdi": 0, "addr": 0, "ram": 0, "counter": 0, "pixel": 0, "load": 0}
    now = dict(idle)
    steps = defaultdict(list)

    def wait(cycles, **changes):
        now.update(changes)
        for name, value in now.items():
            steps[name] += [value] * 2 * cycles

    wait(4)
    for row in [*range(rows)] * 2:
        for plane in range(2):
            for column in range(columns):
                pixel = rng.getrandbits(24)
                wait(cycles_per_bit // 2, clk=0, sdi=pixel % 64, ram=row * columns + column, pixel=pixel, load=1)
                wait(cycles_per_bit // 2, clk=1, counter=row, load=0)
            wait(1, clk=0)
            for address in _row_change(row_driver, row, rows) if plane == 0 else ():
                wait(1, addr=address)
            wait(2, le=1)
            wait(2, le=0)
            wait(10 << plane, oe=0)
            wait(2, oe=1)
    lines = {"binary": (rows - 1).bit_length(), "shift-register": 3, "sm5266": 5}.get(row_driver, rows)
    widths = {"sdi": 6, "addr": lines, "ram": 10, "counter": (rows - 1).bit_length(), "pixel": 24}
    signals = {name: (np.array(values), widths.get(name, 1)) for name, values in steps.items()}
    return signals | {"system": ((np.arange(len(steps["clk"])) + 1) % 2, 1)}


def _row_change(row_driver, row, rows):
    if row_driver == "shift-register":
        return [2 | (row == 0) << 2 | clock for clock in (0, 1, 0)]
    if row_driver == "sm5266":
        chip = row // 8 << 3
        shifts = [chip | 4 | (stage == row % 8) << 1 | clock for stage in range(7, -1, -1) for clock in (0, 1)]
        return [*shifts, chip]
    return [{"binary": row, "one-hot": 1 << row, "one-low": (1 << rows) - 1 - (1 << row)}[row_driver]]


def stuck(signal, value=0):
    return np.full(len(signal[0]), value), signal[1]


def bits(signal, lowest, width=1):
    values = signal[0]
    return np.where(values == UNKNOWN, UNKNOWN, values >> lowest & (1 << width) - 1), width


def earlier(signal):
    """The stage before an output register."""
    return np.append(signal[0][2:], signal[0][-2:]), signal[1]


def save_vcd(path, signals):
    """`signals` maps names such as "tb.dut.clk" to values and a width."""
    lines = ["$timescale 1ns $end"]
    changes = defaultdict(list)
    for number, (full_name, (values, width)) in enumerate(signals.items()):
        *scopes, name = full_name.split(".")
        lines += [f"$scope module {scope} $end" for scope in scopes]
        lines += [f"$var wire {width} n{number} {name} $end", *["$upscope $end"] * len(scopes)]
        for step in np.flatnonzero(np.diff(values, prepend=UNKNOWN - 1)).tolist():
            value = "x" if values[step] == UNKNOWN else f"{values[step]:b}"
            changes[step].append(f"b{value} n{number}")
        changes[len(values)] += []
    lines.append("$enddefinitions $end")
    for step in sorted(changes):
        lines += [f"#{step * HALF_CYCLE_NS}", *changes[step]]
    return save(path, "\n".join(lines) + "\n")


@dataclass
class Design:
    """`pins` has the names of each role's true signals, lowest first. `oddities` says what makes it hard."""

    signals: dict = field(default_factory=dict)
    pins: dict = field(default_factory=dict)
    oddities: set = field(default_factory=set)
    rows: int = 4
    row_driver: str = "binary"

    def add_decoy(self, name, signal):
        self.signals.setdefault(name, signal)


def design(seed, *, odd_words=True):
    rng = random.Random(seed)
    made = Design(rows=rng.choice([4, 8]), row_driver=rng.choice(["binary"] * 4 + [*ROW_DRIVERS]))
    waves = scanned(
        seed, rows=made.rows, columns=rng.choice([8, 16]), row_driver=made.row_driver, cycles_per_bit=rng.choice([2, 4])
    )
    label = rng.choice([[], [], ["hub75"], ["led"], ["panel"], ["drv"], ["j1"]])
    style = rng.choice(STYLES)
    odd_role = rng.choice([*WORDS]) if odd_words and rng.random() < 0.15 else None
    dead_role = rng.choice([role for role in WORDS if role != odd_role]) if rng.random() < 0.3 else None
    made.oddities |= {f"{kind} {role}" for kind, role in (("odd", odd_role), ("dead", dead_role)) if role}

    for role, choices in WORDS.items():
        signal = stuck(waves[role], rng.choice([0, UNKNOWN])) if role == dead_role else waves[role]
        words = ODD_WORDS[role].split() if role == odd_role else rng.choice(choices).split()[: signal[1]]
        if signal[1] % len(words):
            words = ["addr"]
        width = signal[1] // len(words)
        made.pins[role] = ["tb." + style([*label, *word.split("_")]) for word in words]
        made.signals |= {name: bits(signal, index * width, width) for index, name in enumerate(made.pins[role])}
    _add_decoys(made, waves, rng)
    order = list(made.signals.items())
    rng.shuffle(order)
    made.signals = dict(order)
    return made


def _add_decoys(made, waves, rng):
    decoys = [
        (0.9, ["clk", "clock", "sys_clk", "i_clk", "clk_50mhz", "pll_clk", "aclk"], waves["system"]),
        (0.5, ["addr", "mem_addr", "rd_addr", "address", "pixel_addr"], bits(waves["ram"], 0, rng.choice([4, 6, 10]))),
        (0.3, ["addr", "wr_addr", "cfg_addr"], stuck(bits(waves["ram"], 0, rng.choice([2, 4, 8])))),
        (0.4, ["row", "row_cnt", "cur_row", "line"], waves["counter"]),
        (0.4, ["data", "pixel_data", "wr_data", "din"], waves["pixel"]),
        (0.2, ["load", "wb_stb", "fifo_load"], waves["load"]),
        (0.2, ["en", "enable", "sram_oe_n", "rst"], stuck(waves["le"], 1)),
        (0.2, ["spi_clk", "spi_sck", "flash_clk"], stuck(waves["le"])),
    ]
    for chance, names, signal in decoys:
        if rng.random() < chance:
            made.add_decoy("tb." + rng.choice(names), signal)
    if rng.random() < 0.3:
        for role, name in {"clk": "led_clk", "le": "led_le", "oe": "led_oe", "sdi": "led_rgb", "addr": "led_a"}.items():
            made.add_decoy(f"tb.dut.core.{name}", earlier(waves[role]))
    if rng.random() < 0.15:
        made.oddities.add("twin")
        role = rng.choice([*WORDS])
        for number, name in enumerate(made.pins[role], 7):
            made.add_decoy(f"{name}${number}", earlier(made.signals[name]))
