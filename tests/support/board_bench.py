"""A simulated board on a pseudo-terminal. The real `ledsink send` runs against it as a process of its own."""

import os
import select
import subprocess
import sys
import tty
from dataclasses import dataclass

import cocotb
from cocotb.triggers import FallingEdge, Timer

from ledsink.panel.pictures import Frame
from ledsink.plan import plan_panel
from ledsink_bench.launcher import link, run_cocotb
from ledsink_bench.panel.checks import PanelChecks
from ledsink_bench.panel.design import clock_arguments, rig_design
from ledsink_bench.panel.job import Job
from ledsink_bench.panel.logs import Log
from ledsink_bench.panel.probe import PanelProbe
from ledsink_bench.panel.viewer import Viewer


@dataclass
class Seen:
    """`looks` has, for each picture that the board swapped in, the different things that its refreshes showed."""

    looks: list
    findings: list
    sends: list


def run_board(target, subject, steps, expected, directory, simulator=None, optimize=False):
    """A step is bytes for the line, or the arguments of `ledsink send`. Each follows the one before with no pause.

    Every refresh is held against the picture of `expected` that should then be showing.
    """
    outcome = run_cocotb(
        rig_design(target.config, subject, optimize=optimize),
        "support.board_bench",
        directory=directory,
        simulator=simulator,
        settings=(
            Job(target.config, [Frame(pixels) for pixels in expected]),
            target.baud,
            target.is_acknowledged,
            steps,
        ),
        plusargs=clock_arguments(target.config.sysclk),
        timeout=900,
    )
    return outcome.results["seen"]


class Cable:
    """Joins the pseudo-terminal to the board's serial pins."""

    def __init__(self, dut, baud, has_return_line):
        self._dut, self._bit = dut, round(1e12 / baud)
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        self.port, self.waiting, self.bytes_moved = os.ttyname(self._slave), bytearray(), 0
        cocotb.start_soon(self._to_board())
        if has_return_line:
            cocotb.start_soon(self._from_board())

    def take_from_host(self, seconds):
        while select.select([self._master], [], [], seconds)[0]:
            self.waiting += os.read(self._master, 65536)
            seconds = 0

    async def _to_board(self):
        while True:
            levels = (0, *(self.waiting[0] >> n & 1 for n in range(8)), 1) if self.waiting else (1,) * 10
            was_byte = bool(self.waiting)
            for level in levels:
                self._dut.uart_rx.value = level
                await Timer(self._bit, "ps")
            del self.waiting[:was_byte]
            self.bytes_moved += was_byte

    async def _from_board(self):
        while True:
            await FallingEdge(self._dut.uart_tx)
            await Timer(self._bit // 2, "ps")
            byte = 0
            for n in range(8):
                await Timer(self._bit, "ps")
                byte |= int(self._dut.uart_tx.value) << n
            os.write(self._master, bytes([byte]))
            self.bytes_moved += 1


class Board:
    def __init__(self, dut, job, baud, has_return_line):
        self.plan, self.probe, self.checks = (
            plan_panel(job.config),
            PanelProbe(dut, job.config),
            PanelChecks(job.config),
        )
        self.viewer, self.cable = Viewer(job, self.plan, self.checks.wiring), Cable(dut, baud, has_return_line)
        self._log, self._frames, self.pictures, self._start = Log("frames.log", 3), 0, 0, 0
        # A picture that has arrived is shown for a whole refresh, and answered, within this time.
        self._settling = 4 * self.plan.frame_ps + round(30 * 1e12 / baud)

    async def run(self, duration):
        end = self.probe.now + duration
        while self.probe.now < end:
            self.checks.load(await self.probe.record(min(self.probe.batch, end - self.probe.now)))
            times, counts, _ = self._log.read(self.probe.recorded)
            for time, (frames, pictures, _) in zip(times.tolist(), counts.tolist(), strict=True):
                if frames != self._frames:
                    if self.pictures:
                        self.viewer.look(self.pictures - 1, self.checks.take_frame(self._start, time), self._start)
                    else:
                        self.checks.take_light(time)
                    self._frames, self.pictures, self._start = frames, pictures, time

    async def run_until_quiet(self):
        moved = None
        while self.cable.waiting or moved != self.cable.bytes_moved:
            moved = self.cable.bytes_moved
            await self.run(self._settling)

    async def send(self, arguments):
        """Simulated time stands still while the host thinks, so nothing here depends on the speed of either."""
        command = [sys.executable, "-m", "ledsink_cli", "send", "--port", self.cable.port, "--timeout", "900s"]
        with subprocess.Popen(
            [*command, *arguments], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        ) as host:
            while True:
                is_over, before = host.poll() is not None, len(self.cable.waiting)
                self.cable.take_from_host(0 if is_over else 0.02)
                if len(self.cable.waiting) > before:
                    await self.run_until_quiet()
                elif is_over:
                    return host.returncode, host.stdout.read()


@cocotb.test()
async def take_pictures(dut):
    job, baud, has_return_line, steps = link.settings()
    board, sends = Board(dut, job, baud, has_return_line), []
    plan = board.plan
    await board.run(plan.timing.picoseconds(2048 + plan.startup_cycles + 2 * plan.load_cycles) + 2 * plan.frame_ps)
    for step in steps:
        if isinstance(step, bytes):
            board.cable.waiting += step
        else:
            sends.append(await board.send(step))
    await board.run_until_quiet()
    board.checks.observer.record("wrong-picture", board.viewer.refreshes, board.viewer.finding)
    findings = board.checks.finish(board.probe.now).findings
    looks = board.viewer.shown + [[]] * (board.pictures - len(board.viewer.shown))
    link.publish("seen", Seen(looks, findings, sends))
