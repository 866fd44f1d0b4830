"""What a bitstream holds, apart from its clock and pins: test card, loader and panel controller."""

import math
from dataclasses import replace

from amaranth import ClockSignal, Const, Instance, Module, Mux, ResetSignal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ledsink.errors import LedsinkError
from ledsink.link.packets import BITS_PER_BYTE, LOWEST_BAUD, Shape
from ledsink.panel import PanelConfig
from ledsink.parts.features import GAIN_BITS
from ledsink.plan import plan_panel
from ledsink.plan.modulation import BRIGHTNESS_BITS
from ledsink.units import format_frequency
from ledsink_rtl import controller_verilog
from ledsink_rtl.loader.card import PowerOnCard
from ledsink_rtl.loader.loader import CYCLES_PER_PIXEL, Loader
from ledsink_rtl.loader.uart import FEWEST_CYCLES_PER_BIT

CONTROLLER = "ledsink_controller"

# In bytes: from one block of an iCE40's RAM to four.
_LEAST_BACKLOG = 512
_MOST_BACKLOG = 2048


def for_bitstream(config: PanelConfig) -> PanelConfig:
    """The panel without the ports that nothing on a board could drive."""
    return replace(config, wishbone=False, open_led_scan=False)


class BoardDesign(wiring.Component):
    """Shows the test card after reset, and then each picture that comes over the serial line.

    The controller is an instance of its exported Verilog, the very text that users get: compile `controller_source`
    with this design.

    Parameters:
        acknowledged: whether `uart_tx` reaches the sender. If not, every byte must be able to wait for a swap.

    Members:
        frame_start, frame_new: the controller's, for benches.
    """

    def __init__(self, config: PanelConfig, *, baud: int, acknowledged: bool = True) -> None:
        self._config = config = for_bitstream(config)
        self._plan = plan_panel(config)
        self._shape = Shape.of(config)
        self._baud = baud
        self._check_baud(acknowledged)
        super().__init__(
            {
                "uart_rx": In(1, init=1),
                "uart_tx": Out(1),
                "led_clk": Out(1),
                "led_le": Out(1),
                "led_oe_n": Out(1),
                "led_sdi": Out(config.lanes),
                "led_addr": Out(config.address_lines),
                "frame_start": Out(1),
                "frame_new": Out(1),
            }
        )

    def controller_source(self) -> str:
        return controller_verilog(self._config, CONTROLLER)

    def _check_baud(self, acknowledged: bool) -> None:
        plan = self._plan
        sysclk = self._config.sysclk
        cycles_per_byte = (plan.pixel_cycles + CYCLES_PER_PIXEL) / self._shape.channels
        if not acknowledged:
            cycles_per_byte = max(cycles_per_byte, plan.stall_cycles / _MOST_BACKLOG)
        highest = math.floor(sysclk / max(FEWEST_CYCLES_PER_BIT, cycles_per_byte / BITS_PER_BYTE))
        if not LOWEST_BAUD <= self._baud <= highest:
            raise LedsinkError(
                f"this panel at {format_frequency(sysclk)}{'' if acknowledged else ', with no return line,'} "
                f"cannot take {self._baud} baud: give a --baud from {LOWEST_BAUD} to {highest}"
            )

    def _backlog(self) -> int:
        """Room for the bytes that come while the controller waits to swap, as a power of two."""
        waiting = math.ceil(self._plan.stall_cycles * self._baud / self._config.sysclk / BITS_PER_BYTE)
        return min(max(1 << waiting.bit_length(), _LEAST_BACKLOG), _MOST_BACKLOG)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        config = self._config
        plan = self._plan
        m.submodules.card = card = PowerOnCard(shape=self._shape)
        m.submodules.loader = loader = Loader(
            shape=self._shape, cycles_per_bit=config.sysclk / self._baud, backlog=self._backlog()
        )

        # One register between the two sources and the controller keeps the choice out of the controller's paths.
        pixels = card.pixels.signature.create(path=("pixels",))
        with m.If(pixels.valid):
            m.d.sync += pixels.valid.eq(~pixels.ready)
        with m.Else():
            m.d.comb += [card.pixels.ready.eq(1), loader.pixels.ready.eq(card.done)]
            m.d.sync += [
                pixels.valid.eq(Mux(card.done, loader.pixels.valid, card.pixels.valid)),
                pixels.payload.eq(Mux(card.done, loader.pixels.payload, card.pixels.payload)),
            ]

        outputs = ("led_clk", "led_le", "led_oe_n", "led_sdi", "led_addr", "frame_start", "frame_new")
        fixed_inputs = {"i_brightness": Const(plan.brightness_code, BRIGHTNESS_BITS)}
        if config.part.features.adjusts_gain:
            fixed_inputs["i_gain"] = Const(plan.gain_port, GAIN_BITS * self._shape.channels)
        m.submodules.controller = Instance(
            CONTROLLER,
            i_clk=ClockSignal(),
            i_rst=ResetSignal(),
            i_pixel_valid=pixels.valid,
            o_pixel_ready=pixels.ready,
            i_pixel_data=pixels.payload.data,
            i_pixel_first=pixels.payload.first,
            **fixed_inputs,
            **{f"o_{name}": getattr(self, name) for name in outputs},
        )
        m.d.comb += [
            loader.rx.eq(self.uart_rx),
            loader.shown.eq(self.frame_new),
            self.uart_tx.eq(loader.tx),
        ]
        return m
