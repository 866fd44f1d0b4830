"""Rewrites the manual's tables and timing diagrams from the part files and the rule catalogue. Run `make docs`."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ledsink import Part, Samples, part_names
from ledsink.check.rules import EDGE_RULES, RIG_RULES, RULES, RUN_RULES, Rule, rule_limit
from ledsink.files import write_files
from ledsink.parts.symbols import SYMBOLS
from ledsink.parts.tables import at_every_supply, features_in_words
from ledsink.reports.waveform import Mark, Row, waveform

DOCS = Path(__file__).parent
PARTS = [part for name in part_names() for part in at_every_supply(name)]
_MOST_FIGURES_LISTED = 10
_LABELS = {"clk": "CLK", "sdi": "SDI", "le": "LE", "oe_n": "OE", "addr": "row"}

# Each diagram is a level for every step on some pins, and the intervals to mark.
DIAGRAMS = {
    "data": (
        {"clk": "000011110000111100001111000", "sdi": "001111100000000000000000000"},
        [(2, 4, "tsu(D)"), (4, 7, "th(D)"), (8, 12, "tw(CLK)"), (12, 20, "fCLK, cascade")],
    ),
    "latch": (
        {
            "clk": "001100000000001100110011000",
            "le": "000000111110000000000000000",
            "oe_n": "111111111111111110000000111",
        },
        [(2, 6, "th(L)"), (6, 11, "tw(L)"), (11, 14, "tsu(L)"), (17, 24, "tw(OE)")],
    ),
    "switch": (
        {
            "clk": "000111000111000111000111000111000",
            "oe_n": "111111100000111111111111111111111",
            "le": "000000000000000000111111000000000",
        },
        [(3, 3, "edge 1"), (7, 9, "tsu(OE)"), (9, 12, "th(OE)"), (15, 27, "edges 3 to 5: LE latches nothing")],
    ),
    "detect": (
        {"clk": "000110011000000000011000110011000", "oe_n": "110000000000000000000011111111111"},
        [(2, 19, "tw(ED2)"), (24, 24, "status shifts out")],
    ),
    "rows": (
        {
            "oe_n": "000011111111111111111000000",
            "addr": "333333333444444444444444444",
            "le": "000000000000001110000000000",
        },
        [(4, 9, "row-ghost"), (14, 21, "stale-data")],
    ),
}


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (headings, ["---"] * len(headings), *rows))


def _ns(picoseconds: int) -> str:
    return f"{picoseconds / 1000:.4g}"


def _for_each_supply(name: str, cell) -> str:
    return " / ".join(dict.fromkeys(cell(part) for part in at_every_supply(name)))


def _overview() -> str:
    def current(part: Part) -> str:
        return f"{part.figures['IOUT'].min:g} to {part.figures['IOUT'].max:g}"

    def channels(part: Part) -> str:
        return f"{part.units} x {part.channels}" if part.units > 1 else str(part.channels)

    return _by_part(
        {
            "Outputs": channels,
            "Features": lambda part: ", ".join(features_in_words(part)),
            "Supply (V)": lambda part: f"{part.vdd:g}",
            "Current (mA)": current,
            "Datasheet": lambda part: part.datasheet,
        }
    )


def _by_part(cells: dict) -> str:
    """A row for each part, and a column for each heading in `cells`."""
    rows = [(name, *(_for_each_supply(name, cell) for cell in cells.values())) for name in part_names()]
    return _table(("Part", *cells), rows)


def _delays() -> str:
    return _by_part(
        {
            "OE to output on, worst (ns)": lambda part: _ns(part.turn_on("oe", "max")),
            "OE to output off, worst (ns)": lambda part: _ns(part.turn_off("oe", "max")),
            "CLK to SDO, worst (ns)": lambda part: _ns(part.sdo_delay("max")),
            "Light beyond the OE pulse, typical (ns)": lambda part: _ns(part.stretch),
            "Default `rext` (ohms)": lambda part: f"{part.default_rext:g}",
            "Current at that resistor (mA)": lambda part: f"{part.current_ma():.1f}",
        },
    )


def _limits() -> str:
    def cell(rule: str):
        def limit(part: Part) -> str:
            if not RULES[rule].applies_to(part):
                return ""
            is_assumed = rule in part.figures and part.figures[rule].assumed
            return _ns(rule_limit(part, rule)) + ("\\*" if is_assumed else "")

        return limit

    # The limit of row-settle is the panel's, not the part's.
    return _by_part({f"`{name}`": cell(name) for name in _edge_rules(timed=True) if name != "row-settle"})


def _assumed_figures() -> str:
    symbols: dict[tuple[str, str], dict[str, None]] = {}
    for part in PARTS:
        for symbol, figure in part.figures.items():
            if figure.assumed:
                symbols.setdefault((part.name, figure.assumed), {})[f"`{symbol}`"] = None
    # Parts that assume the same figures for the same reason share a row.
    names: dict[tuple[str, str], list[str]] = {}
    for (name, reason), listed in symbols.items():
        figures = ", ".join(listed) if len(listed) <= _MOST_FIGURES_LISTED else "all times"
        names.setdefault((figures, reason), []).append(name)
    return _table(("Part", "Figures", "Reason"), [(", ".join(parts), *row) for row, parts in names.items()])


def _required_figures() -> str:
    required = {symbol: kind for symbol, kind in SYMBOLS.items() if not kind.is_optional}
    rows = [(f"`{symbol}`", kind.unit, kind.meaning, ", ".join(kind.corners)) for symbol, kind in required.items()]
    return _table(("Figure", "Unit", "Meaning", "Needs"), rows)


def _edge_rules(timed: bool) -> dict[str, Rule]:
    return {name: rule for name, rule in EDGE_RULES.items() if rule.timed == timed}


def _rules(rules: dict[str, Rule]) -> str:
    rows = [(f"`{name}`", rule.severity, rule.summary, rule.cure) for name, rule in rules.items()]
    return _table(("Rule", "Severity", "What must hold", "Usual cure"), rows)


def _run_rules() -> str:
    def on_a_chain(rule: Rule) -> str:
        return "" if "observer" in rule.needs else rule.chain_severity or rule.severity

    rows = [(f"`{name}`", rule.severity, on_a_chain(rule), rule.summary, rule.cure) for name, rule in RUN_RULES.items()]
    return _table(("Rule", "Panel", "Chain", "What must hold", "Usual cure"), rows)


def _diagram(levels: dict[str, str], marks: list[tuple[int, int, str]]) -> str:
    steps = len(next(iter(levels.values())))
    samples = Samples.of(range(steps), **{pin: list(map(int, digits)) for pin, digits in levels.items()})
    rows = [Row(_LABELS[pin], pin, 0 if pin == "sdi" else None) for pin in levels]
    return str(waveform(samples, rows=rows, marks=[Mark(*mark) for mark in marks], axis=False))


def generated() -> dict[Path, str]:
    """Every page that has a generated table, and every diagram, as they should be."""
    tables = {
        "overview": _overview(),
        "delays": _delays(),
        "assumed": _assumed_figures(),
        "required": _required_figures(),
        "limits": _limits(),
        "timed-rules": _rules(_edge_rules(timed=True)),
        "protocol-rules": _rules(_edge_rules(timed=False)),
        "run-rules": _run_rules(),
        "rig-rules": _rules(RIG_RULES),
    }
    files = {DOCS / "images" / f"{name}.svg": _diagram(*diagram) for name, diagram in DIAGRAMS.items()}
    for page in sorted(DOCS.glob("*.md")):
        text = page.read_text(encoding="utf-8")
        if "<!-- table: " not in text:
            continue
        files[page] = re.sub(
            r"(<!-- table: ([\w-]+) -->\n).*?(<!-- end -->)",
            lambda match: f"{match[1]}{tables[match[2]]}\n{match[3]}",
            text,
            flags=re.DOTALL,
        )
    return files


if __name__ == "__main__":
    write_files(generated())
