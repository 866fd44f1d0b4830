"""Mutants of the driver and host netlists, judged by the cocotb benches under Verilator."""

import hashlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ledsink.parts import load_part
from ledsink_bench.driver_bench import run_driver_bench
from ledsink_bench.host_bench import HostSetup, run_host_bench
from ledsink_bench.host_bench.run import host_source
from ledsink_bench.launcher import Outcome
from ledsink_rtl.drivers import driver_verilog
from mutation.equivalence import Contract, is_equivalent
from mutation.netlist import CHOICE_FILE, plant_mutants
from mutation.score import Fate, Mutant

MUTANTS_OF_A_DRIVER = 16
MUTANTS_OF_A_HOST = 28
_PROOF_SECONDS = 60

# Each other part has the netlist of one of these, so its mutants would only be counted twice.
_DRIVERS = ("MBI5168", "MBI5169", "MBI5035", "MBI5124", "MBI5124-B", "MBI5368", "TLC5926", "ICN2037", "FM6126A")
# One of the quick tests' settings for each set of commands: part, supply, MHz, chain and lanes.
_HOSTS = (
    ("MBI5168", 5, 48, 3, 2),
    ("MBI5169", 5, 200, 2, 2),
    ("MBI5124", 3.3, 75, 1, 1),
    ("MBI5368", 5, 50, 3, 3),
    ("TLC5926", 3.3, 40, 1, 2),
    ("FM6126A", 5, 133, 2, 2),
)
# As on any stream, a beat is held until it is taken, and ready and the payload mean nothing without valid.
_HOST_CONTRACT = Contract(
    assumed="!$past(command_valid && !command_ready && !rst)"
    " || command_valid && $stable({command_op, command_data, command_cycles})",
    counts_when={
        "command_ready": "command_valid",
        "response_data": "response_valid",
        "response_last": "response_valid",
    },
)


class Target(NamedTuple):
    """A design to mutate. `bench` takes the keywords `verilog` and `directory`."""

    name: str
    top: str
    verilog: str
    mutants: int
    bench: Callable[..., Outcome]
    contract: Contract


def drivers() -> Iterator[Target]:
    for part in map(load_part, _DRIVERS):
        bench = partial(run_driver_bench, part, simulator="verilator", check=False)
        contract = Contract(clocks_are_pins=True)
        yield Target(part.name, part.module_name, driver_verilog(part), MUTANTS_OF_A_DRIVER, bench, contract)


def hosts() -> Iterator[Target]:
    for part, vdd, mhz, chain, lanes in _HOSTS:
        setup = HostSetup(load_part(part, vdd), sysclk=mhz * 10**6, chain=chain, lanes=lanes, commands=20, resets=2)
        bench = partial(run_host_bench, setup, simulator="verilator", check=False)
        name = f"{part}-host"
        yield Target(name, "ledsink_host", host_source(setup), MUTANTS_OF_A_HOST, bench, _HOST_CONTRACT)


def run(target: Target, directory: Path, jobs: int, seed: int) -> list[Mutant]:
    """An earlier run of the same netlist in `directory` is resumed: only its survivors run again."""
    netlist = plant_mutants(target.verilog, target.top, directory, count=target.mutants, seed=seed)
    stand_in = netlist.stand_in()
    folder = directory / hashlib.sha256(stand_in.encode()).hexdigest()[:12]

    def fails(number: int) -> bool:
        work = folder / str(number)
        work.mkdir(parents=True, exist_ok=True)
        (work / CHOICE_FILE).write_text(f"{number:x}\n")
        return failed_a_comparison(target.bench(verilog=stand_in, directory=work))

    def judge(number: int, change: str) -> Mutant:
        name = f"{target.name} number {number}: {change}"
        saved = folder / f"{number}.fate"
        fate = Fate(saved.read_text()) if saved.exists() else Fate.SURVIVED
        if fate is Fate.SURVIVED:
            is_killed = fails(number)
            # A kill gets a brief proof too, which would show up a false alarm, or a proof that cannot fail.
            is_proved = is_equivalent(netlist, number, target.contract, 1 if is_killed else _PROOF_SECONDS)
            if is_killed and is_proved:
                raise SystemExit(f"{name} fails the bench, yet was proved equivalent; see {folder / str(number)}")
            fate = Fate.KILLED if is_killed else Fate.PROVED if is_proved else Fate.SURVIVED
            saved.write_text(fate)
        return Mutant(target.name, name, fate)

    if fails(0):
        raise SystemExit(f"{target.name} fails its bench with no mutant selected; see {folder / '0'}")
    with ThreadPoolExecutor(jobs) as pool:
        return list(pool.map(judge, count(1), netlist.changes))


def failed_a_comparison(outcome: Outcome) -> bool:
    """A bench that crashes has compared nothing, so it stops the run, as does a simulator that fails."""
    for test, exception in outcome.exceptions.items():
        if exception != "AssertionError":
            raise SystemExit(f"the bench crashed with {exception}: {outcome.failures[test]}; see {outcome.log}")
    return bool(outcome.failures)
