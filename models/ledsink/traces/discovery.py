"""Finds a panel's pins among a trace's signals. Where two answers are possible it asks instead of guessing."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ledsink.errors import LedsinkError
from ledsink.samples import MAX_LANES
from ledsink.traces.names import Candidate, find_candidates
from ledsink.traces.pins import NEEDED_ROLES, ROLES, Pins, Wires, describe, listing, parse_pins
from ledsink.traces.trace import Signal, Trace

if TYPE_CHECKING:
    from ledsink.panel import PanelConfig

_MAX_COMPARED_BITS = 256

_Connector = tuple[str, str]  # a scope, and the prefix that the names share


def find_pins(trace: Trace, choices: Sequence[str] = (), panel: "PanelConfig | None" = None) -> Pins:
    """The pins that `choices` name, as `ROLE=NAME`, and the others by their usual names."""
    trace.signals = _without_copied_ports(trace.signals)
    found = parse_pins(choices, trace.signals, partial(_are_twins, trace))
    oe_declared_absent = found.get("oe") == ()
    if not trace.has_bit_numbers and any("]" in choice for choice in choices):
        trace.note(f"In {trace.format}, a bus's rightmost bit is number 0, however the bus was declared.")
    taken = {wire.bit.net for wires in found.values() for wire in wires}
    candidates = [each for each in find_candidates(trace.signals) if each.role not in found]
    candidates = [each for each in candidates if taken.isdisjoint(each.nets)]
    connectors = _connectors(candidates, found)
    homes = set(connectors)
    for role in NEEDED_ROLES:
        if role not in found:
            pool = [each for each in candidates if each.role == role]
            chosen = _choose(trace, role, _near_connectors(pool, connectors) or _plainest(pool))
            found[role] = chosen.wires
            homes.add((chosen.scope, chosen.prefix))
    needed = {wire.bit.net for role in NEEDED_ROLES for wire in found[role]}
    controls = {wire.bit.net for wire in found["le"] + found["sdi"]}
    scopes = {signal.scope for signal in trace.signals if signal.net in controls}
    for role in (role for role in ROLES if role not in found):
        pool = [each for each in candidates if each.role == role and needed.isdisjoint(each.nets)]
        found[role] = _optional(trace, role, pool, homes, scopes, len(found["sdi"]))
    return Pins(**found, oe_declared_absent=oe_declared_absent)


def _without_copied_ports(signals: list[Signal]) -> list[Signal]:
    """Verilator lists the top module's ports a second time, in a scope beside it."""
    at_top = {signal.name for signal in signals if signal.scope != "$rootio" and "." not in signal.scope}
    return [signal for signal in signals if signal.scope != "$rootio" or signal.name not in at_top]


def _connectors(candidates: Sequence[Candidate], given: Mapping[str, Wires]) -> set[_Connector]:
    """The outermost places that have all the needed pins under one prefix."""
    roles: dict[_Connector, set[str]] = {}
    for each in candidates:
        roles.setdefault((each.scope, each.prefix), set()).add(each.role)
    missing = set(NEEDED_ROLES) - set(given)
    complete = [place for place, held in roles.items() if missing and missing <= held]
    scopes = {wire.scope for role in NEEDED_ROLES for wire in given.get(role, ())}
    beside_given = {place for place in complete if place[0] in scopes}
    if beside_given or len(missing) < 2:  # one name alone is no evidence of a connector
        return beside_given
    outermost = min((_depth(scope) for scope, _ in complete), default=0)
    return {place for place in complete if _depth(place[0]) == outermost}


def _depth(scope: str) -> int:
    return scope.count(".") + bool(scope)


def _near_connectors(pool: Sequence[Candidate], connectors: set[_Connector]) -> list[Candidate]:
    near = [each for each in pool if (each.scope, each.prefix) in connectors]
    # A bare `clk` may be the system's, if there is a `panel_clk` beside it.
    return near + [each for each in pool if each.role == "clk" and each.prefix and (each.scope, "") in connectors]


def _plainest(pool: Sequence[Candidate]) -> list[Candidate]:
    return [each for each in pool if not each.prefix or each.role == "clk"] or list(pool)


def _optional(
    trace: Trace, role: str, pool: Sequence[Candidate], homes: set[_Connector], scopes: set[str], lanes: int
) -> Wires:
    """A design has many an `addr`, so only one that stands beside the other pins counts."""
    beside = [each for each in pool if each.scope in scopes]
    near = [each for each in pool if (each.scope, each.prefix) in homes] or [each for each in beside if not each.prefix]
    if role == "oe":
        near = near or beside or list(pool)
    if role == "sdo":
        near = [each for each in near if each.width == lanes]
    chosen = _choose(trace, role, near) if near else None
    if chosen is None:
        unused = [each for each in beside if not each.is_vague]
    else:  # `addr` may be a memory's, and `row` the panel's
        unused = [each for each in near if each.is_vague and not chosen.is_vague and each.nets != chosen.nets]
    if unused:
        trace.note(f"Not taken as {role}: {listing(map(_name, unused))}. If it is, add --pin {role}=NAME.")
    return chosen.wires if chosen else ()


def _choose(trace: Trace, role: str, pool: Sequence[Candidate]) -> Candidate:
    if not pool:
        names = listing(signal.path for signal in trace.signals) or "no signals"
        raise LedsinkError(f"found no {role} pin in {trace.path}, which has {names}; name it with --pin {role}=NAME")
    pool = sorted([each for each in pool if not each.is_vague] or pool, key=lambda each: _depth(each.scope))
    distinct = list({each.nets: each for each in reversed(pool)}.values())[::-1]
    is_too_wide = any(each.width > MAX_LANES for each in distinct)
    if len(distinct) > 1 and (is_too_wide or not _are_twins(trace, [each.wires for each in distinct])):
        names = listing(map(_name, sorted(distinct, key=pool.index))).replace(", ", " or ")
        raise LedsinkError(f"cannot tell which is the {role} pin: {names}; choose with --pin {role}=NAME")
    return pool[0]


def _name(candidate: Candidate) -> str:
    return describe(candidate.wires) if candidate.width <= MAX_LANES else candidate.signals[0].path


def _are_twins(trace: Trace, choices: Sequence[Wires]) -> bool:
    """GHDL, and Verilog's `assign`, give one net several codes. Only the waveform shows that they are one."""
    distinct = {tuple(wire.bit for wire in wires) for wires in choices}
    if len(distinct) == 1:
        return True
    width = len(choices[0])
    if any(len(each) != width for each in distinct) or width * len(distinct) > _MAX_COMPARED_BITS:
        return False
    differs_at = None
    with closing(trace.read([bit for each in distinct for bit in each])) as batches:
        for time, bits in batches:
            if not len(time):
                continue
            if differs_at is not None and time[0] > differs_at:
                return False
            differs = np.any([levels != bits[index % width] for index, levels in enumerate(bits)], axis=0)
            if (differs[:-1] & (time[:-1] != time[1:])).any():
                return False
            differs_at = time[-1] if differs[-1] else None  # the next batch may yet settle this instant
    return differs_at is None
