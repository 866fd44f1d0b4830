"""Builds a bitstream and puts it, with its record, into a folder."""

import json
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ledsink.errors import LedsinkError
from ledsink.files import write_files
from ledsink.link.packets import Shape
from ledsink.plan import plan_panel
from ledsink.units import format_frequency
from ledsink_rtl.boards.design import for_bitstream
from ledsink_rtl.boards.flow import BITSTREAM_SUFFIXES, LOGS, NETLIST, TOP, Fit, frame_buffer_bits, run_flow
from ledsink_rtl.boards.pin_file import SUFFIXES, pin_file
from ledsink_rtl.boards.target import Target
from ledsink_rtl.toolchain import ToolFailed

RECORD = "build.json"
LOG = "build.log"
FAILED_LOG = "build-failed.log"


@dataclass(frozen=True)
class Build:
    """The outcome of `build`. A design that failed has no `bitstream` and no `netlist`, which is Yosys's JSON."""

    target: Target
    fit: Fit
    bitstream: Path | None = None
    netlist: bytes | None = None

    def to_dict(self) -> dict[str, Any]:
        target = self.target
        fit = self.fit
        return {
            "schema": 1,
            "board": target.board.name,
            "part": target.config.part.name,
            "vdd": target.config.part.vdd,
            "verdict": "fail" if fit.failure else "pass",
            "failure": fit.failure,
            "bitstream": self.bitstream and self.bitstream.name,
            "size": list(target.config.picture_size),
            "sysclk_hz": float(target.config.sysclk),
            "pll": dict(target.clocking.pll),
            "fmax_hz": fit.fmax_hz,
            "seed": fit.seed,
            "resources": {
                name.replace(" ", "_").replace("-", "_").lower(): use._asdict() for name, use in fit.resources.items()
            },
            "baud": target.baud,
            "acknowledged": target.is_acknowledged,
            "plan": plan_panel(for_bitstream(target.config)).to_dict(),
        }

    def facts(self) -> list[tuple[str, str]]:
        """Labelled lines for people."""
        target = self.target
        fit = self.fit
        config = target.config
        plan = plan_panel(for_bitstream(config))
        source = "the PLL" if target.clocking.pll else "the oscillator"
        rates = f"CLK {format_frequency(plan.clk_hz)}, refresh {format_frequency(plan.refresh_hz)}"
        facts = [
            ("Board", f"{target.board.name}, {target.board.wiring}"),
            ("Panel", f"{config.part.name} at {config.part.vdd:g} V, {Shape.of(config)}, {rates}"),
            ("Clock", f"{format_frequency(config.sysclk)} from {source}; every cycle count follows from that"),
        ]
        if fit.resources:
            uses = [f"{use.used} of {use.available} {name}" for name, use in fit.resources.items()]
            facts.append(("Uses", ", ".join(uses)))
        if fit.fmax_hz:
            facts.append(("Fmax", f"{format_frequency(fit.fmax_hz)}: timing is {'missed' if fit.failure else 'met'}"))
        return facts


def build(target: Target, directory: Path, announce: Callable[[str], None] = lambda step: None) -> Build:
    """A build that fails changes nothing in `directory` but `build-failed.log`."""
    board = target.board
    if (needed := frame_buffer_bits(target)) > board.ram_bits:
        cause = f"its frame buffer needs {needed // 1024} kbit of RAM, and the FPGA has {board.ram_bits // 1024}"
        return Build(target, Fit({}, failure=f"the design does not fit {board.name}: {cause}; lower --size or --depth"))
    _check_writable(directory)
    with tempfile.TemporaryDirectory(prefix="ledsink-") as folder:
        work = Path(folder)
        try:
            fit = run_flow(target, work, announce)
        except ToolFailed as error:
            write_files({directory / FAILED_LOG: _logs(work) + error.output})
            raise LedsinkError(f"{error} (see {directory / FAILED_LOG})") from None
        if fit.failure:
            write_files({directory / FAILED_LOG: _logs(work)})
            return Build(target, fit)
        suffix = BITSTREAM_SUFFIXES[board.family]
        bitstream = directory / (board.name + suffix)
        result = Build(target, fit, bitstream, (work / NETLIST).read_bytes())
        write_files(
            {
                bitstream: (work / (TOP + suffix)).read_bytes(),
                directory / (board.name + SUFFIXES[board.family]): pin_file(target),
                directory / RECORD: json.dumps(result.to_dict(), indent=2) + "\n",
                directory / LOG: _logs(work),
            }
        )
    (directory / FAILED_LOG).unlink(missing_ok=True)
    return result


def _check_writable(directory: Path) -> None:
    """Before the tools run, since they take a while."""
    nearest = next(folder for folder in (directory.absolute(), *directory.absolute().parents) if folder.exists())
    try:
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise LedsinkError(f"cannot write into {directory}: {error.strerror}; choose another output folder") from None


def _logs(work: Path) -> str:
    return "".join((work / name).read_text(errors="replace") for name in LOGS if (work / name).exists())
