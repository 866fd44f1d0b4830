"""The open LEDs that the controller read through SDO, and the words that reached the drivers."""

from collections.abc import Sequence
from typing import NamedTuple

from ledsink.check import Finding
from ledsink.panel import PanelConfig
from ledsink.plan import Plan
from ledsink_bench.panel.compare import DriverComparison
from ledsink_bench.panel.faults import Led
from ledsink_bench.panel.logs import BITS_PER_WORD, Log

OPEN_LED_RULE = "wrong-open-led"
CONFIGURATION_RULE = "wrong-config"

# A record of feed.v: a count of results, the position and row, and two words of lanes.
_RECORD_WORDS = 4
_ROW_BITS = 16


class OpenLedScan(NamedTuple):
    """The LEDs that read back as open, in reading order, and how they differ from the dead ones."""

    leds: list[Led]
    finding: Finding | None


class OpenLedResults:
    """Collects the controller's results, and places them as its host would: by the controller's idea of the panel."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._log = Log("open_leds.log", _RECORD_WORDS)
        self._count = 0
        self._places: list[tuple[int, int, int] | None] = []

    def load(self, before: int) -> None:
        for count, place, low_lanes, high_lanes in self._log.read(before).value.tolist():
            if count == self._count:  # a flush repeats the last result
                continue
            self._count = count
            position, row = divmod(place, 1 << _ROW_BITS)
            open_lanes = (high_lanes << BITS_PER_WORD) | low_lanes
            for lane in range(self._plan.config.lanes):
                if (open_lanes >> lane) & 1:
                    self._places.append(self._plan.locate(row, position, lane))

    def judge(self, dead: frozenset[Led], time: int) -> OpenLedScan:
        leds = sorted((Led(*place) for place in self._places if place), key=lambda led: (led.y, led))
        found = len(dead.intersection(leds))
        missed = len(dead) - found
        invented = len(self._places) - found
        if not missed and not invented:
            return OpenLedScan(leds, None)
        message = f"the scan missed {missed} of {len(dead)} dead LEDs, and reported {invented} other outputs"
        count = missed + invented
        return OpenLedScan(leds, Finding(OPEN_LED_RULE, "error", count, time, "sdo", None, None, message, time))


def judge_registers(drivers: DriverComparison, panel: PanelConfig, time: int) -> Finding | None:
    """Each driver must hold, in every register, the word for the colour that it really lights."""
    for number, words in enumerate((panel.lane_words, panel.lane_words2), start=1):
        if words is None:
            continue
        holder = "a driver" if number == 1 else f"register {number} of a driver"
        if finding := _judge_words(drivers.configuration(number), words, holder, panel, time):
            return finding
    return None


def _judge_words(
    held: Sequence[Sequence[int | None]], by_lane: Sequence[int], holder: str, panel: PanelConfig, time: int
) -> Finding | None:
    wrong = [
        (name, word, wanted)
        for name, words, wanted in zip(panel.lane_names, held, by_lane, strict=True)
        for word in words
        if word != wanted
    ]
    if not wrong:
        return None
    name, word, wanted = wrong[0]
    shown = "an unknown word" if word is None else f"0x{word:X}"
    message = f"{holder} holds {shown}, not 0x{wanted:X}"
    return Finding(CONFIGURATION_RULE, "error", len(wrong), time, name, None, None, message, time)
