"""Parsers for the values of electrical and board settings. Each takes a flag's text or a TOML value."""

import re

from ledsink.errors import LedsinkError
from ledsink.panel import values
from ledsink.units import parse_resistance, parse_voltage


def volts_for_each_colour(value: object) -> tuple[float, ...]:
    """Red, green and blue, from three voltages or from one that serves all."""
    items = values.one_or_three(value, "voltage", "; write 3.3, not 3,3")
    return tuple(parse_voltage(values.text(item)) for item in items)


def resistors(value: object) -> float | tuple[float, ...]:
    """Ohms: one number if it serves all colours, or else red, green and blue."""
    items = values.one_or_three(value, "resistor", "; write 1.82k, with a decimal point and no comma")
    ohms = tuple(parse_resistance(values.text(item)) for item in items)
    return ohms[0] if len(set(ohms)) == 1 else ohms


def celsius(value: object) -> float:
    """Degrees, from "40", "40C" or the same with a degree sign."""
    return values.number(re.sub(r"\s*[\u00b0\u00ba]?\s*[cC]?$", "", values.text(value)[:80]))


def pin_table(value: object) -> dict[str, tuple[str, ...]]:
    """The pins of each role, from a TOML table or from texts such as "addr=L2,K1". The board checks the names."""
    if isinstance(value, dict):
        entries = list(value.items())
    else:
        entries = [_role_and_pins(item) for item in (value if isinstance(value, list | tuple) else [value])]
    table = {}
    for written, pins in entries:
        role = written.strip().casefold()
        if role in table:
            raise LedsinkError(f"{role[:40]} is given twice; keep one")
        names = ",".join(map(values.text, pins)) if isinstance(pins, list | tuple) else values.text(pins)
        table[role] = tuple(names.replace(",", " ").split())
    return table


def _role_and_pins(item: object) -> tuple[str, str]:
    role, equals, pins = values.text(item).partition("=")
    if not equals:
        raise LedsinkError(f"{role[:40]!r} has no '=': write a role and its pins, like clk=B16")
    return role, pins
