"""Runs a build's netlist and its RTL through the bench of `ledsink sim`, and compares what the panel shows."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ledsink.errors import LedsinkError
from ledsink.panel.pictures import Frame
from ledsink_bench.board.card import power_on_card
from ledsink_bench.board.subjects import netlist_subject, rtl_subject
from ledsink_bench.launcher import find_simulator
from ledsink_bench.panel.job import Job
from ledsink_bench.panel.result import Result
from ledsink_bench.panel.simulate import simulate
from ledsink_rtl.boards.design import for_bitstream
from ledsink_rtl.boards.target import Target

NETLIST_FOLDER = "gate-level"
RTL_FOLDER = "rtl"


@dataclass(frozen=True)
class Comparison:
    """The two runs, and whether they agree."""

    netlist: Result
    rtl: Result

    @property
    def different_pixels(self) -> int:
        return int((self.netlist.picture != self.rtl.picture).any(axis=2).sum())

    @property
    def failure(self) -> str | None:
        for name, folder, result in (("RTL", RTL_FOLDER, self.rtl), ("netlist", NETLIST_FOLDER, self.netlist)):
            if errors := result.report.errors:
                return f"the {name} breaks {errors[0].rule}: {errors[0].message} (see {folder}/report.html)"
        if self.different_pixels:
            return (
                f"{self.different_pixels} pixels differ between {NETLIST_FOLDER}/panel.png and {RTL_FOLDER}/panel.png"
            )
        return None

    @property
    def summary(self) -> str:
        if self.failure:
            return "failed"
        checks = sum(margin.checks for margin in self.netlist.report.margins.values())
        simulator = self.netlist.simulator
        return f"the netlist shows the same picture as the RTL, and passes {checks:,} timing checks under {simulator}"

    def to_dict(self) -> dict[str, Any]:
        return {
            "verdict": "fail" if self.failure else "pass",
            "simulator": self.netlist.simulator,
            "different_pixels": self.different_pixels,
        }


def check_possible(target: Target, simulator: str | None) -> None:
    """Refuse now what `compare_with_rtl` could not do after the build."""
    if target.board.family != "ice40":
        raise LedsinkError(f"the gate-level check is for iCE40 only, and {target.board.name} is not one: leave it out")
    find_simulator(simulator)


def compare_with_rtl(target: Target, netlist: bytes, directory: Path, simulator: str | None = None) -> Comparison:
    """Simulate both from power-on to the test card. Each leaves the files of `ledsink sim` in its own folder."""
    config = for_bitstream(target.config)
    job = Job(config, [Frame(power_on_card(config))])
    return Comparison(
        netlist=simulate(
            job, directory / NETLIST_FOLDER, simulator=simulator, subject=netlist_subject(target, netlist)
        ),
        rtl=simulate(job, directory / RTL_FOLDER, simulator=simulator, subject=rtl_subject(target)),
    )
