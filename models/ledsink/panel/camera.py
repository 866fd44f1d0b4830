"""What a camera with a rolling shutter sees of a panel that repeats one frame."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledsink.panel.exposure import DEFAULT_EXPOSURE, READOUT
from ledsink.panel.wiring import Wiring

Times = NDArray[np.float64]

# The picture has at least this many of the sensor's lines, unless it would then be wider than _MOST_COLUMNS.
_FEWEST_LINES = 256
_MOST_COLUMNS = 1024


class FramePulses(NamedTuple):
    """The light pulses of one frame. Times are picoseconds from its start.

    Members:
        levels: [pulse, lane, output], the current, where 1 is that of an LED that is on.
    """

    period: float
    start: Times
    length: Times
    row: NDArray[np.int64]
    levels: NDArray[np.floating]


@dataclass(frozen=True, eq=False)
class Photograph:
    """A picture taken with one exposure, in picoseconds.

    Members:
        light: [y, x, colour], where 1 is a white LED's light in a long exposure. An LED spans several pixels.
        banding: (most - least) / (most + least) of the light that a white LED gives within one exposure, whenever that
            starts, for the worst row. 0 is even, and 1 means that an exposure can miss the row altogether.
    """

    exposure: int
    light: NDArray[np.float64]
    banding: float


def photograph(pulses: FramePulses, wiring: Wiring, exposure: int = DEFAULT_EXPOSURE) -> Photograph:
    """The panel fills the sensor, whose lines start their exposures one after another, from the top, within READOUT."""
    height, width = wiring.row.shape
    zoom = max(1, min(int(np.ceil(_FEWEST_LINES / height)), _MOST_COLUMNS // width))
    opens = (READOUT * np.arange(height * zoom) / (height * zoom)).reshape(height, zoom)
    lanes = wiring.lane
    light = np.zeros((height, zoom, width, 3))
    for row in np.unique(pulses.row):
        own = np.flatnonzero(pulses.row == row)
        for y in np.flatnonzero((wiring.row == row).any(axis=1)):
            x = np.flatnonzero(wiring.row[y] == row)
            levels = pulses.levels[own[:, None, None], lanes[y, x], wiring.output[y, x, None]]
            caught = _caught(pulses, own, opens[y], exposure)
            light[y][:, x] = np.tensordot(caught, levels, axes=1)
    lit_times = np.bincount(pulses.row, pulses.length)
    white = np.median(lit_times[lit_times > 0]) * exposure / pulses.period
    sensor = light.reshape(height * zoom, width, 3).repeat(zoom, axis=1)
    return Photograph(exposure, sensor / white, banding(pulses, exposure))


def banding(pulses: FramePulses, exposure: int) -> float:
    """See `Photograph`."""
    worst = 0.0
    for row in np.unique(pulses.row[pulses.length > 0]):
        own = pulses.row == row
        starts = pulses.start[own] % pulses.period
        lengths = pulses.length[own]
        # The light caught is most or least where the shutter opens or closes on the edge of a pulse.
        edges = np.concatenate([starts, starts + lengths])
        opens = np.concatenate([edges, edges - exposure])
        caught = _lit_until(opens + exposure, starts, lengths, pulses.period)
        caught -= _lit_until(opens, starts, lengths, pulses.period)
        worst = max(worst, (caught.max() - caught.min()) / (caught.max() + caught.min()))
    return round(float(worst), 6)


def _caught(pulses: FramePulses, chosen: NDArray[np.int64], opens: Times, exposure: int) -> Times:
    """[exposure, pulse]: how long each chosen pulse shines into each exposure, over all the frames that it spans."""
    length = pulses.length[chosen]

    def shone_until(times: Times) -> Times:
        frames, into_frame = np.divmod(times[:, None] - pulses.start[chosen], pulses.period)
        shone: Times = frames * length + np.minimum(into_frame, length)
        return shone

    return shone_until(opens + exposure) - shone_until(opens)


def _lit_until(times: Times, starts: Times, lengths: Times, period: float) -> Times:
    """How long one row has been lit at each time, counted from its first pulse in frame 0."""
    order = np.argsort(starts)
    first = starts[order[0]]
    edges = np.column_stack([starts, starts + lengths])[order].ravel() - first
    after = np.cumsum(lengths[order])
    totals = np.column_stack([after - lengths[order], after]).ravel()
    frames, into_frame = np.divmod(times - first, period)
    lit: Times = frames * after[-1] + np.interp(into_frame, np.maximum.accumulate(edges), totals)
    return lit
