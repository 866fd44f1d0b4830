import pytest

from ledsink.chooser.names import read_name


def roles(name):
    return {(each.role, each.label) for each in read_name(name).meanings if not each.is_far_fetched}


@pytest.mark.parametrize(
    ("name", "role", "label"),
    [
        ("led_ck", "clk", "led"),
        ("CP", "clk", ""),
        ("hub75Clk", "clk", "hub75"),
        ("LEDClk", "clk", "led"),
        ("ledclk", "clk", "led"),
        ("clk_panel", "clk", "panel"),
        ("hub75_lat_OBUF", "le", "hub75"),
        ("hub75__lat__o", "le", "hub75"),
        ("RCLK", "le", ""),
        ("design_1_i/drv/inst/disp_blank_OBUF", "oe", "disp"),
        ("led:u_led|oe~reg0", "oe", ""),
        ("/OE", "oe", ""),
        ("led_en_n", "oe", "led"),
        ("hub75_data", "sdi", "hub75"),
        ("top_rgb", "sdi", ""),
        ("o_row_select", "addr", ""),
        ("a", "addr", ""),
    ],
)
def test_a_name_has_one_role_and_a_label(name, role, label):
    assert roles(name) == {(role, label)}


@pytest.mark.parametrize("name", ["ack", "block", "idle", "enable", "output_enable", "blank_n", "le_n", "row_count"])
def test_names_that_are_no_pin_or_whose_polarity_is_in_doubt(name):
    assert roles(name) == set()


def test_amaranths_mark_is_no_lane_number():
    assert read_name("sdi$7").meanings == read_name("sdi").meanings
    assert read_name("sdi7").meanings != read_name("sdi").meanings
