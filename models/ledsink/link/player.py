"""Plays stills and animations over a link, on time."""

import time
from collections.abc import Callable, Iterator, Sequence
from itertools import count

from ledsink.link.sender import Sender
from ledsink.panel.pictures import Frame


def play(
    sender: Sender,
    frames: Sequence[Frame],
    loops: int = 1,
    clock: Callable[[], float] = time.monotonic,
    sleep: Callable[[float], None] = time.sleep,
) -> Iterator[int]:
    """Send each frame when it is due, and yield its index. `loops` of 0 is for ever.

    No frame is left out, so on a link that is too slow the animation runs slowly.
    """
    due = clock()
    if len(frames) == 1:
        loops = 1  # the board goes on showing a still
    rounds = range(loops) if loops else count()
    for _ in rounds:
        for index, frame in enumerate(frames):
            sleep(max(0.0, due - clock()))
            # A late frame still gets its whole time, so the animation never rushes to catch up.
            due = max(due, clock()) + frame.seconds
            sender.show(frame.pixels[:, :, : sender.shape.channels].tobytes())
            yield index
