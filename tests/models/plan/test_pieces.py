from collections import Counter

import pytest

from ledsink.plan.pieces import DROPPED, PlanePulses, count_pieces, spread_pieces


def test_a_planes_pieces_differ_by_a_cycle_at_most():
    assert [PlanePulses(cycles=14, pieces=4).piece(rank) for rank in range(5)] == [4, 4, 3, 3, 0]
    assert DROPPED.piece(0) == 0


@pytest.mark.parametrize(
    ("subframes", "shift", "least", "counts"),
    [
        (1, 40, 10, (1, 1, 1, 1, 1, 1)),
        (4, 40, 10, (1, 1, 1, 2, 4, 4)),
        (4, 1000, 10, (1, 1, 1, 1, 2, 4)),  # every slot takes a shift anyway, so there are as few as can be
        (6, 20, 10, (1, 1, 2, 3, 6, 6)),
        (4, 1, 10, (1, 2, 4, 4, 4, 4)),
    ],
)
def test_pieces_are_about_as_long_as_a_shift(subframes, shift, least, counts):
    assert count_pieces([10, 20, 40, 80, 160, 320], subframes, shift=shift, least=least) == counts


def test_pieces_are_evenly_spaced_and_the_passes_equally_busy():
    counts = [1, 1, 1, 2, 4, 8]
    passes = spread_pieces([PlanePulses(10 * count, count) for count in counts], 8, shift=10)
    assert Counter(map(len, passes)) == {2: 7, 3: 1}
    for plane, count in enumerate(counts):
        by_rank = sorted(
            (slot.rank, number) for number, slots in enumerate(passes) for slot in slots if slot.plane == plane
        )
        assert [rank for rank, _ in by_rank] == list(range(count))
        # So are the half and the quarter of them that dimming keeps.
        for kept in {count, max(1, count // 2), max(1, count // 4)}:
            assert len({number % (8 // kept) for _, number in by_rank[:kept]}) == 1
