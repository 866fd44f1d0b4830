"""I/O timing for vendor tools, as SDC and XDC.

The delays are the datasheet's limits plus the board's skew. The multicycle paths tell the tool how many system-clock
cycles the design really leaves around each CLK rise, so that a slack is the true margin at the driver's pin.
"""

import math
from collections.abc import Iterator
from enum import Enum, auto

from ledsink.parts import Part
from ledsink.plan import HostTiming
from ledsink.units import PS_PER_NS, format_frequency, format_time

DIALECTS = ("sdc", "xdc")

# No two pins match more closely than this, whatever allowance is given.
_CLOSEST_MATCH = PS_PER_NS


class OptionalPort(Enum):
    """Whether the design has a port that only some designs have."""

    PRESENT = auto()
    ABSENT = auto()
    UNKNOWN = auto()


def io_timing(part: Part, timing: HostTiming, skew: int, dialect: str, *, addr: OptionalPort, sdo: OptionalPort) -> str:
    """Constraints on the ports of `ledsink generate controller` and `ledsink generate host`."""
    lines = [
        f"# I/O timing of {part.name} at {part.vdd:g} V, written by ledsink. Times are in ns.",
        f"# For a system clock of {format_frequency(timing.sysclk)} and {format_time(skew)} of board skew.",
    ]
    if dialect == "sdc" and OptionalPort.UNKNOWN in (addr, sdo):
        lines.append("# Your tool warns if led_addr or led_sdo is absent. Give ledsink --design to leave those out.")
    lines += _clocks(timing)
    lines += _sampled_output("led_sdi*", part, skew, ("tsu(D)", timing.clk_low), ("th(D)", timing.clk_high))
    lines += _sampled_output("led_le", part, skew, ("tsu(L)", timing.le_setup), ("th(L)", timing.hold))
    if part.has_modes:
        lines += _sampled_output("led_oe_n", part, skew, ("tsu(OE)", timing.clk_low), ("th(OE)", timing.hold))
    else:
        lines += _matched_output("led_oe_n", timing, skew, "OE")
    if addr is not OptionalPort.ABSENT:
        lines += _matched_output("led_addr*", timing, skew, "The row address", _quiet(dialect, addr))
    if sdo is not OptionalPort.ABSENT:
        lines += _sdo(part, timing, skew, _quiet(dialect, sdo))
    return "\n".join([*lines, ""])


def _quiet(dialect: str, port: OptionalPort) -> str:
    """Vivado's option for a port that may be absent. It is no part of SDC, and Quartus is reported to refuse it."""
    return " -quiet" if dialect == "xdc" and port is OptionalPort.UNKNOWN else ""


def _ns(picoseconds: int) -> str:
    return f"{picoseconds / PS_PER_NS:.3f}"


def _clocks(timing: HostTiming) -> Iterator[str]:
    # The system clock's edges count from 1, two in a cycle.
    edges = f"1 {1 + 2 * timing.clk_high} {1 + 2 * timing.clk_period}"
    yield ""
    yield "# If a PLL makes the system clock, name its output pin here in place of the port."
    yield "set system_clock [get_ports {clk}]"
    yield f"create_clock -name sys_clk -period {_ns(math.floor(timing.period))} $system_clock"
    yield ""
    yield f"# CLK at its fastest. In system-clock cycles it is high for {timing.clk_high} and low for {timing.clk_low}."
    yield f"create_generated_clock -name led_clk -source $system_clock -edges {{{edges}}} [get_ports {{led_clk}}]"


def _sampled_output(name: str, part: Part, skew: int, setup: tuple[str, int], hold: tuple[str, int]) -> Iterator[str]:
    """A pin that CLK samples. `setup` and `hold` are a rule, and the cycles that the design leaves for it."""
    ports = f"[get_ports {{{name}}}]"
    setup_rule, before = setup
    hold_rule, after = hold
    yield ""
    yield f"# {' and '.join(f'{rule} is {format_time(part.limit(rule))}' for rule in (setup_rule, hold_rule))}."
    yield f"set_output_delay -clock led_clk -max {_ns(part.limit(setup_rule) + skew)} {ports}"
    yield f"set_output_delay -clock led_clk -min {_ns(-part.limit(hold_rule) - skew)} {ports}"
    yield f"set_multicycle_path -setup -start -to {ports} {before}"
    yield f"set_multicycle_path -hold -start -to {ports} {before - 1 + after}"


def _matched_output(name: str, timing: HostTiming, skew: int, what: str, flags: str = "") -> Iterator[str]:
    ports = f"[get_ports{flags} {{{name}}}]"
    window = max(skew, _CLOSEST_MATCH)
    yield ""
    yield f"# {what} is not sampled by CLK. For blanking, its delay stays within {format_time(window)} of CLK's."
    yield f"set_output_delay{flags} -clock led_clk -max {_ns(math.floor(timing.period) - window)} {ports}"
    yield f"set_output_delay{flags} -clock led_clk -min {_ns(window)} {ports}"


def _sdo(part: Part, timing: HostTiming, skew: int, flags: str) -> Iterator[str]:
    ports = f"[get_ports{flags} {{led_sdo*}}]"
    path = "-from [get_clocks led_clk] -to [get_clocks sys_clk]"
    earliest = part.sdo_delay("min")
    latest = part.sdo_delay("max")
    yield ""
    yield f"# SDO changes {format_time(earliest)} to {format_time(latest)} after CLK rises."
    yield "# The skew counts on the way out and on the way back."
    yield f"set_input_delay{flags} -clock led_clk -max {_ns(latest + 2 * skew)} {ports}"
    yield f"set_input_delay{flags} -clock led_clk -min {_ns(earliest)} {ports}"
    yield f"set_multicycle_path -setup -end {path} {timing.sdo}"
    yield f"set_multicycle_path -hold -end {path} {timing.sdo - 1}"
