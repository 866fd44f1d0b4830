from pathlib import Path

import pytest

from ledsink_cli.main import main
from ledsink_rtl.boards.catalogue import BOARDS

COMMITTED = Path(__file__).parents[2] / "constraints"


def generate(flags, output):
    return main(["generate", "constraints", *flags.split(), "-o", str(output)])


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_the_committed_files_are_what_the_generator_writes(tmp_path):
    for board in BOARDS:
        assert generate(f"--board {board} --part MBI5124 --size 64x64", tmp_path) == 0
    assert contents(tmp_path) == contents(COMMITTED), "run `make constraints`"


def test_a_board_gets_the_period_of_its_real_clock(tmp_path):
    generate("--board icebreaker --part MBI5168 --sysclk 50MHz", tmp_path)
    assert "-period 20.202 " in contents(tmp_path)["icebreaker.sdc"]


def test_any_part_and_clock_without_a_board(tmp_path):
    assert generate("--part mbi5368 --vdd 3.3 --sysclk 100MHz --skew 1ns", tmp_path / "io.XDC") == 0
    (text,) = contents(tmp_path).values()
    assert "-edges {1 9 19}" in text  # 12 MHz at most is 9 cycles
    assert "set_input_delay -quiet -clock led_clk -max 67.000 " in text


@pytest.mark.parametrize(
    ("flags", "ports"),
    [
        ("", {"led_addr", "led_sdo"}),
        ("--design host", {"led_sdo"}),
        ("--design controller", {"led_addr"}),
        ("--board icebreaker", {"led_addr"}),
        ("--board icebreaker --mono --pin sdo=27,25", {"led_addr", "led_sdo"}),
    ],
)
def test_the_sdc_has_the_designs_ports_and_no_vendors_option(flags, ports, tmp_path):
    assert generate(f"--part MBI5124 {flags}", tmp_path / "io.sdc") == 0
    (text,) = contents(tmp_path).values()
    assert {port for port in ("led_addr", "led_sdo") if f"[get_ports {{{port}*}}]" in text} == ports
    assert "-quiet" not in text


def test_pins_from_the_file_and_the_flags_add_up(tmp_path):
    (tmp_path / "panel.toml").write_text('part = "MBI5124"\nboard = "icebreaker"\n[pins]\nclk = 27\nle = 25\n')
    assert generate(f"--config {tmp_path}/panel.toml --pin le=!pmod_2:3", tmp_path / "my.pcf") == 0
    assert "led_clk 27\nset_io -nowarn led_le 21  # pmod_2:3, inverted\n" in contents(tmp_path)["my.pcf"]


@pytest.mark.parametrize(
    ("flags", "name", "message"),
    [
        ("--board icebraker", "out", "did you mean icebreaker?"),
        ("--pin clk=27", "out", "add --board"),
        ("", "pins.pcf", "a pin file needs --board"),
        ("--board icebreaker", "pins.lpf", "icebreaker takes no .lpf file"),
    ],
)
def test_bad_input_is_one_line_and_writes_nothing(flags, name, message, tmp_path, capsys):
    assert generate(f"--part MBI5124 {flags}", tmp_path / name) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert contents(tmp_path) == {}
