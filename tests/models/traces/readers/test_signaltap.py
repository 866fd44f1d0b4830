import pytest

from ledsink.errors import LedsinkError
from ledsink.traces.formats import open_trace
from ledsink.traces.trace import Bit
from support.on_chip_files import PERIOD, RATE, SAMPLES, expected, signaltap_csv
from support.trace_files import levels_in, save


@pytest.fixture
def read(tmp_path):
    return lambda content, rate=None: levels_in(save(tmp_path / "stp1.csv", content), rate)


@pytest.mark.parametrize("members", [True, False])
def test_a_bus_is_read_once_and_the_row_of_x_is_no_sample(read, members):
    levels, trace = read(signaltap_csv(members=members))
    assert levels == expected(first=1)
    assert {signal.name for signal in trace.signals} == {"led:u|clk", "led:u|rgb"}
    assert (trace.sample_rate, trace.pauses) == (RATE, {})


@pytest.mark.parametrize("unit", ["s", "ns"])
def test_a_period_that_was_left_at_one_is_not_believed(read, unit):
    content = signaltap_csv(unit=unit, step=1)
    with pytest.raises(LedsinkError, match=r"SignalTap.*--sample-rate"):
        read(content)
    assert read(content, RATE)[0] == expected(first=1)


def test_the_users_rate_replaces_the_files(read):
    assert read(signaltap_csv(step=12.5), RATE)[0] == expected(first=1)


def test_a_later_row_of_x_is_a_pause(read):
    assert read(signaltap_csv([*SAMPLES[:3], None, *SAMPLES]))[1].pauses == {4 * PERIOD: 5 * PERIOD}


def test_a_column_of_remarks_hides_no_pause(tmp_path):
    above, table = signaltap_csv([*SAMPLES[:3], None, *SAMPLES]).split("Data:\n")
    remarked = "".join(f"{line}remark\n" for line in table.splitlines())
    trace = open_trace(save(tmp_path / "stp1.csv", f"{above}Data:\n{remarked}"))
    list(trace.read([Bit(trace.signals[0].net)]))
    assert trace.pauses == {4 * PERIOD: 5 * PERIOD}
