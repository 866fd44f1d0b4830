"""Which package pin carries which port: the board's and its adapter's, with a user's changes."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ledsink.errors import LedsinkError, suggest
from ledsink.panel import PanelConfig
from ledsink.panel.config import RowAddress
from ledsink_rtl.boards.catalogue import Board

PORTS = {
    "clk": "led_clk",
    "le": "led_le",
    "oe": "led_oe_n",
    "sdi": "led_sdi",
    "addr": "led_addr",
    "sdo": "led_sdo",
    "rx": "uart_rx",
    "tx": "uart_tx",
}
OSCILLATOR = "osc"
HELD_LOW = "held_low"
HELD_HIGH = "held_high"

_SINGLE_PINS = {
    **{name: ("sdi", bit) for bit, name in enumerate(("r1", "g1", "b1", "r2", "g2", "b2"))},
    **{name: ("addr", bit) for bit, name in enumerate("abcdef")},
}
_OPTIONAL = ("sdo", "tx")
_ATTRIBUTES = {"ice40": {"IO_STANDARD": "SB_LVCMOS"}, "ecp5": {"IO_TYPE": "LVCMOS33"}}
_PULL_UP: dict[str, dict[str, str | int]] = {"ice40": {"PULLUP": 1}, "ecp5": {"PULLMODE": "UP"}}
# An iCE40 has none, so its pins that rest low are driven from the start.
_PULL_DOWN: dict[str, dict[str, str | int]] = {"ice40": {}, "ecp5": {"PULLMODE": "DOWN"}}
_PACKAGE_PIN = {"ice40": (r"[1-9]\d?", "47"), "ecp5": (r"[A-Y][1-9]\d?", "B11")}


@dataclass(frozen=True)
class Pin:
    """A package pin. Amaranth's platforms read `name` and `attrs`. `label` is how the board or the user calls it."""

    name: str
    label: str
    inverted: bool = False
    attrs: Mapping[str, str | int] = field(default_factory=dict)


Pinout = Mapping[str, tuple[Pin, ...]]


def assign_pins(board: Board, config: PanelConfig, changes: Mapping[str, tuple[str, ...]]) -> Pinout:
    """The pins of each port of the top level, lowest bit first."""
    platform = board.new_platform()
    names = {role: list(pins) for role, pins in board.adapter.items()}
    names["sdo"] = []
    for role in ("rx", "tx"):
        names[role] = [_resource_pin(platform, "uart", role)]
    _apply(names, changes)

    oscillator = _pin(board, platform, _resource_pin(platform, platform.default_clk))
    pinout: dict[str, tuple[Pin, ...]] = {OSCILLATOR: (oscillator,)}
    spare: list[Pin] = []
    bus_widths = {"sdi": config.lanes, "sdo": config.lanes, "addr": config.address_lines}
    for role, port in PORTS.items():
        pins = [_pin(board, platform, name) for name in names[role]]
        if not pins and role in _OPTIONAL:
            continue
        width = bus_widths.get(role, 1)
        if len(pins) < width or (len(pins) > 1 and role not in bus_widths):
            raise LedsinkError(_wrong_count(board, config, role, width, len(pins)))
        if idles_high(port, config):
            pins[:width] = [_pulled_to_rest(board, pin) for pin in pins[:width]]
        pinout[port] = tuple(pins[:width])
        if role != "sdo":
            spare += pins[width:]

    # Many panels ground the address line that they do not use, so the adapter must not let it float high.
    taken = _refuse_shared_pins(pinout)
    held = {HELD_LOW: spare, HELD_HIGH: []}
    if board.held_high:
        held[HELD_HIGH] = [_pin(board, platform, _resource_pin(platform, *board.held_high))]
    for port, pins in held.items():
        if free := {pin.name: pin for pin in pins if pin.name not in taken}:
            pinout[port] = tuple(free.values())
            taken |= free.keys()
    return pinout


def idles_high(port: str, config: PanelConfig) -> bool:
    """Whether a port does nothing when it is high: the serial line, OE, and row lines that are active low."""
    if port == PORTS["addr"]:
        return config.row_address is RowAddress.ONE_LOW
    return port in (PORTS["oe"], PORTS["rx"], PORTS["tx"])


def port_bits(pinout: Pinout) -> Iterator[tuple[str, Pin]]:
    """Each pin with the name of its bit, as the tools spell it."""
    for port, pins in pinout.items():
        for bit, pin in enumerate(pins):
            yield (port if len(pins) == 1 else f"{port}[{bit}]"), pin


def _pulled_to_rest(board: Board, pin: Pin) -> Pin:
    """An adapter's buffer hides the pin from the drivers' own pulls, so the FPGA must hold it."""
    pull = _PULL_DOWN if pin.inverted else _PULL_UP
    return replace(pin, attrs={**pin.attrs, **pull[board.family]})


def _wrong_count(board: Board, config: PanelConfig, role: str, needed: int, given: int) -> str:
    if needed == 1:
        return f"this panel needs 1 {role} pin and {board.name} has {given}: name it with --pin {role}=PIN"
    shortage = f"this panel needs {needed} {role} pins and {board.name} has {given}"
    list_them = f"list the pins with --pin {role}=PIN,PIN,..."
    if role != "addr":
        return f"{shortage}: change the panel, or {list_them}"
    rows = f"1/{config.scan} scan with {config.row_address} rows"
    return f"at {rows} {shortage}: {list_them}, or give --row-address if the panel has another row driver"


def _apply(names: dict[str, list[str]], changes: Mapping[str, tuple[str, ...]]) -> None:
    # Whole buses first, so that a single pin of one can be changed as well. Then those, lowest first.
    for role in sorted(changes, key=lambda role: _SINGLE_PINS.get(role, ())):
        pins = changes[role]
        if role in PORTS:
            absent = [pin.casefold() for pin in pins] == ["none"]
            if not pins or (absent and role not in _OPTIONAL):
                raise LedsinkError(f"{role} needs a pin: only {' and '.join(_OPTIONAL)} can be `none`")
            names[role] = [] if absent else list(pins)
        elif role in _SINGLE_PINS:
            bus, bit = _SINGLE_PINS[role]
            if len(pins) != 1 or bit > len(names[bus]):
                raise LedsinkError(f"{role} takes one pin, in place of pin {bit + 1} of {bus}: list all of {bus}")
            # The line just past the end lengthens the bus, as F does on an adapter that stops at E.
            names[bus][bit : bit + 1] = pins
        else:
            raise LedsinkError(f"{role[:40]!r} is not a pin's role; {suggest(role[:40], [*PORTS, *_SINGLE_PINS])}")


def _resource_pin(platform: Any, resource: str, subsignal: str | None = None) -> str:
    signal = platform.lookup(resource)
    if subsignal:
        signal = next(part for part in signal.ios if part.name == subsignal)
    return str(signal.ios[0].names[0])


def _pin(board: Board, platform: Any, written: str) -> Pin:
    label = written.removeprefix("!")
    on_connectors = {name: site for connector in platform.connectors.values() for name, site in connector}
    pattern, example = _PACKAGE_PIN[board.family]
    name = on_connectors.get(label.casefold(), label.upper())
    if not re.fullmatch(pattern, name, re.ASCII):
        raise LedsinkError(
            f"{label[:40]!r} is no pin of {board.name}: "
            f"give a package pin such as {example}, or a connector's such as {board.adapter['clk'][0]}"
        )
    is_on_connector = ":" in label
    return Pin(
        name=name,
        label=label.casefold() if is_on_connector else name,
        inverted=written.startswith("!"),
        attrs=_ATTRIBUTES[board.family],
    )


def _refuse_shared_pins(pinout: Pinout) -> set[str]:
    users: dict[str, str] = {}
    for bit, pin in port_bits(pinout):
        if pin.name in users:
            raise LedsinkError(f"{users[pin.name]} and {bit} are both on pin {pin.label}: move one with --pin")
        users[pin.name] = bit
    return set(users)
