from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from ledsink import Checker, load_part
from ledsink.check.streams import BitStream
from support.waves import Wave, found


def test_a_run_holds_its_own_bits_and_no_others():
    digits = "1101111101100111011101011"
    stream = BitStream(np.array([int(digit) << 3 for digit in digits], dtype=np.uint64), lane=3)
    for start, stop in combinations(range(len(digits) + 1), 2):
        assert stream.run(start, stop) == int(digits[start:stop], 2)


def echoing(recorded, period=100):
    """0xA5 goes in, and SDO shows `recorded` over the next eight clocks."""
    wave = Wave().shift(0xA5)
    for index in reversed(range(8)):
        wave.after(period / 2, clk=0, sdo=recorded >> index & 1).after(period / 2, clk=1)
    return wave.latch()


def test_a_faithful_sdo_is_compared_wherever_the_model_is_known():
    report = echoing(0xA5).check("MBI5168", sdo_lanes=1)
    assert (found(report), report.protocol["sdo-mismatch"]) == ([], 8)


def test_wrong_bits_are_counted_and_the_first_is_named():
    (finding,) = echoing(0x87).check("MBI5168", sdo_lanes=1).findings
    assert (finding.rule, finding.pin, finding.count, finding.time_ps) == ("sdo-mismatch", "sdo", 2, 1_100_000)
    assert finding.message == "SDO of sdi is 0, but should be 1"


def test_only_the_named_lanes_are_compared():
    report = echoing(0xA5).check("MBI5168", lanes=("a", "b"), sdo_lanes=2)
    assert (found(report), report.protocol["sdo-mismatch"]) == ([], 8)


def test_unknown_recorded_bits_are_skipped():
    report = Wave(sdo_unknown=1).shift(0xFF).shift(0).latch().check("MBI5168", sdo_lanes=1)
    assert (found(report), report.protocol["sdo-mismatch"]) == ([], 0)


@pytest.mark.parametrize(("period", "checks"), [(50, 8), (49, 0)])
def test_sdo_is_not_judged_before_its_worst_delay(period, checks):
    wave = Wave().shift(0, 16)
    for _ in range(8):
        wave.after(20, clk=0).after(period - 20, clk=1)
    assert wave.check("MBI5124", 3.3, sdo_lanes=1).protocol["sdo-mismatch"] == checks


def test_a_real_chain_may_report_any_open_led():
    wave = Wave(sdo_unknown=1).switch(special=True).write(0x3F).after(50, oe_n=0).after(2000).shift(0, 3)
    report = wave.after(50, oe_n=1, sdo_unknown=0).shift(0).check("MBI5169", sdo_lanes=1)
    assert (report.errors, report.protocol["sdo-mismatch"]) == ([], 2)


@pytest.mark.parametrize(("ns", "sample_period", "checks"), [(35, None, 4), (34.9, None, 3), (44, 10_000, 3)])
def test_sdo_is_not_judged_until_it_has_followed_a_configuration_read(ns, sample_period, checks):
    wave = Wave(sdo_unknown=1).shift(0, 12).after(50, le=1).shift(0, 4).after(50, le=0)
    wave.after(50, le=1).shift(0, 5).after(50, le=0, clk=0, sdo_unknown=0).after(ns, clk=1).shift(0, 3)
    assert wave.check("MBI5124", sdo_lanes=1, sample_period=sample_period).protocol["sdo-mismatch"] == checks


def test_only_the_clock_that_comes_too_soon_after_a_configuration_read_is_excused():
    wave = Wave(sdo_unknown=1).shift(0, 12).after(50, le=1).shift(0, 4).after(50, le=0)
    wave.after(50, le=1).shift(0, 5).after(50, le=0, clk=0, sdo=1, sdo_unknown=0).after(34, clk=1)
    report = wave.tick(sdo=0).tick(sdo=1, sdo_unknown=1).tick(sdo=0, sdo_unknown=0).check("MBI5124", sdo_lanes=1)
    assert (found(report), report.protocol["sdo-mismatch"]) == ([], 2)


def test_the_delay_of_sdo_runs_from_a_rise_at_time_0_in_the_batch_before():
    samples = Wave().shift(0, 16).after(20, clk=0).after(30, clk=1).samples()
    checker = Checker(load_part("MBI5124", 3.3), sdo_lanes=1)
    for batch in replace(samples, time=samples.time - 1_600_000).split_at(1):
        checker.feed(batch)
    assert checker.report().protocol["sdo-mismatch"] == 1


def test_a_one_that_should_be_a_zero_is_named_on_its_lane():
    wave = Wave().shift(0, 16).tick(sdo=0b10).tick(sdo=0).tick().latch()
    (finding,) = wave.check("MBI5168", lanes=("a", "b"), sdo_lanes=0b11).findings
    assert str(finding) == "error: sdo-mismatch on sdo at 1700 ns: SDO of b is 1, but should be 0"


@pytest.mark.parametrize("last_rows_singly", [0, 16])
def test_sdo_is_compared_across_latches_sequences_and_batches(last_rows_singly):
    wave = Wave().write(0b1011_0110)
    for oe_n, sdo in zip("10111111", "10110110", strict=True):
        wave.tick(oe_n=int(oe_n), sdo=int(sdo)).after(10, sdo=1 - int(sdo))
    report = wave.check("MBI5368", lanes=("a", "b"), sdo_lanes=1, last_rows_singly=last_rows_singly)
    assert (found(report), report.protocol["sdo-mismatch"]) == ([], 8)


def test_an_unknown_bit_is_skipped_as_it_leaves():
    wave = Wave().shift(0).tick(sdi_unknown=1).tick(sdi_unknown=0).shift(0)
    for last_rows_singly in (0, 6):
        assert wave.check("MBI5168", sdo_lanes=1, last_rows_singly=last_rows_singly).protocol["sdo-mismatch"] == 9


def test_the_level_before_a_batch_may_be_unknown():
    first, rest = Wave().shift(0).tick(sdo_unknown=1).samples().split_at(900_000)
    checker = Checker("MBI5168", sdo_lanes=1)
    checker.feed(first)
    checker.feed(rest)
    assert checker.report().protocol["sdo-mismatch"] == 0


@pytest.mark.parametrize(
    ("period", "sample_period", "sdo", "checks"),
    [(50, None, 1, 1), (50, 10_000, 1, 0), (50, 10_000, 0, 1), (59.999, 10_000, 1, 0), (60, 10_000, 1, 1)],
)
def test_sdo_that_moves_in_the_sample_of_a_fast_clock_is_not_judged(period, sample_period, sdo, checks):
    wave = Wave().shift(0, 16).after(20, clk=0).after(period - 20, clk=1, sdo=sdo)
    report = wave.check("MBI5124", 3.3, sdo_lanes=1, sample_period=sample_period, last_rows_singly=1)
    assert (found(report), report.protocol["sdo-mismatch"]) == ([], checks)
