"""What each command does, as a list of steps. This is the whole of the drivers' protocol that the host knows."""

from dataclasses import dataclass
from enum import Enum

from ledsink.parts import Part, Protocol
from ledsink_rtl.host.patterns import Pattern


class Op(Enum):
    """The host's commands. docs/host.md describes them."""

    WRITE = 0
    PULSE = 1
    WRITE_CONFIG = 2
    READ_CONFIG = 3
    SET_GAIN = 4
    SCAN = 5


NO_OP = 7
OPS_WITH_DATA = (Op.WRITE, Op.WRITE_CONFIG, Op.SET_GAIN)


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
    by_op = {Op.WRITE: _load(part, Source.COMMAND)}
    # A mode switch pulses OE, so zeros are latched before each.
    clear = _load(part, Source.ZEROS)
    if part.protocol is Protocol.LE_COMMAND:
        by_op[Op.WRITE_CONFIG] = _load(part, Source.COMMAND, "write")
        by_op[Op.READ_CONFIG] = (*_load(part, Source.ZEROS, "read"), Shift(Source.READ))
    elif part.protocol is Protocol.CURRENT_ADJUST:
        by_op[Op.SET_GAIN] = (*clear, *_set_gain(part, Source.COMMAND))
    elif part.protocol is Protocol.ERROR_DETECT:
        detect = (*_load(part, Source.ONES), Pattern.DETECT, *_load(part, Source.READ))
        by_op[Op.SCAN] = (*clear, Pattern.SPECIAL, *detect, Pattern.NORMAL)
    return by_op


def start_up(part: Part) -> Program:
    """The steps after a reset, which must work from any state of the drivers."""
    clear = _load(part, Source.ZEROS)
    if not part.has_modes:
        return (Recover(), *clear)
    # In current-adjust mode the first zeros go to the gain latch, and the old outputs flash once, at the lowest gain.
    back_to_normal = (Recover(), *clear, Pattern.NORMAL, *clear)
    if part.protocol is Protocol.CURRENT_ADJUST:
        return (*back_to_normal, *_set_gain(part, Source.ONES), *clear)
    return back_to_normal


def recovery_counts(part: Part) -> list[int]:
    """The numbers of clocks to which an LE pulse that a reset left open is made up."""
    return [part.clocks_in_le("read")] if part.commands else []


def _load(part: Part, source: Source, action: str = "latch") -> Program:
    """A chain's worth of bits and an LE pulse, which spans the last clocks if the part counts them."""
    if inside := part.clocks_in_le(action):
        return Shift(source, short=inside), SetLE(1), Shift(source), SetLE(0)
    return Shift(source), SetLE(1), SetLE(0)


def _set_gain(part: Part, source: Source) -> Program:
    return Pattern.SPECIAL, *_load(part, source), Pattern.NORMAL
