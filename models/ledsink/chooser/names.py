"""What one signal's name suggests."""

import re
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

UNNUMBERED = -1
RED, GREEN, BLUE = range(3)

_LONGEST_NAME = 200
_UPPER_HALF = r"top|upper|up|hi|high"
_LOWER_HALF = r"bottom|bot|lower|down|lo|low"
_LANE = rf"(?:_?(?P<number>\d{{1,3}})|_(?P<half>{_UPPER_HALF}|{_LOWER_HALF}))?"
_LINE = r"(?:_?(?P<number>\d{1,2}))?"

# The ways to name each role. "colour" is R1 to B2, and "letter" is A to E. A "vague" word has many other uses.
_FAMILIES = {
    ("clk", "usual"): r"(?:shift_?|serial_?|[a-z]{1,2})?(?:clk|clock)|s?ck|srck|(?:sh_?)?cp",
    ("le", "usual"): r"le|[xs]?lat|(?:row_?|line_?)?latch(?:_?en(?:able)?)?|la?tch|lch|stb|strobe|rck|rclk|st_?cp",
    ("le", "vague"): r"load|ld",
    ("oe", "usual"): r"(?:n|not)?_?oe(?:_?(?:n|b|l|bar))?|blank(?:ing)?|blk",
    ("oe", "vague"): r"(?:n|not)_?en(?:able)?|en(?:able)?_?(?:n|b|bar)",
    ("sdi", "usual"): rf"(?:sdi|sin|din){_LANE}",
    ("sdi", "rgb"): rf"rgb(?:_?data)?{_LANE}",
    ("sdi", "colour"): rf"(?P<colour>r|g|b|red|green|grn|blue|blu){_LANE}",
    ("sdi", "vague"): rf"ser|ds|mosi|dout|(?:s?data|dat){_LANE}",
    ("sdo", "usual"): rf"(?:sdo|sout){_LANE}",
    ("addr", "usual"): rf"(?:(?:row_?|line_?)?(?:addr|address|adr)|(?:row|line)_?sel(?:ect)?|abc(?:de?)?){_LINE}",
    ("addr", "letter"): r"(?:(?:addr|row|line|sel)_?)?(?P<letter>[a-e])",
    ("addr", "numbered"): r"a_?(?P<number>\d)",
    ("addr", "vague"): rf"(?:rows?|line|(?:de)?mux){_LINE}",
}
_PREFIX = r"(?:(?P<prefix>.*?)_)??"
_PATTERNS = {key: re.compile(rf"{_PREFIX}(?:{words})(?:_(?P<suffix>[^_]+))??") for key, words in _FAMILIES.items()}

_PANEL_WORD = re.compile(r"(?:hub\d*e?|leds?|panel|matrix|mat|mtx|disp|display|screen)\d*")
_FOREIGN_WORD = re.compile(
    r"(?:sys|system|core|ref|pll|main|tb|cpu|wb|axis?|apb|avl|bus|mem|[bsd]?ram|sdram|rom|fifo|fb|buf|flash|uart|i2c"
    r"|jtag|vga|scope|wr?|rd|write|read|col|column|next|nxt|prev|last)\d*"
)
_REGISTER_MARKS = {"r", "q", "d", "w", "s", "ff", "reg", "int", "sig", "net", "wire"}

_HIERARCHY = re.compile(r"(?<=[\w\])])[/|.](?=[\w\\])")
_TOOL_MARK = re.compile(r"~(?:reg\d*|output)$|\$(?P<copy>\d{1,9})$")  # Quartus's, and Amaranth's for a repeated name
_WORD_START = re.compile(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_RESPELLINGS = (
    (re.compile(r"^(led|hub75|panel|matrix)(?=clk|ck|lat|le$|oe|stb|blank|addr|row|rgb|sdi|data)"), r"\1_"),
    (re.compile(rf"(?<![^_])({_UPPER_HALF}|{_LOWER_HALF})_(rgb|r|g|b|red|green|blue)$"), r"\2_\1"),
)


class Direction(IntEnum):
    """What a name says of its port. A controller's outputs are the likelier pins."""

    INPUT = 0
    UNSTATED = 1
    OUTPUT = 2


_DIRECTIONS = (
    dict.fromkeys(["i", "in", "ibuf", "bufg"], Direction.INPUT)
    | dict.fromkeys(["io", "pin", "pad", "export"], Direction.UNSTATED)
    | dict.fromkeys(["o", "out", "output", "obuf", "obuft"], Direction.OUTPUT)
)


class Meaning(NamedTuple):
    """A role that a name could have.

    Members:
        label: the name's other words, which it shares with the rest of its connector: "hub75" in `hub75_clk_o`.
        tail: a last word that is no label, as in `clk_reg` and `clk_left`.
        number, colour: its place among the role's lanes or lines.
    """

    role: str
    family: str
    label: str
    tail: str
    number: int
    colour: int

    @property
    def is_far_fetched(self) -> bool:
        """Whether the name ends in a word that we do not know, as `row_count` does."""
        return bool(self.tail) and self.tail not in _REGISTER_MARKS


class Name(NamedTuple):
    """A name, taken apart.

    Members:
        path: the instances in a probe's name, as in `u_top/u_led/clk`.
        words: the rest in lower case, with underscores, and without marks of direction.
        copy: 7 in Amaranth's `clk$7`, else 0.
    """

    path: str
    words: str
    direction: Direction
    copy: int
    meanings: tuple[Meaning, ...]


@lru_cache(maxsize=1 << 16)  # a large design repeats its names in many scopes
def read_name(written: str) -> Name:
    *instances, leaf = _HIERARCHY.split(written[-_LONGEST_NAME:])
    mark = _TOOL_MARK.search(leaf)
    copy = int(mark["copy"] or 0) if mark else 0
    text = _WORD_START.sub("_", _TOOL_MARK.sub("", leaf)).casefold()
    text = re.sub(r"[\W_]+", "_", text).strip("_")
    for pattern, spelling in _RESPELLINGS:
        text = pattern.sub(spelling, text)

    words = text.split("_")
    direction = Direction.UNSTATED
    for end in (0, -1):
        while len(words) > 1 and words[end] in _DIRECTIONS:
            direction = _DIRECTIONS[words.pop(end)]
    text = "_".join(words)
    return Name("/".join(instances), text, direction, copy, _meanings(text))


def is_commonplace(written: str) -> bool:
    """Whether nearly every design has a signal of this name, whatever it drives."""
    name = read_name(written)
    return name.words in ("clk", "clock", "addr", "address") and name.direction is not Direction.OUTPUT


@lru_cache(maxsize=1 << 12)
def names_a_panel(label: str) -> bool:
    """Whether a label is like `hub75` or `led`."""
    return any(_PANEL_WORD.fullmatch(word) for word in label.split("_")) and not is_foreign(label)


@lru_cache(maxsize=1 << 12)
def is_foreign(label: str) -> bool:
    """Whether a label belongs to some other part of a design, as `sys` and `ram` do."""
    return any(_FOREIGN_WORD.fullmatch(word) for word in re.split(r"[\W_]+", label.casefold()))


def _meanings(text: str) -> tuple[Meaning, ...]:
    meanings = []
    for (role, family), pattern in _PATTERNS.items():
        if match := pattern.fullmatch(text):
            meanings.append(_meaning(role, family, match.groupdict("")))
    if any(each.role == "le" and not each.is_far_fetched for each in meanings):  # RCLK is a latch
        meanings = [each for each in meanings if each.role != "clk"]
    return tuple(meanings)


def _meaning(role: str, family: str, parts: dict[str, str]) -> Meaning:
    if "letter" in parts:
        number = ord(parts["letter"]) - ord("a")
    elif parts.get("half"):
        number = 0 if re.fullmatch(_UPPER_HALF, parts["half"]) else 1
    else:
        number = int(parts.get("number") or UNNUMBERED)
    label = parts["prefix"]
    tail = parts["suffix"]
    if names_a_panel(tail):
        label = f"{label}_{tail}".removeprefix("_")
        tail = ""
    colour = "rgb".index(parts.get("colour", "r")[0])
    return Meaning(role, family, label, tail, number, colour)
