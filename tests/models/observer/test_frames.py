"""Where frames lie, from pulses alone. A letter is a pulse's data, and two rows take turns."""

import numpy as np
import pytest

from ledsink.check.timeline import Outputs
from ledsink.golden import Bits
from ledsink.observer.frames import Frames, find_frames
from ledsink.observer.pulses import PULSE
from ledsink.observer.repetitions import Repetition, find_repetitions

# `0` is blank, `?` is unknown, the digits light nested sets of LEDs, and each letter lights an LED of its own.
PATTERNS = {"0": 0, "?": 0, "1": 1, "2": 3, "3": 7} | {letter: 8 << n for n, letter in enumerate("abcdefgh")}


def pulses_of(rows, lengths, data=None):
    pulses = np.zeros(len(rows), PULSE)
    data = data or "a" * len(rows)
    pulses["addr"] = rows
    pulses["lit"] = lengths
    pulses["data"] = [PATTERNS[letter] for letter in data]
    pulses["has_ones"] = pulses["data"] != 0
    pulses["is_known"] = [letter != "?" for letter in data]
    outputs = (Outputs((Bits(PATTERNS[letter]),), (), (), False) for letter in data)
    pulses["outputs"] = np.fromiter(outputs, object)
    return pulses


def frames_of_planes(data):
    """Each row has two planes, so a period is four pulses."""
    data = data.replace(" ", "")
    pulses = pulses_of(np.arange(len(data)) // 2 % 2, 100 << np.arange(len(data)) % 2, data)
    return find_frames(pulses, Repetition(0, 0, len(data), 4), 0)


def frames_of_steps(steps):
    """Equal pulses, with the same data on both rows, so a period is two pulses."""
    data = "".join(2 * step for step in steps)
    return find_frames(pulses_of(np.arange(len(data)) % 2, 100, data), Repetition(0, 0, len(data), 2), 0)


@pytest.mark.parametrize(
    ("data", "first", "last", "length", "still_from", "repeats"),
    [
        ("abcd abcd abcd", 0, 8, 4, 0, 3),
        ("abcd abcd ab", 0, 6, 4, 0, 2),
        ("??cd abcd abcd", 2, 8, 4, 2, 2),
        ("abcd efgh efgh efgh", 0, 12, 4, 4, 3),
        ("abcd abcd efgh", 0, 8, 4, 8, 1),  # a new picture, just whole
        ("abcd abcd ef", 0, 4, 4, 0, 2),  # and one that has only begun
        ("hgfe abcd abcd ef", 0, 8, 4, 4, 2),
        ("abcd efgh badc fe", 0, 8, 4, 8, 1),  # one that moves all the time
        ("abcd efgh abcd efgh", 0, 8, 8, 0, 2),  # a dither
        ("abcd efgh badc abcd efgh badc", 0, 12, 12, 0, 2),
    ],
)
def test_weighted_planes(data, first, last, length, still_from, repeats):
    assert frames_of_planes(data) == Frames(first, last, length, still_from, repeats)


def test_less_than_a_period_of_known_data_is_no_frame():
    assert frames_of_planes("abcd ?bcd") is None


@pytest.mark.parametrize(
    ("steps", "last", "length", "still_from", "repeats", "has_one_bit"),
    [
        ("321321", 6, 6, 0, 2, False),
        ("3213", 2, 6, 0, 1, False),
        ("33213321", 8, 8, 0, 2, False),
        ("00321321", 10, 6, 4, 2, False),  # dark at first
        ("aaa", 4, 2, 0, 3, True),
        ("a", 0, 2, 0, 1, True),
        ("aabb", 6, 2, 4, 2, True),  # two one-bit pictures
    ],
)
def test_equal_pulses(steps, last, length, still_from, repeats, has_one_bit):
    assert frames_of_steps(steps) == Frames(0, last, length, still_from, repeats, True, has_one_bit)


@pytest.mark.parametrize("steps", ["321", "3322", "abc"])
def test_steps_whose_data_has_not_come_round_are_no_frame(steps):
    assert frames_of_steps(steps) is None


def repetitions(rows, lengths, slack=0):
    return find_repetitions(pulses_of(rows, lengths), slack, is_scanned=len(set(rows)) > 1)


ROWS = [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("rows", "lengths", "expected"),
    [
        (ROWS * 3, 100, [(0, 0, 12, 4)]),
        (ROWS * 4, ([100] * 4 + [200] * 4) * 2, [(0, 0, 16, 8)]),  # plane by plane
        (ROWS + ROWS[:2], 100, [(0, 0, 6, 4)]),  # two visits show that one pass has begun again
        (ROWS + ROWS[:1], 100, []),
        (ROWS * 3, [100] * 4 + [200] * 4 + [100] * 4, [(0, 0, 12, 8)]),  # a longer frame needs a whole pass
        ([2, 1, *ROWS * 3], 100, [(2, 2, 14, 4)]),
        (ROWS * 2 + ROWS[:2] + ROWS * 6, 100, [(0, 10, 34, 4)]),  # a reset
        (ROWS * 9, [100] * 20 + [300] * 16, [(0, 0, 20, 4), (20, 20, 36, 4)]),  # a change of brightness
        (ROWS * 9, [100] * 8 + [300] * 28, [(0, 0, 8, 4), (8, 8, 36, 4)]),
        ([0] * 9, [100, 200, 400] * 3, [(0, 0, 9, 3)]),  # a static panel
        ([0] * 5, [100, 200, 400, 100, 200], []),
        ([0] * 6, [100, 200, 400] * 2, [(0, 0, 6, 3)]),
    ],
)
def test_where_rows_and_lengths_repeat(rows, lengths, expected):
    assert repetitions(rows, lengths) == expected


@pytest.mark.parametrize(
    ("length", "slack", "is_alike"), [(90, 0, True), (89, 0, False), (85, 5, True), (84, 5, False)]
)
def test_lengths_are_alike_within_a_tenth_and_the_sampling(length, slack, is_alike):
    [found] = repetitions(ROWS * 4, ([100] * 4 + [length] * 4) * 2, slack)
    assert found.period == (4 if is_alike else 8)


@pytest.mark.parametrize(("length", "is_flawless"), [(65, True), (64, False)])
def test_one_pulse_may_stray_further(length, is_flawless):
    lengths = [100] * 40
    lengths[17] = length
    [found] = repetitions(ROWS * 10, lengths)
    assert (found.start, found.stop, found.period, found.steady == 0) == (0, 40, 4, is_flawless)
