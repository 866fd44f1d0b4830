"""The files that `ledsink generate` writes, and the examples: legal by the standard, and fit to be debugged."""

import re

import pytest

from ledsink import load_part, part_names
from ledsink_bench.launcher import Design, run_plain
from ledsink_cli.main import main
from ledsink_rtl import model_verilog
from ledsink_rtl.panel.scanner import State
from support.strict_verilog import slang_errors
from support.user_shell import ROOT

EXAMPLES = ROOT / "examples"
QUICK = [
    "driver --part MBI5368",
    "host --part MBI5169 --sysclk 50MHz",
    "controller --part MBI5124 --size 16x4 --depth 2",
    "controller --part MBI5169 --size 16x4 --depth 2 --open-led-scan --wishbone --row-address shift-register",
]
EVERY_PART = [
    pytest.param(f"{kind} --part {part}", marks=pytest.mark.regress)
    for kind in ("driver", "host --sysclk 100MHz", "controller --size 16x4")
    for part in part_names()
]


@pytest.fixture(scope="module")
def generate(tmp_path_factory):
    """The text that a `ledsink generate` command writes."""
    folder = tmp_path_factory.mktemp("exports")

    def text(command):
        file = folder / f"{hash(command)}.v"
        if not file.exists():
            assert main(["generate", *command.split(), "-o", str(file)]) == 0
        return file.read_text()

    return text


def modules(text):
    return re.findall(r"(?m)^module ([^\s(]+)", text)


def listed_states(text):
    """For each module and register that the header speaks of, its codes and their states."""
    tables = re.findall(r"(?m)^// States of `(\S+)` in module (\S+):\n((?://   .*\n)+)", text)
    return {(module, register): re.findall(r"(?m)^//   (bit \d+|\d+) +(.*)", rows) for register, module, rows in tables}


def test_slang_refuses_a_name_that_is_used_before_its_declaration():
    late = "module m(output y); assign y = a[0]; wire [1:0] a = 0; endmodule"
    assert "before its declaration" in slang_errors(Design("m", [late]))


@pytest.mark.needs("icarus")
@pytest.mark.parametrize("command", QUICK + EVERY_PART)
def test_an_export_is_legal_and_its_modules_have_plain_names(command, generate, tmp_path):
    text = generate(command)
    top, *inner = modules(text)
    assert inner
    assert [name for name in inner if not re.fullmatch(rf"{top}(__[a-z]\w*)+", name)] == []
    assert re.findall(r"(?m)^  \S+ +\\\S+ +\($", text) == [], "escaped names of instances"
    for standard in ("2005", "2012"):
        design = Design(top, [text], standard=standard)
        assert slang_errors(design) == ""
        assert run_plain(design, simulator="icarus", directory=tmp_path) == ""


@pytest.mark.parametrize("part", part_names())
def test_a_timed_model_is_legal(part):
    part = load_part(part)
    design = Design(f"{part.module_name}_timed", [model_verilog(part)], standard="2005")
    assert slang_errors(design) == ""


def test_the_examples_are_legal(generate):
    made_by_make = [
        generate("model --part MBI5168"),
        generate("model --part MBI5124"),
        generate(f"controller --config {EXAMPLES}/controller_bench/panel.toml"),
    ]
    files = sorted(EXAMPLES.glob("*/*.v"))
    designs = [file for file in files if file.stem != "bench"]  # a bench may use another example's
    assert len(files) >= 4
    for file in files:
        sources = [*dict.fromkeys([file, *designs]), *made_by_make]
        assert slang_errors(Design(file.stem, sources)) == "", file


@pytest.mark.parametrize(("command", "machines"), [(QUICK[1], 1), (QUICK[2], 2)])
def test_the_header_has_a_state_for_each_bit_of_each_state_register(command, machines, generate):
    text = generate(command)
    listed = listed_states(text)
    assert len(listed) == machines
    for (module, register), states in listed.items():
        body = re.search(rf"(?s)\nmodule {module}\(.*?\nendmodule", text)[0]
        highest_bit = int(re.search(rf"reg \[(\d+):0\] {register}\b", body)[1])
        assert [code for code, _ in states] == [f"bit {bit}" for bit in range(highest_bit + 1)]
        assert len({name for _, name in states}) == len(states)
        assert max(len(name) for _, name in states) < 100


def test_the_scanners_states_go_by_their_names_in_the_source(generate):
    states = listed_states(generate(QUICK[2]))["ledsink_controller__core__scanner", "state"]
    names = [name for _, name in states]
    assert names == [state.name for state in State if state.name in names]
    assert "SHIFT" in names
