import sys

import pytest

from ledsink_rtl.memory_limit import memory_shortage
from support.user_shell import shell


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_a_limit_on_memory_is_not_blamed_on_yosys(tmp_path):
    status, printed = shell("ulimit -v 2000000; ledsink generate driver --part MBI5168 -o chip.v", tmp_path)
    assert status == 2
    assert printed.startswith("ledsink: error: the bundled Yosys ran out of memory under `ulimit -v 2000000`: raise")
    assert printed.count("\n") == 1
    assert "reinstall" not in printed


@pytest.mark.parametrize(
    ("status", "output", "expected"),
    [
        (-9, "", "yosys was killed, most likely for lack of memory"),
        (1, "terminate called after throwing an instance of 'std::bad_alloc'", "yosys ran out of memory"),
    ],
)
def test_other_shortages_are_named(status, output, expected):
    assert memory_shortage("yosys", status, output).startswith(expected)


def test_an_ordinary_failure_is_no_shortage():
    assert memory_shortage("yosys", 1, "ERROR: memory words has no ports") is None
