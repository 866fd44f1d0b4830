"""Parts chosen by their features: one built-in part for each kind, and mixes that no built-in part has."""

import tempfile
from functools import cache
from pathlib import Path

import pytest

from ledsink.parts import load_part, part_names

# Between them, these have every feature that changes what the RTL does.
ONE_OF_EACH_KIND = ("MBI5168", "MBI5169", "MBI5124", "MBI5368", "TLC5926", "ICN2037", "FM6126A")

_WORDS = "{ red = 0x1234, green = 0x00FF, blue = 0x0F0F }"
MIXES = {
    "one-channel": 'based_on = "MBI5168"\nchannels = 1',
    "wide-error-detect": 'based_on = "MBI5169"\nchannels = 10\nunits = 2',
    "other-commands": 'based_on = "MBI5124"\nchannels = 18\ncommands = { latch = [3], write = [7, 11], read = [0] }',
    "strict-gain": 'based_on = "MBI5368"\nunits = 1\nchannels = 12\nfeatures = { mode_switch = "strict" }',
    "loose-detect": 'based_on = "MBI5169"\nfeatures = { mode_switch = "loose", precharge = true }',
    "strict-both": 'based_on = "TLC5926"\nchannels = 8\nfeatures = { mode_switch = "strict" }',
    "no-register": 'based_on = "MBI5035"\nchannels = 4\nfeatures = { latch = "count" }\ncommands = { latch = [3] }',
    "bare-count": 'based_on = "MBI5168"\nfeatures = { latch = "count" }\ncommands = { latch = [0] }',
    "write-only": f"""based_on = "MBI5035"
        features = {{ latch = "count", needs_configuration = true }}
        commands = {{ latch = [0], write = [2] }}
        configuration = {_WORDS}""",
    "everything-counted": f"""based_on = "MBI5124"
        features = {{ second_latch = true, needs_configuration = true }}
        commands = {{ latch = [2], read = [4], write2 = [6], write = [15] }}
        configuration2 = {_WORDS}""",
}


@cache
def part_or_mix(name, vdd=None):
    """A built-in part, or a key of `MIXES` read from its part file."""
    if name not in MIXES:
        return load_part(name, vdd)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "part.toml")
        path.write_text(f'name = "OWN1"\n{MIXES[name]}')
        return load_part(path, vdd)


def quick_or_regress(names, quick):
    """Parameters for a test, of which those not in `quick` run only in `make regress`."""
    return [name if name in quick else pytest.param(name, marks=pytest.mark.regress) for name in names]


def under_each_simulator(cases, *, icarus, verilator):
    """Parameters for the `simulator` fixture and then a case's own values.

    `icarus` and `verilator` list the cases that `make test` runs under each. `make regress` runs all under both.
    """
    for simulator, quick in (("icarus", icarus), ("verilator", verilator)):
        assert set(quick) <= set(cases)
        for case in cases:
            yield pytest.param(simulator, *case, marks=[] if case in quick else [pytest.mark.regress])


def parts_by_kind():
    return quick_or_regress(part_names(), ONE_OF_EACH_KIND)
