"""Properties of batching."""

from itertools import pairwise, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ledsink import load_part, part_names
from ledsink.check.rules import EDGE_RULES
from support.wild_waves import assert_batch_equals_single_clocks, report_and_light, wild_wave

OPTIONS = st.fixed_dictionaries(
    {
        "watched": st.booleans(),
        "has_oe": st.sampled_from([True, True, True, False]),
        "mid_stream": st.booleans(),
        "sample_period": st.sampled_from([None, 1000, 10_000]),
    }
)


@pytest.mark.parametrize("name", ["MBI5168", "MBI5169", "MBI5124", "MBI5368"])
@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(seed=st.integers(0, 10**6), cuts=st.lists(st.floats(0, 1), max_size=12), options=OPTIONS)
def test_cutting_anywhere_never_changes_the_report(name, seed, cuts, options):
    part, samples = load_part(name), wild_wave(seed).samples()
    rows = [0, *sorted(int(cut * len(samples)) for cut in cuts), len(samples)]
    pieces = [samples[start:stop] for start, stop in pairwise(rows)]
    assert report_and_light(part, pieces, **options) == report_and_light(part, [samples], **options)


def test_the_waves_are_wild_enough_to_break_every_rule_about_edges():
    needs_more = {"row-settle", "not-configured", "glitch"}  # a row switch, another part, delta cycles
    runs = product(["MBI5169", "MBI5124"], range(20))
    reports = [report_and_light(load_part(name), [wild_wave(seed).samples()], True)[0] for name, seed in runs]
    assert {finding.rule for report in reports for finding in report.findings} >= set(EDGE_RULES) - needs_more


@pytest.mark.parametrize("name", ["MBI5169", "MBI5368"])
@pytest.mark.parametrize("seed", range(3))
def test_one_row_at_a_time_gives_the_same_report(name, seed):
    part, samples = load_part(name), wild_wave(seed).samples()
    assert report_and_light(part, [samples[row : row + 1] for row in range(len(samples))], True) == report_and_light(
        part, [samples], True
    )


@pytest.mark.parametrize("name", part_names())
@settings(max_examples=30, derandomize=True, deadline=None, database=None)
@given(seed=st.integers(0, 10**6), length=st.integers(1, 3), end=st.floats(0.1, 1))
def test_a_batch_step_equals_single_clocks(name, seed, length, end):
    assert_batch_equals_single_clocks(name, length, wild_wave(seed), end)
