"""A plan as JSON and as text."""

from typing import Any

from ledsink.plan.advice import binding_limit, clk_limit, warnings
from ledsink.plan.figures import Figures
from ledsink.plan.modulation import FULL_BRIGHTNESS, WHITE
from ledsink.plan.pieces import PlanePulses
from ledsink.plan.placement import bits_for
from ledsink.units import PS_PER_NS, format_frequency, format_time

SCHEMA = 1

_BRIGHTNESS_SHOWN = (63, 47, 32, 16, 8, 4, 2, 1)
_NAME_WIDTH = 14


def to_dict(plan: Figures) -> dict[str, Any]:
    config = plan.config
    limit, reason = binding_limit(plan)
    return {
        "schema": SCHEMA,
        "part": config.part.name,
        "vdd": config.part.vdd,
        "size": [config.width, config.height],
        "scan": config.scan,
        "depth": config.depth,
        "subframes": config.subframes,
        "lanes": config.lanes,
        "chain": config.chain,
        "sysclk_hz": float(config.sysclk),
        "refresh_hz": plan.refresh_hz,
        "refresh_limit_hz": plan.refresh_limit_hz,
        "scan_hz": plan.scan_hz,
        "slowest_scan_hz": plan.slowest_scan_hz,
        "duty": plan.duty,
        "clk_hz": plan.clk_hz,
        "clk_limit": clk_limit(plan),
        "lsb_ns": plan.lsb_ps / PS_PER_NS,
        "white_ns": plan.white_ps / PS_PER_NS,
        "binding_limit": limit,
        "binding_reason": reason,
        "grey_error_steps": plan.modulation.grey_error,
        "planes": [
            {"cycles": pulses.cycles, "pieces": pulses.pieces, "light_ns": round(light) / PS_PER_NS}
            for pulses, light in zip(plan.modulation.planes, plan.modulation.lights(), strict=True)
        ],
        "memory": _memory(plan),
        "margins": {
            rule: {"worst_ns": worst / PS_PER_NS, "limit_ns": limit / PS_PER_NS}
            for rule, (worst, limit) in plan.margins.items()
        },
        "dimming": [_dimming(plan, code) for code in range(FULL_BRIGHTNESS + 1)],
        "warnings": warnings(plan),
    }


def to_text(plan: Figures) -> str:
    sections = (
        [describe_panel(plan)],
        [f"{name:<{_NAME_WIDTH}}{value}" for name, value in _figures(plan).items()],
        _margin_table(plan),
        _dimming_table(plan),
        [f"warning: {warning}" for warning in warnings(plan)],
    )
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def describe_panel(plan: Figures) -> str:
    config = plan.config
    colours = "monochrome" if config.mono else "RGB"
    scan = "static drive" if config.scan == 1 else f"1/{config.scan} scan"
    subframes = f" in {config.subframes} subframes" if config.subframes > 1 else ""
    return (
        f"{config.part.name} at {config.part.vdd:g} V, {config.width}x{config.height} {colours}, {scan}, "
        f"depth {config.depth}{subframes}, {format_frequency(config.sysclk)} system clock"
    )


def _memory(plan: Figures) -> dict[str, int]:
    config = plan.config
    colours = config.lanes // config.groups
    gamma = colours * len(plan.levels) * config.depth
    return {
        "buffer_words": plan.buffer_words,
        "buffer_width": config.lanes,
        "buffer_bits": plan.buffer_words * config.lanes,
        "table_bits": gamma + _modulation_bits(plan) + plan.placement.rom_bits,
    }


def _modulation_bits(plan: Figures) -> int:
    """The table of pulses and, with subframes, that of each pass's slots."""
    config = plan.config
    pulse_entries = (FULL_BRIGHTNESS + 1) * config.depth
    bits = pulse_entries * plan.longest_pulse.bit_length()
    if config.subframes == 1:
        return bits
    rank_bits = bits_for(config.subframes)
    bits += pulse_entries * (rank_bits + config.subframes.bit_length())  # how many pieces, and how many long ones
    slot_entries = config.subframes << bits_for(max(map(len, plan.pace.passes)))
    return bits + slot_entries * (bits_for(config.depth) + rank_bits + 1)


def _dimming(plan: Figures, code: int) -> dict[str, Any]:
    return {
        "brightness": code,
        "light": plan.light_ps(WHITE, code) / plan.white_ps,
        "planes": sum(1 for pulses in plan.modulation.dimmed[code] if pulses.pieces),
    }


def _figures(plan: Figures) -> dict[str, str]:
    config = plan.config
    memory = _memory(plan)
    share_of_limit = plan.refresh_hz / plan.refresh_limit_hz
    undimmed = ", at full brightness" if plan.brightness_code < FULL_BRIGHTNESS else ""
    return {
        "refresh": f"{plan.refresh_hz:,.1f} Hz, {share_of_limit:.1%} of the limit for one pulse in each plane",
        "scan": _scan(plan),
        "duty": f"{plan.duty:.1%} for the panel, {plan.duty / config.scan:.2%} for one LED{undimmed}",
        "CLK": f"{format_frequency(plan.clk_hz)}, set by {clk_limit(plan)}; lanes {config.lanes}, chain {config.chain}",
        "lowest plane": _lowest_plane(plan),
        "pulses": f"{' '.join(map(_pulses, plan.modulation.planes))} cycles",
        "greys": f"in order, and within {plan.modulation.grey_error:.2f} of a step of a straight line, "
        "at typical delays",
        "memory": f"{memory['buffer_bits']:,} bits of single-ported RAM ({plan.buffer_words:,} x {config.lanes}), "
        f"{memory['table_bits']:,} bits of tables",
        "binding limit": ": ".join(binding_limit(plan)),
    }


def _scan(plan: Figures) -> str:
    if plan.config.subframes == 1:
        return f"{plan.scan_hz:,.1f} Hz, one pass over the rows in each frame"
    return (
        f"{plan.scan_hz:,.1f} Hz, {plan.config.subframes} passes over the rows in each frame; "
        f"the slowest at {plan.slowest_scan_hz:,.1f} Hz"
    )


def _lowest_plane(plan: Figures) -> str:
    lowest = plan.modulation.planes[0]
    pulses = "an OE pulse" if lowest.pieces == 1 else f"{lowest.pieces} OE pulses"
    length = format_time(plan.timing.picoseconds(lowest.short_cycles))
    return f"{format_time(plan.lsb_ps)} of light, from {pulses} of {length}"


def _pulses(plane: PlanePulses) -> str:
    """Such as "58", or "16x233" with the length that most pieces have."""
    usual = plane.piece(rank=plane.pieces // 2)
    return str(usual) if plane.pieces == 1 else f"{plane.pieces}x{usual}"


def _margin_table(plan: Figures) -> list[str]:
    rows = [["rule", "limit", "planned", "margin"]]
    for rule, (worst, limit) in plan.margins.items():
        rows.append([rule, *map(format_time, (limit, worst, worst - limit))])
    return [_table_line(name, cells, width=13) for name, *cells in rows]


def _dimming_table(plan: Figures) -> list[str]:
    codes = sorted({*_BRIGHTNESS_SHOWN, plan.brightness_code}, reverse=True)
    steps = [_dimming(plan, code) for code in codes]
    styles = {"brightness": "d", "light": ".1%", "planes": "d"}
    return [
        "Dimming costs the lowest planes, and no refresh. A longer --lsb keeps more of them.",
        *(_table_line(key, [format(step[key], style) for step in steps], width=7) for key, style in styles.items()),
    ]


def _table_line(name: str, cells: list[str], width: int) -> str:
    return name.ljust(_NAME_WIDTH) + "".join(cell.rjust(width) for cell in cells)
