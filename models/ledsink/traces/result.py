"""The outcome of checking a trace, as text and as JSON."""

from dataclasses import dataclass
from math import ceil
from typing import Any

from ledsink.check import Event, Report
from ledsink.observer import PanelView
from ledsink.parts import Part
from ledsink.traces.recording import Recording
from ledsink.units import PS_PER_NS, format_frequency, format_time

_BITS_OF_A_DIGIT = 4


@dataclass(frozen=True)
class TraceCheck:
    """A report, and what it was made from.

    Members:
        span: the first and last time that was checked, if there was any.
        view: what the panel showed; None if there is no picture, and then a note says why, if one was asked for.
    """

    report: Report
    recording: Recording
    part: Part
    chain: int
    span: tuple[int, int] | None
    view: PanelView | None

    def facts(self) -> dict[str, str]:
        """What was read and what was chosen, for people."""
        trace = self.recording.trace
        timing = f"sampled at {format_frequency(trace.sample_rate)}" if trace.sample_rate else "times taken as exact"
        span = " to ".join(map(format_time, self.span)) if self.span else "no changes"
        lanes = len(self.recording.pins.sdi)
        return {
            "trace": f"{trace.path} ({trace.format}, {timing}), {span}",
            "pins": str(self.recording.pins),
            "chain": f"{self.chain} x {self.part.name}" + (f" on each of {lanes} lanes" if lanes > 1 else ""),
        }

    def to_text(self) -> str:
        facts = "\n".join(f"{name + ':':<7}{fact}" for name, fact in self.facts().items())
        events = "\n".join(map(self._event_line, self.report.events or ()))
        return "\n\n".join(filter(None, [facts, events, self.report.to_text()]))

    def _event_line(self, event: Event) -> str:
        digits = ceil(self.part.channels / _BITS_OF_A_DIGIT)
        words = ("?" * digits if word is None else f"{word:0{digits}X}" for word in event.words)
        detail = event.mode or " ".join([f"{event.lane}:", *words])
        return f"{format_time(event.time_ps):>16}  {event.kind:<7}{detail}"

    def to_dict(self) -> dict[str, Any]:
        """The report's JSON, with a `trace` object added."""
        trace = self.recording.trace
        source = {
            "file": str(trace.path),
            "format": trace.format.lower(),
            "sample_rate_hz": float(trace.sample_rate) if trace.sample_rate else None,
            "from_ns": self.span[0] / PS_PER_NS if self.span else None,
            "until_ns": self.span[1] / PS_PER_NS if self.span else None,
            "chain": self.chain,
            "pins": {role: list(map(str, wires)) for role, wires in self.recording.pins.by_role().items()},
        }
        return self.report.to_dict() | {"trace": source}
