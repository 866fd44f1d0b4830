"""The cocotb side of the rig: lets it run, and says what it recorded."""

from typing import Any

from cocotb.triggers import Timer

from ledsink.panel import PanelConfig
from ledsink.units import PS_PER_S
from ledsink_bench.panel.logs import Chunk, LogFile

# Long enough to hide the cost of waking Python, short enough for the arrays to stay in the processor's cache.
_CYCLES_IN_A_BATCH = 32_768


class PanelProbe:
    """Make it at time 0 in a cocotb test on a `rig_design`.

    Time must then pass only through `record`, though other coroutines may run alongside.

    Members:
        now: picoseconds simulated.
        batch: the most picoseconds that `record` should be asked for.
    """

    def __init__(self, dut: Any, panel: PanelConfig) -> None:
        self.now = 0
        self.batch = round(_CYCLES_IN_A_BATCH * PS_PER_S / panel.sysclk)
        self._flush = dut.flush
        self._flush_level = 0
        self._pins = LogFile("pins.log")
        self._drivers = LogFile("drivers.log")
        self._request_flush()

    async def record(self, duration: int) -> Chunk:
        """Simulate `duration` picoseconds. If `is_full`, every earlier chunk must have been loaded."""
        for log in (self._pins, self._drivers):
            if log.is_full:
                log.empty()
        # The rig needs the last picosecond to write its logs out.
        duration = max(2, duration)
        await Timer(duration - 1, "ps")
        self._request_flush()
        await Timer(1, "ps")
        self.now += duration
        return Chunk(self._pins.take_new(), self._drivers.take_new(), self.recorded)

    @property
    def is_full(self) -> bool:
        """Whether the next `record` will empty a log."""
        return self._pins.is_full or self._drivers.is_full

    @property
    def recorded(self) -> int:
        """The logs are complete for every instant before this one."""
        return max(0, self.now - 1)

    def _request_flush(self) -> None:
        """The rig flushes on either edge."""
        self._flush_level ^= 1
        self._flush.value = self._flush_level
