"""Where the recent switch sequences and special-mode phases lie, since some timing rules depend on them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ledsink.check.ledger import Times
from ledsink.golden import Mode

LAST_EDGE = 5
# A measurement can belong to a sequence that completes this many clocks later: from after edge 1 to edge 5.
CLOCKS_TO_SETTLE = LAST_EDGE - 1


class ModeHistory:
    """Clocks are numbered from 1, so the gap that follows a clock has that clock's number."""

    def __init__(self) -> None:
        self._completions: list[int] = []
        # The mode before the first completion, then the mode after each.
        self._modes = [Mode.NORMAL]

    def completed(self, clock: int, mode: Mode) -> None:
        """A sequence had its edge 5 at this clock."""
        self._completions.append(clock)
        self._modes.append(mode)

    def forget_before(self, clock: int) -> None:
        stale = int(np.searchsorted(self._completions, clock))
        del self._completions[:stale]
        del self._modes[:stale]

    def follows_edge(self, gaps: Times, edges: Sequence[int], unfinished: list[int]) -> NDArray[np.bool_]:
        """Which gaps follow one of the given edges of a sequence. `unfinished` adds those yet to reach edge 5."""
        completions = np.array(self._completions + unfinished, dtype=np.int64)
        return np.isin(gaps, np.concatenate([completions - LAST_EDGE + edge for edge in edges]))

    def in_special_mode(self, gaps: Times) -> NDArray[np.bool_]:
        is_special = np.array([mode is not Mode.NORMAL for mode in self._modes])
        return is_special[np.searchsorted(self._completions, gaps, side="right")]
