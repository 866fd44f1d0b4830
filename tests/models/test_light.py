import pytest

from ledsink import load_part
from ledsink.observer import PanelObserver
from support.waves import Wave


def observer(part, chain=1, lanes=1, **options):
    return PanelObserver(part, chain, lanes, address_lines=2, keeps_total=True, **options)


def exposure(wave, part, vdd=5, open_leds=0, **options):
    checker = observer(load_part(part, vdd), **options)
    checker.chains[0].open_leds = open_leds
    checker.feed(wave.samples())
    return checker.take_light(wave.now + 10**6)


def picocoulombs(light, addr=0, lane=0):
    return (light.charge[addr][lane] / 1000).tolist()


@pytest.mark.parametrize(
    ("part", "vdd", "rext", "milliamps", "on_ns"),
    [
        ("MBI5168", 5, 1879.5, 10, 970),
        ("MBI5169", 5, 744, 25, 970),
        ("MBI5035", 5, 930, 20, 1007),
        ("MBI5035", 3.3, 930, 20, 1010),
        ("MBI5124", 5, 1845, 10, 1013),
        ("MBI5124", 3.3, 1845, 10, 1009),
        ("MBI5124-B", 5, 1845, 10, 999),
        ("MBI5368", 5, 375, 49.609375, 1000),
        ("MBI5368", 3.3, 375, 49.609375, 970),
    ],
)
def test_a_pulse_is_stretched_by_the_difference_of_the_delays(part, vdd, rext, milliamps, on_ns):
    light = exposure(Wave().write(0b10, 16).light(1000), part, vdd, rext=rext)
    assert picocoulombs(light)[:3] == pytest.approx([0, milliamps * on_ns, 0])
    assert light.white == {0: pytest.approx(milliamps * on_ns * 1000)}


def test_a_pulse_shorter_than_its_shrinkage_gives_no_light():
    assert exposure(Wave().write(1).light(29), "MBI5169").charge == {}


def test_an_early_row_change_puts_the_tail_on_the_next_row():
    light = exposure(Wave().write(1, 16).light(1000).after(2, addr=1), "MBI5035")
    assert [picocoulombs(light, addr)[0] for addr in (0, 1)] == pytest.approx([20 * 967, 20 * 40])


@pytest.mark.parametrize(
    ("part", "milliamps", "before", "after"),
    [("MBI5169", 25, 1650, 950), ("MBI5035", 20, 1670, 1037)],
)
def test_a_latch_while_lit_uses_the_latch_delays(part, milliamps, before, after):
    wave = Wave().write(0b101, 16).after(50, oe_n=0).write(0b110, 16).after(980, oe_n=1)
    both = 2680 + {"MBI5169": -30, "MBI5035": 7}[part]
    assert picocoulombs(exposure(wave, part))[:3] == pytest.approx([milliamps * ns for ns in (before, after, both)])


def test_gain_dims_its_own_unit_and_leaves_white_alone():
    wave = Wave().write(0, 16).switch(special=True).write(0x03_07, 16).switch(special=False).write(0x0101, 16).light()
    light = exposure(wave, "MBI5368", chain=2, rext=375)
    assert picocoulombs(light)[::8] == pytest.approx([37_500, 25_000])
    assert light.white[0] == pytest.approx(49.609375 * 1_200_000)


def test_open_unknown_and_rowless_outputs_give_no_light():
    wave = Wave().write(0b111, 3).light().after(100, addr_unknown=1).light()
    assert picocoulombs(exposure(wave, "MBI5169", open_leds=0b010)) == [24_250, 0, 24_250, 0, 0, 0, 0, 0]


def test_takes_share_a_pulse_between_them():
    checker = observer("MBI5169")
    assert checker.take_light(0) == (0, {}, {})
    first, second = Wave().write(1).light(1000).samples().split_at(1_500_000)
    checker.feed(first)
    early = checker.take_light(1_500_000)
    checker.feed(second)
    late = checker.take_light(3_500_000)
    assert [(one.duration, picocoulombs(one)[0]) for one in (early, late)] == [(1_500_000, 8750), (2_000_000, 15_500)]


@pytest.mark.parametrize("max_patterns", [1, 4, 1024])
def test_many_patterns_and_gains_add_up(max_patterns, monkeypatch):
    monkeypatch.setattr("ledsink.light._PATTERNS_AT_ONCE", max_patterns)
    wave = Wave().write(0).switch(special=True).write(0x03).switch(special=False).write(1).switch(special=True)
    for code in (0x07, 0x0B, 0x23, 0x83, 0x03):  # gains of 3/4, 5/8, 17/32, 65/128 and 1/2 of 50 mA
        wave.write(code).light(1000)
    wave.switch(special=False)
    for word in range(6):
        wave.write(word << 1 | 1).light(1000)
    light = exposure(wave, "MBI5368", rext=375)
    two_switch_pulses = 2 * 100 * 25
    adjusting = 1000 * (37.5 + 31.25 + 26.5625 + 25.390625 + 25)
    assert picocoulombs(light)[:2] == pytest.approx([two_switch_pulses + adjusting + 6 * 25_000, 3 * 25_000])


def test_a_gain_may_change_while_lit(monkeypatch):
    monkeypatch.setattr("ledsink.light._PATTERNS_AT_ONCE", 1)
    wave = Wave().write(1).switch(special=True).shift(0x07).after(50, oe_n=0).latch().write(0x03).after(1000, oe_n=1)
    on_ns = (100 + 50, 900, 1050)  # with the switch pulse; OE and a new gain both act after 50 ns
    expected = sum(ns * milliamps for ns, milliamps in zip(on_ns, (49.609375, 37.5, 25), strict=True))
    assert picocoulombs(exposure(wave, "MBI5368", rext=375))[0] == pytest.approx(expected)


def test_an_unknown_gain_gives_no_light():
    wave = Wave().write(0).switch(special=True).tick(sdi_unknown=1).tick(sdi_unknown=0).latch().switch(special=False)
    assert picocoulombs(exposure(wave.write(1).light(), "MBI5368"))[0] == 0


def test_each_lane_of_a_long_chain_has_its_own_light():
    wave = Wave().tick(sdi=0b10).shift(0, 78).tick(sdi=0b01).latch().light()
    light = exposure(wave, "MBI5169", chain=10, lanes=("a", "b"))
    assert [picocoulombs(light, lane=lane) for lane in (0, 1)] == [[24_250] + [0] * 79, [0] * 79 + [24_250]]
    assert light.white == {0: 24_250_000}


def test_a_part_whose_outputs_do_not_fill_a_byte(tmp_path):
    (tmp_path / "part.toml").write_text('name = "OWN1"\nbased_on = "MBI5169"\nchannels = 3')
    assert picocoulombs(exposure(Wave().write(0b100, 3).light(), tmp_path / "part.toml")) == [0, 0, 24_250]


def test_a_run_may_start_late_and_lit():
    checker = observer("MBI5169")
    checker.feed(Wave().after(1000, oe_n=0).after(1000).samples()[1:])
    light = checker.take_light(2_000_000)
    assert (light.duration, light.white) == (1_000_000, {0: 25 * 950_000})


def test_a_row_that_is_left_as_the_outputs_turn_on_gets_no_entry():
    assert list(exposure(Wave().write(1).after(50, oe_n=0).after(50, addr=1), "MBI5169").charge) == [1]


def test_outputs_cannot_turn_off_before_oe_rises(tmp_path):
    (tmp_path / "part.toml").write_text('name = "OWN1"\nbased_on = "MBI5169"\n[figures]\ntON_ERR = { typ = -80 }')
    assert picocoulombs(exposure(Wave().write(1).light(1000), tmp_path / "part.toml"))[0] == 25 * 950
