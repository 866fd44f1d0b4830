"""What the proofs of the host and of the panel controller share. A case is (name, arguments, cuts)."""

from dataclasses import replace

import pytest

from ledsink.parts import load_part, part_names
from ledsink.plan import HostTiming
from ledsink.plan.schedule import Schedule
from ledsink_bench.formal.sby import prove, reach

# No power of two: that would leave the bit counter to wrap, so that a shift could not end early.
CHAIN = 3


def each(cases):
    return [pytest.param(*arguments, id=name) for name, arguments, _ in cases]


def each_cut(cases):
    return [
        pytest.param(*arguments, *cut.split(":"), id=f"{name}-{cut.replace(':', '-')}")
        for name, arguments, cuts in cases
        for cut in cuts.split()
    ]


def cut_by_one(monkeypatch, timing, count):
    """`timing` with one count a cycle shorter. A count that is derived from it is cut where it is derived."""
    for owner in (HostTiming, Schedule):
        if isinstance(derived := getattr(owner, count, None), property):
            monkeypatch.setattr(owner, count, property(lambda self, derived=derived: derived.fget(self) - 1))
            return timing
    return replace(timing, **{count: getattr(timing, count) - 1})


def assert_holds(problem, directory, only=None):
    counterexample = prove(problem, directory, only=only)
    assert not counterexample, str(counterexample)


def assert_breaks(problem, directory, assertion, part):
    # These fail hundreds of cycles after power-on. The prover needs a minute for that, and simulation a moment.
    if part.has_modes and assertion in ("tw_ED2", "row_ghost"):
        counterexample = reach(problem, directory, failing=assertion)
    else:
        counterexample = prove(problem, directory, only=assertion)
    assert counterexample, f"{assertion} still holds"
    assert counterexample.failed == {assertion}


def every_supply():
    return {(name, vdd) for name in part_names() for vdd in load_part(name).supplies}


def supplies_proved(cases):
    return {(design.part.name, design.part.vdd) for _, (design, *_), cuts in cases if cuts}
