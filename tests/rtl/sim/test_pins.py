import pytest
from amaranth import Signal
from amaranth.lib import data, io, wiring
from amaranth.lib.wiring import In, Out

from ledsink.errors import LedsinkError
from ledsink_rtl.sim.pins import Pins


def component(**members):
    return wiring.Component(members)


def interface(**members):
    return Out(wiring.Signature(members))


class OldStyle:
    """No signature, and signals whose own names are not those of its attributes."""

    def __init__(self):
        self.o_sclk, self.o_latch, self.o_blank = (Signal(name="pin") for _ in range(3))
        self.o_rgb = Signal(3)
        self._clk = Signal()
        self.width = 64


HUB75 = {"clk": Out(1), "lat": Out(1), "oe": Out(1), "rgb": Out(6), "addr": Out(4)}


@pytest.mark.parametrize(
    ("design", "prefix", "expected"),
    [
        (component(hub75=interface(**HUB75), ram_addr=Out(9)), "hub75", "hub75__clk hub75__lat hub75__oe hub75__rgb"),
        (component(hub75=interface(**HUB75), ram_addr=Out(9)), None, "hub75__clk hub75__lat hub75__oe hub75__rgb"),
        (component(a=interface(**HUB75), b=interface(**HUB75)), "b.", "b__clk b__lat b__oe b__rgb"),
        (component(hub75=interface(**HUB75)).hub75, None, "clk lat oe rgb"),
        (
            component(led=Out(data.StructLayout({"clk": 1, "le": 1, "oe_n": 1, "sdi": 2}))),
            None,
            "led__clk led__le led__oe_n led__sdi",
        ),
        (OldStyle(), None, "o_sclk o_latch o_blank o_rgb"),
        ({name: io.SimulationPort("o", 1) for name in ("clk", "le", "oe", "sdi")}, None, "clk le oe sdi"),
    ],
)
def test_pins_are_found_wherever_a_design_keeps_them(design, prefix, expected):
    pins = Pins(design, prefix, {})
    assert [pins.describe(pin) for pin in ("clk", "le", "oe_n", "sdi")] == expected.split()


def test_two_panels_are_a_question():
    with pytest.raises(LedsinkError, match="could be left__clk or right__clk"):
        Pins(component(left=interface(**HUB75), right=interface(**HUB75)), None, {})


def test_pins_given_by_hand_are_names_expressions_or_lists():
    design = component(gpio=Out(8), enable=Out(1), back=In(1), tick=Out(1))
    given = {
        "clk": design.tick,
        "le": "gpio[3]",
        "oe_n": "!enable",
        "sdi": ["gpio[7:6]", design.gpio[0]],
        "sdo": "back",
    }
    pins = Pins(design, None, given)
    assert str(pins) == "clk=tick, le=gpio[3], oe_n=!enable, sdi=gpio[6]/gpio[7]/(gpio), sdo=back, addr=none"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"clk": "tik"}, "no signal named 'tik'; did you mean tick"),
        ({"clk": "rgb[6]"}, "outside rgb, which has 6 bits"),
        ({"clk": "rgb"}, "clk takes at most 1 bit"),
        ({"clk": 5}, "5 is not a signal"),
        ({"le": False}, "le cannot be left out"),
        ({"sdo": ["rgb", "tick"], "sdi": "rgb"}, "sdo has more bits than sdi"),
        ({"latch": "tick"}, "latch is neither an option nor a pin"),
    ],
)
def test_a_mistake_is_named(given, message):
    with pytest.raises(LedsinkError, match=message):
        Pins(component(**HUB75, tick=Out(1)), None, given)
