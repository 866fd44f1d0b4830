import threading
from contextlib import closing

import pytest

from ledsink.errors import LedsinkError
from ledsink.traces import check_trace, read_ahead
from ledsink.traces.read_ahead import BATCHES_WITHOUT_A_THREAD
from ledsink.traces.readers import text
from support.trace_files import capture, save, two_rows, vcd_text

MANY = BATCHES_WITHOUT_A_THREAD + 5


class Source:
    """Numbered batches. It remembers the thread that read each one."""

    def __init__(self, count, error=None):
        self.threads = []
        self.batches = self._read(count, error)

    def _read(self, count, error):
        for number in range(count):
            self.threads.append(threading.current_thread())
            yield number
        if error:
            raise error


@pytest.mark.parametrize("count", range(MANY))
def test_the_batches_are_the_same(count):
    assert list(read_ahead.read_ahead(Source(count).batches)) == list(range(count))


def test_only_a_long_trace_gets_a_thread():
    source = Source(MANY)
    list(read_ahead.read_ahead(source.batches))
    assert set(source.threads[:BATCHES_WITHOUT_A_THREAD]) == {threading.current_thread()}
    assert source.threads[-1] is not threading.current_thread()


@pytest.mark.parametrize("count", range(MANY))
def test_an_error_comes_after_the_batches_before_it(count):
    error = LedsinkError("damaged")
    batches = read_ahead.read_ahead(Source(count, error).batches)
    assert [next(batches) for _ in range(count)] == list(range(count))
    with pytest.raises(LedsinkError) as raised:
        next(batches)
    assert raised.value is error


def test_closing_early_reads_one_more_batch_and_leaves_no_thread():
    source = Source(1000)
    with closing(source.batches), closing(read_ahead.read_ahead(source.batches)) as batches:
        for _ in range(MANY):
            next(batches)
    assert len(source.threads) == MANY + 1
    assert not source.threads[-1].is_alive()


def test_damage_that_was_never_asked_for_is_no_error():
    with closing(read_ahead.read_ahead(Source(MANY, LedsinkError("damaged")).batches)) as batches:
        assert [next(batches) for _ in range(MANY)] == list(range(MANY))


def test_a_report_and_a_damaged_line_come_through_the_thread(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 16)
    monkeypatch.setattr(read_ahead, "BATCHES_WITHOUT_A_THREAD", 0)
    content = vcd_text(capture(two_rows()))
    pins = ["clk=CLK", "le=LE", "oe=OE", "sdi=SDI", "addr=", "sdo="]  # so that the chooser reads nothing
    report = check_trace(save(tmp_path / "t.vcd", content), "MBI5168", pins=pins, chain=1, events=True).report
    assert report.verdict == "pass"
    assert [list(event.words) for event in report.events] == [[0xA5], [0x3C]]
    with pytest.raises(LedsinkError, match=f"line {len(content.splitlines()) + 1}: '#soon' is not a time"):
        check_trace(save(tmp_path / "t.vcd", content + "#soon\n"), "MBI5168", pins=pins, chain=1)
