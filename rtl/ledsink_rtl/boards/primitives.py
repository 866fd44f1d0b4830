"""What differs between the FPGA families: the PLL, and the register in an output cell."""

from fractions import Fraction

from amaranth import ClockSignal, Const, Instance, IOPort, Module, Signal, Value
from amaranth.lib import io

from ledsink_rtl.boards.pll import MHZ, Clocking

# SB_IO's PIN_TYPE: a registered output that is always driven, and a plain input.
_ICE40_REGISTERED_OUTPUT = Const(0b0101_01, 6)


def make_clock(m: Module, family: str, clocking: Clocking, oscillator: IOPort) -> Value:
    """Drive the `sync` clock. Returns the lock signal, which is asynchronous."""
    if not clocking.pll:
        m.d.comb += ClockSignal().eq(_oscillator_input(m, oscillator))
        return Const(1)
    add_pll = {"ice40": _ice40_pll, "ecp5": _ecp5_pll}[family]
    return add_pll(m, clocking, oscillator)


def drive_pin(m: Module, family: str, pin: IOPort, value: Value, *, rests_high: bool) -> None:
    """Drive one pin through the register in its I/O cell, so that routing adds no skew between pins.

    The pin is at rest from the end of configuration, although no clock runs until the PLL starts.
    """
    add_output = {"ice40": _ice40_output, "ecp5": _ecp5_output}[family]
    add_output(m, pin, value, rests_high)


def _oscillator_input(m: Module, oscillator: IOPort) -> Value:
    m.submodules.oscillator = buffer = io.Buffer("i", io.SingleEndedPort(oscillator))
    return Value.cast(buffer.i)


def _ice40_pll(m: Module, clocking: Clocking, oscillator: IOPort) -> Value:
    locked = Signal()
    m.submodules.pll = Instance(
        "SB_PLL40_PAD",
        p_FEEDBACK_PATH="SIMPLE",
        **{f"p_{name}": value for name, value in clocking.pll.items()},
        i_PACKAGEPIN=oscillator,
        i_RESETB=1,
        i_BYPASS=0,
        o_PLLOUTGLOBAL=ClockSignal(),
        o_LOCK=locked,
    )
    return locked


def _ecp5_pll(m: Module, clocking: Clocking, oscillator: IOPort) -> Value:
    locked = Signal()
    feedback = Signal()
    m.submodules.pll = Instance(
        "EHXPLLL",
        # The loop filter's settings are the ones that ecppll writes for every frequency.
        a_ICP_CURRENT="12",
        a_LPF_RESISTOR="8",
        a_MFG_ENABLE_FILTEROPAMP="1",
        a_MFG_GMCREF_SEL="2",
        a_FREQUENCY_PIN_CLKI=_in_megahertz(clocking.oscillator),
        a_FREQUENCY_PIN_CLKOS=_in_megahertz(clocking.frequency),
        p_FEEDBK_PATH="CLKOP",
        p_CLKOP_ENABLE="ENABLED",
        p_CLKOS_ENABLE="ENABLED",
        # One less than the divider is no phase shift.
        p_CLKOP_CPHASE=clocking.pll["CLKOP_DIV"] - 1,
        p_CLKOS_CPHASE=clocking.pll["CLKOS_DIV"] - 1,
        **{f"p_{name}": value for name, value in clocking.pll.items()},
        i_CLKI=_oscillator_input(m, oscillator),
        i_CLKFB=feedback,
        i_RST=0,
        i_STDBY=0,
        o_CLKOP=feedback,
        o_CLKOS=ClockSignal(),
        o_LOCK=locked,
    )
    return locked


def _in_megahertz(frequency: Fraction) -> str:
    return f"{float(frequency / MHZ):g}"


def _ice40_output(m: Module, pin: IOPort, value: Value, rests_high: bool) -> None:
    """The cell's register wakes low, and the cell has a pull-up but no pull-down."""
    if rests_high:
        # This buffer registers its enable too, so the pin floats until the first clock, and its pull-up holds it.
        buffer = io.FFBuffer("o", io.SingleEndedPort(pin))
        m.d.comb += buffer.o.eq(value)
        m.submodules += buffer
    else:
        m.submodules += Instance(
            "SB_IO",
            p_PIN_TYPE=_ICE40_REGISTERED_OUTPUT,
            i_OUTPUT_CLK=ClockSignal(),
            i_CLOCK_ENABLE=1,
            i_D_OUT_0=value,
            io_PACKAGE_PIN=pin,
        )


def _ecp5_output(m: Module, pin: IOPort, value: Value, rests_high: bool) -> None:
    """Amaranth's register always wakes low, which on OE would light the panel until the PLL starts."""
    buffer = io.Buffer("o", io.SingleEndedPort(pin))
    if rests_high:
        m.submodules += Instance("OFS1P3BX", i_SCLK=ClockSignal(), i_SP=1, i_PD=0, i_D=value, o_Q=buffer.o)
    else:
        m.submodules += Instance("OFS1P3DX", i_SCLK=ClockSignal(), i_SP=1, i_CD=0, i_D=value, o_Q=buffer.o)
    m.submodules += buffer
