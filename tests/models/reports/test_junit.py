from xml.etree import ElementTree

from ledsink.reports.junit import junit_xml
from support.waves import Wave


def test_each_rule_is_a_test_that_fails_passes_or_is_skipped():
    report = Wave().write(1).write(1, bits=5).light(150).check("MBI5168")
    root = ElementTree.fromstring(junit_xml(report, "run.vcd"))
    cases = {case.get("name"): case for case in root.iter("testcase")}
    assert [name for name, case in cases.items() if case.find("failure") is not None] == ["tw(OE)"]
    assert "150 ns" in cases["tw(OE)"].find("failure").get("message")
    assert cases["row-ghost"].find("skipped").get("message") == "no row address"
    assert "warning: partial-shift" in cases["partial-shift"].findtext("system-out")
    assert cases["tw(L)"].findtext("system-out") == "checks: 2, worst: 50 ns, limit: 20 ns"
    for totals in (root, root[0]):
        assert [totals.get(key) for key in ("tests", "failures", "errors")] == [str(len(cases)), "1", "0"]


def test_a_changed_severity_is_stated():
    report = Wave().write(1).light(150).check("MBI5168", severities={"tw(OE)": "warning"})
    root = ElementTree.fromstring(junit_xml(report, "run.vcd"))
    assert root.findtext("testsuite/system-out") == "The severity of tw(OE) is set to warning."


def test_a_rule_that_checked_nothing_is_not_a_pass():
    root = ElementTree.fromstring(junit_xml(Wave().tick().check("MBI5168"), "run.vcd"))
    assert root.find("*/testcase[@name='tw(L)']/skipped") is not None


def test_a_warning_fails_its_test_only_in_a_strict_check():
    wave = Wave().write(1).write(1, bits=5).light()
    usual, strict = (
        ElementTree.fromstring(junit_xml(wave.check("MBI5168", strict=each), "t")) for each in (False, True)
    )
    assert (usual.get("failures"), strict.get("failures")) == ("0", "1")
    assert "warning: partial-shift" in strict.find("*/testcase[@name='partial-shift']/failure").get("message")
    assert "strict" in strict.findtext("testsuite/system-out")


def test_a_rule_about_the_whole_run_is_a_test_too():
    root = ElementTree.fromstring(junit_xml(Wave().shift(0xA5A5A5, 24).check("MBI5168", has_addr=True), "t"))
    assert [failure.get("type") for failure in root.iter("failure")] == ["no-latch"]
