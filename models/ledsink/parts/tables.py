"""Parts as people and scripts read them."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from ledsink.parts.features import COLOURS
from ledsink.parts.loader import load_part
from ledsink.parts.part import Figure, Part
from ledsink.parts.symbols import SYMBOLS


def at_every_supply(name: str) -> list[Part]:
    """A part, by name or file, at each of its supplies from the highest down."""
    return [load_part(name, vdd) for vdd in reversed(load_part(name).supplies)]


def overview(parts: Sequence[Part]) -> str:
    """One line for each part."""
    rows = [("part", "supply", "datasheet", "")]
    for part in parts:
        volts = ", ".join(f"{vdd:g}" for vdd in part.supplies)
        rows.append((part.name, f"{volts} V", part.datasheet, part.description))
    return f"{_columns(rows)}\n\n`ledsink parts PART` shows a part's figures."


def describe(supplies: Sequence[Part]) -> str:
    """Every figure of one part, with its source, and the reason for each assumed one."""
    part = supplies[0]
    reasons: dict[str, int] = {}
    rows = [("symbol", *(f"{one.vdd:g} V min/typ/max" for one in supplies), "unit", "meaning", "source")]
    for symbol, kind in SYMBOLS.items():
        figures = [one.figures.get(symbol) for one in supplies]
        if any(figures):
            rows.append((symbol, *map(_triple, figures), kind.unit, kind.meaning, _origin(supplies, symbol, reasons)))
    title = f"{part.name}: {part.description}" if part.description else part.name
    paragraphs = [
        f"{title}\nDatasheet: {part.datasheet or 'not named'}",
        _columns(rows),
        "\n".join(f"[{number}] {reason}" for reason, number in reasons.items()),
        "\n".join(_other_facts(part)),
    ]
    return "\n\n".join(filter(None, paragraphs))


def _origin(supplies: Sequence[Part], symbol: str, reasons: dict[str, int]) -> str:
    """Where a figure comes from. A new reason for assuming one is added to `reasons`, with its footnote's number."""
    figures = {one.vdd: one.figures[symbol] for one in supplies if symbol in one.figures}
    is_assumed_throughout = all(figure.assumed for figure in figures.values())
    origins = [figure.source for figure in figures.values() if figure.source]
    for vdd, figure in figures.items():
        if figure.assumed:
            footnote = reasons.setdefault(figure.assumed, len(reasons) + 1)
            where = "" if is_assumed_throughout else f" at {vdd:g} V"
            origins.append(f"assumed{where} [{footnote}]")
    return "; ".join(dict.fromkeys(origins))


def commands_in_words(part: Part) -> str:
    """Such as "0 to latch, 4 to write, 5 to read"."""
    meanings = {}
    if len(part.features.registers) > 1:
        meanings = {each.write_command: f"write register {each.number}" for each in part.features.registers}
    commands = sorted(part.commands.items())
    return ", ".join(f"{count} to {meanings.get(command, command)}" for count, command in commands)


def features_in_words(part: Part) -> list[str]:
    """A phrase for each feature, starting with how the part latches."""
    features = part.features
    phrases = {
        "latches by a count of clocks": features.counts_clocks,
        "latches by LE's level": not features.counts_clocks,
        "second latch": features.second_latch,
        "one register": len(features.registers) == 1,
        "two registers": len(features.registers) == 2,
        "dark until configured": features.needs_configuration,
        f"{features.mode_switch} mode switch": part.has_modes,
        "gain code": features.adjusts_gain,
        "open-LED detection": features.detects_open_leds,
        f"{features.staggered} outputs staggered": features.staggered is not None,
        "th(L) ends as LE rises": features.hold_ends_at == "rise",
        "pre-charge": features.precharge,
    }
    return [phrase for phrase, applies in phrases.items() if applies]


def _other_facts(part: Part) -> list[str]:
    lines = ["Features: " + ", ".join(features_in_words(part))]
    if part.commands:
        lines.append(f"Clocks inside LE: {commands_in_words(part)}")
    if unlisted := part.features.unlisted_latch_counts:
        lines.append("Assumed to latch, though the datasheet does not say so: " + ", ".join(map(str, unlisted)))
    for register in part.features.registers:
        label = "Configuration" if len(part.features.registers) == 1 else f"Register {register.number}"
        words = (f"{colour} 0x{word:04X}" for colour, word in zip(COLOURS, register.words, strict=True))
        lines.append(f"{label}: {', '.join(words)}")
    for name, package in part.packages.items():
        power = "no power rating" if package.power_w is None else f"{package.power_w:g} W at 25 C"
        heat = "no thermal resistance" if package.thermal_resistance is None else f"{package.thermal_resistance:g} C/W"
        lines.append(f"Package {name}: {power}, {heat}")
    return lines


def as_dict(supplies: Sequence[Part]) -> dict[str, Any]:
    """One part for JSON. Figures are in the datasheet's units, and null where it gives none."""
    part = supplies[0]
    return {
        "name": part.name,
        "description": part.description,
        "datasheet": part.datasheet,
        "protocol": part.protocol.value,
        "features": asdict(part.features),
        "channels": part.channels,
        "units": part.units,
        "default_rext": part.default_rext,
        "commands": {str(count): action for count, action in part.commands.items()},
        "configuration": dict(part.configuration),
        "packages": {name: asdict(package) for name, package in part.packages.items()},
        "supplies": [
            {
                "vdd": one.vdd,
                "figures": {symbol: asdict(figure) for symbol, figure in one.figures.items()},
                "supply_current_ma": one.supply_current,
            }
            for one in supplies
        ],
    }


def _triple(figure: Figure | None) -> str:
    values = (figure.min, figure.typ, figure.max) if figure else (None, None, None)
    return " / ".join("-" if value is None else f"{value:.4g}" for value in values)


def _columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
