"""Which wires behave like each pin, whatever they are called. A guess is offered to the user, and never taken."""

from collections.abc import Sequence

import numpy as np

from ledsink.chooser.activity import Activity
from ledsink.chooser.behaviour import FEWEST_CLOCKS, HALF, SERIAL_ADDRESS_WIDTHS, Fit, Shifting, median
from ledsink.chooser.connector import COLOURS
from ledsink.traces.pins import Wire, Wires

_MOST_CLOCKS_TRIED = 6
_FEWEST_ADDRESS_MOVES = 3
_MOST_BUS_MOVES_PER_ROW = 2
_SHARE_OF_ROWS_LIT = 0.7  # OE pulses in at least so many
_SHARE_OF_ROWS_LIT_ONCE = 0.8  # and just once in so many, unless it keeps clear of CLK
_ROW_DRIVER_OVERLAP = 0.6  # the share of its edges that may lie near CLK, as it often starts when CLK ends
_HANDICAP_OF_A_CLOCKED_PULSE = 4


def guess_clock_and_latch(activity: Activity, spare: Sequence[Wire], clk: Wires, le: Wires) -> tuple[Wires, Wires]:
    """Fill in whichever is empty: the busiest wire that comes in bursts, and the shortest pulse between those."""
    busiest = sorted(spare, key=lambda wire: -len(activity.wave(wire).rises))[:_MOST_CLOCKS_TRIED]
    pairs = []
    for clock in clk or busiest:
        latch = le or _latch_for(activity, clock, [wire for wire in spare if wire != clock])
        shifting = Shifting(activity, (clock,), latch)
        has_a_dead_latch = bool(le) and not len(shifting.latches)
        has_bursts = 0 < FEWEST_CLOCKS * shifting.pauses <= len(shifting.clocks)
        if shifting.burst >= FEWEST_CLOCKS or (has_a_dead_latch and has_bursts):
            pairs.append((shifting.never_stops, (clock,), latch))
    if not pairs:
        return clk, le
    _, clk, le = min(pairs, key=lambda pair: pair[0])  # the busiest of those that rest, if any does
    return clk, le


def guess_enable(shifting: Shifting, spare: Sequence[Wire]) -> Wires:
    """The wire that most surely falls once for each latch, or else moves while CLK rests."""

    def likeness(wire: Wire) -> tuple[float, float, float]:
        wave = shifting.activity.wave(wire)
        pulses = shifting.per_row(wave.falls)
        darkness_at_latch = float(np.mean(wave.at(shifting.latches - 1) == 1))
        regularity = round(float(np.mean(pulses == 1)), 1)  # so that a near tie is settled by the rest
        apartness = 1 - shifting.share_with_clock(wave.changes)
        return regularity, apartness, darkness_at_latch

    def pulses_in_most_rows(wire: Wire) -> bool:
        pulses = shifting.per_row(shifting.activity.wave(wire).falls)
        return bool(np.mean(pulses > 0) >= _SHARE_OF_ROWS_LIT)

    if len(shifting.latches) < 2:
        return ()
    scores = {wire: likeness(wire) for wire in spare if pulses_in_most_rows(wire)}
    likely = [
        wire
        for wire, (regularity, apartness, _) in scores.items()
        if regularity >= _SHARE_OF_ROWS_LIT_ONCE or apartness >= HALF
    ]
    return (max(likely, key=scores.__getitem__),) if likely else ()


def guess_enable_among_lanes(shifting: Shifting, lanes: Wires) -> Wires:
    """An OE that pulses while rows are shifted looks like a lane. It shows as one too many for whole colours."""
    if len(lanes) < COLOURS or len(lanes) % COLOURS != 1:
        return ()
    falls = {wire: shifting.activity.wave(wire).falls for wire in lanes}
    quietest = min(lanes, key=lambda wire: len(falls[wire]))
    return (quietest,) if shifting.per_row(falls[quietest]).max(initial=0) == 1 else ()


def guess_address(shifting: Shifting, spare: Sequence[Wire]) -> Wires:
    """The wires that move at most once in a row. A counter's lowest line is its busiest."""
    moves = {wire: shifting.activity.wave(wire).changes for wire in spare}
    lines = [wire for wire in spare if len(moves[wire]) and shifting.per_row(moves[wire]).max(initial=0) == 1]
    lines.sort(key=lambda wire: (-shifting.per_row(moves[wire]).sum(), moves[wire][0]))
    return tuple(lines) if lines and len(moves[lines[0]]) >= _FEWEST_ADDRESS_MOVES else ()


def guess_row_driver(shifting: Shifting, spare: Sequence[Wire]) -> Wires:
    """The lines of a serial row driver, which pulse while CLK rests. The busiest is its clock, line A."""
    moves = {wire: shifting.activity.wave(wire).changes for wire in spare}
    lines = [
        wire for wire in spare if len(moves[wire]) and shifting.share_with_clock(moves[wire]) < _ROW_DRIVER_OVERLAP
    ]
    lines.sort(key=lambda wire: -len(moves[wire]))
    return tuple(lines) if lines and shifting.per_row(moves[lines[0]]).max(initial=0) > 1 else ()


def scans(shifting: Shifting, bus: Wires) -> bool:
    """Whether a bus keeps moving from row to row, and rests while most of a row is shifted."""
    changes = shifting.activity.changes(bus)
    steady = shifting.activity.changes(bus[1:]) if len(bus) in SERIAL_ADDRESS_WIDTHS else changes
    moves_seldom = shifting.per_row(steady).max(initial=0) <= _MOST_BUS_MOVES_PER_ROW
    is_restful = moves_seldom or shifting.share_with_clock(changes) < HALF
    return len(changes) >= _FEWEST_ADDRESS_MOVES and bool(is_restful)


def guess_lanes(shifting: Shifting, spare: Sequence[Wire]) -> Wires:
    """The wires that move with CLK. Nothing shows their order, so it is the trace's."""

    def moves_in_rows(wire: Wire) -> bool:
        moves = shifting.per_row(shifting.activity.wave(wire).changes)
        return bool(moves.any()) or not len(moves)

    return tuple(wire for wire in spare if shifting.data_fit((wire,)) is Fit.FITS and moves_in_rows(wire))


def _latch_for(activity: Activity, clock: Wire, spare: Sequence[Wire]) -> Wires:
    scores = {}
    for wire in spare:
        shifting = Shifting(activity, (clock,), (wire,))
        clocks_in_bursts = shifting.burst * (len(shifting.latches) + 1)
        if shifting.burst < FEWEST_CLOCKS or clocks_in_bursts < len(shifting.clocks) / 2:
            continue
        wave = activity.wave(wire)
        high_time = median(np.diff(wave.times)[wave.levels[:-1] == 1])
        # A lane with one lit pixel also pulses once in each row, but always across a clock.
        clocks_per_pulse = np.mean(wave.at(shifting.clocks) == 1) * shifting.burst
        is_clocked = round(clocks_per_pulse) >= 1
        if is_clocked:
            high_time *= _HANDICAP_OF_A_CLOCKED_PULSE
        ends_in_mid_row = shifting.share_in_pauses(shifting.latches) < HALF  # as a picture's stripes do
        scores[wire] = (ends_in_mid_row, shifting.burst, high_time)
    return (min(scores, key=scores.__getitem__),) if scores else ()
