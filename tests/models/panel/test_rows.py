import pytest

from ledsink.panel import load_panel
from ledsink.panel.rows import RowDecoder
from ledsink.samples import Samples

CLOCK, ENABLE, DATA = 1, 2, 4


def decoder(kind="shift-register"):
    return RowDecoder(load_panel(part="MBI5168", size="8x3", row_address=kind))


def shifted(*bits, enable=ENABLE):
    return [level for bit in bits for level in (enable | DATA * bit, enable | DATA * bit | CLOCK)]


@pytest.mark.parametrize("cut", range(11))
def test_a_one_walks_through_stages_that_start_unknown(cut):
    samples, rows = Samples.of(range(10), addr=shifted(0, 0, 1, 0, 0)), decoder()
    decoded = Samples.join([rows.decode(samples[:cut]), rows.decode(samples[cut:])])
    assert decoded.addr.tolist() == [0, 0, 0, 0, 0, 1, 1, 2, 2, 4]
    assert decoded.addr_unknown.tolist() == [7, 6, 6, 4, 4, 0, 0, 0, 0, 0]


def test_no_shift_without_the_enable_and_data_is_taken_from_before_the_edge():
    pins = [*shifted(0, 0, 1), *shifted(0, enable=0), ENABLE, ENABLE | DATA | CLOCK]
    assert decoder().decode(Samples.of(range(10), addr=pins)).addr[-3:].tolist() == [1, 1, 2]


def test_an_unknown_enable_loses_the_stages():
    samples = Samples.of(range(8), addr=[*shifted(0, 0, 1), 0, CLOCK], addr_unknown=[0] * 6 + [ENABLE] * 2)
    assert decoder().decode(samples).addr_unknown[-2:].tolist() == [0, 7]


def test_other_addresses_pass():
    assert decoder("binary").decode(Samples.of([0, 1], addr=[2, 1])).addr.tolist() == [2, 1]


def test_one_low_line_selects_its_row():
    decoded = decoder("one-low").decode(
        Samples.of(range(4), addr=[0b111, 0b110, 0b011, 0b010], addr_unknown=[0, 0, 0, 1])
    )
    assert (decoded.addr.tolist(), decoded.addr_unknown.tolist()) == ([0, 0b001, 0b100, 0b100], [0, 0, 0, 1])


@pytest.mark.parametrize("row", [0, 7, 8, 21, 31])
def test_sm5266_takes_stage_7_first_and_d_and_e_choose_the_chip(row):
    data, shifting, chip = 2, 4, row // 8 << 3
    pins = [chip | shifting | data * (stage == row % 8) | clock for stage in range(7, -1, -1) for clock in (0, 1)]
    pins += [chip, chip | data | 1]  # no shift without C
    rows = RowDecoder(load_panel(part="MBI5168", size="8x64", scan=32, row_address="sm5266"))
    decoded = rows.decode(Samples.of(range(len(pins)), addr=pins))
    assert (decoded.addr[-1], decoded.addr_unknown[-1]) == (1 << row, 0)


def test_lines_that_the_panel_lacks_select_nothing():
    decoded = decoder("binary").decode(Samples.of([0], addr=0b0110, addr_unknown=0b1000))
    assert (decoded.addr.tolist(), decoded.addr_unknown.tolist()) == ([0b10], [0])
