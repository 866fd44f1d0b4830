"""The half of `ledsink sim` that needs no simulator: it turns what was recorded into an observation."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ledsink.check import Finding
from ledsink.plan import Plan
from ledsink.samples import Samples
from ledsink.units import PS_PER_S
from ledsink_bench.panel import readback, viewer
from ledsink_bench.panel.checks import PanelChecks
from ledsink_bench.panel.job import Job, Observation
from ledsink_bench.panel.logs import Chunk

STALL_RULE = "stalled"


class Judge:
    """Joins the rules, the comparison with the RTL and the viewer. It runs in a `Worker`."""

    def __init__(self, job: Job, plan: Plan) -> None:
        self._job = job
        self._checks = PanelChecks(job.panel, job.dead, severities=job.severities, strict=job.strict)
        self._viewer = viewer.Viewer(job, plan, self._checks.wiring)
        self._frame_start = 0
        self._frame_times: Counter[int] = Counter()
        self._row_time = plan.row_cycles * round(PS_PER_S / job.config.sysclk)
        self._row: list[Samples] = []

    def load(self, chunk: Chunk, first_frame: int | None) -> None:
        """Take the next chunk. `first_frame` is when the first frame began, once that is known."""
        samples = self._checks.load(chunk)
        row = self._row_time
        # The report shows that frame's second row, if it has one, and a little more on each side. It begins with the
        # levels that the pins had there.
        margin = row // 16
        rows_before = 1 if self._job.config.scan > 1 else 0
        start = chunk.before if first_frame is None else first_frame + rows_before * row - margin
        up_to_end, _ = samples.split_at(start + row + 2 * margin)
        earlier, kept = up_to_end.split_at(start)
        if len(earlier):
            self._row = [replace(earlier[-1:], time=np.array([start - 1]))]
        if len(kept):
            self._row.append(kept)

    def end_frame(self, time: int, picture: int | None) -> None:
        """A frame ends in the latest chunk. It should have shown `picture`, or with None it is not measured."""
        if picture is None:
            self._checks.take_light(time)
        else:
            self._viewer.look(picture, self._checks.take_frame(self._frame_start, time), self._frame_start)
            self._frame_times[time - self._frame_start] += 1
        self._frame_start = time

    def finish(self, now: int, stall: Finding | None, scan: readback.OpenLedScan | None) -> Observation:
        job = self._job
        drivers = self._checks.drivers
        observer = self._checks.observer
        self._checks.take_light(now)
        observer.record(viewer.RULE, self._viewer.refreshes, self._viewer.finding)
        observer.record(STALL_RULE, 1, stall)
        configuration = None
        if job.panel.lane_words is not None:
            configuration = drivers.configuration()
            wrong_words = readback.judge_registers(drivers, job.panel, now)
            observer.record(readback.CONFIGURATION_RULE, job.panel.lanes * job.panel.chain, wrong_words)
        if scan:
            leds = job.pictures[0].pixels.size // (3 if job.config.mono else 1)
            observer.record(readback.OPEN_LED_RULE, leds, scan.finding)
        view = observer.view() if observer.frame() else None
        report = self._checks.finish(now)
        if view and self._viewer.finding and not job.is_animation:
            # The plan has given the verdict. This names the cause, where there is a simple one.
            comparison = view.compare(job.pictures[0].pixels)
            if comparison.cure:
                # The flag that it suggests describes a panel, and here the flags describe the controller.
                report.picture = replace(comparison, cure=comparison.cure.partition(": try ")[0])
        return Observation(
            report=report,
            shown=self._viewer.shown,
            response=self._viewer.response,
            refreshes=self._viewer.refreshes,
            frame_ps=self._frame_times.most_common(1)[0][0] if self._frame_times else None,
            row=Samples.join(self._row) if self._row else Samples.of([]),
            configuration=configuration,
            open_leds=scan.leds if scan else None,
            compared_bits=drivers.bits,
            simulated_ps=now,
            view=view,
        )
