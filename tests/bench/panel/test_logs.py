import pytest

from ledsink.panel import load_panel
from ledsink_bench.launcher import run_cocotb
from ledsink_bench.panel.controller import controller_subject
from ledsink_bench.panel.design import rig_design
from ledsink_bench.panel.job import Job
from ledsink_bench.panel.simulate import prepare_feed
from support.panels import noise


@pytest.mark.needs("icarus")
def test_emptying_the_logs_loses_nothing(simulator, tmp_path):
    config = load_panel(part="MBI5124", size="20x4", depth=4, gamma=1)
    job = Job(config, [noise(config)], frames=6)

    def run(module):
        (folder := tmp_path / module).mkdir()
        design = rig_design(config, controller_subject(config))
        plusargs = prepare_feed(job, folder)
        outcome = run_cocotb(design, module, directory=folder, simulator=simulator, settings=job, plusargs=plusargs)
        seen = outcome.results["observation"].report.to_dict(), (folder / "pins.vcd").read_text()
        return seen, (folder / "pins.log").stat().st_size

    usual, whole_log = run("ledsink_bench.panel.bench")
    with_small_logs, last_part = run("support.cramped_bench")
    assert with_small_logs == usual
    assert usual[0]["verdict"] == "pass"
    assert last_part < whole_log / 4
