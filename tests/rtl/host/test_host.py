import random
from itertools import pairwise

import pytest

from ledsink import LedsinkError, load_part
from ledsink.parts import part_names
from ledsink.plan import HostTiming
from ledsink_rtl import Host, Op, host_verilog
from support.feature_mixes import ONE_OF_EACH_KIND
from support.host_rig import HostRig
from support.waves import Wave

QUICK = ("MBI5168", "MBI5169", "MBI5035", "MBI5124", "MBI5124-B", "MBI5368", "TLC5926", "FM6126A")
SUPPLIES = [
    pytest.param(name, vdd, marks=() if name in QUICK else pytest.mark.regress)
    for name in part_names()
    for vdd in load_part(name).supplies
]
START_UP_MODES = {
    "MBI5169": ["normal"],
    "MBI5368": ["normal", "current-adjust", "normal"],
    "TLC5926": ["normal", "special", "normal"],
}


@pytest.mark.parametrize("part", ONE_OF_EACH_KIND)
def test_nothing_lights_at_power_on(part):
    rig = HostRig(part, chain=2).run()
    assert rig.findings == []
    assert rig.lit == []
    assert rig.chains[0].words == [0, 0]
    assert rig.modes == START_UP_MODES.get(part, [])


def test_the_first_bit_lands_on_the_highest_output_of_the_farthest_driver():
    rig = HostRig("MBI5168", chain=3)
    rig.beats += [{"op": 0, "data": bit} for bit in [1] + [0] * 21 + [1, 0]]
    assert rig.run().chains[0].words == [0x02, 0x00, 0x80]


def test_lanes_carry_their_own_bits():
    rig = HostRig("MBI5168", lanes=3)
    rig.beats += [{"op": 0, "data": count} for count in range(8)]
    assert [chain.words for chain in rig.run().chains] == [[0x55], [0x33], [0x0F]]


def test_only_the_first_beat_of_a_command_names_it():
    rig = HostRig("MBI5124")
    rig.beats += [{"op": index % 8, "data": 1, "cycles": 9} for index in range(16)]
    assert rig.run().chains[0].words == [0xFFFF]
    assert rig.pulse_widths() == []


def test_a_short_pulse_is_stretched_to_the_limit_and_zero_is_none():
    rig = HostRig("MBI5168").write(1).pulse(0).pulse(1).pulse(9).pulse(10).pulse(11).pulse(255).run()
    assert rig.pulse_widths() == [10, 10, 10, 11, 255]
    assert rig.findings == []


def test_pulses_of_one_cycle_are_exact_where_one_is_enough():
    assert HostRig("MBI5124", sysclk="12MHz").pulse(1).pulse(2).pulse(3).run().pulse_widths() == [1, 2, 3]


@pytest.mark.parametrize("part", ["MBI5124", "MBI5368"])
def test_a_write_shifts_under_a_pulse_but_is_not_shown_in_it(part):
    rig = HostRig(part).write(0x0F).pulse(200).write(0xF0).run()
    clocks_while_lit = [row for row in rig.rows if row[1] and not row[3]]
    assert len(clocks_while_lit) >= rig.part.channels
    assert {bits.value for bits in rig.lit} == {0x0F}
    assert rig.chains[0].words == [0xF0]


def test_an_op_that_the_part_lacks_is_one_beat_and_does_nothing():
    rig = HostRig("MBI5168")
    for op in range(2, 8):
        rig.send(op)
    assert rig.write(0xA5).run().chains[0].words == [0xA5]
    assert rig.report.clocks == 16


@pytest.mark.parametrize("part", ["MBI5124", "MBI5124-B"])
@pytest.mark.parametrize("sysclk", ["12MHz", "200MHz"])
def test_configuration_is_written_and_read_back_and_the_outputs_stay(part, sysclk):
    rig = HostRig(part, 3.3, sysclk, chain=2).write(0x1234, 0x5678)
    rig.send(Op.WRITE_CONFIG, 0x7D6B, 0xF16B).send(Op.READ_CONFIG).run(stalls=0.3)
    assert rig.findings == []
    assert rig.chains[0].config == rig.words_read == [0x7D6B, 0xF16B]
    assert rig.lasts == [0] * 31 + [1]
    assert rig.chains[0].words == [0x1234, 0x5678]


def test_each_register_has_its_op_and_a_latch_spans_three_clocks():
    rig = HostRig("FM6126A", chain=2).send(2, 0x7FFF, 0x07E0).send(6, 0x0040, 0x1234).write(0xA5C3, 0x0FF0).run()
    assert rig.findings == []
    assert (rig.chains[0].config, rig.chains[0].config2) == ([0x7FFF, 0x07E0], [0x0040, 0x1234])
    assert rig.chains[0].words == [0xA5C3, 0x0FF0]
    assert rig.clocks_in_le() == [3, 11, 12, 3]


@pytest.mark.parametrize(
    ("part", "op", "bits_sent", "count"),
    [("MBI5124", 2, 13, 5), ("FM6126A", 0, 14, 3), ("FM6126A", 2, 7, 11), ("FM6126A", 6, 15, 12)],
)
def test_an_interrupted_le_pulse_becomes_a_read_or_else_stays_its_own_command(part, op, bits_sent, count):
    rig = HostRig(part).send(op, 0xFFFF).run()
    rises = [time for (_, was_clk, *_), (time, clk, *_) in pairwise(rig.rows) if clk and not was_clk]
    rig.run(reset_at=rises[16 + bits_sent - 1] // 20_000 - 1)
    assert rig.findings == []
    _, interrupted, _ = rig.clocks_in_le()
    assert interrupted == count
    if op == 6:
        assert (rig.chains[0].config, rig.chains[0].config2) == ([None], [0xFFFE])


def test_the_header_lists_the_words_to_send():
    part = load_part("FM6126A")
    header = host_verilog(Host(part, HostTiming.of(part, 50_000_000))).partition("\nmodule ")[0]
    assert "6 WRITE_CONFIG_2  16 beats of data" in header
    assert "WRITE_CONFIG_2  red 0x40, green 0x40, blue 0x40" in header
    assert "READ_CONFIG" not in header


def test_a_scan_leaves_the_gain_alone_where_one_mode_does_both():
    rig = HostRig("TLC5926", chain=2, open_leds=0x80010600).send(Op.SET_GAIN, 0xAB83, 0x0007).send(Op.SCAN).run()
    assert rig.findings == []
    assert rig.words_read == [0xF9FF, 0x7FFE]
    assert rig.chains[0].config == [0x83, 0x07]
    assert (rig.chains[0].words, rig.chains[0].mode) == ([0, 0], "normal")


def test_gain_is_set_in_the_dark():
    rig = HostRig("MBI5368", chain=2).write(0xFF, 0xFF).send(Op.SET_GAIN, 0x83, 0x07).run()
    assert rig.findings == []
    assert rig.chains[0].config == [0x83, 0x07]
    assert rig.chains[0].mode == "normal"
    assert rig.lit == []


@pytest.mark.parametrize("sysclk", ["12MHz", "50MHz", "200MHz"])
def test_a_scan_finds_the_open_leds(sysclk):
    rig = HostRig("MBI5169", 5, sysclk, chain=2, open_leds=0x8106).send(Op.SCAN).run(stalls=0.3)
    assert rig.findings == []
    assert rig.words_read == [0xF9, 0x7E]
    assert rig.modes == ["normal", "error-detect", "normal"]
    assert rig.chains[0].words == [0, 0]


@pytest.mark.parametrize("part", ["MBI5169", "MBI5368"])
@pytest.mark.parametrize("sysclk", ["5MHz", "50MHz"])
def test_no_pulse_and_no_stall_forms_a_mode_switch(part, sysclk):
    rig = HostRig(part, 5, sysclk)
    for cycles in range(1, 25):
        rig.pulse(cycles).write(cycles)
    for stalls in (0, 0.9):
        rig.run(stalls=stalls)
        assert rig.findings == []
        assert rig.modes == START_UP_MODES[part]
        latched = [event.words[0] for event in rig.report.events if event.kind == "latch"]
        assert latched[-24:] == list(range(1, 25))


def with_random_commands(rig, chance, count):
    if rig.part.features.needs_configuration:
        rig.send(Op.WRITE_CONFIG, 0x7FFF, 0x7FFF).send(Op.WRITE_CONFIG_2, 0x40, 0x40)
    ops = [Op.PULSE, Op.PULSE, *rig.host.programs]
    for op in chance.choices(ops, k=count):
        if op is Op.PULSE:
            rig.pulse(chance.randrange(40))
        elif op in (Op.READ_CONFIG, Op.SCAN):
            rig.send(op)
        else:
            rig.send(op, *(chance.getrandbits(rig.part.channels) for _ in range(rig.host.chain)))
    return rig


@pytest.mark.parametrize(("part", "vdd"), SUPPLIES)
def test_random_commands_keep_every_rule_with_the_skew_to_spare(part, vdd, seed):
    chance = random.Random(f"{seed}{part}{vdd}")
    rig = HostRig(part, vdd, f"{chance.randint(12, 200)}MHz", chain=2, skew=9000)
    with_random_commands(rig, chance, 12).run(stalls=chance.choice([0, 0.5]), seed=seed)
    assert rig.findings == []
    for rule in ("tsu(D)", "th(D)", "tsu(L)", "th(L)"):
        margin = rig.report.margins[rule]
        assert margin.checks
        assert margin.worst_ps - margin.limit_ps >= 9000 - 1, rule


def every_command(part, sysclk):
    rig = HostRig(part, 5, sysclk).write(0xFF).pulse(12).write(0xA5)
    return {
        "MBI5168": lambda: rig,
        "MBI5124": lambda: rig.send(Op.WRITE_CONFIG, 0x7D6B).send(Op.WRITE_CONFIG, 0x7D6B).send(Op.READ_CONFIG),
        "MBI5169": lambda: rig.send(Op.SCAN),
        "MBI5368": lambda: rig.send(Op.SET_GAIN, 0x83),
        "ICN2038S": lambda: rig.send(Op.WRITE_CONFIG, 0x7FFF).send(Op.WRITE_CONFIG_2, 0x40),
    }[part]()


@pytest.mark.parametrize("part", ["MBI5168", "MBI5124", "MBI5169", "MBI5368", "ICN2038S"])
@pytest.mark.parametrize(
    ("sysclk", "stride"),
    [("30MHz", 11), *(pytest.param(hz, 1, marks=pytest.mark.regress) for hz in ("12MHz", "120MHz"))],
)
def test_a_reset_in_any_cycle_breaks_no_rule_and_leaves_the_drivers_as_at_power_on(part, sysclk, stride, seed):
    rig = every_command(part, sysclk).run()
    for cycle in range(rig.startup_cycles + seed % stride, rig.cycles, stride):
        rig.run(reset_at=cycle)
        chain = rig.chains[0]
        assert rig.findings == [], cycle
        assert (chain.words, chain.mode) == ([0], "normal"), cycle
        assert {bits.value for bits in rig.lit} <= {0xFF}, cycle
        if part == "MBI5368":
            assert chain.config == [0xFF], cycle
        if part == "MBI5124":
            assert chain.config in ([None], [0x7D6B]), cycle


def test_a_reset_ends_a_long_pulse_early():
    rig = HostRig("MBI5168").write(1).pulse(255).run()
    fall = next(time for time, _, _, oe_n, _ in rig.rows if not oe_n) // 20_000
    assert rig.run(reset_at=fall + 50).pulse_widths() == [53]
    assert rig.run(reset_at=fall).pulse_widths() == [10]


@pytest.mark.parametrize(("part", "flashes"), [("MBI5169", 0), ("MBI5368", 1)])
def test_drivers_left_in_their_special_mode_by_a_reloaded_fpga_recover(part, flashes):
    before = Wave().write(0xFF).switch(special=True).after(50, clk=0)
    rig = HostRig(part).run(before=before)
    assert rig.findings == []
    assert len(rig.lit) == flashes
    assert (rig.chains[0].words, rig.chains[0].mode) == ([0], "normal")
    assert part == "MBI5169" or rig.chains[0].config == [0xFF]


@pytest.mark.parametrize("edges", [1, 2, 3, 4])
def test_half_a_mode_switch_left_by_a_reloaded_fpga_is_finished_harmlessly(edges):
    before = Wave().write(0xFF).ticks("1011"[:edges], "0001"[:edges]).after(50, clk=0, le=0, oe_n=1)
    rig = HostRig("MBI5368").run(before=before)
    assert len(rig.lit) <= 1
    assert (rig.chains[0].words, rig.chains[0].mode, rig.chains[0].config) == ([0], "normal", [0xFF])


@pytest.mark.parametrize(("name", "value"), [("chain", 0), ("chain", 1025), ("lanes", 65), ("pulse_bits", 0)])
def test_a_size_out_of_range_is_named(name, value):
    part = load_part("MBI5168")
    with pytest.raises(LedsinkError, match=f"{name} must be from 1 to .*, not {value}"):
        Host(part, HostTiming.of(part, 50_000_000), **{name: value})
