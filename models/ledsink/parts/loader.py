"""Part files to `Part` objects. A wrong file gets a message that names the key."""

import os
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

from ledsink.errors import LedsinkError
from ledsink.files import read_toml
from ledsink.parts.feature_tables import read_features
from ledsink.parts.features import Features
from ledsink.parts.part import Figure, Package, Part
from ledsink.parts.symbols import SYMBOLS
from ledsink.parts.toml_table import MAX_FIGURE, Table, is_number
from ledsink.units import parse_voltage

FORMAT = 1
MAX_CHANNELS = 64
MAX_UNITS = 8

_DATA = Path(__file__).parent / "data"
_PART_NUMBER = re.compile(r"(?=.*[0-9])[A-Za-z0-9][A-Za-z0-9_-]{0,39}")
_CORNERS = ("min", "typ", "max")
_ABSOLUTE_ZERO = -273
_MOST_SHRINKING_NS = -1000
# Formulas divide by these, so they may not be 0.
_DIVISORS = ("fCLK", "VREXT", "IOUT/IREF", "CG")
_LEAST_DIVISOR = 0.001
_SUPPLY_KEYS = (*SYMBOLS, "IDD", "timing_assumed")
_TIMING_UNITS = ("ns", "MHz")
_KEYS = (
    *("format", "based_on", "name", "description", "datasheet", "protocol", "channels", "units", "default_rext"),
    *("features", "commands", "configuration", "configuration2", "figures", "supply", "packages"),
)


def part_names() -> list[str]:
    """The names of the built-in parts."""
    return sorted(path.stem.upper() for path in _DATA.glob("*.toml"))


def load_part(part: str | os.PathLike[str] | Part, vdd: float | str | None = None) -> Part:
    """A part by name, in any letter case, or from a part file. `vdd` defaults to its highest supply."""
    volts = None if vdd is None else parse_voltage(vdd)
    if isinstance(part, Part):
        if volts not in (None, part.vdd):
            raise LedsinkError(f"this {part.name} was loaded for {part.vdd:g} V; load it again for {volts:g} V")
        return part
    supplies = _find(os.fspath(part))
    highest = supplies[max(supplies)]
    if volts is not None and volts not in supplies:
        choices = " or ".join(f"{supply:g}" for supply in supplies)
        raise LedsinkError(f"{highest.name} does not take a {volts:g} V supply; use {choices}")
    return highest if volts is None else supplies[volts]


def _find(name: str) -> dict[float, Part]:
    if name.strip().upper() in part_names():
        return _built_in(name.strip().lower())
    if os.path.exists(name) or name.lower().endswith(".toml"):
        return _read(Path(name))
    raise LedsinkError(f"unknown part {name!r}: use {', '.join(part_names())} or the path of a part file")


@cache
def _built_in(name: str) -> dict[float, Part]:
    return _read(_DATA / f"{name}.toml")


def _read(file: Path) -> dict[float, Part]:
    """The part at each of its supplies."""
    top = Table(read_toml(file), file, allowed=_KEYS)
    if top.integer("format", 1, MAX_FIGURE, FORMAT) > FORMAT:
        raise top.error("format", f"is newer than {FORMAT}, which this ledsink reads; upgrade ledsink")
    bases: dict[float, Part] = {}
    if "based_on" in top.values:
        if top.text("based_on").upper() not in part_names():
            raise top.error("based_on", f"must be one of {', '.join(part_names())}")
        bases = _find(top.text("based_on"))
    by_supply = top.table("supply")
    tables = {_supply_voltage(by_supply, key): key for key in by_supply.values}
    if len(tables) < len(by_supply.values):
        raise top.error("supply", "has two tables for one voltage")
    supplies = tuple(sorted({*tables, *bases}))
    if not supplies:
        raise top.error("supply", 'is missing: add a table such as [supply."5"]')
    if bases and (extra := sorted(set(tables) - set(bases))):
        raise by_supply.error(tables[extra[0]], "is not a supply of the part named in based_on")
    parts = {}
    for vdd in supplies:
        supply = by_supply.table(tables.get(vdd, f"{vdd:g}"), _SUPPLY_KEYS)
        parts[vdd] = _part(top, supply, vdd, supplies, bases.get(vdd))
    return parts


def _supply_voltage(by_supply: Table, key: str) -> float:
    inner = by_supply.values[key]
    if isinstance(inner, dict) and any(name.isdigit() for name in inner):
        raise by_supply.error(key, 'splits at the decimal point: quote the voltage, as in [supply."3.3"]')
    try:
        return parse_voltage(key)
    except LedsinkError:
        raise by_supply.error(key, 'must be named by its voltage, as in [supply."3.3"]') from None


def _part(top: Table, supply: Table, vdd: float, supplies: tuple[float, ...], base: Part | None) -> Part:
    name = top.text("name")
    if not _PART_NUMBER.fullmatch(name):
        raise top.error("name", "must be a part number: letters and at least one digit, with - or _ only inside")
    channels = top.integer("channels", 1, MAX_CHANNELS, base.channels if base else None)
    common = top.table("figures", SYMBOLS)
    has_stagger = "tstag" in (*common.values, *supply.values, *(base.figures if base else ()))
    features = read_features(top, channels, base.features if base else None, has_stagger=has_stagger)
    return Part(
        name=name,
        description=top.text("description", ""),
        datasheet=top.text("datasheet", ""),
        features=features,
        channels=channels,
        units=top.integer("units", 1, MAX_UNITS, base.units if base else 1),
        vdd=vdd,
        supplies=supplies,
        default_rext=top.number("default_rext", 1, base.default_rext if base else None),
        figures=_figures(common, supply, features, base),
        packages=_packages(top.table("packages")) or (base.packages if base else {}),
        supply_current=_supply_current(supply) or (base.supply_current if base else ()),
    )


def _figures(common: Table, supply: Table, features: Features, base: Part | None) -> dict[str, Figure]:
    figures = {}
    for symbol, kind in SYMBOLS.items():
        table = next((table for table in (supply, common) if symbol in table.values), None)
        if table is not None:
            figures[symbol] = _figure(table, symbol)
        elif base and symbol in base.figures:
            figures[symbol] = base.figures[symbol]
        elif kind.is_required(features):
            raise supply.error(symbol, f"is missing ({kind.meaning}, in {kind.unit}): add it there or under [figures]")
    if ("IOUT(high)" in figures) != ("tw(OE,high)" in figures):
        raise common.error("tw(OE,high)", "and IOUT(high) must be given together")
    if reason := supply.text("timing_assumed", ""):
        for symbol, figure in figures.items():
            if figure.unit in _TIMING_UNITS and symbol not in supply.values and not figure.assumed:
                figures[symbol] = replace(figure, assumed=reason)
    return figures


def _figure(parent: Table, symbol: str) -> Figure:
    kind = SYMBOLS[symbol]
    if not isinstance(parent.values[symbol], dict):
        example = kind.corners[0] if kind.corners else "typ"
        raise parent.error(symbol, f"must be a table, such as {{ {example} = 10 }}")
    row = parent.table(symbol, (*_CORNERS, "source", "assumed"))
    lowest = _lowest_value(symbol)
    for corner in kind.corners:
        row.number(corner, lowest)
    low, typical, high = (row.optional_number(corner, lowest) for corner in _CORNERS)
    given = [value for value in (low, typical, high) if value is not None]
    if not given:
        raise parent.error(symbol, "needs a min, a typ or a max")
    if given != sorted(given):
        raise parent.error(symbol, "must have min <= typ <= max")
    return Figure(kind.unit, row.text("source", ""), low, typical, high, row.text("assumed", "") or None)


def _lowest_value(symbol: str) -> float:
    if SYMBOLS[symbol].unit == "C":
        return _ABSOLUTE_ZERO
    if symbol == "tON_ERR":
        return _MOST_SHRINKING_NS
    return _LEAST_DIVISOR if symbol in _DIVISORS else 0


def _packages(table: Table) -> dict[str, Package]:
    rows = {name: table.table(name, ("PD", "Rth", "source")) for name in table.values}
    return {
        name: Package(
            row.optional_number("PD", _LEAST_DIVISOR),
            row.optional_number("Rth", _LEAST_DIVISOR),
            row.text("source", ""),
        )
        for name, row in rows.items()
    }


def _supply_current(supply: Table) -> tuple[tuple[float, float], ...]:
    points = supply.values.get("IDD", [])
    if not isinstance(points, list) or not all(map(_is_pair_of_numbers, points)):
        raise supply.error("IDD", "must list pairs of output and supply current in mA, as in [[0, 3.3], [25, 5.9]]")
    return tuple(sorted((float(output), float(drawn)) for output, drawn in points))


def _is_pair_of_numbers(point: object) -> bool:
    return isinstance(point, list) and len(point) == 2 and all(is_number(value, 0) for value in point)
