"""What a part's mode switch, or its count of clocks, adds to the plain steps. No part has both."""

from typing import NamedTuple

from amaranth import Const, Module, Value

from ledsink.parts import Part
from ledsink.plan import HostTiming
from ledsink_rtl.host.patterns import Pattern, PatternGenerator
from ledsink_rtl.host.program import Recover, SetLE, count_after_reset
from ledsink_rtl.host.recovery import LeCounter
from ledsink_rtl.host.sequencer import Sequencer
from ledsink_rtl.host.serializer import Serializer
from ledsink_rtl.host.steps import StepMachine


class Requests(NamedTuple):
    """What is asked of the pin stages. By default, nothing.

    Members:
        busy: something is under way that not even a reset may cut short.
        wants_clock: a clock that carries no data.
        wants_levels, le, oe: a request for the sequencer.
        pattern_done: a `Pattern` step ends.
    """

    busy: Value = Const(0)
    wants_clock: Value = Const(0)
    wants_levels: Value = Const(0)
    le: Value = Const(0)
    oe: Value = Const(0)
    pattern_done: Value = Const(0)


def add_le_counter(m: Module, part: Part, steps: StepMachine, serializer: Serializer, sequencer: Sequencer) -> Requests:
    """For a part that counts: after a reset, clock until an open LE pulse is a command."""
    # An LE pulse spans the bits by which the shift before it stopped short.
    counts = {shift: count_after_reset(part, shift.short) for shift in steps.shifts}
    longest = max(counts.values())
    m.submodules.le_counter = counter = LeCounter(longest=longest)
    m.d.comb += [
        counter.count.eq(longest),
        counter.hold.eq(steps.doing(SetLE(1))),
        counter.le.eq(sequencer.le),
        counter.clock_begins.eq(serializer.started),
    ]
    for shift, count in counts.items():
        with m.If(steps.doing(shift)):
            m.d.comb += counter.count.eq(count)
    return Requests(busy=counter.unfinished, wants_clock=steps.doing(Recover()) & counter.unfinished)


def add_patterns(
    m: Module, timing: HostTiming, steps: StepMachine, serializer: Serializer, sequencer: Sequencer
) -> Requests:
    """For a part with modes: play the `Pattern` steps."""
    m.submodules.patterns = patterns = PatternGenerator(timing)
    m.d.comb += [
        patterns.start.valid.eq(steps.doing(*Pattern)),
        patterns.levels.ready.eq(sequencer.levels.ready),
        patterns.clock.ready.eq(serializer.bits.ready & sequencer.steady),
    ]
    for pattern in Pattern:
        with m.If(steps.doing(pattern)):
            m.d.comb += patterns.start.payload.eq(pattern)
    levels = patterns.levels
    return Requests(
        busy=~patterns.start.ready,
        wants_clock=patterns.clock.valid,
        wants_levels=levels.valid,
        le=levels.valid & levels.payload.le,
        oe=levels.valid & levels.payload.oe,
        pattern_done=patterns.done,
    )
