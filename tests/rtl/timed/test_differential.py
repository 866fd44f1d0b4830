"""The timed Verilog model and the Python checker, written apart, must say the same of the same trace."""

import re
from functools import cache
from pathlib import Path

import pytest

from ledsink import Checker
from ledsink.golden import Chain
from ledsink.parts import part_names
from ledsink_bench.launcher import Design, run_plain
from ledsink_rtl.timed import model_verilog
from support.near_limits import PINS, X, Z, as_samples, instants, near_limits
from support.timed_messages import printed_findings, reported_findings
from support.timed_mixes import MIXES, part_or_mix

# Part, supply and chain. The first set runs under each simulator, and has each of the template's sections.
QUICK = (("MBI5169", 5, 2), ("MBI5124-B", 3.3, 2), ("MBI5368", 5, 1), ("FM6126A", 5, 1))
FURTHER_FEATURES = (("MBI5024", 5, 2), ("TLC5926", 5, 1), ("FM6124", 5, 2), *((name, 5, 2) for name in MIXES))
OTHERS = tuple(
    (name, vdd, 2 if vdd == 5 else 3) for name in (*part_names(), *MIXES) for vdd in part_or_mix(name, 5).supplies
)
OPEN_LEDS = 0x0421
PROBE = 4
COMPARED = ("sdo", "out_n", "cfg", "cfg2", "mode")


@cache
def design(models):
    """One build for a set of models. Only the chosen one sees the pins."""
    sources = []
    instances = []
    probes = []
    endings = []
    for number, (name, vdd, chain) in enumerate(models):
        part = part_or_mix(name, vdd)
        chip = f"chip{number}"
        sources.append(model_verilog(part, name=f"model{number}", corner="max"))
        unit = "_b" if part.units > 1 else ""
        ports = [f".{pin}{unit}(model == {number} ? pins[{bit}] : 1'b{bit // 3})" for bit, pin in enumerate(PINS)]
        ports += [f".oe_n{other}(1'b1)" for other in ("_a", "_c") if unit]
        if part.features.detects_open_leds:
            ports.append(f".open_led(open_led[{chain * part.channels - 1}:0])")
        parameters = f".CHAIN({chain}), .BITS({chain * part.channels}), .MESSAGE_LIMIT(0)"
        instances.append(f"model{number} #({parameters}) {chip} ({', '.join(ports)});")
        outputs = [port for port in COMPARED if re.search(rf"output wire (\S+ )?{port}{unit}\b", sources[-1])]
        shown = "".join(f', " {port}=%b", {chip}.{port}{unit}' for port in outputs)
        probes.append(f'{number}: $display("probe"{shown});')
        endings.append(
            f'{number}: begin {chip}.finish; $display("counts %0d %0d", {chip}.errors, {chip}.warnings); end'
        )
    tasks = [
        f"task {task}; case (model) {' '.join(cases)} endcase endtask"
        for task, cases in (("probe", probes), ("conclude", endings))
    ]
    bench = Path(__file__).with_name("replay.v").read_text()
    return Design("replay", [*sources, bench.replace('`include "models.vh"', "\n".join(instances + tasks))])


def replay(models, number, changes, probes, simulator, directory):
    rows = [(time, PINS.index(pin), level) for time, pin, level in changes] + [(time, PROBE, 0) for time in probes]
    rows.sort(key=lambda row: row[0])
    befores = [0, *(row[0] for row in rows)]
    lines = [f"{time - before} {pin} {level}\n" for before, (time, pin, level) in zip(befores, rows, strict=False)]
    (directory / "changes.txt").write_text("".join(lines))
    return run_plain(design(models), directory=directory, simulator=simulator, plusargs=[f"+model={number}"])


def golden_outputs(part, length, changes, probes):
    """For each probe, each output port as text, with x for an unknown bit."""
    chain = Chain(part, length)
    pending = list(instants(changes))
    stages = length * part.channels
    if part.features.detects_open_leds:
        chain.open_leds = OPEN_LEDS
    for probe in probes:
        while pending and pending[0][0] < probe:
            time, levels = pending.pop(0)
            chain.drive(time, **{pin: {X: "x", Z: "z"}.get(level, level) for pin, level in levels.items()})
        bits = {
            "sdo": [chain.sdo],
            "out_n": [{0: 1, 1: 0}.get(chain.outputs.bit(stage)) for stage in range(stages)],
            "cfg": [chain.logic.config.bit(stage) for stage in range(stages)],
            "cfg2": [chain.logic.config2.bit(stage) for stage in range(stages)],
            "mode": [int(chain.mode != "normal")],
        }
        yield {port: "".join("x" if bit is None else str(bit) for bit in reversed(bits[port])) for port in bits}


def times_printed(finding):
    return 1 if (finding.rule, finding.pin) == ("bit-count", "clk") else finding.count


def compare(models, number, seed, simulator, directory):
    name, vdd, length = models[number]
    part = part_or_mix(name, vdd)
    has_x = simulator == "icarus"
    changes, probes = near_limits(part, length, seed, unknowns=has_x)
    checker = Checker(part, length)
    checker.chains[0].open_leds = OPEN_LEDS if part.features.detects_open_leds else 0
    checker.feed(as_samples(changes))
    report = checker.finish()
    printed = replay(models, number, changes, probes, simulator, directory)

    expected, found = reported_findings(report.to_dict()), printed_findings(printed)
    assert found == expected
    counts = [sum(map(times_printed, findings)) for findings in (report.errors, report.warnings)]
    assert "counts {} {}\n".format(*counts) in printed

    shown = [dict(re.findall(r"(\w+)=(\w+)", line)) for line in re.findall(r"probe .*", printed)]
    assert shown
    for probe, ports, golden in zip(probes, shown, golden_outputs(part, length, changes, probes), strict=True):
        for port, bits in ports.items():
            assert re.fullmatch(golden[port] if has_x else golden[port].replace("x", "."), bits), (probe, port)
    return report


@pytest.mark.parametrize("number", range(len(QUICK)), ids=[model[0] for model in QUICK])
def test_they_agree_on_each_kind_of_part(number, seed, simulator, tmp_path):
    reports = [compare(QUICK, number, 1000 * seed + run, simulator, tmp_path) for run in range(3)]
    # Agreement means little unless each rule was both kept and broken.
    for rule in reports[0].margins:
        broken = sum(finding.count for report in reports for finding in report.findings if finding.rule == rule)
        assert 0 < broken < sum(report.margins[rule].checks for report in reports), rule


@pytest.mark.needs("icarus")
@pytest.mark.parametrize("model", FURTHER_FEATURES, ids=lambda model: model[0])
def test_they_agree_on_further_mixes_of_features(model, seed, tmp_path):
    assert compare((model,), 0, seed, "icarus", tmp_path).errors


@pytest.mark.regress
@pytest.mark.parametrize("model", OTHERS, ids=lambda model: f"{model[0]}-{model[1]:g}V")
def test_they_agree_on_every_part_and_supply(model, seed, simulator, tmp_path):
    assert compare((model,), 0, seed, simulator, tmp_path).errors
