"""The frames of a run, however long: older pulses are judged and let go."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ledsink.check.timeline import NEVER
from ledsink.light import Flashes
from ledsink.observer.departures import Departures, find_departures
from ledsink.observer.frames import Frames, find_frames
from ledsink.observer.greys import GreyRule
from ledsink.observer.pulses import PulseLog, Pulses, visit_starts
from ledsink.observer.repetitions import Repetition, find_repetitions
from ledsink.observer.shares import RowShares

# The log is emptied at the first size. It grows to the second while its frames are long or in doubt.
FEWEST_PULSES_KEPT = 1 << 13
MOST_PULSES_KEPT = 1 << 17
# After a start that fits no frame, this many repeats show that it was only a start, and no part of a longer frame.
_REPEATS_AFTER_AN_ODD_START = 16


@dataclass(frozen=True, eq=False)
class Frame:
    """The latest whole frame.

    Members:
        still_since: when its picture first showed.
        follows_another: an earlier frame had another picture.
        repeats, has_equal_pulses, has_one_bit: as in `Frames`.
        is_established: its timing has been seen twice, fits the run, and still goes on.
    """

    pulses: Pulses
    flashes: Flashes
    duration: int
    still_since: int
    follows_another: bool = False
    repeats: int = 1
    has_equal_pulses: bool = False
    has_one_bit: bool = False
    is_established: bool = True

    @property
    def start(self) -> int:
        return int(self.pulses["start"][0])


class _Survey(NamedTuple):
    pulses: Pulses
    found: list[tuple[Repetition, Frames | None]]


class History:
    """Finds the frames in a log, and has the rules judge them. `slack` is what sampling may do to a pulse."""

    def __init__(self, log: PulseLog, shares: RowShares, greys: GreyRule, slack: int) -> None:
        self._log = log
        self._shares = shares
        self._greys = greys
        self._slack = slack
        self._limit = FEWEST_PULSES_KEPT
        self._survey: _Survey | None = None
        self._earlier: Frame | None = None
        self._earlier_count = 0
        self._counted_until = NEVER
        self._frames_are_given = False

    def grew(self) -> None:
        """Call this whenever the log has taken a batch."""
        self._survey = None
        if len(self._log) < self._limit or (self._frames_are_given and len(self._log) < MOST_PULSES_KEPT):
            return
        frame = self._latest_in_log()
        is_sure = frame is not None and frame.is_established and not frame.has_one_bit
        is_short = frame is not None and 4 * len(frame.pulses) <= self._limit
        if self._limit < MOST_PULSES_KEPT and not (is_sure and is_short):
            self._limit *= 2
            return
        self.judge()
        self._earlier_count, self._counted_until = self._count()
        self._earlier = frame or self._earlier
        self._log.keep_last(self._limit // 2)
        self._survey = None

    def take_frame(self, start: int, end: int) -> None:
        """The caller knows where frames lie, so none is looked for. This one has just ended."""
        self._frames_are_given = True
        self._survey = None
        pulses = self._log.pulses()
        first, stop = pulses["start"].searchsorted([start, end]).tolist()
        if first == stop:
            return
        frame = pulses[first:stop].copy()
        self._shares.judge_repetition(pulses, Repetition(first, first, stop, stop - first), None)
        self._greys.judge(frame[None], is_still=True)
        self._earlier = Frame(frame, self._log.flashes(frame["epoch"][0]), end - start, start)
        self._earlier_count += 1
        self._log.keep_last(1)

    def judge(self) -> None:
        pulses, found = self._look()
        for repetition, frames in found:
            self._shares.judge_repetition(pulses, repetition, frames)
            is_still = frames is not None and frames.repeats > 1 and frames.last + repetition.period == repetition.stop
            self._greys.judge(repetition.whole_periods(pulses), is_still=is_still)
        if not self._frames_are_given:
            self._shares.judge_visits(pulses)

    def departures(self, frame: Frame, since: int = NEVER) -> Departures:
        pulses = self._look().pulses
        return find_departures(pulses[pulses["start"] >= since], frame.pulses)

    def unexplained_since(self) -> int | None:
        """When the pulses stopped fitting the latest frame, if over half a frame's worth came after that."""
        pulses, found = self._look()
        if not found or 2 * (len(pulses) - found[-1][0].stop) <= found[-1][0].period:
            return None
        return int(pulses["start"][found[-1][0].stop])

    def latest(self) -> Frame | None:
        return self._latest_in_log() or self._earlier

    @property
    def count(self) -> int:
        """Whole frames so far."""
        return self._count()[0]

    def whole_passes(self) -> tuple[Pulses, Flashes]:
        """For a run with no whole frame: the most that can be shown without favouring a row."""
        pulses, found = self._look()
        pulses = found[-1][0].whole_periods(pulses).ravel() if found else _without_cut_visits(pulses)
        if not len(pulses):
            return pulses, self._log.flashes()
        return pulses, self._light_of(pulses)

    def _look(self) -> _Survey:
        if self._survey is None:
            pulses = self._log.pulses()
            is_scanned = len(self._shares.rows_lit) > 1
            repetitions = [] if self._frames_are_given else find_repetitions(pulses, self._slack, is_scanned=is_scanned)
            self._survey = _Survey(pulses, [(each, find_frames(pulses, each, self._slack)) for each in repetitions])
        return self._survey

    def _count(self) -> tuple[int, int]:
        """The whole frames, and the time up to which they reach."""
        pulses, found = self._look()
        count = self._earlier_count
        until = self._counted_until
        for repetition, frames in found:
            if frames is None:
                continue
            first = max(frames.first, int(pulses["start"].searchsorted(until, "right")))
            if (new := (repetition.stop - first) // frames.length) > 0:
                count += new
                until = int(pulses["start"][first + new * frames.length - 1])
        return count, until

    def _latest_in_log(self) -> Frame | None:
        pulses, found = self._look()
        with_frames = [(repetition, frames) for repetition, frames in found if frames]
        if not with_frames:
            return None
        repetition, frames = with_frames[-1]
        own = pulses[frames.last : frames.last + frames.length].copy()
        starts = pulses["start"][repetition.steady : repetition.stop]
        period = float(np.median(starts[repetition.period :] - starts[: -repetition.period]))
        return Frame(
            own,
            self._light_of(own),
            duration=round(period * frames.length / repetition.period),
            still_since=int(pulses["start"][frames.still_from]),
            follows_another=bool(pulses["has_ones"][frames.first : frames.still_from].any())
            and frames.still_from - frames.first >= repetition.period,
            repeats=frames.repeats,
            has_equal_pulses=frames.has_equal_pulses,
            has_one_bit=frames.has_one_bit,
            is_established=self._is_established(repetition),
        )

    def _is_established(self, repetition: Repetition) -> bool:
        pulses, found = self._look()
        rows = max(1, len(self._shares.rows_lit))
        fits_the_run = (
            repetition.start < rows
            or repetition.length >= _REPEATS_AFTER_AN_ODD_START * repetition.period
            or sum(other.period == repetition.period for other, _ in found) > 1
        )
        return repetition.is_seen_twice and fits_the_run and len(pulses) - repetition.stop <= 1

    def _light_of(self, pulses: Pulses) -> Flashes:
        """Up to the next pulse, since outputs turn off late."""
        epochs = self._look().pulses["epoch"]
        later = np.concatenate((epochs, self._log.unfinished["epoch"]))
        later = later[later > pulses["epoch"][-1]]
        return self._log.flashes(pulses["epoch"][0], later[0] if len(later) else None)


def _without_cut_visits(pulses: Pulses) -> Pulses:
    """Leave out the first and the last visit where they are short, if their rows have others."""
    starts = visit_starts(pulses)
    if len(starts) < 3:
        return pulses
    counts = np.diff(starts, append=len(pulses))
    rows = pulses["addr"][starts]
    is_cut = (counts < np.median(counts)) & np.isin(rows, rows[1:-1])
    return pulses[starts[1] if is_cut[0] else 0 : starts[-1] if is_cut[-1] else len(pulses)]
