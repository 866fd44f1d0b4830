"""What any controller does to a part, whichever way that part latches."""

from ledsink.parts import Part
from ledsink_bench.script import NS, Script

# Longer than any part's limits, but for the detection's.
LONG = 1500 * NS
ALL_ONES = -1


def fewest_clocks(part: Part, command: str) -> int:
    """The lowest count that means `command`. A latch that follows LE's level needs none."""
    return min((count for count, meaning in part.commands.items() if meaning == command), default=0)


def send(script: Script, part: Part, command: str, word: int, bits: int) -> Script:
    """Shift `bits` of `word`, with LE over as many of the last ones as `command` needs."""
    in_le = fewest_clocks(part, command)
    return script.shift(word >> in_le, bits - in_le).then(le=1).shift(word, in_le).then(le=0)


def latch(script: Script, part: Part) -> Script:
    """Latch with as few clocks as can be."""
    return send(script, part, "latch", 0, fewest_clocks(part, "latch"))


def light(script: Script) -> Script:
    return script.after(LONG, oe_n=0).after(LONG, oe_n=1)


def configured(part: Part, length: int = 1) -> Script:
    """From power-on, until the part may be lit."""
    script = Script()
    if part.features.needs_configuration:
        for register in part.features.registers:
            send(script, part, register.write_command, ALL_ONES, part.channels * length)
    return script


def loaded(part: Part, length: int = 1) -> Script:
    """Known data in the latch that has been shown, and a register of zeros that is ready to be latched."""
    stages = part.channels * length
    script = send(configured(part, length), part, "latch", ALL_ONES, stages)
    return light(script).shift(0, stages).then(clk=0)
