"""Parsers for the values of panel settings. Each takes a flag's text or a TOML value."""

import re
from collections.abc import Callable, Iterable

from ledsink.errors import LedsinkError, suggest
from ledsink.panel.config import POWER_ON_GAIN
from ledsink.parts.features import GAIN_BITS

_NUMBER = r"[-+]?(?:\d{1,9}\.?\d*|\.\d+)(?:e[-+]?\d\d?)?"
_SHARE = rf"({_NUMBER})[\s\u00a0\u202f]*(%?)"
# A share that was rounded when it was written down still means the lowest gain.
_LOWEST_GAIN_SLACK = 0.95
_SWITCHES = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}


def text(value: object) -> str:
    if isinstance(value, dict | list | tuple):
        raise LedsinkError("give one value, not a list or a table")
    return str(value).strip()


def _match(pattern: str, value: object, what: str) -> re.Match[str]:
    if match := re.fullmatch(pattern, text(value).casefold(), re.ASCII):
        return match
    raise LedsinkError(f"{text(value)[:40]!r} is not {what}")


def whole_number(value: object) -> int:
    return int(_match(r"([-+]?\d{1,9})(?:\.0*)?", value, "a whole number")[1])


def number(value: object) -> float:
    return float(_match(_NUMBER, value, "a number: write it like 2.2")[0])


def switch(value: object) -> bool:
    return _SWITCHES[_match("|".join(_SWITCHES), value, "true or false")[0]]


def pair(value: object) -> tuple[int, int]:
    """Across and down, from "64x32" or [64, 32]."""
    joined = "x".join(map(text, value)) if isinstance(value, list | tuple) else value
    match = _match(r"(\d{1,9})\s*[x*\u00d7]\s*(\d{1,9})", joined, "a size: write across, then down, like 64x32")
    return int(match[1]), int(match[2])


def scan(value: object) -> int:
    """Rows, from "16" or, as panels are sold, "1/16", "16S" or "static"."""
    match = _match(r"static|(?:1\s*[/:]\s*)?0*([1-9]\d{0,8})s?", value, "a scan: write it like 16, 1/16 or static")
    return int(match[1] or 1)


def choice(choices: Iterable[str]) -> Callable[[object], str]:
    """A parser for one of several words, in any letter case and with or without its hyphen."""
    by_letters = {word.replace("-", ""): word for word in choices}

    def parse(value: object) -> str:
        if word := by_letters.get(re.sub("[-_ ]", "", text(value).casefold())):
            return word
        raise LedsinkError(f"{text(value)[:40]!r} is not known; {suggest(text(value)[:40], by_letters.values())}")

    return parse


def share(value: object) -> float:
    """From 0 to 1, from "0.5" or "50%"."""
    written, digits, percent = _match(_SHARE, value, "a share: write it like 0.5 or 50%").group(0, 1, 2)
    fraction = float(digits) / (100 if percent else 1)
    if not 0 <= fraction <= 1:
        raise LedsinkError(f"{written[:40]!r} is not from 0 to 1: write it like 0.5 or 50%")
    return fraction


def word(value: object) -> int:
    return int(_match(r"0x[0-9a-f]{1,16}|0b[01]{1,64}|0|[1-9]\d{0,19}", value, "a word: write it like 0x7D6B")[0], 0)


def gain_code(value: object) -> int:
    """A current-adjust code, given as text like "0x83", or the one nearest to a share of the power-on current."""
    if text(value).casefold().startswith(("0x", "0b")):
        return word(value)
    try:
        wanted = share(value) * _gain(POWER_ON_GAIN)
    except LedsinkError as error:
        raise LedsinkError(f'{error}, or give a code as text, like "0x83"') from None
    if wanted < _LOWEST_GAIN_SLACK * _gain(0):
        raise LedsinkError(
            f"{text(value)!r} is under the lowest gain: use {_gain(0) / _gain(POWER_ON_GAIN):.1%} or more"
        )
    distances = {code: round(abs(_gain(code) - wanted), 9) for code in range(1 << GAIN_BITS)}
    least = min(distances.values())
    nearest = [code for code, distance in distances.items() if distance == least]
    # The two ranges overlap. Bit 0 chooses the high one, which is preferred.
    return max(nearest, key=lambda code: code & 1)


def _gain(code: int) -> float:
    from ledsink.golden.modes import current_gain  # only here, as few panels give a gain

    return float(current_gain(code))


def for_each_colour(parse: Callable[[object], int]) -> Callable[[object], tuple[int, int, int]]:
    """A parser for red, green and blue, or for one value that serves all three."""

    def parse_three(value: object) -> tuple[int, int, int]:
        red, green, blue = map(parse, one_or_three(value, "value"))
        return red, green, blue

    return parse_three


def one_or_three(value: object, what: str, hint: str = "") -> list[object]:
    """The items for red, green and blue, from a list or from text with commas. A single one serves all three."""
    items: list[object] = list(value) if isinstance(value, list | tuple) else list(text(value).split(","))
    if len(items) == 1:
        return items * 3
    if len(items) != 3:
        raise LedsinkError(f"give one {what}, or three for red, green and blue, not {len(items)}{hint}")
    return items
