"""The five-clock sequence on OE and LE that switches a part between modes."""


class SwitchDetector:
    """A sliding window over the OE and LE levels at each CLK rising edge. An unknown level matches nothing.

    Edge   1  2  3  4  5
    OE     1  0  1  1  1
    LE     0  0  0  m  0     m is 1 for the special mode and 0 for normal

    With `every_pair` all ten levels must match. Without it, only OE at edges 1 to 3 and LE at edge 4 count.

    Members, each about the latest clock:
        opening: how many of edges 1 and 2 have matched, ending with it.
        at_edge_3, at_edge_4: it was that edge of a sequence. LE latches nothing while either is set.
        choice: at edge 4, whether the special mode was chosen; None if the sequence has failed to match.
    """

    def __init__(self, every_pair: bool) -> None:
        self._every_pair = every_pair
        self.opening = 0
        self.at_edge_3 = False
        self.at_edge_4 = False
        self.choice: bool | None = None

    @property
    def blocks_le(self) -> bool:
        return self.at_edge_3 or self.at_edge_4

    def is_idle(self, oe_n: int) -> bool:
        """Whether no sequence can start or advance while OE stays at this level."""
        return not (self.at_edge_3 or self.at_edge_4 or (self.opening == 2 and oe_n == 1))

    def sample(self, oe_n: int, le: int) -> bool | None:
        """Take one clock. At edge 5 of a whole sequence, returns whether it chose the special mode."""
        le_fits = le == 0 or not self._every_pair
        high = le_fits and oe_n == 1
        low = le_fits and oe_n == 0
        completed = self.choice if high or not self._every_pair else None

        self.at_edge_4 = self.at_edge_3
        edge_4_fits = le in (0, 1) and (oe_n == 1 or not self._every_pair)
        self.choice = le == 1 if self.at_edge_4 and edge_4_fits else None

        self.at_edge_3 = high and self.opening == 2
        if high:
            self.opening = 1
        elif low and self.opening == 1:
            self.opening = 2
        else:
            self.opening = 0
        return completed
