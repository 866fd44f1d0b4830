"""The second latch, the second register, and a special mode that does two jobs."""

import pytest

from ledsink import Bits, Chip, LedsinkError, Mode
from support.golden import Driven


def command(chip, word, count):
    """Sixteen bits, with LE high over the last `count`."""
    return chip.shift(word >> count, 16 - count).set(le=1).shift(word, count).set(le=0)


@pytest.mark.parametrize("part", ["ICN2037", "FM6124", "ICN2038S", "FM6126A"])
def test_the_next_plane_is_latched_while_this_one_is_lit(part):
    chip = Driven(part).write(0xAAAA, 16).set(oe_n=0)
    assert (chip.outputs, chip.logic.has_held_outputs) == (Bits(0xAAAA), False)
    chip.write(0x1234, 16).shift(0xFFFF, 16)
    assert (chip.outputs, chip.words, chip.logic.has_held_outputs) == (Bits(0xAAAA), [0x1234], True)
    assert chip.set(oe_n=1).outputs == Bits(0)
    assert chip.set(oe_n=0).outputs == Bits(0x1234)


def test_latching_the_same_bits_while_lit_depends_on_nothing():
    assert not Driven("ICN2037").write(5, 16).set(oe_n=0).write(5, 16).logic.has_held_outputs


def test_an_oe_fall_comes_before_a_latch_at_the_same_instant():
    chip = Driven("FM6126A").write(1, 16).shift(2, 16).set(le=1).set(le=0, oe_n=0)
    assert (chip.outputs, chip.first_latch) == (Bits(1), Bits(2))


def test_an_unknown_oe_leaves_known_only_what_both_latches_share():
    chip = Driven("ICN2037").write(0b0011, 16).set(oe_n=0).write(0b0101, 16).set(oe_n="x").set(oe_n=0)
    assert chip.outputs == Bits(0b0001, 0b0110)


@pytest.mark.parametrize("part", ["ICN2038S", "FM6126A"])
@pytest.mark.parametrize("count", range(16))
def test_each_count_of_the_two_register_parts(part, count):
    chip = command(Driven(part), 0xBEEF, count)
    expected = [[0xBEEF if count in counts else None] for counts in ((0, 1, 3), (11,), (12,))]
    assert [chip.words, chip.config, chip.config2] == expected
    assert (chip.register, chip.precharge) == (Bits(0xBEEF), False)


@pytest.mark.parametrize(
    ("part", "counts", "lacks"),
    [("FM6126A", (11, 11), True), ("FM6126A", (12,), True), ("FM6126A", (12, 11), False), ("ICN2038S", (), False)],
)
def test_fm6126a_needs_both_registers(part, counts, lacks):
    chip = Driven(part)
    for count in counts:
        command(chip, 0, count)
    assert chip.logic.lacks_configuration is lacks


def test_an_unknown_count_may_have_written_either_register_but_read_none():
    chip = command(command(Driven("FM6126A"), 0b01, 11), 0b10, 12).shift(0b11, 16).set(le="x").set(le=0)
    assert (chip.logic.config, chip.logic.config2, chip.register) == (Bits(1, 2), Bits(2, 1), Bits(3))


def test_tlc5926_takes_its_gain_from_the_low_byte():
    chip = Driven("TLC5926", 2, rext=720).write(0x1111_2222, 32)
    assert chip.config == [0xFF, 0xFF]
    chip.switch(special=True).write(0xAB03_CD00, 32)
    assert (chip.mode, chip.config, chip.words) == (Mode.SPECIAL, [0x00, 0x03], [0x2222, 0x1111])
    assert chip.unit_currents_ma() == pytest.approx([26.25 / 12, 26.25 / 2])


def test_tlc5926_detects_in_the_same_mode():
    chip = Driven("TLC5926").write(0xFF0F, 16).switch(special=True)
    chip.chain.open_leds = 0x8001
    chip.tick(oe_n=0).tick().set(after_ns=2000).tick().set(oe_n=1)
    assert (chip.read(16), chip.config) == (0x7F0E, [0xFF])


def test_each_unit_of_a_chip_has_its_own_resistor():
    currents = [unit.unit_currents_ma()[0] for unit in Chip("MBI5368", (744, 372, 1488)).units]
    assert currents == pytest.approx([25, 50, 12.5], rel=0.001)
    with pytest.raises(LedsinkError, match=r"one for each unit \(3\), not 2"):
        Chip("MBI5368", [744, 372])


def test_le_may_open_while_lit_and_close_only_afterwards():
    chip = Driven("ICN2037").write(1, 16).shift(2, 16).set(oe_n=0).set(le=1)
    assert chip.outputs == Bits(1)
    assert chip.set(oe_n=1).set(le=0).logic.has_held_outputs
