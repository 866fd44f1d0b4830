"""`Host`: takes commands, and joins the stages that carry out their steps. docs/host.md has a block diagram."""

from collections.abc import Collection

from amaranth import Module, Mux, Signal, Value
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from ledsink.errors import LedsinkError
from ledsink.panel.limits import MAX_STAGES
from ledsink.parts import Part
from ledsink.plan.timing import MAX_PULSE_BITS, HostTiming
from ledsink.samples import MAX_LANES
from ledsink_rtl.host.patterns import Pattern
from ledsink_rtl.host.program import (
    OPS_WITH_DATA,
    Op,
    Recover,
    SetLE,
    Shift,
    Source,
    Step,
    programs,
    start_up,
)
from ledsink_rtl.host.reader import Reader, response_signature
from ledsink_rtl.host.sequencer import Sequencer
from ledsink_rtl.host.serializer import Serializer
from ledsink_rtl.host.shifter import Shifter
from ledsink_rtl.host.signalling import Requests, add_le_counter, add_patterns
from ledsink_rtl.host.steps import StepMachine
from ledsink_rtl.logic import any_of

_OP_BITS = 3


class Host(wiring.Component):
    """Drives a chain of drivers from a stream of commands, within every limit whatever the commands and stalls.

    A write's first bit is taken one cycle after it is offered, and is on SDI one cycle later. OE falls one cycle
    after a pulse is taken.

    Parameters:
        chain: drivers on each lane; for MBI5368, units.
        lanes: SDI lines that share CLK, LE and OE.
        pulse_bits: the width of a pulse's length.
        ops: the commands to build in, of those that the part has. WRITE and PULSE always are.

    Members:
        command: `op`, with `data` (a bit for each lane) or `cycles`. An op with data takes `stages` beats.
        response: `data` (a bit for each lane), and `last` on the last of the `stages` beats of a read-back.
        idle: every command has finished and the outputs are dark, so the row may change.
        led: the pins. All outputs come straight from flip-flops.

    Attributes:
        position: how many bits of the running shift have been taken.
        at_last: the next bit is the last, in any cycle in which it can be taken.
        wants_data, wants_pulse: such a beat would be taken. Unlike `command.ready`, they do not depend on the payload.
        wants_data_next: `wants_data` will be high in the next cycle, for a bit that follows another at full speed.
        waits_for_dark: a write is held up by the running pulse, and takes no bit in this cycle or the next two.
    """

    def __init__(
        self,
        part: Part,
        timing: HostTiming,
        *,
        chain: int = 1,
        lanes: int = 1,
        pulse_bits: int = 16,
        ops: Collection[Op] = tuple(Op),
    ) -> None:
        _check_size("chain", chain, MAX_STAGES // part.channels)
        _check_size("lanes", lanes, MAX_LANES)
        _check_size("pulse_bits", pulse_bits, MAX_PULSE_BITS)
        self.part = part
        self.timing = timing
        self.chain = chain
        self.lanes = lanes
        self.pulse_bits = pulse_bits
        self.stages = chain * part.channels
        self.programs = {op: steps for op, steps in programs(part).items() if op in (Op.WRITE, *ops)}

        self.position = Signal(range(self.stages))
        self.at_last = Signal()
        self.wants_data = Signal()
        self.wants_data_next = Signal()
        self.wants_pulse = Signal()
        self.waits_for_dark = Signal()
        command = data.StructLayout({"op": _OP_BITS, "data": lanes, "cycles": pulse_bits})
        pins = {"clk": Out(1), "sdi": Out(lanes), "le": Out(1), "oe_n": Out(1, init=1), "sdo": In(lanes)}
        super().__init__(
            {
                "command": In(stream.Signature(command)),
                "response": Out(response_signature(lanes)),
                "idle": Out(1),
                "led": Out(wiring.Signature(pins)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        steps = StepMachine(start_up(self.part), self.programs)
        m.submodules.serializer = serializer = Serializer(self.timing, lanes=self.lanes)
        m.submodules.sequencer = sequencer = Sequencer(self.timing, pulse_bits=self.pulse_bits)
        shifter = self._add_shifter(m, steps, serializer, sequencer)
        if any(shift.source is Source.READ for shift in steps.shifts):
            self._add_reader(m, shifter, serializer, sequencer)
        requests = Requests()
        if self.part.has_modes:
            requests = add_patterns(m, self.timing, steps, serializer, sequencer)
        elif any(shift.short for shift in steps.shifts):
            requests = add_le_counter(m, self.part, steps, serializer, sequencer)
        self._take_commands(m, steps, sequencer)

        recovering = steps.doing(Recover())
        at_rest = recovering & ~requests.busy
        m.d.comb += [
            serializer.bits.valid.eq(shifter.bits.valid | (requests.wants_clock & sequencer.steady)),
            sequencer.levels.valid.eq(steps.doing(SetLE(0), SetLE(1)) | requests.wants_levels | at_rest),
            sequencer.levels.payload.le.eq(steps.doing(SetLE(1)) | requests.le),
            sequencer.levels.payload.oe.eq(requests.oe),
            sequencer.cut.eq(recovering & serializer.quiet),
            sequencer.quiet.eq(serializer.quiet),
            self.idle.eq(steps.idle & sequencer.dark & serializer.quiet),
            self.waits_for_dark.eq(steps.doing(SetLE(1)) & sequencer.goes_on),
            self.led.clk.eq(serializer.led_clk),
            self.led.sdi.eq(serializer.led_sdi),
            self.led.le.eq(sequencer.le),
            self.led.oe_n.eq(sequencer.oe_n),
        ]

        def is_done(step: Step) -> Value:
            match step:
                case Shift():
                    return shifter.ends(step)
                case SetLE():
                    return sequencer.levels.ready
                case Recover():
                    return sequencer.levels.ready & ~requests.busy
                case Pattern():
                    return requests.pattern_done

        steps.build(m, lambda op: self.command.valid & (self.command.payload.op == op), is_done)
        return m

    def _take_commands(self, m: Module, steps: StepMachine, sequencer: Sequencer) -> None:
        """A pulse goes straight to the sequencer. The first beat of an op with data is left for the shifter."""
        command = self.command
        is_pulse = command.payload.op == Op.PULSE
        has_data = any_of(command.payload.op == op for op in self.programs if op in OPS_WITH_DATA)
        takes_single_beat = Mux(is_pulse, sequencer.pulse.ready, ~has_data)
        m.d.comb += [
            sequencer.pulse.valid.eq(steps.idle & command.valid & is_pulse),
            sequencer.pulse.payload.eq(command.payload.cycles),
            self.wants_pulse.eq(steps.idle & sequencer.pulse.ready),
            command.ready.eq(self.wants_data | (steps.idle & takes_single_beat)),
        ]

    def _add_shifter(self, m: Module, steps: StepMachine, serializer: Serializer, sequencer: Sequencer) -> Shifter:
        m.submodules.shifter = shifter = Shifter(
            steps.shifts, stages=self.stages, lanes=self.lanes, avoids_lone_clock=self.part.has_modes
        )
        for source in Source:
            shifts = (shift for shift in steps.shifts if shift.source is source)
            m.d.comb += shifter.source[source.value].eq(steps.doing(*shifts))
        m.d.comb += [
            shifter.beats.valid.eq(self.command.valid),
            shifter.beats.payload.eq(self.command.payload.data),
            shifter.steady.eq(sequencer.steady),
            shifter.lit.eq(sequencer.lit),
            shifter.outlasts_two_clocks.eq(sequencer.outlasts_two_clocks),
            shifter.bits.ready.eq(serializer.bits.ready),
            serializer.bits.payload.eq(shifter.bits.payload),
            self.position.eq(shifter.position),
            self.at_last.eq(shifter.at_last),
            self.wants_data.eq(shifter.beats.ready),
            self.wants_data_next.eq(shifter.source.command & shifter.may_clock & serializer.finishing),
        ]
        return shifter

    def _add_reader(self, m: Module, shifter: Shifter, serializer: Serializer, sequencer: Sequencer) -> None:
        m.submodules.reader = reader = Reader(self.timing, lanes=self.lanes)
        wiring.connect(m, reader.response, wiring.flipped(self.response))
        m.d.comb += [
            reader.sdo.eq(self.led.sdo),
            # A configuration read changes SDO as LE falls.
            reader.disturbed.eq(serializer.started | sequencer.le),
            reader.sample.eq(shifter.source.read & shifter.may_clock & serializer.bits.ready),
            reader.last.eq(shifter.at_last),
            shifter.sdo_ready.eq(reader.ready),
        ]


def _check_size(name: str, value: int, most: int) -> None:
    if not 1 <= value <= most:
        raise LedsinkError(f"{name} must be from 1 to {most}, not {value}")
