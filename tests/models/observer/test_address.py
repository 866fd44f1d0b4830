import numpy as np
import pytest

from ledsink import Samples, load_panel
from ledsink.observer.address import NO_ROW, AddressLooks, rows_of


@pytest.mark.parametrize(
    ("kind", "addresses", "rows"),
    [("binary", [0, 3, 4], [0, 3, NO_ROW]), ("one-hot", [1, 8, 0, 6], [0, 3, NO_ROW, NO_ROW])],
)
def test_the_row_of_a_decoded_address(kind, addresses, rows):
    panel = load_panel(part="MBI5124", size="16x8", row_address=kind)
    assert rows_of(np.array(addresses, np.uint64), panel).tolist() == rows


def looks_of(lit, lines=5, between=(), batch=1000):
    """The addresses in `lit` come with OE low, and each is followed by those in `between` with OE high."""
    steps = [step for addr in lit for step in ((addr, 0), *((other, 1) for other in between))]
    samples = Samples.of(range(len(steps)), addr=[addr for addr, _ in steps], oe_n=[oe_n for _, oe_n in steps])
    looks = AddressLooks(lines)
    for start in range(0, len(samples), batch):
        looks.add(samples[start : start + batch])
    return looks


@pytest.mark.parametrize(
    ("lit", "kind"),
    [
        ((0, 1, 2, 3), None),
        ((1, 2), None),
        ((1, 2, 4), "one-hot"),
        ((0, 1, 2, 4), None),  # five rows, less one
        ((0, 1, 2, 4, 8), "one-hot"),
        ((1, 2, 4, 6), None),
        ((6, 5, 3), "one-low"),
        ((7, 6, 5, 3), None),
        ((15, 14, 13, 11, 7), "one-low"),
    ],
)
def test_select_lines_are_told_from_a_binary_address(lit, kind):
    looks = looks_of(lit)
    assert (looks.other_kind(), looks.highest) == (kind, max(lit))


@pytest.mark.parametrize("batch", [1, 1000])
@pytest.mark.parametrize(
    ("lit", "lines", "kind"),
    [((0, 0), 4, "shift-register"), ((0, 0), 5, "sm5266"), ((0,), 5, None), ((0, 1, 0, 1), 5, None)],
)
def test_a_line_that_pulses_by_itself_is_a_row_clock(lit, lines, kind, batch):
    looks = looks_of(lit, lines, between=(2, 3, 2), batch=batch)
    assert (looks.other_kind(), looks.highest) == (kind, max(lit))
