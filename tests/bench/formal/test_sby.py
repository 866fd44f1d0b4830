"""The verdicts of SymbiYosys and ABC, on a counter whose behaviour is plain to see."""

import pytest

from ledsink.errors import LedsinkError
from ledsink_bench.formal.sby import Problem, prove, reach

pytestmark = pytest.mark.formal

COUNTER = """module counter (input clk, input step);
  reg [7:0] count = 0;
  wire wraps = count == 40;
  always @(posedge clk) if (step) count <= wraps ? 0 : count + 1;
  always @* avoids: assert (count != `AVOIDED);
  always @* stays_small: assert (count < 60);
  `COVER(count == `COVERED)
endmodule
"""


def counter(avoided=50, covered=30, free=()):
    return Problem("counter", (COUNTER,), {}, {"AVOIDED": avoided, "COVERED": covered}, free=free)


def test_a_true_assertion_is_proved(tmp_path):
    assert prove(counter(), tmp_path) is None


def test_a_free_signal_takes_any_value_and_the_counterexample_is_named(tmp_path):
    trace = prove(counter(free=("wraps",)), tmp_path)
    assert trace.failed == {"avoids"}
    assert trace.cycles >= 50
    assert "count" in trace.waves.read_text()


def test_a_cover_is_reached(tmp_path):
    assert reach(counter(), tmp_path).cycles >= 30


def test_a_cover_is_not_reached(tmp_path):
    assert reach(counter(covered=45), tmp_path) is None


def test_a_free_register_forgets_its_initial_value(tmp_path):
    assert prove(counter(free=("count",)), tmp_path).cycles <= 1


def test_one_assertion_is_tried_alone(tmp_path):
    assert prove(counter(avoided=20), tmp_path, only="stays_small") is None
    assert prove(counter(avoided=20), tmp_path, only="avoids").failed == {"avoids"}


def test_an_assertion_that_is_not_there_is_an_error_and_no_pass(tmp_path):
    with pytest.raises(LedsinkError, match="no verdict"):
        prove(counter(), tmp_path, only="evades")


def test_a_signal_that_was_renamed_is_named(tmp_path):
    with pytest.raises(LedsinkError, match=r"no signal wrap: .*ledsink_bench/formal"):
        prove(counter(free=("wrap",)), tmp_path)
