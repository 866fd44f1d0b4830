"""What each command does, as a list of steps. This is the whole of the drivers' protocol that the host knows."""

from dataclasses import dataclass
from enum import Enum

from ledsink.parts import Part
from ledsink_rtl.host.patterns import Pattern


class Op(Enum):
    """The host's commands. docs/host.md describes them."""

    WRITE = 0
    PULSE = 1
    WRITE_CONFIG = 2
    READ_CONFIG = 3
    SET_GAIN = 4
    SCAN = 5
    WRITE_CONFIG_2 = 6


NO_OP = 7
# The op that writes register 1, and the one that writes register 2.
WRITE_REGISTER = (Op.WRITE_CONFIG, Op.WRITE_CONFIG_2)
OPS_WITH_DATA = (Op.WRITE, *WRITE_REGISTER, Op.SET_GAIN)


class Source(Enum):
    """Where the bits of a shift come from."""

    COMMAND = "command"
    ZEROS = "zeros"
    ONES = "ones"
    READ = "read"  # zeros go in while SDO is read out


@dataclass(frozen=True)
class Shift:
    """Clock bits until the chain is `short` of full."""

    source: Source
    short: int = 0

    def __str__(self) -> str:
        text = f"shift {self.source.value}"
        return f"{text}, all but the last {self.short} bits" if self.short else text


@dataclass(frozen=True)
class SetLE:
    level: int

    def __str__(self) -> str:
        return "raise LE" if self.level else "lower LE"


@dataclass(frozen=True)
class Recover:
    """Wait for the pin stages to finish whatever a reset interrupted, and put LE and OE at rest."""

    def __str__(self) -> str:
        return "finish what a reset interrupted"


Step = Shift | SetLE | Pattern | Recover
Program = tuple[Step, ...]


def programs(part: Part) -> dict[Op, Program]:
    """The steps of each command that `part` has. PULSE needs none: it goes straight to the sequencer."""
    features = part.features
    by_op = {Op.WRITE: _load(part, Source.COMMAND)}
    for register in features.registers:
        by_op[WRITE_REGISTER[register.number - 1]] = _load(part, Source.COMMAND, register.write_command)
    if features.reads_back:
        by_op[Op.READ_CONFIG] = (*_load(part, Source.ZEROS, "read"), Shift(Source.READ))
    if features.adjusts_gain:
        # A mode switch pulses OE, so zeros are latched first.
        by_op[Op.SET_GAIN] = (*_load(part, Source.ZEROS), *_set_gain(part, Source.COMMAND))
    if features.detects_open_leds:
        by_op[Op.SCAN] = _scan(part)
    return by_op


def start_up(part: Part) -> Program:
    """The steps after a reset, which must work from any state of the drivers."""
    clear = _load(part, Source.ZEROS)
    if not part.has_modes:
        return (Recover(), *clear)
    # In a mode that adjusts the gain, the first zeros go to the gain latch, and the old outputs flash once, dimly.
    back_to_normal = (Recover(), *clear, Pattern.NORMAL, *clear)
    if part.features.adjusts_gain:
        return (*back_to_normal, *_set_gain(part, Source.ONES), *clear)
    return back_to_normal


def count_after_reset(part: Part, count: int) -> int:
    """The clocks to which an LE pulse that was to have `count` is made up, if a reset interrupts it.

    Ending it at once could send a count that is no command, or another one. A read does no harm, so it becomes one if
    one lies ahead. Otherwise it stays the command that it was, with zeros for the missing bits.
    """
    reads = (read for register in part.features.registers for read in register.read_counts)
    return min((read for read in reads if read >= count), default=count)


def _load(part: Part, source: Source, action: str = "latch") -> Program:
    """A chain's worth of bits and an LE pulse, which spans the last clocks if the part counts them."""
    if inside := part.clocks_in_le(action):
        return Shift(source, short=inside), SetLE(1), Shift(source), SetLE(0)
    return Shift(source), SetLE(1), SetLE(0)


def _set_gain(part: Part, source: Source) -> Program:
    return Pattern.SPECIAL, *_load(part, source), Pattern.NORMAL


def _scan(part: Part) -> Program:
    clear = _load(part, Source.ZEROS)
    light_all = _load(part, Source.ONES)
    if part.features.adjusts_gain:
        # In the special mode LE would write the gain, so the outputs are latched outside it.
        return *light_all, Pattern.SPECIAL, Pattern.DETECT, Shift(Source.READ), Pattern.NORMAL, *clear
    # The zeros that go in during the read are latched, which keeps both switches dark.
    return *clear, Pattern.SPECIAL, *light_all, Pattern.DETECT, *_load(part, Source.READ), Pattern.NORMAL
