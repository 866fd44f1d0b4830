"""`sim` on a Verilator whose generated code no longer suits the optimized build."""

import pytest

from ledsink.panel import load_panel
from ledsink_bench.launcher import Design, verilator
from ledsink_bench.panel.job import Job
from ledsink_bench.panel.simulate import simulate
from support.panels import noise


@pytest.mark.regress
@pytest.mark.needs("verilator", "icarus")
def test_the_rig_does_without_its_own_calls_into_verilator(tmp_path, monkeypatch):
    monkeypatch.setattr("ledsink_bench.panel.simulate._LONG_RUN_CYCLES", 0)
    files = Design.files

    def with_a_macro_gone(design):
        return {name: text.replace(b"VL_CVT_I_FP", b"VL_GONE") for name, text in files(design).items()}

    monkeypatch.setattr(Design, "files", with_a_macro_gone)
    config = load_panel(part="MBI5124", size="20x4", depth=4)
    for name in ("verilator", "icarus"):
        simulate(Job(config, [noise(config)]), tmp_path / name, simulator=name)
    assert verilator.FALLBACK_NOTE in (tmp_path / "verilator" / "simulator.log").read_text()
    assert (tmp_path / "verilator" / "pins.vcd").read_text() == (tmp_path / "icarus" / "pins.vcd").read_text()
