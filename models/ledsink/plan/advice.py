"""What holds a plan back, and what in it may disappoint, in words."""

from ledsink.plan.figures import Figures
from ledsink.plan.modulation import GREY_TOLERANCE
from ledsink.units import PS_PER_NS, format_frequency, format_time

FLICKER_HZ = 100
# The lowest planes come once a frame, but they are faint, and the eye follows faint light less quickly.
FAINT_FLICKER_HZ = 50
FRAME_RATE_TOLERANCE = 1e-4

_LSB_TOLERANCE = 0.1
_LONGER_PULSES_TRIED = 64
_FASTEST_CLK_PERIOD = 2
_CURE_FOR_SHIFTING = "shorten the chain or scan fewer rows, with more lanes"
_CURES = {
    "sysclk": "raise sysclk",
    "lsb": "shorten lsb",
    "row_switch": "shorten row_switch, or scan fewer rows",
    "row_clock": "shorten row_clock, or scan fewer rows",
    "blanking": "scan fewer rows",
    "tw(OE)": "scan fewer rows, or take a part with a shorter tw(OE)",
    "frame_rate": "raise frame_rate",
}


def clk_limit(plan: Figures) -> str:
    """The rule that keeps CLK from being one cycle faster, or "sysclk" if it has only two."""
    part = plan.config.part
    timing = plan.timing
    least_period = max(part.limit("fCLK"), 2 * part.limit("tw(CLK)"))
    if timing.clk_period == _FASTEST_CLK_PERIOD and timing.picoseconds(timing.clk_period) > least_period:
        return "sysclk"
    if timing.cycles(part.limit("fCLK")) == timing.clk_period:
        return "fCLK"
    if plan.config.chain > 1 and timing.cycles(part.cascade_period) == timing.clk_period:
        return "cascade"
    half = timing.cycles(part.limit("tw(CLK)"))
    if timing.cycles(part.limit("th(D)") + plan.config.skew) > half:
        return "th(D)"
    return "tsu(D)" if timing.clk_low > half and timing.clk_period > 2 * half else "tw(CLK)"


def dark_limit(plan: Figures) -> str:
    """What takes most of the dark time between two rows."""
    if plan.schedule.row_shift > plan.schedule.row_settle:
        return "row_clock"
    return "row_switch" if plan.config.row_switch else "blanking"


def binding_limit(plan: Figures) -> tuple[str, str]:
    """The name of what takes most of a row's time in the busiest pass, and a sentence about it."""
    if plan.config.frame_rate is not None:
        padding = 1 - plan.pace.shortest_row / plan.row_cycles
        return "frame_rate", f"{padding:.0%} of a row is dark padding, which a longer lsb would turn into light"

    schedule = plan.schedule
    pulses = max(plan.pace.longest_pulses, key=schedule.visit_cycles)
    lighting = sum(pulse for pulse in pulses if pulse > schedule.shift_cycles)
    shifting = sum(schedule.shift_cycles for pulse in pulses if pulse <= schedule.shift_cycles)
    dark = plan.row_cycles - lighting - shifting
    if dark > max(shifting, lighting):
        return dark_limit(plan), f"{dark / plan.row_cycles:.0%} of a row is dark time around latches and the row change"
    if shifting >= lighting:
        what = "pieces" if plan.config.subframes > 1 else "planes"
        return clk_limit(plan), (
            f"{shifting / plan.row_cycles:.0%} of a row goes to {what} that are shorter than their shift, "
            f"{plan.config.stages} clocks at {format_frequency(plan.clk_hz)}"
        )
    name = "tw(OE)" if plan.pulses[0] == plan.modulation.shortest else "lsb"
    return name, (
        f"{lighting / plan.row_cycles:.0%} of a row goes to the light of the highest planes, "
        f"which doubles up from {format_time(plan.lsb_ps)}"
    )


def cure_for(limit: str) -> str:
    """What eases a limit that `binding_limit` names."""
    return _CURES.get(limit, _CURE_FOR_SHIFTING)


def warnings(plan: Figures) -> list[str]:
    found = (_bent_greys(plan), _missed_lsb(plan), _missed_frame_rate(plan), _flicker(plan))
    return [warning for warning in found if warning]


def _bent_greys(plan: Figures) -> str | None:
    error = plan.modulation.grey_error
    if error <= GREY_TOLERANCE:
        return None
    return (
        f"a {format_frequency(plan.config.sysclk)} system clock cannot keep greys within half a step of a straight "
        f"line: they rise in order, but the worst is {error:.2f} steps off; {_grey_cure(plan)}"
    )


def _grey_cure(plan: Figures) -> str:
    present = round((plan.lsb_ps - plan.modulation.stretch) / plan.modulation.period)
    for lowest in range(present + 1, present + _LONGER_PULSES_TRIED):
        longer = plan.modulation.with_lowest(lowest, plan.config.depth)
        if longer.grey_error <= GREY_TOLERANCE:
            return f"use a faster clock, or --lsb {round(longer.lights()[0] / PS_PER_NS)}ns"
    return "use a faster clock"


def _missed_lsb(plan: Figures) -> str | None:
    wanted = plan.config.lsb
    if wanted is None or abs(plan.lsb_ps - wanted) <= wanted * _LSB_TOLERANCE:
        return None
    return (
        f"the lowest plane is {format_time(plan.lsb_ps)}, the nearest to {format_time(wanted)} that "
        "tw(OE) and whole cycles of the system clock allow"
    )


def _missed_frame_rate(plan: Figures) -> str | None:
    wanted = plan.config.frame_rate
    if wanted is None:
        return None
    error = abs(plan.refresh_hz / float(wanted) - 1)
    if error <= FRAME_RATE_TOLERANCE:
        return None
    return (
        f"the frame rate is {plan.refresh_hz:,.2f} Hz, {error:.3%} off {format_frequency(wanted)}: a frame is a whole "
        "number of cycles, so use a faster clock, or one that is a multiple of the rate"
    )


def _flicker(plan: Figures) -> str | None:
    refresh = format_frequency(plan.refresh_hz)
    if plan.scan_hz < FLICKER_HZ:
        other_cure = "frame_rate" if plan.config.frame_rate else "lower depth or lsb"
        return f"a refresh of {refresh} may flicker: raise subframes, or {other_cure}"
    if plan.refresh_hz < FAINT_FLICKER_HZ:
        return f"dark greys may flicker, as the lowest planes come once a frame, at {refresh}"
    return None
