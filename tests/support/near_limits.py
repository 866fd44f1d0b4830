"""Seeded traces whose edges crowd around every timing limit of a part, as (picoseconds, pin, level)."""

import random
from itertools import groupby

from ledsink import Samples

PINS = ("clk", "sdi", "le", "oe_n")
X, Z = 2, 3
QUIET = 500_000  # longer than any output's delay


class _Trace:
    def __init__(self, part, chain, seed, unknowns):
        self.part, self.stages, self.unknowns = part, chain * part.channels, unknowns
        self.random = random.Random(seed)
        self.levels = {"clk": 0, "sdi": 0, "le": 0, "oe_n": 1}
        self.changes = [(0, pin, level) for pin, level in self.levels.items()]
        self.rise = 100_000
        self.probes = []

    def near(self, *rules):
        """A limit, or a little either side of it."""
        limits = [self.part.limit(rule) for rule in rules if rule in self.part.figures] or [10_000]
        return self.random.choice(limits) + self.random.choice([-100, -1, 0, 0, 1, 100, 3000])

    def put(self, time, pin, level):
        self.changes.append((time, pin, level))
        self.levels[pin] = level

    def cycle(self, *, le=0, oe_n=1):
        """Move each pin near its hold or its setup limit, or with the clock itself, and then raise CLK."""
        pick, part = self.random.choice, self.part
        high = self.near("tw(CLK)")
        period = pick([high + self.near("tw(CLK)"), self.near("fCLK"), part.cascade_period - pick([0, 1]), 90_000])
        previous, self.rise = self.rise, self.rise + period
        self.put(previous + high, "clk", 0)
        rules = {"sdi": ["D"], "le": ["L", "ED1"], "oe_n": ["OE"]}
        for pin, level in (("sdi", pick([0, 1])), ("le", le), ("oe_n", oe_n)):
            early = previous + self.near(*(f"th({rule})" for rule in rules[pin]))
            late = self.rise - pick([0, *[self.near(*(f"tsu({rule})" for rule in rules[pin]))] * 5])
            if early < late and self.random.random() < (0.3 if pin == "sdi" else 0.04):
                self.put(early, pin, int(self.levels[pin] != 1))
                self.put(late, pin, level)
            else:
                self.put(pick([early, late, previous + high]), pin, level)
        if self.unknowns and self.random.random() < 0.02:
            self.put(self.rise - 1500, "sdi", pick([X, Z]))
        self.put(self.rise, "clk", 1)

    def pause(self):
        """With CLK stopped: pulses of LE and OE near their widths, and a look at the outputs."""
        time = self.rise + 60_000
        for pin, active, rule in self.random.sample([("le", 1, "tw(L)"), ("oe_n", 0, "tw(OE)")], 2):
            if self.random.random() < 0.7:
                self.put(time, pin, active)
                time += self.near(rule)
                self.put(time, pin, self.random.choice([1 - active, Z]) if self.unknowns else 1 - active)
                time += self.random.choice([0, 10_000])
        if self.unknowns and self.random.random() < 0.15:
            pin = self.random.choice(["clk", "le", "oe_n"])
            self.put(time + 5000, pin, X)
            time += 30_000
            self.put(time, pin, self.random.randrange(2))
        if self.part.features.second_latch and self.random.random() < 0.5:
            time = self.latch_as_oe_falls(time)
        if self.random.random() < 0.5:
            time += 5000
            self.put(time, "oe_n", 0)
        self.probes.append(time + QUIET)
        self.rise = time + QUIET + 1000

    def latch_as_oe_falls(self, time):
        """An edge of LE with OE's fall, or a little either side of it, or well into the light."""
        self.put(time + 5000, "oe_n", 1)
        rise = time + 100_000
        fall = rise + 50_000
        self.put(rise, "le", 1)
        self.put(fall, "le", 0)
        self.put(self.random.choice([rise, fall]) + self.random.choice([-40_000, -1, 0, 0, 1]), "oe_n", 0)
        return fall + 1000

    def data(self):
        for _ in range(self.random.choice([self.stages, self.stages, self.stages - 1, 3])):
            self.cycle()

    def command(self):
        """LE over a few clocks, which half the time are one of the part's commands."""
        count = self.random.randrange(7)
        if self.part.commands and self.random.random() < 0.5:
            count = self.random.choice(sorted(self.part.commands))
        for _ in range(count):
            self.cycle(le=1)
        self.cycle()

    def switch(self):
        """The sequence, often with a wrong sample, and sometimes cut short by what follows."""
        pairs = [[1, 0], [0, 0], [1, 0], [1, self.random.randrange(2)], [1, 0]]
        if self.random.random() < 0.4:
            self.random.choice(pairs)[self.random.randrange(2)] ^= 1
        for oe_n, le in pairs[: self.random.choice([2, 3, 4, 5, 5, 5, 5])]:
            self.cycle(le=le, oe_n=oe_n)

    def detect(self):
        """Mostly in the special mode."""
        for oe_n, le in ((1, 0), (0, 0), (1, 0), (1, int(self.random.random() < 0.8)), (1, 0)):
            self.cycle(le=le, oe_n=oe_n)
        self.cycle(oe_n=0)
        fell = max(time for time, pin, _ in self.changes[-9:] if pin == "oe_n")
        for _ in range(self.random.randrange(3)):
            self.cycle(oe_n=0)
        # Land the last load on a chosen distance from OE's fall.
        self.put(self.rise + 30_000, "clk", 0)
        self.rise = max(fell + self.near("tw(ED2)"), self.rise + 60_000)
        self.put(self.rise, "clk", 1)


def near_limits(part, chain, seed, *, unknowns=False, steps=120):
    """The changes, with those of one instant in a random order, and the times at which all outputs are steady."""
    trace = _Trace(part, chain, seed, unknowns)
    verbs = [trace.data, trace.pause, trace.pause, trace.command]
    verbs += [trace.switch, trace.switch, trace.detect] * part.has_modes
    for _ in range(steps):
        trace.random.choice(verbs)()
    trace.pause()
    trace.switch()
    end = trace.random.randrange(trace.probes[-1], trace.rise + 1)  # anywhere in a sequence
    changes = list({(time, pin): (time, pin, level) for time, pin, level in trace.changes if time <= end}.values())
    trace.random.shuffle(changes)
    return sorted(changes, key=lambda change: change[0]), trace.probes


def instants(changes):
    """Each instant's time and the levels after it."""
    levels = {}
    for time, group in groupby(changes, key=lambda change: change[0]):
        levels = levels | {pin: level for _, pin, level in group}
        yield time, levels


def as_samples(changes):
    times, rows = zip(*instants(changes), strict=True)
    pins = {pin: [row[pin] for row in rows] for pin in ("clk", "le", "oe_n")}
    return Samples.of(
        times, sdi=[row["sdi"] == 1 for row in rows], sdi_unknown=[row["sdi"] > 1 for row in rows], **pins
    )
