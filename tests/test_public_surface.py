"""Pins what programs may rely on. A line may be added to public_surface.txt, but never changed or removed."""

import enum
import inspect
import json
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import pytest

from ledsink import part_names
from ledsink.check import RULES
from ledsink_cli.dispatch import command_parser
from ledsink_cli.main import COMMANDS, main

PINNED = Path(__file__).with_name("public_surface.txt")
SMALL = "--size 16x4 --scan 2 --depth 2"
# The keys below these are data: rule names, datasheet symbols, lanes and the like.
KEYED_BY_DATA = {
    "margins",
    "protocol",
    "not_run",
    "severities",
    "figures",
    "packages",
    "commands",
    "configuration",
    "pll",
}


def commands(table=COMMANDS, prog="ledsink"):
    for name, command in table.items():
        if inner := getattr(import_module(command.module), "COMMANDS", None):
            yield from commands(inner, f"{prog} {name}")
        else:
            for action in command_parser(prog, command)._actions[1:]:
                yield from (f"{prog} {name} {flag}" for flag in action.option_strings or [action.dest.upper()])


def parameters(name, function):
    """Position is part of the promise, so a positional parameter is listed with its index."""
    given = [one for one in inspect.signature(function).parameters.values() if one.name not in ("self", "cls")]
    for index, one in enumerate(given):
        yield f"{name}({index}: {one.name})" if one.kind is one.POSITIONAL_OR_KEYWORD else f"{name}({one.name})"


def exports():
    """Each name in an `__all__`, with its object."""
    for root in ("ledsink", "ledsink_rtl", "cocotbext.ledsink"):
        inner = pkgutil.iter_modules(import_module(root).__path__, f"{root}.")
        for package in (root, *(module.name for module in inner if module.ispkg)):
            module = import_module(package)
            yield from ((f"{package}.{name}", getattr(module, name)) for name in getattr(module, "__all__", ()))


def members(name, exported):
    """All that could be pinned about an export. The pinned ones are those that the manual offers."""
    if inspect.isfunction(inspect.unwrap(exported)):
        yield from parameters(name, exported)
    elif inspect.isclass(exported) and issubclass(exported, enum.Enum):
        yield from (f"{name}.{member.name} = {member.value}" for member in exported)
    elif inspect.isclass(exported) and not issubclass(exported, Exception):
        yield from parameters(name, exported)
        yield from (f"{name}.{field}" for base in exported.__mro__ for field in inspect.get_annotations(base))
        for member, value in inspect.getmembers(exported):
            yield f"{name}.{member}"
            if inspect.isfunction(value) or inspect.ismethod(value):
                yield from parameters(f"{name}.{member}", value)


def key_paths(value, path):
    if isinstance(value, list):
        for item in value:
            yield from key_paths(item, f"{path}[]")
    elif isinstance(value, dict):
        for key, inner in value.items():
            below = f"{path}.{'*' if path.rpartition('.')[2] in KEYED_BY_DATA else key}"
            yield below
            yield from key_paths(inner, below)


def json_keys(folder, capsys):
    for command in (
        "parts MBI5124",
        "parts",
        "rules --part MBI5124",
        f"plan --part MBI5124 {SMALL} --current 90mA",
        f"sim --part MBI5169 {SMALL} --dead 1,1 --frames 3 --simulator icarus -o {folder}",
        f"check {folder}/pins.vcd --part MBI5169 --chain 9 --events",
        f"check {folder}/pins.vcd --part MBI5169 --size 16x4 --expect {folder}/panel.png",
        f"build --board icebreaker --part MBI5124 --size 512x64 -o {folder}",  # too big, so that no tool runs
    ):
        assert main([*command.split(), "--json"]) in (0, 1)
        name = command.split()[0]
        for path in key_paths(json.loads(capsys.readouterr().out), name):
            if not path.startswith(("sim.plan.", "build.plan.", "parts.parts[].")):  # pinned under `plan` and `parts`
                yield path


def verilog_ports(folder):
    designs = [f"{kind} --part {part}" for kind in ("driver", "model") for part in part_names()]
    designs += ["host --part MBI5124", f"controller --part MBI5169 {SMALL} --open-led-scan"]
    designs += [f"controller --part MBI5368 {SMALL} --wishbone"]
    for design in designs:
        assert main(["generate", *design.split(), "-o", str(folder / "design.v")]) == 0
        text = re.sub(r"//.*", "", (folder / "design.v").read_text(encoding="utf-8"))
        modules = re.findall(r"(?ms)^module (\w+)\s*(?:#\(.*?^\)\s*)?\((.*?)\);", text)
        name, ports = min(modules, key=lambda module: len(module[0]))
        for port in ports.split(","):
            yield name + "." + re.findall(r"[a-z]\w*", port.partition("=")[0])[-1]


@pytest.mark.needs("icarus")
def test_the_public_surface_is_the_pinned_one(tmp_path, capsys):
    sections = {
        "command": commands(),
        "rule": RULES,
        "export": dict(exports()),
        "json": json_keys(tmp_path, capsys),
        "verilog": verilog_ports(tmp_path),
    }
    present = {f"{section}: {line}" for section, lines in sections.items() for line in lines}
    pinned = set(PINNED.read_text(encoding="utf-8").splitlines())
    gone = pinned - present - {f"member: {line}" for export in exports() for line in members(*export)}
    assert not gone, "these were released, and must keep working:\n" + "\n".join(sorted(gone))
    assert not present - pinned, f"if these are meant to be public, add them to {PINNED.name}:\n" + "\n".join(
        sorted(present - pinned)
    )
