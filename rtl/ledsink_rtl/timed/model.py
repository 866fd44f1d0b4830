"""Fills the Verilog templates with a part's features and numbers."""

import textwrap
from importlib.metadata import version
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from ledsink.check import RULES
from ledsink.errors import LedsinkError, suggest
from ledsink.parts import Part
from ledsink.parts.features import GAIN_BITS
from ledsink.parts.part import Corner
from ledsink_rtl.drivers.chip import unit_suffixes
from ledsink_rtl.timed import figures
from ledsink_rtl.verilog import check_module_name, comment

# The model is behavioural: it relies on Verilog's own widening and rounding, and on blocking assignments.
_LINT_WAIVERS = ("WIDTH", "REALCVT", "BLKSEQ", "ZERODLY", "UNSIGNED", "DECLFILENAME", "UNUSED", "PROCASSINIT")

_HEADER_WIDTH = 116
_HEADER = """\
A timed model of {part} at {vdd:g} V, for simulation only. Verilator needs --timing.

Each violation prints the instance, the rule, the pin, the time and the shortfall, and adds to `errors` or `warnings`. \
End the bench with these two lines. The task takes 2 ps, and adds the rules about the whole run.
    chip.finish;
    if (chip.errors != 0) $fatal;

Checked: {checked}. cascade needs a CHAIN over 1, and bit-count a stated length.

Not checked: row-ghost and stale-data, as the chip has no row address; sdo-mismatch; the rules about a panel's scan \
and its picture; rise and fall times; voltages; currents. A simulator with no X cannot find an unknown-input. \
tw(OE) is for {current}.

Outputs switch in one step, after the delays below. A delay with no published minimum is next to nothing at the \
"min" corner, but SDO then keeps its level for th(D). An output that is off reads 1.{not_pins}
"""


class _Port(NamedTuple):
    direction: str
    name: str
    is_word: bool = False

    def declaration(self, channels: int) -> str:
        width = f"[CHAIN*{channels}-1:0] " if self.is_word else ""
        return f"{self.direction} wire {width}{self.name}"


_PINS = (
    _Port("input", "sdi"),
    _Port("input", "clk"),
    _Port("input", "le"),
    _Port("input", "oe_n"),
    _Port("output", "sdo"),
    _Port("output", "out_n", is_word=True),
)


def model_verilog(part: Part, *, corner: Corner = "typ", rext: float | None = None, name: str | None = None) -> str:
    """Module `<part.module_name>_timed`, or `name`. `corner` is the default of its parameter CORNER."""
    if corner not in figures.CORNERS:
        raise LedsinkError(f"there is no corner {corner!r}; {suggest(corner, figures.CORNERS)}")
    name = check_module_name(f"{part.module_name}_timed" if name is None else name)
    suffixes = unit_suffixes(part)
    rules = figures.checked_rules(part)
    environment = Environment(
        loader=PackageLoader("ledsink_rtl.timed"),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["identifier"] = figures.identifier
    return environment.get_template("model.v.j2").render(
        header=comment(_header(part, rext)),
        lint_waivers=_LINT_WAIVERS,
        part=part,
        features=part.features,
        is_switch_strict=part.features.mode_switch == "strict",
        has_configuration=_has_configuration(part),
        gain_bits=GAIN_BITS,
        name=name,
        unit_name=name if len(suffixes) == 1 else f"{name}__unit",
        suffixes=suffixes,
        ports=[*_PINS, *_extra_ports(part)],
        corner=corner,
        rules=rules,
        other_rules=[rule for rule in RULES if rule not in rules],
        limits=figures.limits(part, rext),
        delays=figures.delays(part),
        late_outputs=figures.late_outputs(part),
    )


def _has_configuration(part: Part) -> bool:
    return part.features.adjusts_gain or bool(part.features.registers)


def _extra_ports(part: Part) -> list[_Port]:
    """Those that are no pins of the chip. The synthesizable driver has the same."""
    ports = []
    if part.features.detects_open_leds:
        ports.append(_Port("input", "open_led", is_word=True))
    if part.has_modes:
        ports.append(_Port("output", "mode"))
    if _has_configuration(part):
        ports.append(_Port("output", "cfg", is_word=True))
    if len(part.features.registers) > 1:
        ports.append(_Port("output", "cfg2", is_word=True))
    if part.features.precharge:
        ports.append(_Port("output", "precharge"))
    return ports


def _header(part: Part, rext: float | None) -> list[str]:
    current = "any current"
    if "IOUT(high)" in part.figures:
        current = f"under {part.figures['IOUT(high)'].at('min'):g} mA" if rext is None else f"R-EXT = {rext:g} ohms"
    extras = ", ".join(port.name for port in _extra_ports(part))
    text = _HEADER.format(
        part=part.name,
        vdd=part.vdd,
        checked=", ".join(figures.checked_rules(part)),
        current=current,
        not_pins=f" These ports are no pins of the chip: {extras}." if extras else "",
    )
    lines = []
    for paragraph in text.splitlines():
        lines += textwrap.wrap(paragraph, _HEADER_WIDTH) or [""]
    return [*lines, "", f"Generated by ledsink {version('ledsink')}."]
