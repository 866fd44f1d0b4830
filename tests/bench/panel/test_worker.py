import os
import signal
import subprocess
import sys
from contextlib import closing

import pytest

from ledsink_bench.panel.worker import CAN_FORK, Worker, WorkerError

needs_fork = pytest.mark.skipif(not CAN_FORK, reason="the work stays in one process here")
# Under pytest-xdist this process has a thread, which the forked one never needs.
pytestmark = pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")


def process_id(owned):
    return os.getpid()


def die(owned):
    os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.parametrize("forks", [pytest.param(True, marks=needs_fork), False])
def test_calls_are_carried_out_in_order(forks, monkeypatch):
    monkeypatch.setattr("ledsink_bench.panel.worker.CAN_FORK", forks)
    with closing(Worker([])) as worker:
        for number in range(5000):
            worker.submit(list.append, number)
        assert worker.call(list.copy) == list(range(5000))
        assert (worker.call(process_id) != os.getpid()) == forks


@needs_fork
@pytest.mark.parametrize("later_calls", [0, 5000])
@pytest.mark.parametrize(("fault", "message"), [(list.pop, "IndexError: pop from empty list"), (die, "was killed")])
def test_a_failure_is_never_lost(fault, message, later_calls):
    def work(worker):
        worker.submit(fault)
        for number in range(later_calls):
            worker.submit(list.append, number)
        worker.wait()

    with closing(Worker([])) as worker, pytest.raises(WorkerError, match=message):
        work(worker)


@needs_fork
def test_it_ends_when_its_owner_is_killed():
    program = "import os; from ledsink_bench.panel.worker import Worker; w = Worker([]); w.wait(); os._exit(7)"
    # The output pipe stays open for as long as either process lives.
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60, check=False).returncode == 7
