"""Chooses the pins of a design that has yet to run, so by names and widths alone. Pins are called as in cocotb."""

import re
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, NamedTuple

from ledsink.chooser.choice import choose
from ledsink.chooser.connector import could_address
from ledsink.chooser.decision import Decision
from ledsink.chooser.names import is_commonplace, read_name
from ledsink.chooser.wording import PIN_OF, Wording
from ledsink.errors import LedsinkError
from ledsink.traces.pins import wires_of
from ledsink.traces.trace import Signal, split_indices

if TYPE_CHECKING:
    from ledsink.panel import PanelConfig

_RESET = re.compile(r"(?:\w+_)?[an]?(?:rst|reset)(?:_?n)?")


class NamedPins(NamedTuple):
    """For each pin that was not given, its bits, lowest first: a signal's name and a position from the right."""

    bits: dict[str, list[tuple[str, int]]]
    notes: list[str]


def could_be_a_pin(name: str, prefix: str = "") -> bool:
    """Whether a name bears on the choice. If not, there is no need to look at the signal."""
    rest = _after(prefix, name)
    return rest is not None and (bool(read_name(rest).meanings) or _is_a_reset(rest))


def choose_by_name(
    widths: Mapping[str, int],
    *,
    owner: str,
    prefix: str = "",
    given: Mapping[str, Collection[str]] | None = None,
    panel: "PanelConfig | None" = None,
) -> NamedPins:
    """Find `clk`, `le`, `oe_n`, `sdi`, `sdo` and `addr`, or raise one `LedsinkError` about all that are in doubt.

    Parameters:
        widths: each signal's number of bits.
        owner: what to call the design in a message.
        prefix: what the pins' names start with, such as "led_".
        given: for each pin that the user gave, the names of its signals; none if there is no such pin.
    """
    given = given or {}
    names = [name for name in widths if _after(prefix, name) is not None]
    signals = [Signal.declared("", _after(prefix, name) or "", net, widths[name]) for net, name in enumerate(names)]
    known = {
        role: tuple(wire for name in given[pin] if name in names for wire in wires_of(signals[names.index(name)]))
        for role, pin in PIN_OF.items()
        if pin in given
    }
    choice = choose(signals, known, panel=panel, is_labelled=bool(prefix))
    if "oe" not in known and not choice.decisions["oe"].wires:  # with no trace to look at, only the user can tell
        choice.decisions["oe"] = choice.decisions["oe"]._replace(is_doubtful=True)
    wording = Wording(names, owner, prefix)
    if choice.doubts:
        raise LedsinkError(wording.question(choice))
    chosen = {PIN_OF[role]: decision for role, decision in choice.decisions.items() if role not in known}
    if not prefix:
        if "clk" in chosen and any(map(_is_a_reset, names)):  # a design with a reset has a clock of its own
            chosen["clk"] = _with_caution(chosen["clk"])
        if "addr" in chosen and (panel is None or panel.address_lines != len(chosen["addr"].wires)):
            chosen["addr"] = _with_caution(chosen["addr"])
    bits = {pin: [(names[wire.bit.net], wire.bit.position) for wire in each.wires] for pin, each in chosen.items()}
    return NamedPins(bits, [note for pin, decision in chosen.items() for note in wording.notes(pin, decision)])


def check_address(panel: "PanelConfig", lines: int, name: str, *, is_given: bool) -> None:
    """Refuse an address that cannot be the panel's. One that the user gave may have lines to spare."""
    is_too_narrow = lines < panel.address_lines
    if panel.scan == 1 or could_address(panel, lines) or (is_given and not is_too_narrow):
        return
    cure = "check scan and row_address, or give addr=dut.NAME"
    if not is_too_narrow:
        cure = f"it may be a memory's; {cure}"
    raise LedsinkError(
        f"a {panel.width}x{panel.height} panel with a scan of {panel.scan} has {panel.address_lines} address lines "
        f"and addr has {lines} ({name}): {cure}"
    )


def _is_a_reset(name: str) -> bool:
    return _RESET.fullmatch(read_name(name).words) is not None


def _with_caution(decision: Decision) -> Decision:
    """A bare `clk` or `addr` may be the design's own, and the pin's name one that we do not know."""
    if decision.wires and not decision.remark and is_commonplace(split_indices(decision.wires[0].name)[0]):
        return decision._replace(remark="only its name speaks for that")
    return decision


def _after(prefix: str, name: str) -> str | None:
    """A name without the prefix, or None if it lacks that. A mark of direction may come first."""
    if not prefix:
        return name
    start = re.escape(prefix.rstrip("_"))
    match = re.fullmatch(rf"(?i:((?:i|o|io)_)?{start})(?:_+|(?<=[a-z0-9])(?=[A-Z]))(.+)", name)
    return (match[1] or "") + match[2] if match else None
