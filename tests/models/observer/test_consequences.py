"""One fault gives one finding. What merely follows from it is listed as not run."""

import pytest

from ledsink.check import Finding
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
    observer = observe(Controller(fault=fault))
    for rule in set(RULES) - {cause}:
        observer.record(rule, 1, Finding(rule, "error", 1, 0, "le", None, None, "planted", 0))
    report = observer.report()
    assert {rule for rule in RULES if report.not_run.get(rule) == f"mend {cause} first"} <= consequences
    assert {one.rule for one in report.findings if one.message == "planted"} == set(RULES) - {cause} - consequences
