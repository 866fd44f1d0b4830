"""A board's pins as PCF for iCE40, or LPF for ECP5. `ledsink build` gives nextpnr this same text."""

from collections.abc import Iterator

from ledsink_rtl.boards.pinout import HELD_HIGH, HELD_LOW, OSCILLATOR, Pin, port_bits
from ledsink_rtl.boards.pll import MHZ
from ledsink_rtl.boards.target import Target

SUFFIXES = {"ice40": ".pcf", "ecp5": ".lpf"}


def pin_file(target: Target) -> str:
    board = target.board
    header = [
        f"Pins of {board.name}, written by ledsink. Not tried on a real board.",
        f"Adapter: {board.wiring}.",
        f"Source: {board.source}.",
    ]
    for port, level in ((HELD_LOW, "low"), (HELD_HIGH, "high")):
        if port in target.pinout:
            header.append(f"Drive {port} {level}.")
    body = {"ice40": _pcf, "ecp5": _lpf}[board.family](target)
    return "\n".join([*(f"# {line}" for line in header), "", *body, ""])


def _pcf(target: Target) -> Iterator[str]:
    for bit, pin in port_bits(target.pinout):
        pull = " -pullup yes" if "PULLUP" in pin.attrs else ""
        yield f"set_io -nowarn{pull} {bit} {pin.name}{_remark(pin)}"
    yield f"set_frequency {OSCILLATOR} {float(target.clocking.oscillator / MHZ):g}"


def _lpf(target: Target) -> Iterator[str]:
    for bit, pin in port_bits(target.pinout):
        yield f'LOCATE COMP "{bit}" SITE "{pin.name}";{_remark(pin)}'
        yield f'IOBUF PORT "{bit}" {" ".join(f"{key}={value}" for key, value in pin.attrs.items())};'
    yield f'FREQUENCY PORT "{OSCILLATOR}" {float(target.clocking.oscillator / MHZ):g} MHZ;'


def _remark(pin: Pin) -> str:
    notes = []
    if pin.label != pin.name:
        notes.append(pin.label)
    if pin.inverted:
        notes.append("inverted")
    return f"  # {', '.join(notes)}" if notes else ""
