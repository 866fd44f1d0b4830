"""Each kind of finding in words and as a waveform, where it first happens and where it is worst."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledsink.check import Finding, Report
from ledsink.reports.markup import sentence
from ledsink.reports.page import Html, element, join
from ledsink.reports.tables import findings_table
from ledsink.reports.waveform import Mark, Row, waveform
from ledsink.samples import Samples
from ledsink.traces.excerpts import excerpts
from ledsink.traces.pins import Wire, describe
from ledsink.traces.recording import Recording
from ledsink.units import PS_PER_NS, format_time

_LANES_DRAWN = 6
_ADDRESS_LINES_DRAWN = 6
_LEAST_MARGIN = 60 * PS_PER_NS
# Around a finding that has no time limit, in changes of any pin.
_CHANGES_BEFORE = 48
_CHANGES_AFTER = 16
# No moment of the run shows these. The picture and the charts do.
_NOT_DRAWN = ("wrong-picture", "missing-row", "uneven-rows", "grey-order", "no-oe", "wrong-config", "wrong-open-led")
_ABOUT_THE_BITS_OF_A_LATCH = ("partial-shift", "bit-count")


class _Occurrence(NamedTuple):
    title: str
    start: int
    end: int
    measured: int | None


@dataclass(frozen=True)
class SignalNames:
    """A recording's own names for its pins. `lanes` are the names by which findings know the data lanes."""

    recording: Recording
    lanes: Sequence[str]

    def of(self, pin: str) -> str:
        """The name of a finding's pin."""
        pins = self.recording.pins
        wires = pins.by_role().get(pin)
        return describe(tuple(map(_without_scope, wires))) if wires else pin

    def rows(self, at_fault: str) -> list[Row]:
        pins = self.recording.pins
        lanes = [lane for lane, name in enumerate(self.lanes) if lane < _LANES_DRAWN or name == at_fault]
        rows = [Row(self.of("clk"), "clk")]
        rows += [Row(self.lanes[lane], "sdi", lane) for lane in lanes]
        rows.append(Row(self.of("le"), "le"))
        if pins.oe:
            rows.append(Row(self.of("oe"), "oe_n"))
        if at_fault == "addr" and len(pins.addr) <= _ADDRESS_LINES_DRAWN:
            rows += [Row(str(_without_scope(wire)), "addr", line) for line, wire in enumerate(pins.addr)]
        elif pins.addr:
            rows.append(Row(self.of("addr"), "addr"))
        rows += [Row(str(_without_scope(pins.sdo[lane])), "sdo", lane) for lane in lanes if lane < len(pins.sdo)]
        return rows


def _without_scope(wire: Wire) -> Wire:
    return wire._replace(scope="")


def explained_findings(report: Report, names: SignalNames) -> Html:
    """The table of findings, then each kind. This reads the recording again, as far as the last one that it draws."""
    kinds: dict[tuple[str, str], list[Finding]] = {}
    for finding in report.findings:
        kinds.setdefault((finding.rule, finding.severity), []).append(finding)
    occurrences = {kind: list(_occurrences(findings)) for kind, findings in kinds.items()}
    times = {time for drawn in occurrences.values() for _, each in drawn for time in (each.start, each.end)}
    around = excerpts(names.recording, times)

    parts = [findings_table(report, names.of)]
    for kind, (first, *_) in kinds.items():
        severity = element("span", first.severity, style=first.severity)
        where = f" on {names.of(first.pin)}" if first.pin else ""
        parts.append(element("h3", severity, f" {first.rule}{where}"))
        parts.append(element("p", f"At {format_time(first.time_ps)}: {first.message}."))
        for finding, occurrence in occurrences[kind]:
            if occurrence.title:
                parts.append(element("p", occurrence.title))
            parts += _diagrams(finding, occurrence, around, names.rows(finding.pin))
        parts.append(element("p", element("strong", "What to change: "), sentence(report.cure(first))))
    return join(parts)


def _occurrences(findings: Sequence[Finding]) -> Iterator[tuple[Finding, _Occurrence]]:
    """The first of one kind, and the worst on any pin if that is worse."""
    first = findings[0]
    if first.rule in _NOT_DRAWN:
        return
    yield first, _Occurrence("", first.start_ps, first.time_ps, first.measured_ps)
    if first.measured_ps is None:
        return
    worst = min(findings, key=lambda finding: _worst_of(finding).measured or 0)
    if (_worst_of(worst).measured or 0) < first.measured_ps:
        yield worst, _worst_of(worst)


def _worst_of(finding: Finding) -> _Occurrence:
    worst = finding.worst or finding
    return _Occurrence(
        f"The worst is at {format_time(worst.time_ps)}:", worst.start_ps, worst.time_ps, worst.measured_ps
    )


def _diagrams(finding: Finding, occurrence: _Occurrence, around: dict[int, Samples], rows: list[Row]) -> list[Html]:
    """One diagram with both edges, or one for each if too much happens between them."""
    samples = around[occurrence.end]
    if len(samples) < 2:
        return []
    label = finding.rule
    if occurrence.measured and finding.limit_ps:
        label += f": {format_time(occurrence.measured)}, needs {format_time(finding.limit_ps)}"
    if occurrence.start >= samples.time[0]:
        mark = Mark(*_edges(finding.rule, occurrence, samples), label)
        return [waveform(samples, *_window(mark, finding.limit_ps, samples), rows=rows, marks=[mark])]
    diagrams = []
    for time, word in ((occurrence.start, "begins"), (occurrence.end, "ends")):
        mark = Mark(time, time, f"{label} {word}")
        diagrams.append(waveform(around[time], *_window(mark, None, around[time]), rows=rows, marks=[mark]))
    return diagrams


def _edges(rule: str, occurrence: _Occurrence, samples: Samples) -> tuple[int, int]:
    """The two edges that an occurrence is about. Where they came in the wrong order, a finding holds only one."""
    time = occurrence.end
    if occurrence.start < time:
        return occurrence.start, time
    if rule == "stale-data":
        falls = _times_of_going(samples.oe_n, 0, samples)
        return int(falls[falls <= time].max(initial=samples.time[0])), time
    if rule == "row-ghost":
        rises = _times_of_going(samples.oe_n, 1, samples)
        return time, int(rises[rises >= time].min(initial=samples.time[-1]))
    if rule in _ABOUT_THE_BITS_OF_A_LATCH:
        latches = _times_of_going(samples.le, 0, samples)
        return int(latches[latches < time].max(initial=samples.time[0])), time
    return time, time


def _times_of_going(levels: NDArray[np.uint8], level: int, samples: Samples) -> NDArray[np.int64]:
    times: NDArray[np.int64] = samples.time[1:][(levels[1:] == level) & (levels[:-1] != level)]
    return times


def _window(mark: Mark, limit: int | None, samples: Samples) -> tuple[int, int]:
    """An interval with room on each side, or the last few changes that led up to an instant."""
    if limit or mark.start < mark.end:
        margin = max(limit or 0, (mark.end - mark.start) // 3, _LEAST_MARGIN)
        start = mark.start - margin
        end = mark.end + margin
    else:
        row = int(np.searchsorted(samples.time, mark.end))
        start = int(samples.time[max(row - _CHANGES_BEFORE, 0)])
        end = int(samples.time[min(row + max(_CHANGES_AFTER, _CHANGES_BEFORE - row), len(samples) - 1)])
        if row >= _CHANGES_BEFORE:
            # A long wait afterwards must not squeeze what came before.
            end = min(end, mark.end + (mark.end - start) // 2)
    return max(start, int(samples.time[0])), min(end, int(samples.time[-1]))
