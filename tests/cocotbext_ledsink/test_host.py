"""The host driver's verbs and intervals, as a chain on the same pins sees them."""

import cocotb
import pytest
from cocotb.triggers import Event

from cocotbext.ledsink import Cycle, HostDriver, LedChain, Timing
from ledsink.errors import LedsinkError
from ledsink.parts import load_part
from support.attached import every_simulator, run_file

# Two halves of 20 ns are slower than 30 MHz, and an LE pulse over three clocks is longer than tw(L).
NEVER_TIGHT = {"TLC5926": {"fCLK"}, "ICN2037": {"fCLK"}, "FM6126A": {"fCLK", "tw(L)"}}


def attach(dut, part, prefix="led", fail="end", **options):
    return HostDriver(dut, prefix, part=part, **options), LedChain(dut, prefix, part=part, fail=fail, **options)


async def use_every_verb(host):
    features = host.part.features
    for register in features.registers:
        await host.write_config(0x7D6B, register.number)
    await host.write(0x35)
    await host.clock([Cycle()])
    await host.write(0xCA)
    await host.pulse()
    if features.reads_back:
        assert await host.read_config() == [0x7D6B] * host.length
    if features.adjusts_gain:
        await host.set_gain(0x83)
    if features.detects_open_leds:
        await host.scan_open_leds()


@cocotb.test
@cocotb.parametrize(
    (
        ("part", "vdd"),
        [("MBI5168", 5), ("MBI5169", 5)]
        + [(part, vdd) for part in ("MBI5035", "MBI5124", "MBI5124-B", "MBI5368") for vdd in (3.3, 5)]
        + [("MBI5024", 5), ("TLC5926", 3.3), ("ICN2037", 5), ("FM6126A", 5)],
    ),
    at_limits=[False, True],
)
async def breaks_no_rule(dut, part, vdd, at_limits):
    host, chain = attach(dut, part, vdd=vdd, length=1 if at_limits else 2)
    if at_limits:
        host.timing = Timing.at_limits(host.part)
    await use_every_verb(host)
    report = await chain.finish()
    assert report.findings == []
    tight = {rule for rule, margin in report.margins.items() if margin.worst_ps == margin.limit_ps}
    if at_limits:
        # Not tsu(L): on some parts a whole LE pulse fits inside one CLK period with time to spare.
        assert tight >= {"tsu(D)", "th(D)", "th(L)", "tw(CLK)", "tw(L)", "tw(OE)", "fCLK"} - NEVER_TIGHT.get(
            part, set()
        )
    else:
        assert not tight


@cocotb.test
@cocotb.parametrize(
    (
        ("part", "interval", "limit_ns", "rule"),
        [
            ("MBI5168", "data_setup", 5, "tsu(D)"),
            ("MBI5168", "data_hold", 10, "th(D)"),
            ("MBI5168", "clk_high", 20, "tw(CLK)"),
            ("MBI5168", "clk_low", 20, "tw(CLK)"),
            ("MBI5168", "le_setup", 5, "tsu(L)"),
            ("MBI5168", "le_hold", 10, "th(L)"),
            ("MBI5168", "le_width", 20, "tw(L)"),
            ("MBI5168", "oe_width", 200, "tw(OE)"),
            ("MBI5124", "le_hold", 30, "th(L)"),
            ("MBI5124", "le_setup", 5, "tsu(L)"),
            ("MBI5368", "oe_setup", 5, "tsu(OE)"),
            ("MBI5368", "oe_hold", 10, "th(OE)"),
            ("MBI5169", "detect", 2000, "tw(ED2)"),
        ],
    ),
    short_ps=[0, 100],
)
async def one_interval_moves_one_rule(dut, part, interval, limit_ns, rule, short_ps):
    host, chain = attach(dut, part, fail="never")
    host.timing = host.timing.but(**{interval: f"{limit_ns * 1000 - short_ps}ps"})
    await use_every_verb(host)
    report = await chain.finish()
    assert report.margins[rule].worst_ps == limit_ns * 1000 - short_ps
    assert {finding.rule for finding in report.findings} == ({rule} if short_ps else set())


@cocotb.test
async def words_go_to_the_nearest_driver_first(dut):
    host, chain = attach(dut, "MBI5168", length=2)
    await host.write([0x01, 0x80])
    assert chain.lane(0).latch.value == 0x8001


@cocotb.test
async def each_lane_gets_its_own_words(dut):
    host, chain = attach(dut, "MBI5168", "HUB", length=2)
    words = [[lane, 0xF0 | lane] for lane in range(6)]
    await host.set(addr=0)
    await host.write(words)
    assert [chain.lane(lane).words for lane in range(6)] == words


@cocotb.test
async def gain_leaves_the_outputs_alone(dut):
    host, chain = attach(dut, "MBI5368", length=2)
    await host.write(0x11)
    await host.set_gain([0x83, 0x07])
    assert (chain.words, chain.config, chain.mode) == ([0x11, 0x11], [0x83, 0x07], "normal")


@cocotb.test
async def a_scan_finds_the_open_leds(dut):
    host, chain = attach(dut, "MBI5169", length=2)
    await host.write(0)
    assert await host.scan_open_leds() == []
    chain.set_open_leds([0, 6, 15])
    assert await host.scan_open_leds() == [0, 6, 15]


@cocotb.test
async def a_scan_leaves_the_gain_alone(dut):
    host, chain = attach(dut, "TLC5926", length=2)
    await host.write(0)
    await host.set_gain([0x83, 0x07])
    chain.set_open_leds([0, 9, 31])
    assert await host.scan_open_leds() == [0, 9, 31]
    assert (chain.config, chain.mode) == ([0x83, 0x07], "normal")


@cocotb.test
async def each_register_gets_its_own_words(dut):
    host, chain = attach(dut, "FM6126A", length=2)
    await host.write_config([0x1234, 0x5678])
    await host.write_config(0x0040, register=2)
    await host.write([1, 2])
    assert (chain.config, chain.lane(0).config2, chain.words) == ([0x1234, 0x5678], [0x40, 0x40], [1, 2])
    for verb, message in [(host.write_config(0, 3), "no register 3: use 1 or 2"), (host.read_config(), "to read")]:
        with pytest.raises(LedsinkError, match=message):
            await verb


@cocotb.test
async def writes_can_be_queued(dut):
    host, chain = attach(dut, "MBI5168")
    sent = Event()
    host.append(1)
    host.append(2, event=sent)
    await sent.wait()
    assert [list(event.words) for event in chain.report().events] == [[1], [2]]


@cocotb.test
async def mistakes_are_named(dut):
    host = HostDriver(dut, "led", part="MBI5168", length=2, sdo=False)
    for verb, message in [
        (host.write(0x100), "not a word of 8 bits"),
        (host.write([1, 2, 3]), "a list of 2"),
        (host.write_config(0), "no configuration"),
        (host.switch_mode("normal"), "no mode switch"),
        (host.set_gain(0), "no gain"),
        (host.scan_open_leds(), "no SDO"),
        (host.set(addr=1), "cannot set addr"),
        (host.pulse("200"), "not a time"),
    ]:
        with pytest.raises(LedsinkError, match=message):
            await verb


@every_simulator
def test_host_driver(any_simulator, tmp_path):
    assert len(run_file(__file__, any_simulator, tmp_path).tests) == 62


@pytest.mark.parametrize(
    ("change", "message"),
    [({"data_hlod": "1ns"}, "did you mean data_hold"), ({"clk_low": "0ns"}, "above 0"), ({"le_hold": None}, "a time")],
)
def test_a_wrong_interval_is_refused(change, message):
    with pytest.raises(LedsinkError, match=message):
        Timing.relaxed(load_part("MBI5168")).but(**change)
