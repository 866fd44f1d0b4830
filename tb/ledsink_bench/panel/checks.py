"""Checks what the rig recorded."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from cocotbext.ledsink.chain import simulator_shows_unknown
from ledsink.check import Report
from ledsink.check.setting import Setting
from ledsink.light import Exposure
from ledsink.observer import PanelObserver
from ledsink.panel import PanelConfig
from ledsink.panel.wiring import Wiring
from ledsink.samples import Samples
from ledsink_bench.panel import compare
from ledsink_bench.panel.faults import Led, OpenLeds
from ledsink_bench.panel.logs import Chunk, PinParser
from ledsink_bench.panel.vcd import VcdWriter

_FEW_SAMPLES = 64


class PanelChecks:
    """Feeds the observer, compares the driver RTL with its golden models, and writes pins.vcd.

    Make it at time 0, since it gives the rig its open LEDs. `options` are the observer's.
    """

    def __init__(self, panel: PanelConfig, dead: Iterable[Led] = (), **options: Any) -> None:
        self.wiring = Wiring(panel)
        self.drivers = compare.DriverComparison(panel)
        self._pins = PinParser(panel.lanes, panel.address_lines)
        self._unchecked = Samples.of([])
        self._loaded = 0
        self._file = Path("pins.vcd").open("wb")  # noqa: SIM115 (closed by finish)
        self._vcd = VcdWriter(self._file, panel.lanes, panel.address_lines)
        self._file.flush()  # or a forked copy of this object would write the header again
        faults = [OpenLeds(self.wiring, dead)] if panel.part.features.detects_open_leds else []
        for fault in faults:
            Path("open_leds.hex").write_text(fault.as_hex())
        self.observer = PanelObserver.of(
            panel,
            sdo_lanes=(1 << panel.lanes) - 1,
            watchers=[*faults, self.drivers],
            keeps_total=True,
            setting=Setting(shows_unknown=simulator_shows_unknown(), shows_glitches=False),
            **options,
        )

    def load(self, chunk: Chunk) -> Samples:
        """Take the next chunk, and return its pins. They are checked later, so that `take_light` can cut them."""
        # A batch has a fixed cost, so the few samples after a frame's start wait for the next.
        if len(self._unchecked) > _FEW_SAMPLES:
            self._check(self._loaded)
        self._loaded = chunk.before
        samples = self._pins.parse(chunk.pins.read(), chunk.before)
        self.drivers.load(chunk.drivers.read(), chunk.before)
        self._vcd.write(samples)
        self._unchecked = Samples.join([self._unchecked, samples])
        return samples

    def take_light(self, until: int) -> Exposure:
        """The light from the previous call up to `until`, which lies in the latest chunk."""
        self._check(until)
        return self.observer.take_light(until)

    def take_frame(self, start: int, end: int) -> Exposure:
        """As `take_light`, where the previous call was at `start` and a whole frame lies between."""
        exposure = self.take_light(end)
        self.observer.take_frame(start, end)
        return exposure

    def finish(self, now: int) -> Report:
        """End the run. The report includes the comparison of RTL and golden models."""
        self._check(now)
        self._vcd.end(now)
        self._file.close()
        assert self.drivers.instants, "the driver RTL was never compared with the golden models"
        self.observer.record(compare.RULE, self.drivers.instants, self.drivers.finding)
        return self.observer.finish()

    def _check(self, until: int) -> None:
        samples, self._unchecked = self._unchecked.split_at(until)
        self.observer.feed(samples)
        self.drivers.catch_up(until)
