"""What a part has beyond shift, latch and enable. Models, RTL, hosts and rules ask this, and never a part's name."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

COLOURS = ("red", "green", "blue")
GAIN_BITS = 8


class Protocol(StrEnum):
    """The presets: names for four common sets of features."""

    PLAIN = "plain"
    ERROR_DETECT = "error-detect"
    CURRENT_ADJUST = "current-adjust"
    LE_COMMAND = "le-command"


@dataclass(frozen=True)
class Register:
    """A configuration register, as wide as the shift register. A count is a number of CLK rises while LE is high.

    Members:
        number: 1 or 2, as the datasheets number them.
        read_counts: empty if it cannot be read back.
        words: what to write for red, green and blue LEDs.
    """

    number: int
    write_counts: tuple[int, ...]
    read_counts: tuple[int, ...]
    words: tuple[int, ...]

    @property
    def write_command(self) -> str:
        """Its name in `Part.commands` and in a part file."""
        return "write" if self.number == 1 else f"write{self.number}"


@dataclass(frozen=True)
class Features:
    """docs/parts.md gives the behaviour of each.

    Members:
        latch_counts: the counts that the datasheet gives for latching. Empty if the latch follows LE's level.
        unlisted_latch_counts: further counts that are taken to latch, though the datasheet does not list them.
        second_latch: the outputs have a latch of their own, which follows the first while OE is high.
        needs_configuration: panels stay dark until every register has been written.
        mode_switch: "strict" if all ten levels of the sequence count, "loose" if only four do.
        detects_open_leds, adjusts_gain: what the special mode does.
        staggered: the outputs that switch `tstag` after the others.
        hold_ends_at: the LE edge at which the datasheet's figure ends th(L).
        precharge: the outputs are pre-charged while OE is high.
    """

    latch_counts: tuple[int, ...] = ()
    unlisted_latch_counts: tuple[int, ...] = ()
    second_latch: bool = False
    registers: tuple[Register, ...] = ()
    needs_configuration: bool = False
    mode_switch: Literal["strict", "loose"] | None = None
    detects_open_leds: bool = False
    adjusts_gain: bool = False
    staggered: Literal["odd", "even"] | None = None
    hold_ends_at: Literal["fall", "rise"] = "fall"
    precharge: bool = False

    @property
    def counts_clocks(self) -> bool:
        """Whether LE's falling edge acts on the count of clocks in the pulse. If not, the latch follows LE's level."""
        return bool(self.latch_counts)

    @property
    def reads_back(self) -> bool:
        """Whether a command copies register 1 into the shift register."""
        return any(register.read_counts for register in self.registers)

    @property
    def commands(self) -> dict[int, str]:
        """The command for each count: "latch", "write", "read" or "write2"."""
        commands = dict.fromkeys(self.latch_counts + self.unlisted_latch_counts, "latch")
        for register in self.registers:
            commands |= dict.fromkeys(register.write_counts, register.write_command)
            commands |= dict.fromkeys(register.read_counts, "read")
        return commands

    @property
    def special_mode(self) -> str | None:
        """The name of the mode that the switch sequence leads to: a value of `Mode`."""
        if self.detects_open_leds and self.adjusts_gain:
            return "special"
        if self.detects_open_leds:
            return "error-detect"
        return "current-adjust" if self.adjusts_gain else None

    @property
    def nearest_preset(self) -> Protocol:
        if self.counts_clocks:
            return Protocol.LE_COMMAND
        if self.adjusts_gain:
            return Protocol.CURRENT_ADJUST
        return Protocol.ERROR_DETECT if self.detects_open_leds else Protocol.PLAIN

    def times_le_rise(self, rule: str) -> bool:
        """Whether the datasheet holds LE's rising edge to `rule`, tsu(L) or th(L), outside a mode switch."""
        return self.counts_clocks or (rule == "th(L)" and self.hold_ends_at == "rise")

    def is_staggered(self, output: int) -> bool:
        """Whether OUTn of a unit is one of those that switch late."""
        return self.staggered == ("odd" if output % 2 else "even")
