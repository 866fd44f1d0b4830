"""A part file's preset, [features], [commands] and [configuration] to `Features`."""

from dataclasses import replace
from typing import Any

from ledsink.parts.features import COLOURS, GAIN_BITS, Features, Protocol, Register
from ledsink.parts.toml_table import Table

_PRESETS: dict[str, dict[str, Any]] = {
    Protocol.PLAIN: {},
    Protocol.ERROR_DETECT: {"mode_switch": "strict", "detects_open_leds": True},
    Protocol.CURRENT_ADJUST: {"mode_switch": "loose", "adjusts_gain": True},
    Protocol.LE_COMMAND: {"precharge": True},
}
_FLAGS = ("second_latch", "needs_configuration", "detects_open_leds", "adjusts_gain", "precharge")
_CHOICES = {
    "mode_switch": ("none", "strict", "loose"),
    "staggered": ("odd", "even"),
    "hold_ends_at": ("fall", "rise"),
}
_COMMANDS = ("latch", "also_latch", "write", "read", "write2")
_COMMAND_TABLES = ("commands", "configuration", "configuration2")


def read_features(top: Table, channels: int, base: Features | None, *, has_stagger: bool) -> Features:
    """Those of `based_on`, then the preset's, then the file's own. `has_stagger` says whether `tstag` is given."""
    table = top.table("features", ("latch", *_FLAGS, *_CHOICES))
    features = base or Features()
    counts_clocks = features.counts_clocks
    if "protocol" in top.values:
        preset = top.choice("protocol", _PRESETS)
        counts_clocks = preset == Protocol.LE_COMMAND
        features = Features(staggered=features.staggered, hold_ends_at=features.hold_ends_at, **_PRESETS[preset])
    elif base is None and "features" not in top.values:
        raise top.error("protocol", "is missing: name a preset, or add a [features] table")
    features = replace(features, **_given(table))

    if table.choice("latch", ("level", "count"), "count" if counts_clocks else "level") == "count":
        features = _with_commands(features, top, channels, base or Features())
    else:
        features = replace(features, latch_counts=(), unlisted_latch_counts=(), registers=())
        _refuse_command_tables(top)

    if "staggered" in table.values and not has_stagger:
        raise table.error("staggered", "needs the figure tstag")
    if has_stagger and features.staggered is None:
        features = replace(features, staggered="odd")
    _refuse_unbuildable(features, table)
    if features.adjusts_gain and channels < GAIN_BITS:
        raise top.error("channels", f"must be {GAIN_BITS} or more with adjusts_gain, whose code has {GAIN_BITS} bits")
    return features


def _given(table: Table) -> dict[str, Any]:
    given: dict[str, Any] = {name: table.flag(name, False) for name in _FLAGS if name in table.values}
    for name, choices in _CHOICES.items():
        if name in table.values:
            choice = table.choice(name, choices)
            given[name] = None if choice == "none" else choice
    return given


def _refuse_command_tables(top: Table) -> None:
    # Files without [features] could always carry these tables unused, and must still load.
    if "features" not in top.values:
        return
    for name in _COMMAND_TABLES:
        if name in top.values:
            raise top.error(name, 'needs features.latch = "count"')


def _refuse_unbuildable(features: Features, table: Table) -> None:
    has_special_mode = features.special_mode is not None
    if features.mode_switch is None and has_special_mode:
        raise table.error("detects_open_leds" if features.detects_open_leds else "adjusts_gain", "needs a mode_switch")
    if features.mode_switch is not None:
        if not has_special_mode:
            raise table.error("mode_switch", "needs detects_open_leds or adjusts_gain: what the special mode does")
        if features.counts_clocks:
            raise table.error("mode_switch", 'cannot be built with latch = "count": its LE pulse would be a command')
        if features.second_latch:
            raise table.error("mode_switch", "cannot be built with second_latch: its OE pulse would load the outputs")
    if features.needs_configuration and not features.registers:
        raise table.error("needs_configuration", "needs a register: give commands.write and [configuration]")


def _with_commands(features: Features, top: Table, channels: int, base: Features) -> Features:
    table = top.table("commands", _COMMANDS)
    inherits = base.counts_clocks and "commands" not in top.values
    counts = _counts_of(base) if inherits else _read_counts(table, channels)
    for command, listed in counts.items():
        if max(listed) >= channels:
            raise top.error("channels", f"must be above {max(listed)}, the inherited count of commands.{command}")
    for command in ("read", "write2"):
        if command in counts and "write" not in counts:
            raise table.error(command, "needs commands.write")

    registers = []
    for number, command, words_key in ((1, "write", "configuration"), (2, "write2", "configuration2")):
        if command in counts:
            words = _words(top.table(words_key, COLOURS), channels, base, number)
            read_counts = counts.get("read", ()) if number == 1 else ()
            registers.append(Register(number, counts[command], read_counts, words))
        elif words_key in top.values:
            raise top.error(words_key, f"needs commands.{command}")
    return replace(
        features,
        latch_counts=counts["latch"],
        unlisted_latch_counts=counts.get("also_latch", ()),
        registers=tuple(registers),
    )


def _counts_of(features: Features) -> dict[str, tuple[int, ...]]:
    counts = {"latch": features.latch_counts, "also_latch": features.unlisted_latch_counts}
    for register in features.registers:
        counts[register.write_command] = register.write_counts
        if register.read_counts:
            counts["read"] = register.read_counts
    return {command: listed for command, listed in counts.items() if listed}


def _read_counts(table: Table, channels: int) -> dict[str, tuple[int, ...]]:
    by_command = {}
    taken: set[int] = set()
    for command in _COMMANDS:
        if command != "latch" and command not in table.values:
            continue
        counts = table.values.get(command)
        if not (isinstance(counts, list) and counts and all(type(n) is int and 0 <= n < channels for n in counts)):
            raise table.error(command, f"must list its counts of clocks inside LE, each from 0 to {channels - 1}")
        if taken.intersection(counts):
            raise table.error(command, "repeats the count of another command")
        taken.update(counts)
        by_command[command] = tuple(dict.fromkeys(counts))
    return by_command


def _words(table: Table, channels: int, base: Features, number: int) -> tuple[int, ...]:
    inherited: dict[str, int] = {}
    if number <= len(base.registers):
        inherited = dict(zip(COLOURS, base.registers[number - 1].words, strict=True))
    return tuple(table.integer(colour, 0, (1 << channels) - 1, inherited.get(colour)) for colour in COLOURS)
