"""The cocotb test behind `ledsink sim`. It follows the controller from frame to frame."""

from contextlib import closing
from time import monotonic
from typing import Any

import cocotb

from ledsink.check import Finding
from ledsink.plan import plan_panel
from ledsink.units import PS_PER_S, format_time
from ledsink_bench.launcher import link
from ledsink_bench.panel import readback
from ledsink_bench.panel.job import Job, Observation
from ledsink_bench.panel.judge import STALL_RULE, Judge
from ledsink_bench.panel.logs import Log
from ledsink_bench.panel.probe import PanelProbe
from ledsink_bench.panel.worker import Worker

_PROGRESS_SECONDS = 0.2
_SMALL_STEPS_IN_FRAME = 64
_LEAST_STEP_CYCLES = 16
# A record of feed.v counts the frames, the pictures and the scans so far.
_COUNTS_IN_A_RECORD = 3


@cocotb.test()
async def show_pictures(dut: Any) -> None:
    show = _Show(dut, link.settings())
    await show.run()
    link.publish("observation", show.finish())


class _Show:
    """Runs the rig a batch at a time, and tells the judge where each frame ends and which picture it should show."""

    def __init__(self, dut: Any, job: Job) -> None:
        self._dut = dut
        self._job = job
        self._plan = plan = plan_panel(job.config)
        self._cycle = round(PS_PER_S / job.config.sysclk)
        self._probe = PanelProbe(dut, job.panel)
        self._judge = Worker(Judge(job, plan))
        self._frame_log = Log("frames.log", _COUNTS_IN_A_RECORD)
        self._open_leds = readback.OpenLedResults(plan)
        self._frames = 0
        self._pictures = 0
        self._scans = 0
        self._last_refreshes = 0
        self._frame_start = 0
        self._last_progress = 0
        self._first_frame: int | None = None
        self._is_done = False
        # Twice what the plan allows for any one step: only a controller that has hung takes this long.
        self._patience = 2 * self._cycle * (plan.load_cycles + plan.stall_cycles)

    async def run(self) -> None:
        probe = self._probe
        next_report = 0.0
        while not self._is_done and probe.now - self._last_progress < self._patience:
            if probe.is_full:
                self._judge.wait()
            chunk = await probe.record(self._next_step())
            self._open_leds.load(probe.recorded)
            times, counts, _ = self._frame_log.read(probe.recorded)
            records = list(zip(times.tolist(), counts.tolist(), strict=True))
            if self._first_frame is None:
                self._first_frame = next((time for time, (frames, _, _) in records if frames), None)
            self._judge.submit(Judge.load, chunk, self._first_frame)
            for time, (frames, pictures, scans) in records:
                self._scans = scans
                if frames != self._frames and not self._is_done:
                    self._frames = frames
                    self._begin_frame(time, pictures)
            if monotonic() > next_report:
                next_report = monotonic() + _PROGRESS_SECONDS
                link.report_progress(self._share_done())

    def _next_step(self) -> int:
        """Aim just past the next frame's start, so that the run ends with a whole frame."""
        frame = self._plan.frame_ps
        if not self._frames:
            return min(frame // 2, self._probe.batch)
        remaining = self._frame_start + frame + self._cycle - self._probe.now
        if remaining <= 0:
            # The frame is late, as after a write of the configuration: go on in small steps.
            return min(self._probe.batch, max(frame // _SMALL_STEPS_IN_FRAME, _LEAST_STEP_CYCLES * self._cycle))
        return min(remaining, self._probe.batch)

    def _begin_frame(self, time: int, pictures: int) -> None:
        job = self._job
        if self._pictures and self._last_refreshes < job.last_refreshes:
            self._judge.submit(Judge.end_frame, time, self._pictures - 1)
            if self._pictures >= job.pictures_to_send:
                self._last_refreshes += 1
                self._last_progress = time
        else:
            self._judge.submit(Judge.end_frame, time, None)
        if pictures != self._pictures:
            self._pictures = pictures
            self._last_progress = time
        self._frame_start = time
        # The scan lights every LED. It begins with the next frame, which is the first that is not measured.
        if job.config.open_led_scan and pictures >= job.pictures_to_send:
            self._dut.wants_scan.value = int(self._last_refreshes + 1 >= job.last_refreshes)
        awaits_scan = job.config.open_led_scan and not self._scans
        self._is_done = self._last_refreshes >= job.last_refreshes and not awaits_scan

    def _share_done(self) -> float:
        job = self._job
        plan = self._plan
        # All in frames.
        loading = (plan.load_cycles - plan.stall_cycles) / plan.frame_cycles
        total = job.pictures_to_send * max(1, loading) + job.last_refreshes + int(job.config.open_led_scan)
        if self._frames:
            done = self._pictures * max(1, loading) + self._last_refreshes
            done += min(1, (self._probe.now - self._frame_start) / plan.frame_ps)
        else:
            done = min(loading, self._probe.now / plan.frame_ps)
        return float(min(1, done / total))

    def finish(self) -> Observation:
        now = self._probe.now
        stall = None
        if not self._is_done:
            message = f"the controller made no progress for {format_time(now - self._last_progress)}"
            stall = Finding(STALL_RULE, "error", 1, now, "frame_start", None, None, message, now)
        scan = self._open_leds.judge(self._job.dead, now) if self._scans else None
        with closing(self._judge):
            return self._judge.call(Judge.finish, now, stall, scan)
