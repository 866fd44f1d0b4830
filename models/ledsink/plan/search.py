"""The settings that reach a wanted rate: the greatest depth for a refresh, and the fewest subframes for a scan rate."""

from dataclasses import replace
from fractions import Fraction

from ledsink.errors import LedsinkError
from ledsink.panel import PanelConfig
from ledsink.panel.limits import MAX_DEPTH, MAX_SUBFRAMES
from ledsink.plan.advice import binding_limit, clk_limit, cure_for, dark_limit
from ledsink.plan.plan import Plan, plan_panel
from ledsink.units import format_frequency

Rate = Fraction | float


def plan_for_refresh(
    config: PanelConfig, refresh_hz: Rate, most_planes: int = MAX_DEPTH, *, scan_hz: Rate | None = None
) -> Plan:
    """`config` at the greatest depth, up to `most_planes`, that refreshes at `refresh_hz` or faster.

    With `scan_hz`, each depth gets the subframes that `plan_for_scan_rate` chooses.
    """
    if most_planes < 1:
        raise LedsinkError(f"most_planes must be 1 or more, not {most_planes}")
    fastest = None
    refusals = []
    for depth in range(most_planes, 0, -1):
        at_depth = replace(config, depth=depth)
        try:
            fastest = plan_panel(at_depth) if scan_hz is None else plan_for_scan_rate(at_depth, scan_hz)
        except LedsinkError as refusal:  # a depth may be too great for the timer, or too small for the brightness
            refusals.append(refusal)
            continue
        # A frame rate counts as met, though whole cycles may leave the frame a trifle longer.
        if (config.frame_rate or fastest.refresh_hz) >= refresh_hz:
            return fastest
    if fastest is None:
        raise refusals[0]
    raise _out_of_reach(refresh_hz, f"depth {fastest.config.depth}", fastest.refresh_hz, fastest)


def plan_for_scan_rate(config: PanelConfig, scan_hz: Rate) -> Plan:
    """`config` with the fewest subframes whose slowest pass over the rows runs at `scan_hz` or faster."""
    fastest = plan_panel(replace(config, subframes=1))
    _check_one_shift_fits(fastest, scan_hz)
    refusals = {}
    for subframes in range(1, MAX_SUBFRAMES + 1):
        try:
            plan = plan_panel(replace(config, subframes=subframes))
        except LedsinkError as refusal:
            # The pieces of some counts pack badly, so a higher count may still meet the frame rate.
            refusals[subframes] = refusal
            continue
        if _scan_rate(plan) >= scan_hz:
            return plan
        fastest = max(fastest, plan, key=_scan_rate)

    setting = f"--subframes {fastest.config.subframes}"
    with_one_more = refusals.get(fastest.config.subframes + 1)
    if config.frame_rate is None:
        raise _out_of_reach(scan_hz, setting, _scan_rate(fastest), fastest)
    reason = f"with one more, {with_one_more}" if with_one_more else "that is the most; raise frame_rate"
    raise LedsinkError(
        f"{format_frequency(scan_hz)} is out of reach: {setting} gives {format_frequency(_scan_rate(fastest))}, "
        f"and {reason}"
    )


def _check_one_shift_fits(plan: Plan, scan_hz: Rate) -> None:
    """However many subframes there are, each row of a pass needs a shift, a latch and a row change."""
    config = plan.config
    limit_hz = config.sysclk / (config.scan * plan.schedule.visit_cycles([plan.modulation.shortest]))
    if scan_hz > limit_hz:
        limit = dark_limit(plan) if plan.schedule.row_change > plan.schedule.shift_cycles else clk_limit(plan)
        raise LedsinkError(
            f"{format_frequency(scan_hz)} is out of reach: one piece for each row would scan at "
            f"{format_frequency(limit_hz)}, bound by {limit}; {cure_for(limit)}"
        )


def _scan_rate(plan: Plan) -> Rate:
    """A padded frame's last pass has the odd cycles, which should not cost a whole subframe more."""
    config = plan.config
    return config.frame_rate * config.subframes if config.frame_rate else plan.slowest_scan_hz


def _out_of_reach(wanted: Rate, setting: str, reached: Rate, plan: Plan) -> LedsinkError:
    limit, reason = binding_limit(plan)
    return LedsinkError(
        f"{format_frequency(wanted)} is out of reach: {setting} gives {format_frequency(reached)}, "
        f"bound by {limit} ({reason}); {cure_for(limit)}"
    )
