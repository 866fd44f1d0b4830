"""The words that drivers forget when they lose power: their gain, or their configuration registers."""

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ledsink.parts.features import GAIN_BITS
from ledsink.plan import Plan
from ledsink_rtl.host.program import NO_OP, WRITE_REGISTER, Op
from ledsink_rtl.logic import count_to
from ledsink_rtl.panel.inputs import colour_bits, lane_bytes


class Upkeep(wiring.Component):
    """Says when the words are due again, and spells them out. `lanes` has the next bit two cycles after `taken`.

    Members:
        gain: the wanted codes, for a part with a gain. They are due whenever they change.
        between_frames: one cycle, in which `due` is acted on.
        op: the host's command for the words. A part with two registers takes two commands.
        taken, at_last: the host takes a bit; it is the command's last.
        sent: the host takes the last bit of the last command.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        super().__init__(
            {
                "gain": In(colour_bits(plan.config), init=plan.gain_port),
                "between_frames": In(1),
                "due": Out(1),
                "op": Out(NO_OP.bit_length()),
                "lanes": Out(plan.config.lanes),
                "taken": In(1),
                "at_last": In(1),
                "sent": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        part = self._plan.config.part
        m.d.comb += self.due.eq(self._on_schedule(m))
        words = self._gain_words(m) if part.features.adjusts_gain else self._register_words(m)

        # Every driver of a lane gets the same word, highest bit first.
        bit = Signal(range(part.channels))
        with m.If(self.taken):
            m.d.sync += bit.eq(count_to(bit, part.channels, bit == part.channels - 1))
        m.d.sync += self.lanes.eq(Cat(word[::-1].bit_select(bit, 1) for word in words))
        return m

    def _on_schedule(self, m: Module) -> Value:
        """High before every so many frames, and before the first: the wait for a picture may have been long."""
        frames = self._plan.upkeep_frames
        if not frames:
            return Const(0)
        frame = Signal(range(frames), init=frames - 1)
        on_schedule = Signal()
        m.d.sync += on_schedule.eq(frame == frames - 1)
        with m.If(self.between_frames):
            m.d.sync += frame.eq(count_to(frame, frames, on_schedule))
        return on_schedule

    def _gain_words(self, m: Module) -> list[Value]:
        config = self._plan.config
        written = Signal.like(self.gain)
        changed = Signal()
        m.d.sync += changed.eq(self.gain != written)
        with m.If(changed):
            m.d.comb += self.due.eq(1)
        with m.If(self.between_frames & self.due):
            m.d.sync += written.eq(self.gain)
        m.d.comb += [self.op.eq(Op.SET_GAIN), self.sent.eq(self.taken & self.at_last)]
        unused_bits = Const(0, config.part.channels - GAIN_BITS)
        return [Cat(code, unused_bits) for code in lane_bytes(config, written)]

    def _register_words(self, m: Module) -> list[Value]:
        config = self._plan.config
        first = [Const(word, config.part.channels) for word in config.lane_words or ()]
        ends_command = self.taken & self.at_last
        if config.lane_words2 is None:
            m.d.comb += [self.op.eq(WRITE_REGISTER[0]), self.sent.eq(ends_command)]
            return [*first]

        at_second = Signal()
        with m.If(ends_command):
            m.d.sync += at_second.eq(~at_second)
        m.d.comb += [
            self.op.eq(Mux(at_second, WRITE_REGISTER[1], WRITE_REGISTER[0])),
            self.sent.eq(ends_command & at_second),
        ]
        return [Mux(at_second, late, early) for early, late in zip(first, config.lane_words2, strict=True)]
