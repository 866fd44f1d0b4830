"""Taking a run of rows in one step must change nothing."""

import random
from dataclasses import fields

import numpy as np
import pytest

from ledsink import Checker
from ledsink.check import plain_rows, replay
from ledsink.samples import X
from support.waves import Wave


def scan_with_mishaps(seed, stages):
    """Runs of like rows on two lanes. Each run has its own length, its own clocks inside LE and its own use of OE."""
    choose = random.Random(seed).choice
    wave = Wave()
    for _ in range(10):
        length = choose([stages, stages, stages, stages + 3, stages - 1])
        inside_le = choose([0, 0, 0, 1, 4])
        data = choose([[0, 1, 2, 3], [0, 1, 2, 3], [0], [3]])
        lights_inside_le = choose([False, True])
        for _ in range(choose([1, 5, 6, 9])):
            for _ in range(length - inside_le):
                wave.tick(sdi=choose(data))
            wave.after(50, le=1)
            for _ in range(inside_le):
                wave.tick(sdi=choose(data))
            if lights_inside_le:
                wave.light(100)
            wave.after(50, le=0).after(choose([1, 300]), addr=choose(range(4))).light(choose([30, 500]))
        wave.after(50, le=choose([0, 0, 0, X])).after(50, le=0)
    return wave.samples()


class Recorder(Checker):
    def _watch(self, timeline):
        self.seen.append(
            [np.asarray(getattr(timeline, field.name), dtype=object).tolist() for field in fields(timeline)]
        )


def outcome(part, samples):
    checker = Recorder(part, lanes=2, has_addr=True)
    checker.seen = []
    for batch in (samples[: len(samples) // 2], samples[len(samples) // 2 :]):
        checker.feed(batch)
    return checker.finish(), checker.seen, [(chain.logic.register, chain.logic.latch) for chain in checker.chains]


@pytest.mark.parametrize(("part", "stages"), [("MBI5168", 8), ("MBI5124", 16), ("MBI5124-B", 16)])
def test_a_run_gives_the_same_timeline_and_report_as_its_pulses(part, stages, monkeypatch):
    taken = []

    def noting(*arguments):
        runs = plain_rows.plain_runs(*arguments)
        taken.extend(runs)
        return runs

    for seed in range(12):
        samples = scan_with_mishaps(seed, stages)
        monkeypatch.setattr(replay, "plain_runs", lambda *_: [])
        pulse_by_pulse = outcome(part, samples)
        monkeypatch.setattr(replay, "plain_runs", noting)
        assert outcome(part, samples) == pulse_by_pulse
    assert len(taken) >= 10
