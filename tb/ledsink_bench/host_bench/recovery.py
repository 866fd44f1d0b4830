"""What a reset may leave behind, from the host's manual."""

from collections.abc import Sequence
from typing import NamedTuple

from ledsink.golden import Bits
from ledsink.parts import Part
from ledsink.units import format_time
from ledsink_bench.host_bench.commands import Command, Lanes, Op, register_writes
from ledsink_bench.host_bench.effects import Flash


class Interruption(NamedTuple):
    """A reset, and what came before it.

    Members:
        latches: the words that may have been latched at that time.
        registers: what those held before `commands`, which were being sent.
    """

    time: int
    latches: Sequence[Lanes]
    registers: Sequence[Lanes | None]
    commands: Sequence[Command] = ()

    def __str__(self) -> str:
        return f"the reset at {format_time(self.time)}"

    def check_flashes(self, part: Part, flashes: Sequence[Flash], longest: int) -> None:
        """An old word may flash once, briefly."""
        # A scan that must leave its ones latched shows them again in the switch back to normal mode.
        shows_twice = part.features.adjusts_gain and any(command.op is Op.SCAN for command in self.commands)
        assert len(flashes) <= (2 if shows_twice else 1), f"{len(flashes)} flashes after {self}: {flashes}"
        for flash in flashes:
            is_old = flash.outputs in [tuple(map(Bits, latch)) for latch in self.latches]
            assert is_old, f"a flash of data that was never written, after {self}: {flash}"
            length = flash.end - max(flash.start, self.time)
            assert length <= longest, f"LEDs stay on for {format_time(length)} after {self}"

    def check_registers(self, part: Part, held: Sequence[Lanes | None]) -> None:
        """Each holds its old word or a whole new one. Only a write that cannot be made up to a read leaves another."""
        registers = part.features.registers
        longest_read = max(registers[0].read_counts, default=0)
        for register, write, before, now in zip(registers, register_writes(part), self.registers, held, strict=True):
            written = [command.data for command in self.commands if command.op is write]
            may_be_lost = written and longest_read < part.clocks_in_le(register.write_command)
            if before is not None and not may_be_lost:
                assert now in (before, *written), f"the configuration is corrupt after {self}: {now}"
