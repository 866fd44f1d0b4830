"""Findings from a timed model's messages and from a report, in one form."""

import re

_MESSAGE = re.compile(
    r"^\S+: (error|warning): (\S+) on (\w+) at ([\d.]+) ns: (?:([\d.]+) ns, [\d.]+ ns short of ([\d.]+) ns)?", re.M
)
_USUAL_LENGTH = re.compile(r"(error|warning): bit-count on clk at \S+ ns: (\d+) of")


def printed_findings(text):
    """{(rule, severity, pin): (count, time, measured, limit)}, in nanoseconds, of the earliest in each group."""
    groups = {}
    for severity, rule, pin, *times in _MESSAGE.findall(text):
        groups.setdefault((rule, severity, pin), []).append([float(time) if time else None for time in times])
    found = {key: (len(all_), *min(all_, key=lambda times: times[0])) for key, all_ in groups.items()}
    # The model says this once, with the number of latches that a report gives as the count.
    for severity, latches in _USUAL_LENGTH.findall(text):
        found["bit-count", severity, "clk"] = (int(latches), *found["bit-count", severity, "clk"][1:])
    return found


def reported_findings(report):
    """The same from a report's JSON form."""
    return {
        (finding["rule"], finding["severity"], finding["pin"]): tuple(
            finding[key] for key in ("count", "time_ns", "measured_ns", "limit_ns")
        )
        for finding in report["findings"]
    }
