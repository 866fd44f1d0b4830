"""Parsers for the values of electrical and board settings. Each takes a flag's text or a TOML value."""

import re

from ledsink.errors import LedsinkError
from ledsink.panel import values
from ledsink.units import parse_resistance, parse_voltage


def volts_for_each_colour(value: object) -> tuple[float, ...]:
    """Red, green and blue, from three voltages or from one that serves all."""
    items = value if isinstance(value, list | tuple) else values.text(value).split(",")
    if len(items) not in (1, 3):
        raise LedsinkError(f"give one voltage, or three for red, green and blue, not {len(items)}; write 3.3, not 3,3")
    return tuple(parse_voltage(values.text(item)) for item in items) * (3 // len(items))


def resistors(value: object) -> float | tuple[float, ...]:
    """Ohms: one value for all colours, or three for red, green and blue."""
    items = value if isinstance(value, list | tuple) else values.text(value).split(",")
    if len(items) not in (1, 3):
        raise LedsinkError(
            f"give one resistor, or three for red, green and blue, not {len(items)}; "
            "write 1.82k, with a decimal point and no comma"
        )
    ohms = tuple(parse_resistance(values.text(item)) for item in items)
    return ohms[0] if len(ohms) == 1 else ohms


def celsius(value: object) -> float:
    """Degrees, from "40", "40C" or the same with a degree sign."""
    return values.number(re.sub(r"\s*[\u00b0\u00ba]?\s*[cC]?$", "", values.text(value)[:80]))


def pin_table(value: object) -> dict[str, tuple[str, ...]]:
    """The pins of each role, from a TOML table or from texts such as "addr=L2,K1". The board checks the names."""
    if isinstance(value, dict):
        entries = list(value.items())
    else:
        parts = [values.text(item).partition("=") for item in (value if isinstance(value, list | tuple) else [value])]
        if wrong := [role for role, equals, _ in parts if not equals]:
            raise LedsinkError(f"{wrong[0][:40]!r} has no '=': write a role and its pins, like clk=B16")
        entries = [(role, pins) for role, _, pins in parts]
    table = {}
    for written, pins in entries:
        role = written.strip().casefold()
        if role in table:
            raise LedsinkError(f"{role[:40]} is given twice; keep one")
        names = ",".join(map(values.text, pins)) if isinstance(pins, list | tuple) else values.text(pins)
        table[role] = tuple(names.replace(",", " ").split())
    return table
