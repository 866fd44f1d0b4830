"""The cocotb test. Its scenarios share one simulation, as the drivers are powered on only once."""

import math
from itertools import pairwise
from random import Random
from typing import Any

import cocotb

from cocotbext.ledsink.simtime import now_ps
from ledsink_bench.host_bench import resets
from ledsink_bench.host_bench.bench import HostBench
from ledsink_bench.host_bench.commands import Command, Op
from ledsink_bench.launcher import link


@cocotb.test()
async def host(dut: Any) -> None:
    bench = HostBench(dut, link.settings(), Random(cocotb.RANDOM_SEED))
    await bench.power_on()
    directed = (every_op, full_speed, pulse_lengths, stall_under_a_pulse, resets.reset_at_rest)
    interrupted = (resets.reset_in_commands, resets.reset_in_recovery, resets.reset_as_le_rises)
    for scenario in (*directed, random_traffic, *interrupted):
        cocotb.log.info("scenario: %s", scenario.__name__)
        await scenario(bench)
    bench.check_skew_allowance()
    bench.check_data_changes_as_clock_falls()
    await exact_waits(bench)
    await resets.reset_after_another_controller(bench)
    link.publish("report", await bench.finish())
    link.publish("tally", bench.tally)


async def every_op(bench: HostBench) -> None:
    """Each op on its own, those that the part lacks too, with a pulse to show what it left in the latch."""
    maker = bench.maker
    await bench.send(maker.pulse(1))
    for op in Op:
        bench.set_open_leds(maker.lanes())
        await bench.send(maker.make(Op.WRITE), maker.make(op))
        await bench.rest()
        await bench.send(maker.pulse(1))
        await bench.rest()


async def full_speed(bench: HostBench) -> None:
    """A write takes a beat in every CLK period, also under a pulse. The beats inside LE wait for the dark."""
    maker = bench.maker
    setup = bench.setup
    before_le = setup.stages - setup.part.clocks_in_le("latch")
    for pulse in (0, maker.write_cycles + 4 * setup.timing.clk_period):
        await bench.send(maker.pulse(pulse))
        pulse_taken = bench.driver.taken_at[0]
        await bench.send(maker.make(Op.WRITE))
        times = bench.driver.taken_at[:before_le]
        if pulse <= maker.longest_pulse:
            span = (times[-1] - times[0]) // setup.period
            assert span == (before_le - 1) * setup.timing.clk_period, f"a write's beats span {span} cycles"
            assert not pulse or times[-1] < pulse_taken + pulse * setup.period, "a write waits for the pulse to end"
        await bench.rest()


async def exact_waits(bench: HostBench) -> None:
    """Between two pulses, a latch takes just the cycles that the manual gives. So does a detection."""
    dut = bench.dut
    maker = bench.maker
    timing = bench.setup.timing
    period = bench.setup.period
    le_width = timing.le_width
    if inside := bench.setup.part.clocks_in_le("latch"):
        # The first clock inside LE begins a cycle after LE rises, at the soonest.
        to_first_rise = max(timing.le_setup, 1 + timing.clk_low)
        le_width = max(le_width, to_first_rise + (inside - 1) * timing.clk_period + timing.hold)

    async def gaps() -> list[int]:
        times = []
        for edge in (dut.led_oe_n.rising_edge, dut.led_le.rising_edge, dut.led_le.falling_edge):
            await edge
            times.append(now_ps())
        await dut.led_oe_n.falling_edge
        return [(later - earlier) // period for earlier, later in pairwise([*times, now_ps()])]

    outlasting = maker.write_cycles + 4 * timing.clk_period + timing.hold
    if outlasting <= maker.longest_pulse:
        watching = cocotb.start_soon(gaps())
        await bench.send(maker.pulse(outlasting), maker.make(Op.WRITE), maker.pulse(1))
        await bench.rest()
        took = watching.result()
        due = [timing.blank, le_width, timing.settle]
        assert took == due, f"blanking, LE and settling take {took} cycles, not {due}"
    if Op.SCAN in maker.ops:
        shortest = bench.chain.margins["tw(ED2)"].worst_ps
        assert shortest == timing.detect * period, f"a detection takes {shortest} ps, not {timing.detect} cycles"


async def pulse_lengths(bench: HostBench) -> None:
    """Every bit of a pulse's length counts. A write may follow after any gap, and starts no mode switch."""
    maker = bench.maker
    timing = bench.setup.timing
    for cycles in (0, 1, 2, *(timing.min_pulse + extra for extra in (-1, 0, 1)), maker.longest_pulse):
        await bench.send(maker.pulse(cycles))
    await bench.send(*(maker.pulse(1 << bit) for bit in range(bench.setup.pulse_bits)))
    if bench.setup.part.has_modes:
        # Under these pulses, the write's first clocks come just before, at and just after the end.
        length = timing.min_pulse + 3 * timing.clk_period
        for left in range(0, 3 * timing.clk_period + 3, math.ceil(timing.clk_period / 4)):
            await bench.send(maker.pulse(length))
            await bench.wait(max(0, length - left))
            await bench.send(maker.make(Op.WRITE))
    await bench.rest()


async def stall_under_a_pulse(bench: HostBench) -> None:
    """A part with modes gets the first bit twice if the second is late. Both copies must be that bit."""
    maker = bench.maker
    setup = bench.setup
    bench.stalls.after_first_beat = 3 * setup.timing.clk_period
    for first_bit in (0, 1):
        word = (first_bit << (setup.stages - 1)) | 1
        await bench.send(maker.pulse(setup.timing.min_pulse + 6 * setup.timing.clk_period))
        await bench.send(Command(Op.WRITE, (word,) * setup.lanes))
        await bench.rest()
    bench.stalls.after_first_beat = 0


async def random_traffic(bench: HostBench) -> None:
    """Bursts of random commands, with both streams stalling."""
    random = bench.random
    left = bench.setup.commands
    while left > 0:
        bench.stalls.chance = random.choice((0.1, 0.3, 1.0))
        bench.set_open_leds(bench.maker.lanes())
        burst = [bench.maker.any() for _ in range(min(left, random.randint(1, 10)))]
        await bench.send(*burst)
        await bench.rest()
        left -= len(burst)
    for op in bench.maker.ops:
        bench.stalls.chance = 0.5
        await bench.send(bench.maker.pulse(4 * bench.setup.timing.min_pulse), bench.maker.make(op))
        await bench.rest()
        await bench.interrupt([bench.maker.make(op)], random.randrange(3 * bench.maker.write_cycles))
    bench.stalls.chance = 0.0
