"""The top level of a bitstream: the design with its clock, its reset and its pins."""

import math
from fractions import Fraction
from typing import Any

from amaranth import ClockDomain, ClockSignal, Const, Elaboratable, IOPort, Module, ResetSignal, Signal, Value
from amaranth.lib import cdc, io

from ledsink_rtl.boards.design import CONTROLLER, BoardDesign
from ledsink_rtl.boards.pinout import HELD_HIGH, HELD_LOW, OSCILLATOR, idles_high
from ledsink_rtl.boards.primitives import drive_pin, make_clock
from ledsink_rtl.boards.target import Target

# Wires that keep their names through synthesis, so that a gate-level bench can follow the frames.
PROBES = ("frame_start", "frame_new")

# An iCE40's block RAM reads as zero for about 3 us after configuration. This is Amaranth's margin for it.
_RESET_SECONDS = Fraction(15, 10**6)
_OUTPUTS = ("led_clk", "led_le", "led_oe_n", "led_sdi", "led_addr", "uart_tx")


class BoardTop(Elaboratable):
    """Its ports are named as in the pin file. The design is in reset until the PLL has been locked for a while."""

    def __init__(self, target: Target) -> None:
        self._target = target
        self._design = BoardDesign(target.config, baud=target.baud, acknowledged=target.is_acknowledged)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        target = self._target
        family = target.board.family
        ports = {name: IOPort(len(pins), name=name, metadata=pins) for name, pins in target.pinout.items()}
        platform.add_file(f"{CONTROLLER}.v", self._design.controller_source())
        m.submodules.design = design = self._design
        m.domains.sync = ClockDomain()
        self._reset_until_settled(m, make_clock(m, family, target.clocking, ports[OSCILLATOR]))

        (rx_pin,) = target.pinout["uart_rx"]
        m.submodules.rx = rx = io.Buffer("i", io.SingleEndedPort(ports["uart_rx"], invert=rx_pin.inverted))
        m.d.comb += design.uart_rx.eq(rx.i)
        for name in _OUTPUTS:
            for bit, pin in enumerate(target.pinout.get(name, ())):
                level = getattr(design, name)[bit] ^ Const(pin.inverted, 1)
                rests_high = idles_high(name, target.config) != pin.inverted
                drive_pin(m, family, ports[name][bit], level, rests_high=rests_high)
        for name, high in ((HELD_LOW, False), (HELD_HIGH, True)):
            for bit, pin in enumerate(target.pinout.get(name, ())):
                held = io.Buffer("o", io.SingleEndedPort(ports[name][bit], invert=pin.inverted))
                m.submodules[f"{name}{bit}"] = held
                m.d.comb += held.o.eq(high)

        # Delayed by a cycle, as the pins are.
        for name in PROBES:
            m.d.sync += Signal(name=f"probe_{name}", attrs={"keep": 1}, reset_less=True).eq(getattr(design, name))
        return m

    def _reset_until_settled(self, m: Module, locked: Value) -> None:
        m.domains.power_on = ClockDomain(reset_less=True, local=True)
        is_locked = Signal()
        in_reset = Signal(init=1)
        reset_cycles = math.ceil(self._target.config.sysclk * _RESET_SECONDS)
        waited = Signal(reset_cycles.bit_length() + 1)
        has_waited = waited[-1]
        m.submodules.lock = cdc.FFSynchronizer(locked, is_locked, o_domain="power_on")
        m.d.comb += [ClockSignal("power_on").eq(ClockSignal()), ResetSignal().eq(in_reset)]
        m.d.power_on += in_reset.eq(~has_waited)
        with m.If(~is_locked):
            m.d.power_on += waited.eq(0)
        with m.Elif(~has_waited):
            m.d.power_on += waited.eq(waited + 1)
