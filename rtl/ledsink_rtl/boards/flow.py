"""Runs synthesis, placement and packing, as Amaranth's platform for the board prescribes them."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ledsink.plan import plan_panel
from ledsink.units import format_frequency
from ledsink_rtl.boards.design import CONTROLLER, for_bitstream
from ledsink_rtl.boards.pin_file import SUFFIXES, pin_file
from ledsink_rtl.boards.pll import MHZ
from ledsink_rtl.boards.target import Target
from ledsink_rtl.boards.top import BoardTop
from ledsink_rtl.toolchain import ToolFailed, find_tool, run_tool

TOP = "top"
NETLIST = f"{TOP}.json"
LOGS = (f"{TOP}.rpt", f"{TOP}.tim")
BITSTREAM_SUFFIXES = {"ice40": ".bin", "ecp5": ".bit"}

_REPORT = "report.json"

# Placement is random, and moves the highest clock by several per cent. A wider miss is not worth another try.
_PLACEMENTS = 5
_NEAR_MISS = 0.85
_RESOURCES = {
    "ICESTORM_LC": "logic cells",
    "ICESTORM_RAM": "block RAMs",
    "ICESTORM_SPRAM": "SPRAMs",
    "TRELLIS_COMB": "logic cells",
    "TRELLIS_FF": "flip-flops",
    "DP16KD": "block RAMs",
}
_ICE40_BLOCK_BITS = 4096
# Left to itself, Yosys fills the block RAMs first. Selecting among two dozen of them is large and slow.
_USE_SPRAM = f'hierarchy -top {TOP}; setattr -set ram_style "huge" *{CONTROLLER}__ram*/m:*'
# Yosys 0.71 shuffles a block RAM's contents with XORs, so the undefined padding of a narrow table corrupts half of
# its real bits. These are the steps of synth_ice40 up to that one, with the padding set to zero first.
_MAP_RAMS = (
    f"synth_ice40 -top {TOP} -run :map_ram",
    "memory_libmap -lib +/ice40/brams.txt -lib +/ice40/spram.txt",
    "setundef -zero -params t:$__ICE40_RAM4K_",
)
# A native nextpnr may be older than the Yosys, and would try to place the cells that record the hierarchy.
_FOR_OLDER_NEXTPNR = "delete t:$scopeinfo"


class Use(NamedTuple):
    used: int
    available: int


@dataclass(frozen=True)
class Fit:
    """How the design fared. `failure` is one line with the cause and the cure, or None if there is a bitstream."""

    resources: dict[str, Use]
    fmax_hz: float | None = None
    seed: int | None = None
    failure: str | None = None


def run_flow(target: Target, work: Path, announce: Callable[[str], None] = lambda step: None) -> Fit:
    """Build in the empty folder `work`. Only a design that fits and meets timing is packed into a bitstream."""
    family = target.board.family
    plan = target.board.new_platform().prepare(BoardTop(target), TOP, **_synthesis_overrides(target))
    synthesize, place, pack = commands = json.loads(plan.files[f"build_{TOP}.json"])["commands"]
    for tool, *_ in commands:
        find_tool(tool)
    plan.files[TOP + SUFFIXES[family]] = pin_file(target)
    for name, content in plan.files.items():
        (work / name).write_text(content, encoding="utf-8")

    announce("synthesizing")
    run_tool(synthesize[0], synthesize[1:], cwd=work)
    fit = _place_until_timing_is_met(target, place, work, announce)
    if fit.failure is None:
        announce("packing")
        run_tool(pack[0], pack[1:], cwd=work)
    return fit


def frame_buffer_bits(target: Target) -> int:
    return plan_panel(for_bitstream(target.config)).buffer_words * target.config.lanes


def _synthesis_overrides(target: Target) -> dict[str, str]:
    overrides = {"script_after_synth": _FOR_OLDER_NEXTPNR}
    if target.board.family != "ice40":
        return overrides
    first_steps = list(_MAP_RAMS)
    if frame_buffer_bits(target) > 2 * _ICE40_BLOCK_BITS:
        first_steps.insert(0, _USE_SPRAM)
    return overrides | {"script_after_read": "; ".join(first_steps), "synth_opts": "-run map_ram:"}


def _place_until_timing_is_met(target: Target, command: list[str], work: Path, announce: Callable[[str], None]) -> Fit:
    sysclk = target.config.sysclk
    best = 0.0
    for seed in range(1, _PLACEMENTS + 1):
        announce("placing and routing" if seed == 1 else f"placing and routing, try {seed}")
        options = ["--seed", str(seed), "--freq", f"{float(sysclk / MHZ):.6f}", "--timing-allow-fail"]
        try:
            run_tool(command[0], [*command[1:], *options, "--report", _REPORT], cwd=work)
        except ToolFailed as error:
            return _too_big(target, _resources(work), error)
        fmax = _highest_clock(work)
        if fmax >= sysclk:
            return Fit(_resources(work), fmax, seed)
        best = max(best, fmax)
        if best < _NEAR_MISS * sysclk:
            break
    failure = f"timing is missed: it reaches {format_frequency(best)} of {format_frequency(sysclk)}; lower --sysclk"
    return Fit(_resources(work), best, failure=failure)


def _highest_clock(work: Path) -> float:
    """In hertz. The report lists each clock that has a path, and the design has only one."""
    clocks = json.loads((work / _REPORT).read_text())["fmax"].values()
    return min(float(clock["achieved"]) for clock in clocks) * MHZ


def _too_big(target: Target, resources: dict[str, Use], error: ToolFailed) -> Fit:
    over = [f"{use.used} of {use.available} {name}" for name, use in resources.items() if use.used > use.available]
    if not over:
        raise error
    cure = "lower --size or --depth, or use a larger board"
    return Fit(resources, failure=f"the design does not fit {target.board.name}: it needs {' and '.join(over)}; {cure}")


def _resources(work: Path) -> dict[str, Use]:
    """From nextpnr's log, as it writes no report when the design does not fit."""
    log = work / LOGS[1]
    rows = re.findall(r"(\w+): +(\d+)/ *(\d+) +\d+%", log.read_text(errors="replace") if log.exists() else "")
    return {_RESOURCES[cell]: Use(int(used), int(total)) for cell, used, total in rows if cell in _RESOURCES}
