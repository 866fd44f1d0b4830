"""What every unit has, however it latches: the pins, the clock domains and the output stage."""

from abc import abstractmethod

from amaranth.hdl import Cat, ClockDomain, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Member, Out

from ledsink.parts import Part
from ledsink_rtl.drivers.latch import SecondLatch

CONFIGURATION_PORTS = ("cfg", "cfg2")


def unit_ports(part: Part) -> dict[str, Member]:
    """The ports that a unit of `part` has, in order."""
    features = part.features
    ports = {
        "sdi": In(1),
        "clk": In(1),
        "le": In(1),
        "oe_n": In(1, init=1),
        "sdo": Out(1),
        "out_n": Out(part.channels),
    }
    if features.detects_open_leds:
        ports["open_led"] = In(part.channels)
    if part.has_modes:
        ports["mode"] = Out(1)
    if features.adjusts_gain:
        ports["cfg"] = Out(part.channels)
    for register in features.registers:
        ports[CONFIGURATION_PORTS[register.number - 1]] = Out(part.channels)
    if features.precharge:
        ports["precharge"] = Out(1)
    return ports


class Unit(wiring.Component):
    """One shift register with its latches and outputs. A subclass says what LE does.

    The domain `sync` is CLK rising. `le_rise`, `le_fall`, `oe_rise` and `oe_fall` are the edges of those pins.
    """

    def __init__(self, part: Part) -> None:
        self._part = part
        super().__init__(unit_ports(part))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.domains += [
            _pin_domain("sync", self.clk, "pos"),
            _pin_domain("le_rise", self.le, "pos"),
            _pin_domain("le_fall", self.le, "neg"),
            _pin_domain("oe_rise", self.oe_n, "pos"),
            _pin_domain("oe_fall", self.oe_n, "neg"),
        ]
        register = Signal(self._part.channels)
        latch = Signal(self._part.channels)
        self._add_storage(m, register, latch)

        shown = latch
        if self._part.features.second_latch:
            m.submodules.second_latch = second = SecondLatch(width=len(latch))
            m.d.comb += second.d.eq(latch)
            shown = second.q

        enabled = Signal()
        m.d.comb += [
            enabled.eq(~self.oe_n),
            self.sdo.eq(register[-1]),
            self.out_n.eq(~Mux(enabled, shown, 0)),
        ]
        if self._part.features.precharge:
            # Not `oe_n` itself: the two would be one net, which Amaranth would name after this port.
            m.d.comb += self.precharge.eq(~enabled)
        return m

    @abstractmethod
    def _add_storage(self, m: Module, register: Signal, latch: Signal) -> None:
        """Drive the shift register, and the latch that LE fills."""

    def _shifted(self, register: Value) -> Value:
        return Cat(self.sdi, register[:-1])


def _pin_domain(name: str, pin: Signal, edge: str) -> ClockDomain:
    domain = ClockDomain(name, clk_edge=edge, reset_less=True, local=True)
    # The pin itself, so that it keeps its name in the Verilog.
    domain.clk = pin
    return domain
