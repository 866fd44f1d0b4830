import gc
import warnings

import pytest


@pytest.fixture(scope="module", autouse=True)
def forget_simulators_that_never_ran():
    """Amaranth makes each testbench's coroutine at once, and tests of refusals start none of them."""
    yield
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "coroutine .* was never awaited")
        gc.collect()
