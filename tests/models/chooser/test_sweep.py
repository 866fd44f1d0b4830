"""Right, or ask, or say in a note that this pin may be another: never silently wrong."""

import re
from collections import Counter

from ledsink.chooser.by_name import choose_by_name
from ledsink.errors import LedsinkError
from ledsink.panel import load_panel
from ledsink.traces.discovery import find_pins
from ledsink.traces.formats import open_trace
from ledsink.traces.pins import PinQuestion
from support.named_designs import design, save_vcd


def verdict(made, chosen, notes):
    """`chosen` has each role's signals, as `made.pins` has."""
    wrong = [role for role, names in made.pins.items() if chosen[role] != names]
    for role in wrong:
        if role == "oe" and not chosen[role]:
            continue  # the rule `no-oe` says so
        name = re.escape(made.pins[role][0].removeprefix("tb."))
        if not any(re.search(rf"as {role}(:.*[ .]{name}[\[,./ ]|, but)", note) for note in notes):
            return "silently wrong"
    return "noted" if wrong else "right"


def signals_of(pins):
    return {role: [*dict.fromkeys(str(wire).split("[")[0] for wire in wires)] for role, wires in pins.by_role().items()}


def described(made, seed):
    size = f"16x{2 * made.rows}"
    return load_panel(part="MBI5168", size=size, scan=made.rows, row_address=made.row_driver) if seed % 2 else None


def from_a_trace(seed, folder):
    made = design(seed)
    trace = open_trace(save_vcd(folder / "t.vcd", made.signals))
    try:
        pins = find_pins(trace, panel=described(made, seed))
    except PinQuestion as question:
        if not any(choice.endswith("=NAME") for choice in question.answer):
            find_pins(trace, question.answer, described(made, seed))  # the answer leads to no second question
        return "asked"
    alike = {role: names for role, names in signals_of(pins).items() if role in made.pins}
    for role, names in alike.items():  # a twin of a dead pin is that pin
        if f"dead {role}" in made.oddities and [name.split("$")[0] for name in names] == made.pins[role]:
            alike[role] = made.pins[role]
    return verdict(made, alike, trace.notes)


def from_names(seed):
    made = design(seed, odd_words=False)
    widths = {name[3:]: width for name, (_, width) in made.signals.items() if name.count(".") == 1}
    try:
        bits, notes = choose_by_name(widths, owner="dut", panel=described(made, seed))
    except LedsinkError:
        return "asked"
    chosen = {pin.removesuffix("_n"): [*dict.fromkeys(f"tb.{name}" for name, _ in own)] for pin, own in bits.items()}
    return verdict(made, chosen, notes)


def assert_never_silently_wrong(verdicts, *, right):
    assert [seed for seed, each in verdicts.items() if each == "silently wrong"] == []
    tally = Counter(verdicts.values())
    # Always asking, or always noting, would also be never silently wrong.
    assert tally["right"] >= right * len(verdicts), tally
    assert tally["noted"] <= 0.02 * len(verdicts), tally


def test_traces(tmp_path):
    assert_never_silently_wrong({seed: from_a_trace(seed, tmp_path) for seed in range(200)}, right=0.65)


def test_names_alone():
    assert_never_silently_wrong({seed: from_names(seed) for seed in range(400)}, right=0.6)
