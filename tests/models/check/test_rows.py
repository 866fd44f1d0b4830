import pytest

from ledsink.check.setting import Setting
from ledsink.samples import X
from support.waves import Wave, found


def check(wave, part="MBI5124", vdd=5, **options):
    return wave.check(part, vdd, has_addr=True, **options)


def lit():
    return Wave().write(0x0101, 16).light()


@pytest.mark.parametrize(
    ("part", "vdd", "limit"),
    [("MBI5168", 5, 100), ("MBI5035", 5, 75), ("MBI5035", 3.3, 90), ("MBI5124", 5, 33), ("MBI5124-B", 5, 31)],
)
def test_row_ghost_waits_for_the_slowest_output(part, vdd, limit):
    assert found(check(lit().after(limit, addr=1), part, vdd)) == []
    report = check(lit().after(limit - 0.1, addr=1), part, vdd)
    assert found(report) == [("row-ghost", "error", 1)]
    assert report.margins["row-ghost"] == (1, limit * 1000 - 100, limit * 1000)


def test_a_row_change_while_lit_is_an_error_at_any_sample_rate():
    report = check(Wave().write(1, 16).after(50, oe_n=0).after(500, addr=1), sample_period=40_000)
    assert (found(report), report.margins["row-ghost"]) == ([("row-ghost", "error", 1)], (1, 0, 33_000))


@pytest.mark.parametrize(("sample_period", "severity"), [(None, "error"), (33_000, "error"), (33_001, "warning")])
def test_a_row_change_as_oe_rises(sample_period, severity):
    report = check(lit().after(0, addr=1), sample_period=sample_period)
    assert (found(report), report.findings[0].measured_ps) == ([("row-ghost", severity, 1)], 0)


def test_a_row_change_as_oe_falls_is_no_ghost():
    assert found(check(lit().write(2, 16).after(100, addr=1, oe_n=0))) == []


def test_dark_outputs_cannot_ghost():
    assert found(check(Wave().write(0, 16).after(50, oe_n=0).after(50, addr=1))) == []


@pytest.mark.parametrize(("ns", "expected"), [(37, []), (36.9, [("row-ghost", "error", 1)])])
def test_blanking_by_latching_zeros(ns, expected):
    assert found(check(Wave().write(1, 16).after(50, oe_n=0).write(0, 16).after(ns, addr=1))) == expected


def test_the_first_address_is_no_change():
    wave = Wave(addr_unknown=3).write(1, 16).after(50, oe_n=0).after(50, addr=2, addr_unknown=0)
    assert found(check(wave)) == []
    assert found(check(wave.after(50, addr_unknown=1))) == [("row-ghost", "error", 1)]


@pytest.mark.parametrize(("ns", "expected"), [(28, []), (27.9, [("stale-data", "warning", 1)])])
def test_stale_data(ns, expected):
    assert found(check(lit().after(100, addr=1).write(2, 16).after(ns, oe_n=0))) == expected


def test_a_transparent_latch_starts_the_wait_as_le_rises():
    wave = lit().after(100, addr=1).write(2).after(40, oe_n=0)
    assert check(wave, "MBI5168").margins["stale-data"] == (1, 90_000, 100_000)


def test_a_quick_enable_is_harmless_on_the_same_row_or_with_the_same_data():
    assert found(check(lit().write(2, 16).after(1, oe_n=0))) == []
    assert found(check(lit().after(100, addr=1).write(0x0101, 16).after(1, oe_n=0))) == []
    assert found(check(lit().after(100, addr=1).light().write(2, 16).after(1, oe_n=0))) == []


def test_latching_only_after_the_new_row_is_lit():
    wave = lit().after(100, addr=1).after(100, oe_n=0).write(2, 16).write(4, 16)
    assert found(check(wave)) == [("stale-data", "warning", 1)]


@pytest.mark.parametrize("word", [0x0101, 0x0002])
def test_the_next_plane_may_be_latched_while_lit(word):
    wave = lit().write(word, 16).after(100, addr=1).after(100, oe_n=0).write(4, 16)
    assert found(check(wave)) == []


def test_an_address_that_comes_back_from_x_changes_the_row_again():
    wave = lit().after(100, addr_unknown=1).after(100, oe_n=0).after(100, addr=1, addr_unknown=0)
    assert found(check(wave)) == [("unknown-input", "error", 1), ("row-ghost", "error", 1)]


def test_one_floating_line_does_not_hide_the_others():
    wave = Wave(addr_unknown=0b10000).write(1, 16).light().after(32, addr=1)
    assert found(check(wave)) == [("unknown-input", "error", 1), ("row-ghost", "error", 1)]


def test_nothing_is_measured_before_any_light_or_latch():
    report = check(Wave().after(10, addr=1).after(10, oe_n=0).tick())
    assert [report.margins[rule].checks for rule in ("row-ghost", "stale-data")] == [0, 0]


def test_the_first_row_change_can_be_stale():
    assert ("stale-data", "warning", 1) in found(check(Wave().after(10, addr=1).after(10, oe_n=0).write(1, 16)))


def test_a_later_event_does_not_restart_the_turn_off_delay():
    assert found(check(lit().after(10, le=1).after(23, addr=1))) == []


def test_stale_data_is_timed_from_the_latch_and_not_from_blanking():
    assert check(lit().after(100, addr=1).after(100, oe_n=0)).margins["stale-data"] == (1, 1_400_000, 28_000)


def test_the_very_first_event_can_light_a_new_row():
    wave = Wave(le=X, oe_n=X, addr_unknown=0b10).after(10, addr=1, le=0, oe_n=0).write(1, 16)
    assert ("stale-data", "warning", 1) in found(check(wave))


@pytest.mark.parametrize(("ns", "expected"), [(200, []), (199.9, [("row-settle", "error", 1)])])
def test_oe_waits_for_the_row_switch(ns, expected):
    report = check(lit().after(100, addr=1).after(ns, oe_n=0), setting=Setting(row_switch=200_000))
    assert (found(report), report.margins["row-settle"]) == (expected, (1, round(ns * 1000), 200_000))


def test_with_no_row_switch_the_margin_is_only_reported():
    report = check(lit().write(2, 16).after(100, addr=1, oe_n=0))
    assert (found(report), report.margins["row-settle"]) == ([], (1, 0, 0))


def test_in_mid_stream_the_first_row_may_have_been_latched_already():
    assert found(check(Wave().after(10, addr=1).after(10, oe_n=0).write(1, 16), mid_stream=True)) == []


def test_a_finding_keeps_its_worst_occurrence_beside_the_first():
    wave = lit().after(30, addr=1).light().after(5, addr=2).light().after(5, addr=3)
    (finding,) = check(wave, last_rows_singly=3).findings
    assert (finding.measured_ps, finding.worst) == (30_000, (4_130_000, 4_135_000, 5000))
