"""The scenarios in which the host is reset."""

import cocotb

from cocotbext.ledsink import Cycle, HostDriver
from cocotbext.ledsink.simtime import now_ps
from ledsink_bench.host_bench.bench import HostBench
from ledsink_bench.host_bench.commands import Command, Op
from ledsink_bench.host_bench.recovery import Interruption

_TO_SPECIAL_MODE = [Cycle(oe_n=oe_n, le=le) for oe_n, le in ((1, 0), (0, 0), (1, 0), (1, 1), (1, 0))]


async def reset_at_rest(bench: HostBench) -> None:
    """A reset clears the latch even if it interrupts nothing."""
    await bench.send(bench.maker.make(Op.WRITE))
    await bench.rest()
    await bench.interrupt([], 0)


async def reset_in_commands(bench: HostBench) -> None:
    """A reset at each cycle of each command, and of a write under a pulse, with old data in the latch."""
    maker = bench.maker
    long_pulse = maker.pulse(3 * bench.setup.timing.min_pulse + maker.write_cycles // 2)

    def story(ops: tuple[Op, ...]) -> list[Command]:
        return [long_pulse if op is Op.PULSE else maker.make(op) for op in ops]

    for ops in (*((op,) for op in maker.ops), (Op.PULSE, Op.WRITE)):
        start = now_ps()
        await bench.send(*story(ops))
        await bench.rest()
        for cycle in _cycles_to_reset(bench, start):
            await bench.send(maker.make(Op.WRITE))
            await bench.rest()
            await bench.interrupt(story(ops), cycle)


async def reset_in_recovery(bench: HostBench) -> None:
    """A second reset at each cycle of the recovery from a first."""
    start = now_ps()
    await bench.interrupt([], 0)
    for cycle in _cycles_to_reset(bench, start):
        registers = list(bench.predictor.registers)
        await bench.send(bench.maker.make(Op.WRITE))
        await bench.rest()
        first = await bench.reset()
        await bench.wait(cycle)
        await bench.reset()
        await bench.check_recovery(Interruption(first, [], registers))


async def reset_as_le_rises(bench: HostBench) -> None:
    """Recovery closes a transparent latch before it shifts."""
    if bench.setup.part.features.counts_clocks:
        return
    dut = bench.dut
    write = bench.maker.make(Op.WRITE)

    async def cycles_until_le_rises() -> int:
        start = now_ps()
        await dut.led_le.rising_edge
        return (now_ps() - start) // bench.setup.period

    async def le_falls_before_the_next_clock() -> None:
        await dut.led_le.rising_edge
        await dut.led_clk.rising_edge
        assert not dut.led_le.value, "after a reset, the host shifts with LE still high"

    cycles = cocotb.start_soon(cycles_until_le_rises())
    await bench.send(write)
    await bench.rest()
    watching = cocotb.start_soon(le_falls_before_the_next_clock())
    await bench.interrupt([write], cycles.result())
    assert watching.done(), "the same write does not raise LE at the same cycle again"


async def reset_after_another_controller(bench: HostBench) -> None:
    """The drivers hold old data, and are in the special mode or part of the way into it."""
    dut = bench.dut
    setup = bench.setup
    part = setup.part
    other = HostDriver(dut, "other", part=part, length=setup.chain)
    edges_of_a_switch = range(2, len(_TO_SPECIAL_MODE) + 1) if part.has_modes else [0]
    for edges in edges_of_a_switch:
        old = bench.maker.lanes()
        bench.scoreboard.set_aside = {"response": [], "flash": [], "event": []}
        await bench.wait(setup.timing.clk_period)
        dut.borrowed.value = 1
        await bench.wait(setup.timing.clk_period)
        await other.write([_words(bits, bench) for bits in old])
        await other.clock(_TO_SPECIAL_MODE[:edges])
        if edges == len(_TO_SPECIAL_MODE) and part.features.adjusts_gain:
            await other.write([_words(bits, bench) for bits in bench.maker.lanes()])
        await other.set(le=0, oe_n=1)
        await dut.clk.rising_edge
        await dut.clk.falling_edge
        await bench.wait(setup.timing.blank)
        dut.borrowed.value = 0
        reset_at = await bench.reset()
        await bench.check_recovery(Interruption(reset_at, [old], list(bench.predictor.registers)))
        await bench.send(bench.maker.make(Op.WRITE), bench.maker.pulse(1))
        await bench.rest()


def _cycles_to_reset(bench: HostBench, start: int) -> list[int]:
    """Of the cycles from `start` until now, all or a random one from each equal share."""
    cycles = (now_ps() - start) // bench.setup.period
    shares = cycles if bench.setup.resets is None else min(cycles, bench.setup.resets)
    return [bench.random.randrange(cycles * n // shares, cycles * (n + 1) // shares) for n in range(shares)]


def _words(bits: int, bench: HostBench) -> list[int]:
    channels = bench.setup.part.channels
    mask = (1 << channels) - 1
    return [(bits >> chip * channels) & mask for chip in range(bench.setup.chain)]
