"""Each rule that has no limit, kept and broken."""

from collections.abc import Iterator
from itertools import count

from ledsink.parts import Part
from ledsink_bench.rule_bench.case import Case, kept_and_broken
from ledsink_bench.rule_bench.stories import ALL_ONES, LONG, configured, latch, light, loaded, send
from ledsink_bench.script import NS, UNKNOWN, Script


def protocol_cases(part: Part, four_state: bool) -> Iterator[Case]:
    """A simulator that is not `four_state` cannot show an X."""
    yield from _rows(part)
    yield from _data(part, four_state)
    if part.features.counts_clocks:
        yield from _commands(part)
    if part.features.needs_configuration:
        yield from _configuration(part)
    if part.has_modes:
        yield from _modes(part)


def _rows(part: Part) -> Iterator[Case]:
    def row_change(after_light: int) -> Script:
        return light(loaded(part)).after(after_light, addr=1)

    yield from kept_and_broken("row-ghost", "error", row_change(LONG), row_change(NS))
    if not part.features.second_latch:
        too_late = latch(row_change(LONG).then(oe_n=0), part)
    elif part.features.counts_clocks:
        # A second latch makes latching in the light legal. What is left is a latch just before OE falls.
        too_late = latch(row_change(LONG), part).after(NS, oe_n=0)
    else:
        too_late = row_change(LONG).then(le=1).after(NS, oe_n=0).then(le=0)
    too_late.after(LONG, oe_n=1)
    yield from kept_and_broken("stale-data", "warning", light(latch(row_change(LONG), part)), too_late)


def _data(part: Part, four_state: bool) -> Iterator[Case]:
    def second_row(bits: int) -> Script:
        return send(latch(loaded(part), part), part, "latch", 0, bits)

    yield from kept_and_broken("partial-shift", "warning", second_row(part.channels), second_row(part.channels - 1))
    yield from kept_and_broken("unknown-lit", "warning", light(loaded(part)), light(configured(part).tick()))
    yield from kept_and_broken("no-clock", "error", loaded(part), Script().then(sdi=1))
    if four_state:
        yield from kept_and_broken("unknown-input", "error", loaded(part), loaded(part).tick(sdi=UNKNOWN))

    def zeros_then(sdo: int) -> Script:
        return Script().shift(0, part.channels).tick(sdo=sdo)

    yield from kept_and_broken("sdo-mismatch", "error", zeros_then(sdo=0), zeros_then(sdo=1))


def _commands(part: Part) -> Iterator[Case]:
    def pulse_over(clocks: int) -> Script:
        return loaded(part).then(le=1).shift(0, clocks).then(le=0)

    for clocks in part.commands:
        yield Case(f"le-command, a count of {clocks}", "le-command", pulse_over(clocks))
    unused = next(clocks for clocks in count() if clocks not in part.commands)
    for clocks in (unused, max(part.commands) + 1):
        yield Case(f"le-command, a count of {clocks}", "le-command", pulse_over(clocks), "error")


def _configuration(part: Part) -> Iterator[Case]:
    def lit_after(commands: list[str]) -> Script:
        script = Script()
        for command in (*commands, "latch"):
            send(script, part, command, ALL_ONES, part.channels)
        return light(script)

    writes = [register.write_command for register in part.features.registers]
    yield Case("not-configured, kept", "not-configured", lit_after(writes))
    for left_out in writes:
        others = [write for write in writes if write != left_out]
        yield Case(f"not-configured, no {left_out}", "not-configured", lit_after(others), "warning")


def _modes(part: Part) -> Iterator[Case]:
    def special() -> Script:
        return loaded(part).switch(special=True)

    def at_edge_3() -> Script:
        return loaded(part).ticks("101", "000")

    yield from kept_and_broken("left-in-mode", "warning", special().switch(special=False), special())
    yield from kept_and_broken(
        "lost-latch", "error", at_edge_3().tick().tick().latch(), at_edge_3().latch().tick().tick()
    )
