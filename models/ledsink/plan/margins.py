"""The shortest time that the panel controller leaves for each timing rule."""

from typing import NamedTuple

from ledsink.plan.schedule import SELECT_LATENCY, Schedule


class PlannedMargin(NamedTuple):
    """The pins never come closer than `worst_ps`, before any skew on the board."""

    worst_ps: int
    limit_ps: int


def planned_margins(schedule: Schedule, shortest_pulse: int, *, drops_first_pulse: bool) -> dict[str, PlannedMargin]:
    """`drops_first_pulse` says that dimming has dropped the pulse that some visit to a row begins with."""
    from ledsink.check.rules import rule_limit  # only here, so that a bare plan does not load the whole checker

    config = schedule.config
    timing = schedule.timing
    cycles = {
        "tsu(D)": timing.clk_low,
        "th(D)": timing.clk_high,
        "tsu(L)": timing.clk_low + schedule.host.levels_to_clock,
        "th(L)": timing.hold,
        "tw(CLK)": min(timing.clk_low, timing.clk_high),
        "tw(L)": timing.le_width,
        "tw(OE)": shortest_pulse,
        "fCLK": timing.clk_period,
    }
    if config.part.has_modes:
        cycles |= {"tsu(OE)": cycles["tsu(L)"], "th(OE)": timing.hold}
    if config.open_led_scan:
        cycles["tw(ED2)"] = timing.detect
    if config.chain > 1:
        cycles["cascade"] = timing.clk_period
    if config.scan > 1:
        cycles["row-ghost"] = timing.blank + timing.le_width + SELECT_LATENCY
        # Only a visit's first plane has the row change between its latch and its light.
        cycles["stale-data"] = timing.settle if drops_first_pulse else schedule.latch_to_new_row
        if not config.part.features.counts_clocks:
            cycles["stale-data"] += timing.le_width  # a transparent latch has the data from LE's rise
    return {
        rule: PlannedMargin(timing.picoseconds(count), rule_limit(config.part, rule, config.rext))
        for rule, count in cycles.items()
    }
