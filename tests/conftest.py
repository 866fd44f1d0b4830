"""Fixtures and markers for every test: simulators, external tools and seeds."""

import pytest

from ledsink_bench.launcher import SIMULATORS
from support.tools import require

pytest_plugins = ["support.regression", "support.opt_in", "support.strict_verilog"]


def pytest_configure(config):
    config.addinivalue_line("markers", "needs(*tools): skipped if an external tool is missing, but failed in CI")


def pytest_runtest_setup(item):
    for marker in item.iter_markers("needs"):
        for tool in marker.args:
            require(tool)


@pytest.fixture(scope="session", params=SIMULATORS)
def simulator(request):
    """Each Verilog simulator's name in turn."""
    require(request.param)
    return request.param
