"""One finding of every kind, in full: the words, the pin and the interval that users are shown."""

import pytest

from ledsink import Checker
from ledsink.samples import X
from support.waves import Wave, found


def ready(**first_levels):
    """Zeros are latched and CLK is low, at 2000 ns."""
    return Wave(**first_levels).write(0, 16).after(300, clk=0)


def lit():
    """An LED is on from 2000 ns."""
    return Wave().write(1, 16).after(300, clk=0, oe_n=0)


def at_edge(number):
    """That edge of a switch to the special mode comes at 2000 ns."""
    return Wave().write(0).after(1100 - 100 * number).ticks("10111"[:number], "00010"[:number])


# The part, the wave, the finding's text and, for a timed rule, its start, length and limit in ns.
CASES = [
    (
        "MBI5168",
        ready().after(0, sdi=1).after(4, clk=1),
        "error: tsu(D) on sdi at 2004 ns: SDI edge to CLK rise is 4 ns, 1 ns short of 5 ns",
        (2000, 4, 5),
    ),
    (
        "MBI5168",
        ready().after(10, clk=1).after(3, sdi=1),
        "error: th(D) on sdi at 2013 ns: CLK rise to SDI edge is 3 ns, 7 ns short of 10 ns",
        (2010, 3, 10),
    ),
    (
        "MBI5168",
        ready().after(10, le=1).after(4, clk=1),
        "warning: tsu(L) on le at 2014 ns: LE rise to CLK rise is 4 ns, 1 ns short of 5 ns",
        (2010, 4, 5),
    ),
    (
        "MBI5124-B",
        ready().after(10, le=1).after(40, clk=1).after(4, le=0).after(0, sdi=0).shift(0, 16),
        "error: th(L) on le at 2054 ns: CLK rise to LE fall is 4 ns, 1 ns short of 5 ns",
        (2050, 4, 5),
    ),
    (
        "MBI5168",
        ready().after(30, clk=1).after(19, clk=0),
        "error: tw(CLK) on clk at 2049 ns: CLK high is 19 ns, 1 ns short of 20 ns",
        (2030, 19, 20),
    ),
    (
        "MBI5168",
        ready().after(10, le=1).after(19, le=0),
        "error: tw(L) on le at 2029 ns: LE high is 19 ns, 1 ns short of 20 ns",
        (2010, 19, 20),
    ),
    (
        "MBI5368",
        ready().after(10, oe_n=0).after(199, oe_n=1),
        "error: tw(OE) on oe at 2209 ns: OE low is 199 ns, 1 ns short of 200 ns",
        (2010, 199, 200),
    ),
    (
        "MBI5168",
        ready().after(10, clk=1).after(20, clk=0).after(19.5, clk=1),
        "error: fCLK on clk at 2049.5 ns: the CLK period is 39.5 ns, 0.5 ns short of 40 ns",
        (2010, 39.5, 40),
    ),
    (
        "MBI5169",
        at_edge(1).after(50, clk=0).after(46, oe_n=0).after(4, clk=1).ticks("111", "000"),
        "error: tsu(OE) on oe at 2100 ns: OE edge to CLK rise is 4 ns, 1 ns short of 5 ns",
        (2096, 4, 5),
    ),
    (
        "MBI5169",
        at_edge(2).after(9, oe_n=1).ticks("111", "000"),
        "error: th(OE) on oe at 2009 ns: CLK rise to OE edge is 9 ns, 1 ns short of 10 ns",
        (2000, 9, 10),
    ),
    (
        "MBI5169",
        at_edge(4).after(9, le=0).tick(),
        "error: th(L) on le at 2009 ns: in a mode switch, CLK rise to LE fall is 9 ns, 1 ns short of 10 ns",
        (2000, 9, 10),
    ),
    (
        "MBI5169",
        at_edge(5).after(50, oe_n=0).shift(0, 3).after(200, oe_n=1),
        "error: tw(ED2) on oe at 2350 ns: OE fall to the last status load is 300 ns, 1700 ns short of 2000 ns",
        (2050, 300, 2000),
    ),
    (
        "MBI5124",
        lit().after(100, oe_n=1).after(30, addr=1),
        "error: row-ghost on addr at 2130 ns: OE rise to row change is 30 ns, 3 ns short of 33 ns",
        (2100, 30, 33),
    ),
    (
        "MBI5124",
        lit().write(0, 16).after(30, addr=1),
        "error: row-ghost on addr at 3730 ns: latching zeros to row change is 30 ns, 7 ns short of 37 ns",
        (3700, 30, 37),
    ),
    (
        "MBI5124",
        lit().after(100, addr=1),
        "error: row-ghost on addr at 2100 ns: the row changes while OE is low and outputs are on",
        (2100, 0, 33),
    ),
    (
        "MBI5124",
        ready().after(0, addr=1).write(1, 16).after(20, oe_n=0),
        "warning: stale-data on oe at 3720 ns: latch to OE fall on a new row is 20 ns, 8 ns short of 28 ns",
        (3700, 20, 28),
    ),
    (
        "MBI5124",
        ready().light(100).after(0, addr=1).after(100, oe_n=0).write(1, 16),
        "warning: stale-data on oe at 4100 ns: the new row is latched only after OE has fallen",
        (2400, 0, 28),
    ),
    (
        "MBI5124",
        ready().after(50, le=1).tick().after(50, le=0),
        "error: le-command on le at 2200 ns: LE spans 1 clock, which does nothing; "
        "MBI5124 takes 0 to latch, 4 to write, 5 to read. A count of 1 works on MBI5124-B: check which chip you have",
        None,
    ),
    (
        "MBI5124-B",
        ready().after(50, le=1).shift(0, 2).after(50, le=0),
        "error: le-command on le at 2300 ns: LE spans 2 clocks, which does nothing; "
        "MBI5124-B takes 0 to latch, 1 to latch, 4 to write, 5 to read",
        None,
    ),
    (
        "MBI5368",
        at_edge(3).latch(),
        "error: lost-latch on le at 2100 ns: LE falls between edges 3 and 5 of a mode switch, "
        "so the data is not latched",
        None,
    ),
    (
        "MBI5168",
        ready().after(10, oe_n=X).after(10, oe_n=1).after(10, oe_n=X),
        "error: unknown-input on oe 2 times, first at 2010 ns: OE has no defined level",
        None,
    ),
    (
        "MBI5168",
        ready().tick(sdi_unknown=1).tick(),
        "error: unknown-input on sdi 2 times, first at 2100 ns: SDI has no defined level as CLK rises",
        None,
    ),
    (
        "MBI5168",
        ready().write(0, 3),
        "warning: partial-shift on le at 2400 ns: the outputs latch after 3 of the chain's 8 bits",
        None,
    ),
    (
        "MBI5168",
        Wave().tick().light(),
        "warning: unknown-lit on oe at 300 ns: the outputs are enabled while latch bits are unknown",
        None,
    ),
    (
        "MBI5368",
        at_edge(5).tick(),
        "warning: left-in-mode on le at 2000 ns: the drivers enter current-adjust mode here "
        "and are still in it at the end",
        None,
    ),
    ("MBI5168", Wave().after(70), "error: no-clock on clk at 70 ns: CLK never rises, so nothing was checked", None),
]


@pytest.mark.parametrize(("part", "wave", "text", "interval"), CASES, ids=[case[2].split()[1] for case in CASES])
def test_a_finding_in_full(part, wave, text, interval):
    report = wave.check(part, has_addr=True)
    (finding,) = [finding for finding in report.findings if finding.rule == text.split()[1]]
    assert str(finding) == text
    expected = tuple(ns * 1000 for ns in interval) if interval else (finding.time_ps, None, None)
    assert (finding.start_ps, finding.measured_ps, finding.limit_ps) == expected
    assert wave.check(part, has_addr=True, last_rows_singly=7) == report


def test_cascade_in_full():
    wave = ready().after(10, clk=1).after(21, clk=0).after(21, clk=1)
    assert str(wave.check("MBI5035", chain=2).findings[-1]) == (
        "warning: cascade on clk at 2052 ns: the CLK period is 42 ns, 1 ns short of 43 ns"
    )


def test_a_run_with_no_samples_has_its_finding_at_time_0():
    assert Checker("MBI5168").finish().findings[0].time_ps == 0


def test_an_unsettled_shortfall_keeps_its_figures_and_stays_waived():
    wave = ready().light(195)
    assert wave.check("MBI5168", sample_period=10_000).findings[0].message == (
        "OE low is 195 ns, 5 ns short of 200 ns; at 10 ns a sample, the sample rate cannot settle it"
    )
    waived = wave.check("MBI5168", sample_period=10_000, severities={"tw(OE)": "waived"})
    assert found(waived) == [("tw(OE)", "waived", 1)]


def test_the_last_clocks_of_a_run_are_judged_with_the_same_settings():
    wave = at_edge(2).after(9, oe_n=1).tick()
    assert found(wave.check("MBI5368", sample_period=10_000)) == [("th(OE)", "warning", 1)]
    assert found(wave.check("MBI5368", severities={"th(OE)": "waived"})) == [("th(OE)", "waived", 1)]


def test_of_two_breaches_at_one_clock_the_shorter_is_described():
    wave = ready().after(10, le=1).after(1, le=0).after(2, clk=1)
    (finding,) = [one for one in wave.check("MBI5124").findings if one.rule == "tsu(L)"]
    assert (finding.count, finding.measured_ps) == (2, 2000)


def test_every_breach_of_a_single_interval_counts():
    wave = lit().after(100, oe_n=1).after(10, addr=1).after(10, addr=2)
    report = wave.check("MBI5124", has_addr=True)
    assert (found(report), report.margins["row-ghost"]) == ([("row-ghost", "error", 2)], (2, 10_000, 33_000))


def test_an_exact_trace_settles_a_shortfall_of_1_ps():
    wave = lit().after(100, oe_n=1).after(32.999, addr=1)
    assert found(wave.check("MBI5124", has_addr=True)) == [("row-ghost", "error", 1)]
