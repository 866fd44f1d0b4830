"""A chain in Amaranth's simulator, on a hand-driven bus and on our own host."""

import pytest
from amaranth import Module, Signal
from amaranth.sim import Simulator

from ledsink import LedsinkError, load_part
from ledsink.plan import HostTiming
from ledsink.units import parse_frequency
from ledsink_rtl import Host, Op
from ledsink_rtl.sim import LedChain, RuleError

pytestmark = pytest.mark.filterwarnings("ignore:coroutine .* was never awaited")

NS = 1e-9


class Bus:
    def __init__(self):
        self.clk = Signal()
        self.le = Signal()
        self.oe_n = Signal(init=1)
        self.sdi = Signal()

    async def write(self, ctx, word, hold=50 * NS):
        for stage in reversed(range(8)):
            ctx.set(self.sdi, word >> stage & 1)
            await ctx.delay(100 * NS)
            ctx.set(self.clk, 1)
            await ctx.delay(hold)
            ctx.set(self.sdi, 0)
            await ctx.delay(50 * NS)
            ctx.set(self.clk, 0)
        for pin, level in [(self.le, 1), (self.le, 0), (self.oe_n, 0), (self.oe_n, 1)]:
            await ctx.delay(500 * NS)
            ctx.set(pin, level)


def bench(*testbenches):
    simulator = Simulator(Module())
    for testbench in testbenches:
        simulator.add_testbench(testbench)
    return simulator


def writer(bus, *words, **options):
    async def write(ctx):
        for word in words:
            await bus.write(ctx, word, **options)

    return write


def test_waits_return_each_latch_and_the_report_is_printed(capsys):
    bus = Bus()
    seen = []

    async def watch(ctx):
        seen.extend([await chain.wait_latch(ctx) for _ in range(3)])

    simulator = bench(writer(bus, 0xA5, 0xA5, 0x3C), watch)
    with LedChain(simulator, bus, part="MBI5168") as chain:
        simulator.run()
    assert seen == [[0xA5], [0xA5], [0x3C]]
    printed = capsys.readouterr().out
    assert "clk=clk, le=le, oe_n=oe_n, sdi=sdi, sdo=none, addr=none" in printed
    assert "PASS: MBI5168 at 5 V, 24 clocks, 0 errors, 0 warnings" in printed
    assert chain.report().not_run["unknown-input"] == "this source has no X or Z"


def test_a_broken_rule_fails_at_the_end_of_the_block():
    bus = Bus()
    simulator = bench(writer(bus, 0x80, hold=8 * NS))
    with pytest.raises(RuleError, match=r"th\(D\) on sdi at 108 ns: CLK rise to SDI edge is 8 ns, 2 ns short of 10 ns"):
        with LedChain(simulator, bus, part="MBI5168"):
            simulator.run()


def test_the_very_last_instant_counts():
    bus = Bus()

    async def race(ctx):
        await bus.write(ctx, 0x80)
        await ctx.delay(100 * NS)
        ctx.set(bus.clk, 1)
        ctx.set(bus.sdi, 1)

    simulator = bench(race)
    with pytest.raises(RuleError, match=r"tsu\(D\)"), LedChain(simulator, bus, part="MBI5168"):
        simulator.run()


def test_failing_early_stops_the_run():
    bus = Bus()
    simulator = bench(writer(bus, *[0x55] * 10_000, hold=8 * NS))
    with pytest.raises(RuleError), LedChain(simulator, bus, part="MBI5168", fail="early") as chain:
        simulator.run()
    assert chain.report().clocks < 4000


def test_a_pulse_of_no_width_is_a_glitch_but_not_at_time_zero():
    bus = Bus()

    async def flicker(ctx):
        for _ in range(2):
            ctx.set(bus.le, 1)
            ctx.set(bus.le, 0)
            await bus.write(ctx, 1)
            await ctx.delay(100 * NS)

    simulator = bench(flicker)
    with LedChain(simulator, bus, part="MBI5168") as chain:
        simulator.run()
    assert [(finding.rule, finding.count) for finding in chain.report().findings] == [("glitch", 1)]


def test_a_wait_times_out_and_that_is_the_failure_that_shows():
    bus = Bus()

    async def watch(ctx):
        await chain.wait_latch(ctx, timeout="2.5us")

    simulator = bench(watch)
    with pytest.raises(TimeoutError, match=r"waited 2.5us for a latch, until 2500 ns; CLK has risen 0 times"):
        with LedChain(simulator, bus, part="MBI5168") as chain:
            simulator.run()


def test_a_condition_that_never_asks_the_chain_still_times_out():
    bus = Bus()

    async def watch(ctx):
        await chain.wait_until(ctx, lambda: False, timeout="1ms")

    simulator = bench(writer(bus, 1), watch)
    with pytest.raises(TimeoutError), LedChain(simulator, bus, part="MBI5168") as chain:
        simulator.run()


def test_no_use_can_pass_unjudged():
    bus = Bus()
    simulator = bench(writer(bus, 1))
    LedChain(simulator, bus, part="MBI5168")
    with pytest.raises(LedsinkError, match=r"run inside `with LedChain\(...\):`"):
        simulator.run()
    with pytest.raises(LedsinkError, match="already running"):
        LedChain(simulator, bus, part="MBI5168")
    with pytest.raises(LedsinkError, match="nothing was simulated"), LedChain(bench(), bus, part="MBI5168"):
        pass
    with pytest.raises(LedsinkError, match="give the Simulator first"):
        LedChain(bus, "led", part="MBI5168")


def test_a_simulator_that_is_reset_takes_a_new_chain_and_leaves_the_old_one_alone():
    bus = Bus()
    simulator = bench(writer(bus, 1))
    chains = []
    for _ in range(2):
        with LedChain(simulator, bus, part="MBI5168") as chain:
            simulator.run()
        chains.append(chain)
        simulator.reset()
    assert [chain.report().clocks for chain in chains] == [8, 8]


def host_bench(part, sysclk, testbench):
    part = load_part(part)
    host = Host(part, HostTiming.of(part, parse_frequency(sysclk), 0))
    simulator = Simulator(host)
    simulator.add_clock(float(1 / parse_frequency(sysclk)))

    async def run(ctx):
        await testbench(ctx, host)
        await ctx.tick().repeat(2)
        await ctx.tick().until(host.idle)

    simulator.add_testbench(run)
    return host, simulator


async def send(ctx, host, **payload):
    ctx.set(host.command.payload, payload)
    ctx.set(host.command.valid, 1)
    await ctx.tick().until(host.command.ready)
    ctx.set(host.command.valid, 0)


def test_sdo_answers_a_scan_for_open_leds():
    status = []

    async def scan(ctx, host):
        ctx.set(host.response.ready, 1)
        await send(ctx, host, op=Op.SCAN.value)
        for _ in range(8):
            (bit,) = await ctx.tick().sample(host.response.payload.data).until(host.response.valid)
            status.append(bit)

    host, simulator = host_bench("MBI5169", "50MHz", scan)
    with LedChain(simulator, host, "led", part="MBI5169") as chain:
        chain.set_open_leds([0, 6])
        simulator.run()
    assert status == [1, 0, 1, 1, 1, 1, 1, 0]  # OUT7 first


def test_a_design_that_drives_sdo_itself_is_refused():
    bus = Bus()
    bus.sdo = Signal()
    m = Module()
    m.d.comb += bus.sdo.eq(bus.sdi)
    simulator = Simulator(m)
    with pytest.raises(LedsinkError, match="something else drives sdo"):
        with LedChain(simulator, bus, part="MBI5168", sdo=bus.sdo):
            simulator.run_until(100 * NS)


@pytest.mark.parametrize(("period", "cycles"), [(30e-9, 1), (1 / 150e6, 3)], ids=["30ns", "150MHz"])
def test_a_period_that_amaranth_rounds_down_is_not_measured_short(period, cycles):
    bus = Bus()
    m = Module()
    count = Signal(range(cycles))
    m.d.sync += count.eq(count + 1)
    with m.If(count == cycles - 1):
        m.d.sync += [count.eq(0), bus.clk.eq(~bus.clk)]
    simulator = Simulator(m)
    simulator.add_clock(period)
    with LedChain(simulator, bus, part="MBI5124", fail="never") as chain:
        simulator.run_until(2000 * period)
    assert chain.margins["tw(CLK)"].worst_ps == round(period * cycles * 1e12)
