"""The catalogue of rules: what each means, how to cure it, and what it needs in order to run."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from ledsink.parts import Part
from ledsink.parts.features import Features

Severity = Literal["error", "warning", "waived"]
Need = Literal[
    "oe", "addr", "sdo", "chain", "x", "simulation", "glitches", "length", "power-on", "observer", "expected", "rig"
]


def _any_part(features: Features) -> bool:
    return True


def _has_modes(features: Features) -> bool:
    return features.mode_switch is not None


class Rule(NamedTuple):
    """One rule.

    Members:
        timed: it has a limit and a margin.
        needs: what a run must have for it. "rig" is the bench of `ledsink sim`.
        suits: whether a part with these features has the rule at all.
        chain_severity: its severity where the run is no panel, if that differs.
    """

    summary: str
    cure: str
    severity: Severity = "error"
    timed: bool = True
    needs: tuple[Need, ...] = ()
    suits: Callable[[Features], bool] = _any_part
    chain_severity: Severity | None = None

    def applies_to(self, part: Part) -> bool:
        return self.suits(part.features)


EDGE_RULES = {
    "tsu(D)": Rule(
        "SDI is steady before CLK rises",
        "Change SDI earlier, as CLK falls, and never in the cycle that raises CLK.",
    ),
    "th(D)": Rule(
        "SDI is steady after CLK rises",
        "Change SDI later: when CLK falls, not just after it rises.",
    ),
    "tsu(L)": Rule(
        "LE is steady before CLK rises",
        "Wait longer after moving LE before the next CLK rise.",
    ),
    "th(L)": Rule(
        "LE is steady after CLK rises",
        "Wait longer after the last CLK rise before moving LE.",
    ),
    "tw(CLK)": Rule(
        "CLK stays high, and low, long enough",
        "Give each half of CLK more system-clock cycles, or even out its duty cycle.",
    ),
    "tw(L)": Rule(
        "LE stays high long enough",
        "Hold LE high for more system-clock cycles.",
    ),
    "tw(OE)": Rule(
        "OE stays low long enough",
        "Lengthen the shortest OE pulse: raise the lowest bit plane, drop a plane, or dim less.",
        needs=("oe",),
    ),
    "fCLK": Rule(
        "CLK is not too fast, measured from rise to rise",
        "Divide CLK further.",
    ),
    "tsu(OE)": Rule(
        "OE is steady before CLK rises, in a mode switch and in error-detect mode",
        "Move OE as CLK falls, or keep dimming pulses from spanning exactly one CLK rise.",
        needs=("oe",),
        suits=_has_modes,
    ),
    "th(OE)": Rule(
        "OE is steady after CLK rises, in a mode switch and in error-detect mode",
        "Move OE as CLK falls, or keep dimming pulses from spanning exactly one CLK rise.",
        needs=("oe",),
        suits=_has_modes,
    ),
    "tw(ED2)": Rule(
        "The open-LED status has settled when it is last loaded",
        "Keep OE low for longer before the last clock of the detection.",
        needs=("oe",),
        suits=lambda features: features.detects_open_leds,
    ),
    "cascade": Rule(
        "One chip's SDO arrives in time for the next chip",
        "Slow CLK until its period covers the worst CLK-to-SDO delay plus tsu(D).",
        "warning",
        needs=("chain",),
    ),
    "row-ghost": Rule(
        "The outputs are off before the row address changes",
        "Raise OE and wait out the turn-off delay before changing the row.",
        needs=("oe", "addr"),
    ),
    "stale-data": Rule(
        "After a row change, the new latch contents reach the outputs before they turn on",
        "Latch the new row first, and wait longer before lowering OE.",
        "warning",
        needs=("oe", "addr"),
    ),
    "row-settle": Rule(
        "The row switches have settled before OE falls",
        "Wait longer between changing the row and lowering OE.",
        needs=("oe", "addr"),
    ),
    "le-command": Rule(
        "Each LE pulse spans a number of clocks that is a command",
        "Make LE span one of the counts that `ledsink parts PART` lists, or correct the part.",
        timed=False,
        suits=lambda features: features.counts_clocks,
    ),
    "lost-latch": Rule(
        "No LE pulse is swallowed by a mode switch",
        "Keep OE pulses from spanning exactly one CLK rise, or send three more clocks before latching.",
        timed=False,
        needs=("oe",),
        suits=_has_modes,
    ),
    "unknown-input": Rule(
        "Every input gets a level, and does not lose it to X or Z",
        "Connect the pin, and reset or initialise whatever drives it, memories included.",
        timed=False,
        needs=("x",),
    ),
    "partial-shift": Rule(
        "A whole chain's worth of bits is shifted before each latch",
        "Send one clock for every output in the chain, or correct the chain length.",
        "warning",
        timed=False,
    ),
    "unknown-lit": Rule(
        "The outputs are not enabled while latch bits are unknown",
        "Hold OE high from power-on until a full row has been latched.",
        "warning",
        timed=False,
        needs=("oe",),
    ),
    "not-configured": Rule(
        "Every register is written before an output lights",
        "Write each register after power-on, before the first OE pulse with data; such panels stay dark otherwise.",
        "warning",
        timed=False,
        needs=("oe", "power-on"),
        suits=lambda features: features.needs_configuration,
    ),
    "left-in-mode": Rule(
        "The run ends in normal mode",
        "Send the normal-mode sequence; if no switch was meant, keep OE pulses from spanning exactly one CLK rise.",
        "warning",
        timed=False,
        needs=("oe",),
        suits=_has_modes,
    ),
    "sdo-mismatch": Rule(
        "A recorded SDO matches the golden model's",
        "Check the part, the chain length and the SDO pin; if they are right, look for lost or extra clocks.",
        timed=False,
        needs=("sdo",),
    ),
    "glitch": Rule(
        "CLK and LE have no pulse of zero width",
        "Drive the pin straight from a register, not from logic: on a board that pulse has a width.",
        "warning",
        timed=False,
        needs=("simulation", "glitches"),
    ),
}

RUN_RULES = {
    "no-clock": Rule(
        "CLK rises at least once, so that something was checked",
        "Check that the right signal is taken for CLK, and that the run is long enough to leave reset.",
        timed=False,
    ),
    "no-latch": Rule(
        "The data that is shifted gets latched",
        "Pulse LE after each row's last clock, and check that the right signal is taken for LE.",
        timed=False,
        chain_severity="warning",
    ),
    "never-lit": Rule(
        "OE goes low, so that the latched data lights",
        "Lower OE after each latch. If your signal is high to light, invert it at the pin.",
        timed=False,
        needs=("oe",),
        chain_severity="warning",
    ),
    "time-scale": Rule(
        "A simulation's CLK period is under a second",
        "Start the bench with `timescale 1ns/1ps. Without that, delays are seconds and meet every limit.",
        timed=False,
        needs=("simulation",),
    ),
    "no-oe": Rule(
        "An OE pin was found, or is said not to exist",
        "Name it with --pin oe=NAME, or say that there is none with --pin oe= (in cocotb, oe_n=False).",
        "warning",
        timed=False,
    ),
    "bit-count": Rule(
        "A latch usually follows as many clocks as the chain is long",
        "Send one clock for each output of the chain, or correct the size or chain that you gave.",
        timed=False,
        needs=("length",),
        chain_severity="warning",
    ),
    "row-stuck": Rule(
        "The scan never rests on a lit row",
        "Raise OE whenever the scan stops or waits: a row that stays lit can burn its LEDs.",
        timed=False,
        needs=("oe", "addr", "observer"),
    ),
    "missing-row": Rule(
        "Every row lights",
        "Check where the row counter wraps, that each address line is connected, and the scan that you gave.",
        timed=False,
        needs=("addr", "observer"),
    ),
    "uneven-rows": Rule(
        "All rows are lit for the same time in a frame",
        "Time OE with a counter of its own, and raise it during pauses such as the one between frames.",
        "warning",
        timed=False,
        needs=("oe", "addr", "observer"),
    ),
    "grey-order": Rule(
        "Each bit plane gives more light than all the lower ones together",
        "Make each plane's light twice the one before: take off fixed overheads, the driver's own stretch included.",
        "warning",
        timed=False,
        needs=("oe", "observer"),
    ),
    "wrong-picture": Rule(
        "The panel shows the expected picture",
        "Put the two pictures side by side in the HTML report, and check the gamma and the panel's description.",
        timed=False,
        needs=("expected",),
    ),
}

RIG_RULES = {
    "rtl-mismatch": Rule(
        "The driver RTL's outputs and registers match the golden model's",
        "One of ledsink's own two models is wrong: please report it, with the command that you ran.",
        timed=False,
        needs=("rig",),
    ),
    "wrong-config": Rule(
        "Each driver ends with the configuration or gain of its colour",
        "Give the controller the colour order with which the panel is wired.",
        timed=False,
        needs=("rig",),
    ),
    "wrong-open-led": Rule(
        "The scan for open LEDs finds exactly the dead ones",
        "Give the controller the pattern, tiles and row address with which the panel is wired.",
        timed=False,
        needs=("rig",),
    ),
    "stalled": Rule(
        "The controller keeps taking pixels, scanning rows and reporting",
        "ledsink's own controller has hung: please report it, with the command that you ran.",
        timed=False,
        needs=("rig",),
    ),
}

RULES = EDGE_RULES | RUN_RULES | RIG_RULES


def rule_limit(part: Part, rule: str, rext: float | None = None, row_switch: int = 0) -> int:
    """The usual limit of any timed rule, in picoseconds."""
    derived = {
        "cascade": part.cascade_period,
        "row-ghost": part.turn_off("oe", "max"),
        "stale-data": part.latch_to_enable,
        "row-settle": row_switch,
    }
    return derived[rule] if rule in derived else part.limit(rule, rext)
