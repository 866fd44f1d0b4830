"""The examples still run as they were first released. `released/` keeps each file that has changed since."""

import shutil
from pathlib import Path

import pytest

from support.attached import QUICK_START
from support.user_shell import copy_examples, shell

RELEASED = Path(__file__).with_name("released")


@pytest.mark.needs("make", "icarus")
@pytest.mark.parametrize(
    ("example", "passes", "line"),
    [
        ("cocotb_verilog", True, "PASS: MBI5124 at 5 V, 1,536 clocks, 0 errors, 0 warnings"),
        ("cocotb_hold_violation", False, "error: th(D) on led_sdi 6 times, first at 100 ns"),
        ("timed_model", True, "PASS"),
        pytest.param("controller_bench", True, "PASS", marks=pytest.mark.regress),
    ],
)
def test_a_released_example(example, passes, line, tmp_path):
    copy_examples(tmp_path)
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    status, printed = shell("make", tmp_path / example, **QUICK_START)
    assert (status == 0, line in printed) == (passes, True), printed
