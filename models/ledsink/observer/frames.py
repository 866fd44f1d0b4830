"""From a repetition of rows and pulses to whole frames, which depend on the data too."""

from typing import NamedTuple

import numpy as np

from ledsink.check.edges import distinct
from ledsink.observer.pulses import Pulses, are_nested
from ledsink.observer.repetitions import Repetition, are_equally_long

# A dither that takes longer than this to repeat is a moving picture.
_MOST_DITHERED_FRAMES = 16


class Frames(NamedTuple):
    """The whole frames of a repetition, as places in the list of pulses.

    Members:
        first: where the first frame begins.
        last: where the latest frame that shows one picture begins.
        length: pulses in a frame.
        still_from: from here on the picture is that of the latest frame.
        repeats: how many whole frames have shown that picture.
        has_equal_pulses: the pulses have no weights, as in PWM.
        has_one_bit: each row shows a single pattern, so the run may instead be the first steps of a long PWM.
    """

    first: int
    last: int
    length: int
    still_from: int
    repeats: int
    has_equal_pulses: bool = False
    has_one_bit: bool = False


def find_frames(pulses: Pulses, repetition: Repetition, slack: int) -> Frames | None:
    """None if no whole frame has known data, or if equal pulses have data that does not come round."""
    period = repetition.period
    unknown = np.flatnonzero(~pulses["is_known"][repetition.start : repetition.stop])
    first = repetition.start + (int(unknown[-1]) + 1 if len(unknown) else 0)
    steady = repetition._replace(steady=max(first, repetition.steady))
    if steady.stop - steady.steady < period:
        return None
    periods = steady.whole_periods(pulses)
    last = periods[-1]
    rows = len(distinct(last["addr"]))
    has_several_pulses = rows < period
    if has_several_pulses and not _has_equal_pulses(last, slack):
        return _frames_of_planes(pulses, steady, first)
    frames = _frames_of_equal_pulses(periods, steady, first)
    if frames is None and has_several_pulses:
        frames = _frames_of_planes(pulses, steady, first)
    if frames is None:
        return None
    patterns = len(set(zip(last["addr"].tolist(), last["data"].tolist(), strict=True)))
    return frames._replace(has_equal_pulses=True, has_one_bit=frames.length == period and patterns == rows)


def _has_equal_pulses(period: Pulses, slack: int) -> bool:
    """Within each row, for one row may differ from another."""
    _, firsts, row = np.unique(period["addr"], return_index=True, return_inverse=True)
    return bool(are_equally_long(period["lit"], period["lit"][firsts[row]], slack).all())


def _frames_of_planes(pulses: Pulses, steady: Repetition, first: int) -> Frames:
    """A period holds weighted pulses for each row, and so a whole picture, unless the controller dithers."""
    period = steady.period
    stop = steady.stop
    repeats = _repeats_at_each_distance(steady.whole_periods(pulses))
    if len(repeats) > 1 and not repeats[1]:
        for distance in range(2, min(len(repeats), _MOST_DITHERED_FRAMES + 1)):
            if repeats[distance] >= distance:
                return _ending_at(stop, first, period, distance, repeats[distance])

    data = pulses["data"][steady.steady : stop]
    differs = np.flatnonzero(data[period:] != data[:-period]) + steady.steady + period
    if not len(differs):
        return _still(first, steady.steady, stop, period)
    if differs[-1] < stop - period:
        return _still(first, int(differs[-1]) + 1 - period, stop, period)
    # The picture has just changed. Its first difference shows where, if the picture before it was held.
    after_a_hold = differs[np.diff(differs, prepend=steady.steady + period - 1) > period]
    if len(after_a_hold) and differs[-1] < (change := int(after_a_hold[-1])) + period:
        if stop - change >= period:
            return _still(first, change, stop, period)
        earlier = differs[differs < change]
        return _still(first, int(earlier[-1]) + 1 - period if len(earlier) else steady.steady, change, period)
    return _still(first, *_last_scan_from_the_top(pulses, steady), period)


def _still(first: int, start: int, stop: int, period: int) -> Frames:
    return Frames(first, stop - period, period, start, (stop - start) // period)


def _last_scan_from_the_top(pulses: Pulses, steady: Repetition) -> tuple[int, int]:
    """A picture that moves all the time does not show where frames begin. They usually do with the lowest row."""
    period = steady.period
    addr = pulses["addr"][steady.steady : steady.steady + period]
    is_top = (addr == addr.min()) & (np.roll(addr, 1) != addr)
    top = steady.steady + int(is_top.argmax())
    stop = steady.stop - (steady.stop - top) % period
    return (stop - period, stop) if stop - period >= steady.steady else (steady.stop - period, steady.stop)


def _frames_of_equal_pulses(periods: Pulses, steady: Repetition, first: int) -> Frames | None:
    """A period may be a whole picture, or only some steps of a PWM. The data tells which."""
    is_lit = periods["has_ones"].any(axis=1)
    periods = periods[is_lit.argmax() :]
    repeats = _repeats_at_each_distance(periods)
    if len(periods) > 1 and repeats[1] < len(periods) - 1:
        covered = {distance: distance + count for distance, count in enumerate(repeats) if distance > 1 and count}
        telling = [distance for distance in covered if covered[distance] > 1 + repeats[1]]
        seen_twice = [distance for distance in telling if repeats[distance] >= distance]
        for candidates in (seen_twice, telling):
            distance = max(candidates, key=covered.__getitem__, default=0)
            if distance and 2 * covered[distance] >= len(periods):
                return _ending_at(steady.stop, first, steady.period, distance, repeats[distance])
        before = periods[-repeats[1] - 2]["outputs"]
        if not repeats[1] or all(map(are_nested, before, periods[-1]["outputs"])):
            return None
    held = repeats[1] if len(periods) > 1 else 0
    return _ending_at(steady.stop, first, steady.period, 1, held)


def _ending_at(stop: int, first: int, period: int, distance: int, repeats: int) -> Frames:
    """Frames of `distance` periods, where the last `repeats` periods equal those of the frame before."""
    length = distance * period
    still_from = stop - length - repeats * period
    return Frames(first, stop - length, length, still_from, 1 + repeats // distance)


def _repeats_at_each_distance(periods: Pulses) -> list[int]:
    """For each distance, how many periods in a row, from the last one back, have the data of the one so far before.

    This is the Z algorithm, on the periods in reverse.
    """
    data = [period.tobytes() for period in periods["data"][::-1]]
    repeats = [0] * len(data)
    left = right = 0
    for distance in range(1, len(data)):
        count = min(right - distance, repeats[distance - left]) if distance < right else 0
        while distance + count < len(data) and data[count] == data[distance + count]:
            count += 1
        repeats[distance] = count
        if distance + count > right:
            left = distance
            right = distance + count
    return repeats
