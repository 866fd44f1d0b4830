"""A unit that takes the number of clocks inside an LE pulse as a command."""

from amaranth.hdl import Module, Mux, Signal, Value

from ledsink_rtl.drivers.latch import flag_between
from ledsink_rtl.drivers.unit import CONFIGURATION_PORTS, Unit


class CountingUnit(Unit):
    """When LE falls, the count says whether to latch, to write a register or to read one back."""

    def _add_storage(self, m: Module, register: Signal, latch: Signal) -> None:
        features = self._part.features
        too_many = max(features.commands) + 1
        le_fell = flag_between(m, "le_fell", set_by="le_fall", cleared_by="sync")
        # `counted` stands still until the next CLK rise, by when another pulse may have begun.
        counted = Signal(range(too_many + 1))
        clocks = Signal(range(too_many + 1))
        m.d.comb += clocks.eq(Mux(le_fell, 0, counted))
        m.d.sync += counted.eq(Mux(self.le, clocks + (clocks != too_many), 0))

        with m.If(self._means("latch", clocks)):
            m.d.le_fall += latch.eq(register)
        for written in features.registers:
            with m.If(self._means(written.write_command, clocks)):
                m.d.le_fall += getattr(self, CONFIGURATION_PORTS[written.number - 1]).eq(register)

        if not features.reads_back:
            m.d.sync += register.eq(self._shifted(register))
            return

        # Only CLK may write the stages, so after a read the configuration stands in for them until the next shift.
        stages = Signal.like(register)
        reading = Signal()
        pulse_is_over = le_fell | ~self.le
        m.d.comb += reading.eq(self._means("read", counted) & counted.any() & pulse_is_over)
        if features.commands.get(0) == "read":
            with m.If(self._bare_pulse_ended(m, clocks)):
                m.d.comb += reading.eq(1)
        m.d.comb += register.eq(Mux(reading, self.cfg, stages))
        m.d.sync += stages.eq(self._shifted(register))

    def _bare_pulse_ended(self, m: Module, clocks: Value) -> Value:
        """Whether an LE pulse with no clock inside has ended since CLK rose, or is ending at this very instant."""
        is_open = flag_between(m, "le_is_open", set_by="le_rise", cleared_by="le_fall")
        is_ending = is_open & ~self.le & (clocks == 0)
        marked = Signal()
        cleared = Signal()
        with m.If(clocks == 0):
            m.d.le_fall += marked.eq(~cleared)
        # A pulse that ends together with this clock is about to mark, and is cleared in advance.
        m.d.sync += cleared.eq(Mux(is_ending, ~cleared, marked))
        return is_ending | (marked != cleared)

    def _means(self, command: str, clocks: Value) -> Value:
        return clocks.matches(*(count for count, meaning in self._part.commands.items() if meaning == command))
