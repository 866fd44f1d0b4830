"""Resolves what a user gives to `--pin`, as `ROLE=NAME`, among a trace's signals."""

from collections import Counter
from collections.abc import Callable, Sequence

from ledsink.errors import LedsinkError, suggest
from ledsink.traces.pins import NEEDED_ROLES, ROLES, Wires, check_width, listing, wires_of
from ledsink.traces.trace import Signal, split_indices

# Tells whether several choices of wires are one pin after all.
AreTwins = Callable[[Sequence[Wires]], bool]

_OTHER_SPELLINGS = {"oe_n": "oe"}
_MOST_NAMES_COMPARED = 5000  # for a suggestion, which is slow


def parse_pins(choices: Sequence[str], signals: Sequence[Signal], are_twins: AreTwins) -> dict[str, Wires]:
    """Resolve texts such as `oe=!tb.enable` and `sdi=R1,G1,rgb[2:0]`. `sdo=` says that there is no such pin."""
    given: dict[str, Wires] = {}
    for choice in choices:
        role, equals, names = (text.strip() for text in choice.partition("="))
        if not equals:
            raise LedsinkError(f"--pin {choice} is not ROLE=NAME; write it like --pin clk=tb.sclk")
        role = role.casefold()
        inverted = role.startswith("!")
        role = role.removeprefix("!")
        role = _OTHER_SPELLINGS.get(role, role)
        if role not in ROLES:
            raise LedsinkError(f"--pin has no role {role!r}; {suggest(role, ROLES)}")
        if not names and role in NEEDED_ROLES:
            raise LedsinkError(f"--pin {role}= needs a name: nothing can be checked without that pin")
        wires = given.get(role, ())  # a repeated flag adds lanes
        for name in _split_names(names, signals):
            named = _resolve(role, name, signals, are_twins)
            wires += tuple(wire._replace(inverted=wire.inverted != inverted) for wire in named)
            check_width(role, len(wires))
        given[role] = wires
    return given


def _split_names(names: str, signals: Sequence[Signal]) -> list[str]:
    if any(signal.name == names for signal in signals):  # a channel's name may hold a comma
        return [names]
    return [name.strip() for name in names.split(",") if name.strip()]


def _resolve(role: str, name: str, signals: Sequence[Signal], are_twins: AreTwins) -> Wires:
    matches = _named(name, signals)
    indices = None
    if not matches and name.startswith("!"):
        return tuple(wire._replace(inverted=True) for wire in _resolve(role, name.lstrip("! "), signals, are_twins))
    if not matches:
        bus, indices = split_indices(name)
        matches = _named(bus, signals)
    if not matches:
        names = list(dict.fromkeys(signal.name for signal in signals))
        cure = suggest(name.rpartition(".")[2], names[:_MOST_NAMES_COMPARED])
        if not cure.startswith("did you mean"):
            cure = f"it has {listing(signal.path for signal in signals) or 'none'}"
        raise LedsinkError(f"--pin {role}: the trace has no signal {name!r}; {cure}")

    by_path: dict[str, list[Signal]] = {}
    for signal in matches:
        by_path.setdefault(signal.path, []).append(signal)
    choices = {path: _select(role, name, pieces, indices) for path, pieces in by_path.items()}
    if not are_twins(list(choices.values())):
        raise LedsinkError(f"--pin {role}: {name} could be {listing(choices)}; give its scope too")
    return next(iter(choices.values()))


def _named(name: str, signals: Sequence[Signal]) -> list[Signal]:
    """By whole path, else by the end of a path; in the same letter case if there is one."""
    tail = f".{name}".casefold()
    loose = [signal for signal in signals if f".{signal.path}".casefold().endswith(tail)]
    whole = [signal for signal in loose if len(signal.path) == len(name)] or loose
    return [signal for signal in whole if signal.path.endswith(name)] or whole


def _select(role: str, name: str, pieces: Sequence[Signal], indices: range | None) -> Wires:
    """Bits of a bus, which some tools declare one bit at a time."""
    pieces = sorted(dict.fromkeys(pieces), key=lambda piece: piece.indices[0] if piece.indices else 0)
    if max(Counter(piece.indices for piece in pieces).values()) > 1:
        raise LedsinkError(f"--pin {role}: several signals are called {name}; rename one and save the trace again")
    check_width(role, sum(piece.width for piece in pieces) if indices is None else len(indices))
    if indices is None:
        return tuple(wire for piece in pieces for wire in wires_of(piece))
    wires: Wires = ()
    for index in indices:
        holder = next((piece for piece in pieces if index in (piece.indices or range(1))), None)
        if holder is None:
            ranges = listing(map(_declaration, pieces))
            raise LedsinkError(f"--pin {role}: there is no bit {index} in {ranges}")
        wires += wires_of(holder, [index])
    return wires


def _declaration(signal: Signal) -> str:
    return f"{signal.path}[{signal.indices[-1]}:{signal.indices[0]}]" if signal.indices else signal.path
