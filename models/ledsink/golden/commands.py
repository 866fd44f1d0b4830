"""Parts on which the number of clocks inside an LE pulse selects what its falling edge does."""

from ledsink.golden.bits import either
from ledsink.golden.logic import Action, Logic
from ledsink.parts import Part
from ledsink.samples import X


class CommandLogic(Logic):
    """A latch that is never transparent, and up to two registers.

    Members:
        clocks_in_le: the count of the present or latest LE pulse. None if it is unknown.
        register_written: the number of the register that the latest write went to.
        unwritten: the numbers of the registers that no command is known to have written.
    """

    def __init__(self, part: Part, length: int) -> None:
        super().__init__(part, length)
        self._commands = part.commands
        self._needs_configuration = part.features.needs_configuration
        self.clocks_in_le: int | None = 0
        self.register_written: int | None = None
        self.unwritten = {register.number for register in part.features.registers}

    @property
    def lacks_configuration(self) -> bool:
        return self._needs_configuration and bool(self.unwritten)

    def shift(self, value: int, unknown: int, count: int) -> None:
        super().shift(value, unknown, count)
        if self.le and self.clocks_in_le is not None:
            self.clocks_in_le += count

    def lose_clock(self) -> None:
        super().lose_clock()
        self.clocks_in_le = None

    def set_le(self, level: int) -> Action | None:
        previous = self.le
        self.le = level
        if level:
            self.clocks_in_le = None if X in (previous, level) else 0
            return None
        if self.clocks_in_le is None:
            self._take_any_command()
            return None
        return self._take(self._commands.get(self.clocks_in_le))

    def _take(self, command: str | None) -> Action:
        match command:
            case None:
                return Action.NO_SUCH_COMMAND
            case "latch":
                self._fill_latch(self.register)
                return Action.LATCH
            case "read":
                self.value, self.unknown = self.config
                return Action.READ_CONFIG
            case "write":
                self.config = self.register
                return self._wrote(1)
            case "write2":
                self.config2 = self.register
                return self._wrote(2)
        raise ValueError(f"no such command: {command}")

    def _wrote(self, number: int) -> Action:
        self.register_written = number
        self.unwritten.discard(number)
        return Action.WRITE_CONFIG

    def _take_any_command(self) -> None:
        """Keep only what is the same whichever command came, or none."""
        self._fill_latch(either(self.first_latch, self.register))
        self.config = either(self.config, self.register)
        self.config2 = either(self.config2, self.register)
        if "read" in self._commands.values():
            self.value, self.unknown = self.config

    def _follow_register(self) -> None:
        """This latch is never transparent."""
