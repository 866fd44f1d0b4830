"""The golden models as users drive them: pin by pin."""

from collections.abc import Sequence

from ledsink.errors import LedsinkError
from ledsink.golden.bits import Bits
from ledsink.golden.commands import CommandLogic
from ledsink.golden.logic import Logic, Mode
from ledsink.golden.modes import ErrorDetectLogic, SwitchingLogic, current_gain
from ledsink.parts import Part, load_part
from ledsink.samples import X

MAX_CHAIN = 4096

Level = int | str | None

_UNDRIVEN = {"clk": X, "sdi": X, "le": 0, "oe_n": 1}


class Chain:
    """`length` driver units in cascade, from power-on. Outputs change with no delay.

    Bit 0 of every `Bits`, and item 0 of every list, is nearest the host. Without `rext`, currents are those
    of the datasheet's test circuit. The pins start with CLK, SDI and LE low and OE high.
    """

    def __init__(self, part: Part | str, length: int = 1, rext: float | None = None) -> None:
        if not 1 <= length <= MAX_CHAIN:
            raise LedsinkError(f"a chain of {length} is outside the limit of 1 to {MAX_CHAIN} drivers")
        if rext is not None and not rext > 0:
            raise LedsinkError(f"rext must be above 0 ohms, not {rext}")
        self.part = load_part(part)
        self.length = length
        self.rext = rext
        self.logic = _logic_of(self.part, length)
        self._clk = 0
        self._sdi = 0

    def drive(
        self,
        time_ps: int,
        *,
        clk: Level = "same",
        sdi: Level = "same",
        le: Level = "same",
        oe_n: Level = "same",
    ) -> None:
        """Set pins to 0, 1, "z" (undriven), or None or "x" (unknown). Together, they change as OE, LE, CLK."""
        logic = self.logic
        new_clk = _level("clk", clk, self._clk)
        new_le = _level("le", le, logic.le)
        new_oe_n = _level("oe_n", oe_n, logic.oe_n)
        self._sdi = _level("sdi", sdi, self._sdi)
        if new_oe_n != logic.oe_n:
            logic.set_oe(time_ps, new_oe_n)
        if new_le != logic.le:
            logic.set_le(new_le)
        if new_clk == X and self._clk != X:
            logic.lose_clock()
        elif new_clk == 1 and self._clk == 0:
            logic.clock(time_ps, int(self._sdi == 1), int(self._sdi == X))
        self._clk = new_clk

    @property
    def register(self) -> Bits:
        """The shift register."""
        return self.logic.register

    @property
    def latch(self) -> Bits:
        """The latch that drives the outputs."""
        return self.logic.latch

    @property
    def first_latch(self) -> Bits:
        """The latch that LE fills. On a part with one latch it is `latch`."""
        return self.logic.first_latch

    @property
    def outputs(self) -> Bits:
        """The outputs that are switched on: the inverse of the OUTn pins."""
        latch = self.logic.latch
        if self.logic.oe_n == X:
            return Bits(0, latch.value | latch.unknown)
        return latch if self.logic.oe_n == 0 else Bits(0)

    @property
    def sdo(self) -> int | None:
        """SDO of the farthest unit."""
        return self.register.bit(self.logic.stages - 1)

    @property
    def words(self) -> list[int | None]:
        """What LE has latched into each unit, or None where a bit of it is unknown."""
        return self.logic.first_latch.words(self.part.channels, self.length)

    @property
    def config(self) -> list[int | None]:
        """Each unit's register 1 or gain code. None where it is unknown, or the part has none."""
        return self.logic.config.words(self.part.channels, self.length)

    @property
    def config2(self) -> list[int | None]:
        """Each unit's register 2. None where it is unknown, or the part has none."""
        return self.logic.config2.words(self.part.channels, self.length)

    @property
    def mode(self) -> Mode:
        return self.logic.mode

    @property
    def precharge(self) -> bool | None:
        """Whether the outputs are being pre-charged against ghosting."""
        if not self.part.features.precharge:
            return False
        return None if self.logic.oe_n == X else self.logic.oe_n == 1

    @property
    def open_leds(self) -> Bits:
        """The outputs whose LED is open. Set it, to a `Bits` or a plain mask, to inject faults."""
        return self.logic.open_leds

    @open_leds.setter
    def open_leds(self, faults: Bits | int) -> None:
        value, unknown = faults if isinstance(faults, Bits) else Bits(faults)
        if (value | unknown) >> self.logic.stages:
            raise LedsinkError(f"open LEDs {value | unknown:#x} lie beyond the chain's {self.logic.stages} outputs")
        self.logic.open_leds = Bits(value & ~unknown, unknown)

    def unit_currents_ma(self) -> list[float | None]:
        """The current that each unit is set to, whether or not its outputs are on."""
        if not self.part.features.adjusts_gain:
            return [self.part.current_ma(self.rext)] * self.length
        gains = [None if code is None else float(current_gain(code)) for code in self.config]
        return [None if gain is None else self.part.current_ma(self.rext, gain) for gain in gains]

    def currents_ma(self) -> list[float | None]:
        """The current through each output now."""
        outputs = self.outputs
        set_to = self.unit_currents_ma()
        currents: list[float | None] = []
        for stage in range(self.logic.stages):
            is_on = outputs.bit(stage)
            is_open = self.open_leds.bit(stage)
            if is_on == 0 or is_open == 1:
                currents.append(0.0)
            else:
                currents.append(None if None in (is_on, is_open) else set_to[stage // self.part.channels])
        return currents


class Chip:
    """One package. `units` holds a `Chain` of length 1 for each of its independent drivers, A first.

    `rext` is one resistor for all of them, or one for each.
    """

    def __init__(self, part: Part | str, rext: float | Sequence[float] | None = None) -> None:
        self.part = load_part(part)
        count = self.part.units
        resistors = list(rext) if isinstance(rext, Sequence) else [rext] * count
        if len(resistors) != count:
            raise LedsinkError(f"{self.part.name} takes one rext, or one for each unit ({count}), not {len(resistors)}")
        self.units = tuple(Chain(self.part, 1, resistor) for resistor in resistors)


def _logic_of(part: Part, length: int) -> Logic:
    if part.features.counts_clocks:
        return CommandLogic(part, length)
    if part.features.detects_open_leds:
        return ErrorDetectLogic(part, length)
    if part.has_modes:
        return SwitchingLogic(part, length)
    return Logic(part, length)


def _level(pin: str, given: Level, present: int) -> int:
    if given in (0, 1):
        return int(given)
    if given == "same":
        return present
    if given in (None, "x", "X"):
        return X
    if given in ("z", "Z"):
        return _UNDRIVEN[pin]
    raise LedsinkError(f'{pin} cannot be {given!r}: use 0, 1, "x" or "z"')
