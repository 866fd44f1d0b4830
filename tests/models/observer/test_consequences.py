"""One fault gives one finding. What merely follows from it is listed as not run."""

from dataclasses import replace

import numpy as np
import pytest

from ledsink.check import Finding
from ledsink.samples import X
from support.controllers import Controller
from support.scans import observe

PICTURE = {"wrong-picture"}
RULES = ("wrong-picture", "missing-row", "uneven-rows", "grey-order", "no-latch", "never-lit", "row-stuck")


@pytest.mark.parametrize(
    ("fault", "cause", "consequences"),
    [
        ("le-dead", "no-latch", PICTURE | {"uneven-rows", "grey-order"}),
        ("oe-high", "never-lit", PICTURE),
        ("oe-unknown", "unknown-input", PICTURE | {"never-lit"}),
        ("lane-unknown", "unknown-input", PICTURE),
        ("address-unknown", "unknown-input", PICTURE | {"missing-row", "row-stuck"}),
        ("clock-short", "bit-count", PICTURE),
        ("hang", "row-stuck", PICTURE | {"missing-row", "uneven-rows", "no-latch"}),
        ("row-skipped", "missing-row", PICTURE | {"uneven-rows"}),
    ],
)
def test_a_fault_hides_its_consequences_and_nothing_else(fault, cause, consequences):
    assert_hides(observe(Controller(fault=fault)), cause, consequences)


@pytest.mark.parametrize(
    ("pin", "level", "cause", "consequences"),
    [
        ("le", X, "unknown-input", PICTURE | {"no-latch"}),
        ("clk", 0, "no-clock", PICTURE | {"never-lit"}),
    ],
)
def test_so_does_a_dead_pin(pin, level, cause, consequences):
    samples = Controller(fault="oe-high").samples() if pin == "clk" else Controller().samples()
    observer = observe(Controller(), replace(samples, **{pin: np.full(len(samples), level, np.uint8)}))
    plant_each_rule(observer, but=cause)
    rules = {one.rule for one in observer.report().findings}
    assert (cause in rules, rules & consequences) == (True, set())


def test_and_a_missing_timescale():
    samples = Controller(order=(0, 1), depth=2, frames=2).samples()
    observer = observe(Controller(order=(0, 1)), replace(samples, time=samples.time * 10**8))
    assert [one.rule for one in observer.report().findings] == ["time-scale"]
    assert observer.report().not_run["row-stuck"] == "mend time-scale first"


def plant_each_rule(observer, but):
    for rule in set(RULES) - {but}:
        observer.record(rule, 1, Finding(rule, "error", 1, 0, "le", None, None, "planted", 0))


def assert_hides(observer, cause, consequences):
    plant_each_rule(observer, but=cause)
    report = observer.report()
    assert {rule for rule in RULES if report.not_run.get(rule) == f"mend {cause} first"} <= consequences
    assert {one.rule for one in report.findings if one.message == "planted"} == set(RULES) - {cause} - consequences
