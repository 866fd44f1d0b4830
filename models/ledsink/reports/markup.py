"""Text for HTML, SVG and XML, where it must stay text."""

import html
import re

from ledsink.check import Report

# XML cannot hold these at all, not even as character references. Surrogates come from undecodable file names.
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def remarks(report: Report) -> list[str]:
    """What qualifies a verdict: --strict, each changed severity, then the notes."""
    lines = [f"The severity of {rule} is set to {level}." for rule, level in report.severities.items()]
    if report.strict:
        lines.insert(0, "The check is strict: any warning fails it.")
    return lines + report.notes


def sentence(text: str) -> str:
    """`text` with a capital and a full stop."""
    return text[:1].upper() + text[1:].removesuffix(".") + "."


def printable(text: str) -> str:
    """`text` with each character that XML forbids replaced by U+FFFD."""
    return _FORBIDDEN.sub("\ufffd", text)


def escape(value: object) -> str:
    """`value` as the content of an element or of a quoted attribute."""
    return html.escape(printable(str(value)))
