"""For each timing rule, every way to come close to its limit: once exactly at it, and once 0.1 ns short."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from ledsink.parts import Part
from ledsink_bench.rule_bench.case import Case
from ledsink_bench.rule_bench.limits import OHMS_FOR_100_MA
from ledsink_bench.rule_bench.stories import fewest_clocks, loaded
from ledsink_bench.script import NS, Script

SHORTFALL = 100


@dataclass(frozen=True)
class _Probe:
    """`draw` adds one interval of the given length to a script. `limit` is a key of the limits: a rule, and when."""

    limit: str
    way: str
    pin: str
    draw: Callable[[Script, int], object]
    severity: str = "error"
    options: Mapping[str, int] = field(default_factory=dict)
    also: frozenset[str] = frozenset()


def timing_cases(part: Part, limits: Mapping[str, float]) -> Iterator[Case]:
    picoseconds = {name: round(limit * NS) for name, limit in limits.items()}
    for probe in (*_data_and_clock(), *_latch_and_enable(part), *_switch(), *_detection(part)):
        if probe.limit not in limits:
            continue
        rule = probe.limit.split()[0]
        limit = picoseconds[probe.limit]
        for time, severity in ((limit, None), (limit - SHORTFALL, probe.severity)):
            script = loaded(part, probe.options.get("length", 1))
            probe.draw(script, time)
            also = probe.also
            if rule in ("fCLK", "cascade"):
                also |= _clock_rules(time, picoseconds) - {rule}
            name = f"{probe.limit}, {probe.way}, {time / NS:g} ns"
            yield Case(name, rule, script, severity, probe.pin, time, limit, also, probe.options)


def _clock_rules(period: int, limits: Mapping[str, int]) -> frozenset[str]:
    """A period that is under two minimum phases breaks tw(CLK) too."""
    broken = {"fCLK": period < limits["fCLK"], "tw(CLK)": period < 2 * limits["tw(CLK)"]}
    return frozenset(rule for rule, is_broken in broken.items() if is_broken)


def _setup(script: Script, time: int, **level: int) -> Script:
    return script.then(clk=0).then(**level).after(time, clk=1)


def _hold(script: Script, time: int, **level: int) -> Script:
    """The script must end with a CLK rise."""
    return script.after(time, **level)


def _period(script: Script, time: int) -> Script:
    return script.tick().after(time // 2, clk=0).after(time - time // 2, clk=1)


def _data_and_clock() -> Iterator[_Probe]:
    yield _Probe("tsu(D)", "SDI rises", "sdi", lambda s, t: _setup(s, t, sdi=1))
    yield _Probe("tsu(D)", "SDI falls", "sdi", lambda s, t: _setup(s.tick(sdi=1), t, sdi=0))
    yield _Probe("th(D)", "SDI rises", "sdi", lambda s, t: _hold(s.tick(), t, sdi=1))
    yield _Probe("th(D)", "SDI falls", "sdi", lambda s, t: _hold(s.tick(sdi=1), t, sdi=0))
    yield _Probe("tw(CLK)", "high", "clk", lambda s, t: s.tick().after(t, clk=0).tick())
    yield _Probe("tw(CLK)", "low", "clk", lambda s, t: s.tick().then(clk=0).after(t, clk=1))
    yield _Probe("fCLK", "square", "clk", _period)
    yield _Probe("cascade", "two chips", "clk", _period, "warning", {"length": 2})


def _latch_and_enable(part: Part) -> Iterator[_Probe]:
    # Where CLK samples LE, its rising edge matters too. So it does for a hold time that is drawn to that edge.
    is_sampled = part.features.counts_clocks
    early_rise = "error" if is_sampled else "warning"
    late_rise = "error" if is_sampled or part.features.hold_ends_at == "rise" else "warning"

    # Each pulse is one of the part's commands, if it has one that can be drawn that way.
    to_latch = fewest_clocks(part, "latch")
    with_a_clock = min((count for count in part.commands if count > 0), default=1)
    unless_clocked = frozenset({"le-command"} if is_sampled and with_a_clock not in part.commands else ())
    unless_unclocked = frozenset({"le-command"} if to_latch else ())

    def rise_before_clock(script: Script, time: int) -> Script:
        return _setup(script, time, le=1).shift(0, with_a_clock - 1).then(le=0)

    def fall_before_clock(script: Script, time: int) -> Script:
        return _setup(script.then(le=1).shift(0, to_latch), time, le=0)

    def rise_after_clock(script: Script, time: int) -> Script:
        return _hold(script.tick(), time, le=1).shift(0, to_latch).then(le=0)

    def fall_after_clock(script: Script, time: int) -> Script:
        return _hold(script.then(le=1).shift(0, with_a_clock), time, le=0)

    yield _Probe("tsu(L)", "LE rises", "le", rise_before_clock, early_rise, also=unless_clocked)
    yield _Probe("tsu(L)", "LE falls", "le", fall_before_clock)
    yield _Probe("th(L)", "LE rises", "le", rise_after_clock, late_rise)
    yield _Probe("th(L)", "LE falls", "le", fall_after_clock, also=unless_clocked)
    yield _Probe("tw(L)", "no clock", "le", lambda s, t: s.then(le=1).after(t, le=0), also=unless_unclocked)

    def pulse(script: Script, time: int) -> Script:
        return script.then(oe_n=0).after(time, oe_n=1)

    yield _Probe("tw(OE)", "no clock", "oe", pulse)
    yield _Probe("tw(OE) at 100 mA", "no clock", "oe", pulse, options={"rext": OHMS_FOR_100_MA})


def _switch() -> Iterator[_Probe]:
    """A switch to the special mode with one edge moved, and then back."""

    def moved(edge: int, pin: str, *, is_setup: bool) -> Callable[[Script, int], object]:
        def draw(script: Script, time: int) -> None:
            for number, (oe_n, le) in enumerate(((1, 0), (0, 0), (1, 0), (1, 1), (1, 0)), start=1):
                levels = {"oe_n": oe_n, "le": le}
                if number != edge:
                    script.tick(**levels)
                elif is_setup:
                    _setup(script, time, **{pin: levels[pin]})
                else:
                    _hold(script, time, **{pin: levels[pin]}).tick(**levels)
            script.switch(special=False)

        return draw

    for edge, way in ((2, "OE falls"), (3, "OE rises")):
        yield _Probe("tsu(OE)", f"{way} for edge {edge}", "oe", moved(edge, "oe_n", is_setup=True))
        yield _Probe("th(OE)", f"{way} for edge {edge}", "oe", moved(edge, "oe_n", is_setup=False))
    for edge, way in ((4, "LE rises"), (5, "LE falls")):
        yield _Probe("tsu(L) in a switch", way, "le", moved(edge, "le", is_setup=True))
        yield _Probe("th(L) in a switch", way, "le", moved(edge, "le", is_setup=False))


def _detection(part: Part) -> Iterator[_Probe]:
    if not part.features.detects_open_leds:
        return

    def detect(script: Script, setup: int = Script.slack, load: int = 3000 * NS, hold: int = Script.slack) -> None:
        _setup(script.switch(special=True), setup, oe_n=0).tick().then(clk=0)
        script.after(load - setup - 3 * Script.slack, clk=1)
        _hold(script, hold, oe_n=1).switch(special=False)

    yield _Probe("tsu(OE)", "detection starts", "oe", lambda s, t: detect(s, setup=t))
    yield _Probe("th(OE)", "detection ends", "oe", lambda s, t: detect(s, hold=t))
    yield _Probe("tw(ED2)", "three low samples", "oe", lambda s, t: detect(s, load=t))
