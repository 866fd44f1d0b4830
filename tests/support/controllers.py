"""Other people's controllers: every style of scan and modulation, written as pin levels, with faults to plant.

Nothing here uses ledsink's own controller, plan or wiring.
"""

import random
from dataclasses import dataclass, field, replace

import numpy as np

from ledsink import Samples
from ledsink.samples import X
from support.waves import Wave

MODULATIONS = ("rows-first", "planes-first", "pwm", "pwm-in-a-visit", "pieces", "pieces-in-passes", "one-bit")
WEIGHTED = ("rows-first", "planes-first", "pieces", "pieces-in-passes")
CHANNELS = {"MBI5124": 16, "MBI5035": 16, "MBI5168": 8, "ICN2037": 16}

# Each fault, with the finding that names it.
FAULTS = {
    "le-dead": ("no-latch", "error"),
    "oe-high": ("never-lit", "error"),
    "oe-unknown": ("unknown-input", "error"),
    "lane-unknown": ("unknown-input", "error"),
    "address-unknown": ("unknown-input", "error"),
    "clock-short": ("bit-count", "error"),
    "clock-over": ("bit-count", "warning"),
    "hang": ("row-stuck", "error"),
    "row-skipped": ("missing-row", "error"),
    "row-only-at-first": ("missing-row", "error"),
    "line-stuck": ("missing-row", "error"),
    "address-stuck": ("missing-row", "error"),
    "row-bright": ("uneven-rows", "warning"),
    "row-dim": ("uneven-rows", "warning"),
    "overhead": ("grey-order", "warning"),
    "early-oe": ("row-settle", "error"),
    "colours-swapped": ("wrong-picture", "error"),
}


@dataclass(frozen=True)
class Controller:
    """Times are nanoseconds. `order` is that of the rows in a pass."""

    seed: int = 0
    part: str = "MBI5124"
    width: int = 16
    order: tuple = (0, 1, 2, 3)
    modulation: str = "rows-first"
    depth: int = 3
    top_plane_first: bool = False
    unit: int = 1000
    shifts_while_lit: bool = False
    row_address: str = "binary"
    frames: float = 3
    dark_frames: int = 0
    pause: int = 0
    jitter: int = 0
    fault: str | None = None
    levels: np.ndarray = field(default=None, compare=False, repr=False)

    def __post_init__(self):
        if self.levels is None:
            shape = (2 * self.rows, self.width, 3)
            object.__setattr__(self, "levels", np.random.default_rng(self.seed).integers(0, self.top + 1, shape))

    @property
    def rows(self):
        return len(self.order)

    @property
    def top(self):
        return 1 if self.modulation == "one-bit" else 2**self.depth - 1

    @property
    def picture(self):
        return np.rint(self.levels * 255 / self.top).astype(np.uint8)

    @property
    def settings(self):
        size = f"{self.width}x{2 * self.rows}"
        return {"size": size, "scan": self.rows, "gamma": 1, "row_address": self.row_address, "row_switch": "200ns"}

    @property
    def address_lines(self):
        lines = {"one-hot": self.rows, "one-low": self.rows, "shift-register": 3, "sm5266": 5}
        return lines.get(self.row_address, max(1, (self.rows - 1).bit_length()))

    def passes(self):
        """For each pass of a frame, a row's pulses: their weight, and which levels they light."""
        planes = [(2**plane, lambda level, plane=plane: level >> plane & 1) for plane in range(self.depth)]
        steps = [(1, lambda level, step=step: level > step) for step in range(self.top)]
        largest = 2 ** (self.depth - 2)
        pieces = [(min(weight, largest), lit) for weight, lit in planes for _ in range(max(1, weight // largest))]
        if self.top_plane_first:
            planes, steps, pieces = planes[::-1], steps[::-1], pieces[::-1]
        return {
            "rows-first": [planes],
            "planes-first": [[plane] for plane in planes],
            "pwm": [[step] for step in steps],
            "pwm-in-a-visit": [steps],
            "pieces": [pieces[::2], pieces[1::2]],
            "pieces-in-passes": [[piece] for piece in pieces],
            "one-bit": [steps],
        }[self.modulation]

    def samples(self):
        return _Run(self).samples()


def healthy(seed):
    rng = random.Random(seed)
    part = rng.choice(list(CHANNELS))
    order = list(range(rng.choice([2, 3, 4, 5, 8])))
    order = rng.choice([order, order[::-1], order[::2] + order[1::2], rng.sample(order, len(order))])
    modulation = MODULATIONS[seed % len(MODULATIONS)]
    return Controller(
        seed,
        part,
        width=CHANNELS[part] * rng.choice([1, 2]),
        order=tuple(order),
        modulation=modulation,
        depth=rng.choice([4, 5] if "pieces" in modulation else [3, 4] if modulation in WEIGHTED else [2, 3]),
        top_plane_first=rng.random() < 0.5,
        unit=rng.choice([600, 1000, 2500]),
        shifts_while_lit=rng.random() < 0.3,
        row_address=rng.choice(["binary"] * 4 + ["one-hot", "one-low", "shift-register", "sm5266"]),
        frames=rng.uniform(2.3, 3.3),
        dark_frames=rng.choice([0, 0, 1]),
        pause=rng.choice([0, 0, 30_000]),
    )


def faulty(seed):
    """The seed walks through every fault in every modulation that can have it."""
    fault = list(FAULTS)[seed % len(FAULTS)]
    for attempt in range(seed // len(FAULTS), 10**6):
        controller = replace(healthy(attempt + len(MODULATIONS) * 1000 * (seed + 1)), fault=fault, frames=3.4)
        needs_binary = fault in ("line-stuck", "address-stuck")
        if controller.rows < 3 or (needs_binary and controller.row_address != "binary"):
            continue
        if fault != "overhead" or controller.modulation in WEIGHTED:
            return controller


class _Run:
    def __init__(self, controller):
        self.controller = controller
        self.fault = controller.fault
        self.rng = random.Random(controller.seed)
        self.odd_row = controller.order[1]
        self.wave = Wave(addr=2**controller.rows - 1 if controller.row_address == "one-low" else 0)
        self.row = None
        self.lit_until = None

    def samples(self):
        controller = self.controller
        frame = [(row, *pulse) for pulses in controller.passes() for row in controller.order for pulse in pulses]
        for index in range(int((controller.dark_frames + controller.frames) * len(frame))):
            number, place = divmod(index, len(frame))
            if place == 0:
                self.blank()
                self.wave.after(controller.pause + 10)
            self.show(*frame[place], number - controller.dark_frames)
        self.blank()
        if self.fault == "hang":
            self.wave.after(100, oe_n=0).after(1000 * controller.unit)
        return self.with_dead_pins(self.wave.after(500).samples())

    def show(self, row, weight, lights, frame):
        controller = self.controller
        if row == self.odd_row and (self.fault == "row-skipped" or (self.fault == "row-only-at-first" and frame > 0)):
            return
        words = self.words(row, lights)
        length = self.length(row, weight)
        if not controller.shifts_while_lit:
            self.blank()
        for word in words:
            self.step(sdi=word, clk=0)
            self.step(clk=1)
        self.step(clk=0)
        self.blank()
        self.wave.after(150, le=1).after(50, le=0)
        self.select(row)
        if frame >= 0:
            self.wave.after(150 if self.fault == "early-oe" else 250, oe_n=0)
            self.lit_until = self.wave.now + length * 1000

    def words(self, row, lights):
        levels = self.controller.levels[[row, row + self.controller.rows]]
        if self.fault == "colours-swapped":
            levels = levels[..., ::-1]
        bits = np.asarray(lights(levels)).transpose(1, 0, 2).reshape(-1, 6)
        words = (bits @ (1 << np.arange(6))).tolist()
        return {"clock-short": words[1:], "clock-over": [0, *words]}.get(self.fault, words)

    def length(self, row, weight):
        controller = self.controller
        length = weight * controller.unit + self.rng.randint(-controller.jitter, controller.jitter)
        if self.fault == "overhead":
            return length + 2 * controller.unit
        return round(length * {"row-bright": 1.5, "row-dim": 0.8}.get(self.fault, 1)) if row == self.odd_row else length

    def step(self, **levels):
        """Half a clock. A pulse that ends meanwhile does so on time."""
        due = self.wave.now + 50_000
        if self.lit_until is not None and self.lit_until <= due:
            self.blank()
        self.wave.after((due - self.wave.now) / 1000, **levels)

    def blank(self):
        if self.lit_until is not None:
            self.wave.after((self.lit_until - self.wave.now) / 1000, oe_n=1)
            self.lit_until = None

    def select(self, row):
        row = {"line-stuck": row & ~1, "address-stuck": 0}.get(self.fault, row)
        if row == self.row:
            return
        self.row = row
        rows = self.controller.rows
        kind = self.controller.row_address
        if kind == "shift-register":
            self.shift_rows([2 | 4 * (stage == row) for stage in reversed(range(rows))])
        elif kind == "sm5266":
            self.shift_rows([4 | 2 * (stage == row % 8) | row // 8 << 3 for stage in reversed(range(8))])
        else:
            self.wave.after(10, addr={"binary": row, "one-hot": 1 << row, "one-low": 2**rows - 1 - (1 << row)}[kind])

    def shift_rows(self, levels):
        for pins in levels:
            self.wave.after(20, addr=pins).after(20, addr=pins | 1)
        self.wave.after(20, addr=levels[-1] & ~7)

    def with_dead_pins(self, samples):
        def steady(level, dtype=np.uint8):
            return np.full(len(samples), level, dtype)

        dead = {
            "le-dead": {"le": steady(0)},
            "oe-high": {"oe_n": steady(1)},
            "oe-unknown": {"oe_n": steady(X)},
            "lane-unknown": {"sdi": samples.sdi & np.uint64(0b110111), "sdi_unknown": steady(0b001000, np.uint64)},
            "address-unknown": {"addr": samples.addr & ~np.uint64(1), "addr_unknown": steady(1, np.uint64)},
        }
        return replace(samples, **dead.get(self.fault, {}))


def sampled(samples, period):
    """As an analyser sees them, with a sample every `period` picoseconds."""
    return replace(samples, time=-(-samples.time // period) * period).settled()


def vcd_text(samples: Samples, address_lines):
    """A simulator's dump of a HUB75 connector."""

    def digits(value, unknown, width):
        return "".join("x" if unknown >> bit & 1 else str(value >> bit & 1) for bit in reversed(range(width)))

    widths = {"hub_clk": 1, "hub_lat": 1, "hub_oe_n": 1, "hub_rgb": 6, "hub_addr": address_lines}
    lines = ["$version Icarus Verilog $end", "$timescale 1ps $end", "$scope module tb $end"]
    lines += [
        f"$var wire {width} {code} {name} $end" for code, (name, width) in zip("abcde", widths.items(), strict=True)
    ]
    lines += ["$upscope $end", "$enddefinitions $end"]
    before = [None] * len(widths)
    names = ("time", "clk", "le", "oe_n", "sdi", "sdi_unknown", "addr", "addr_unknown")
    for time, *controls, sdi, sdi_x, addr, addr_x in zip(
        *(getattr(samples, name).tolist() for name in names), strict=True
    ):
        now = ["01xz"[level] for level in controls]
        now += [f"b{digits(sdi, sdi_x, 6)} ", f"b{digits(addr, addr_x, address_lines)} "]
        lines += [f"#{time}", *(new + code for code, old, new in zip("abcde", before, now, strict=True) if new != old)]
        before = now
    return "\n".join(lines) + "\n"
