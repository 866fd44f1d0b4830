"""Waveforms that are wild enough to break every rule, and two ways to run them that must agree."""

import random

from ledsink import Chain, Checker
from ledsink.observer import PanelObserver
from ledsink.samples import X, Z
from support.waves import Wave


def wild_wave(seed):
    rng = random.Random(seed)
    wave = Wave(**{pin: rng.choice([0, 1, X, Z]) for pin in ("clk", "le", "oe_n")}, sdi_unknown=rng.randrange(4))

    def pause():
        return rng.choice([0, 2, 7, 12, 20, 45, 45, 45, 300, 2100])

    def clock(**levels):
        wave.after(pause() + 1, clk=0).after(pause(), **levels)
        wave.after(pause(), sdi=rng.randrange(4), sdi_unknown=0, sdo=rng.randrange(4)).after(pause(), clk=1)

    for _ in range(25):
        choice = rng.random()
        if choice < 0.3:
            for _ in range(rng.choice([1, 2, 3, 4, 5, 16, 40])):
                clock()
        elif choice < 0.5:
            for oe_n, le in list(zip("10111", rng.choice(["00010", "00000"]), strict=True))[: rng.choice([3, 4, 5, 5])]:
                clock(oe_n=int(oe_n), le=int(le) ^ (rng.random() < 0.05))
        elif choice < 0.85:
            pin = rng.choice(["le", "le", "oe_n", "oe_n", "addr"])
            for _ in range(rng.choice([1, 2])):
                wave.after(pause(), **{pin: int(not wave.rows[wave.now][pin])})
        elif choice < 0.89:
            wave.after(pause(), **{rng.choice(["addr_unknown", "sdo_unknown"]): 3})
            clock()
            wave.after(pause(), addr_unknown=0, sdo_unknown=0)
        elif choice < 0.93:
            for _ in range(3):
                wave.after(pause(), sdi=rng.randrange(4), sdi_unknown=0)
        elif choice < 0.97:
            wave.after(pause(), **{rng.choice(["clk", "le", "oe_n"]): rng.choice([X, Z])})
        else:
            wave.after(pause(), sdi=0, sdi_unknown=1).tick()
    return wave


def report_and_light(part, batches, watched, **options):
    options |= {"address_lines": 2, "keeps_total": True} if watched else {}
    checker = PanelObserver(part, 2, ("a", "b"), sdo_lanes=2, events=True, **options)
    for batch in batches:
        checker.feed(batch)
        checker.report()
    charges = checker.take_light(10**12).charge if watched else {}
    return checker.finish(), {addr: charge.round().tolist() for addr, charge in charges.items()}


def assert_batch_equals_single_clocks(name, length, wave, end):
    """The checker's golden model against one driven pin by pin, over the first `end` of the wave."""
    rows = list(wave.rows.items())[: int(end * len(wave.rows))]
    checker = Checker(name, length, ("a", "b"))
    checker.chains[1].open_leds = 0x5A
    checker.feed(wave.samples()[: len(rows)])
    for lane, batched in enumerate(checker.chains):
        single = Chain(name, length)
        single.open_leds = batched.open_leds
        single.drive(0, clk="x", le="x", oe_n="x")
        for time, row in rows:
            levels = {pin: (0, 1, "x", "z")[row[pin]] for pin in ("clk", "le", "oe_n")}
            single.drive(time, sdi=None if row["sdi_unknown"] >> lane & 1 else row["sdi"] >> lane & 1, **levels)
        for state in ("register", "latch", "outputs", "config", "mode"):
            assert getattr(batched, state) == getattr(single, state), (lane, state)
