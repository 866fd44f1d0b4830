import pytest

from ledsink.errors import LedsinkError
from ledsink.traces import check_trace
from ledsink.traces.readers import text
from support.trace_files import USUAL, capture, save, two_rows, vcd_text
from support.waves import Wave, found


@pytest.fixture
def check(tmp_path):
    def run(wave, part="MBI5168", edit=str, **options):
        return check_trace(save(tmp_path / "t.vcd", edit(vcd_text(capture(wave)))), part, events=True, **options)

    return run


def words(result):
    return [list(event.words) for event in result.report.events]


@pytest.mark.parametrize(
    ("rows", "chain", "findings"),
    [
        ([8, 8], 1, []),
        ([32, 32, 32, 32, 24], 4, [("partial-shift", "warning", 1)]),
        ([31, 31], 4, [("partial-shift", "warning", 2)]),
        ([16, 8, 16, 8, 16], 1, []),
        ([], 1, []),
    ],
)
def test_the_chain_follows_from_the_clocks_between_latches(check, rows, chain, findings):
    wave = Wave()
    for clocks in rows:
        wave.write(0, clocks)
    result = check(wave.tick(), pins=["oe="])
    assert (result.chain, found(result.report)) == (chain, findings)
    assert "--chain" in result.report.notes[-1]


def test_a_given_chain_is_not_second_guessed(check):
    result = check(two_rows(), chain=2)
    assert (words(result), result.report.notes) == ([[0xA5, None], [0x3C, 0xA5]], [])


def test_a_sample_rate_that_is_far_too_low_excuses_nothing(check):
    with pytest.raises(LedsinkError, match=r"sampled at 24 Hz, for CLK rises twice in 100 ns; .*--sample-rate 24MHz"):
        check(two_rows(), sample_rate=24)


@pytest.mark.parametrize("severity", ["waived", "warning"])
def test_a_trace_with_no_clock_cannot_be_made_to_pass(check, severity):
    with pytest.raises(LedsinkError, match="no-clock must stay an error"):
        check(Wave().after(100), severities={"No-Clock": severity})


@pytest.mark.parametrize(("first_ps", "rules"), [(0, 2), (999_999, 2), (1_000_000, 0)])
def test_a_dump_that_starts_late_is_not_blamed_for_its_first_latch(check, first_ps, rules):
    wave = Wave().after(2000).write(0, 3).light().write(0xA5)
    report = check(wave, chain=1, edit=lambda text: text.replace("#0\n", f"#{first_ps}\n")).report
    assert [finding.rule for finding in report.findings] == ["partial-shift", "unknown-lit"][:rules]


def test_a_row_that_was_passed_over_for_addr_is_named(check):
    declarations = "$var wire 4 a addr $end $var wire 3 q row $end $upscope"
    notes = check(two_rows(), chain=1, edit=lambda text: text.replace("$upscope", declarations)).report.notes
    assert notes == ["Not taken as addr: tb.row[2:0]. If it is, add --pin addr=NAME."]


def test_a_window_includes_both_ends(check):
    # CLK rises at 100, 200, ... 800 ns. A rise at the window's start is a first value, and no edge.
    assert check(two_rows(), start=150_000, until=500_000).report.clocks == 4
    assert check(two_rows(), start=200_000, until=499_999).report.clocks == 2
    assert check(two_rows(), start=160_000, until=170_000).span == (160_000, 170_000)


def test_a_window_that_starts_in_mid_row_has_no_partial_shift(check):
    result = check(Wave().write(1).write(2).light(), start=420_000, chain=1)
    assert (words(result), found(result.report)) == ([[None], [2]], [])


@pytest.mark.parametrize(
    ("window", "message"),
    [
        ({"start": 10**9}, "ends at 4300 ns, before --from"),
        ({"until": -1}, "starts at 0 ns, after --until"),
        ({"start": 5, "until": 5}, "not before --until"),
    ],
)
def test_a_window_outside_the_trace(check, window, message):
    with pytest.raises(LedsinkError, match=message):
        check(two_rows(), **window)


def test_an_inverted_pin(tmp_path):
    wave = capture(two_rows(), USUAL)
    wave.channels["enable"] = wave.channels.pop("OE").translate(str.maketrans("01", "10"))
    report = check_trace(save(tmp_path / "t.vcd", vcd_text(wave)), "MBI5168", pins=["oe=!enable"]).report
    assert (report.findings, report.margins["tw(OE)"][:2]) == ([], (2, 1_000_000))


@pytest.mark.parametrize("block_bytes", [5, 64])
def test_the_block_size_changes_nothing(check, monkeypatch, block_bytes):
    whole = check(two_rows(), start=130_000, until=3_000_000).to_dict()
    monkeypatch.setattr(text, "BLOCK_BYTES", block_bytes)
    assert check(two_rows(), start=130_000, until=3_000_000).to_dict() == whole


def paused(stop, resume=None):
    """Put `$dumpoff` and `$dumpon` before two of the times, where only OE and perhaps CLK and SDI are high."""

    def edit(vcd):
        head = vcd.partition(f"#{stop}\n")[0] + f'#{stop}\n$dumpoff x! x" x# x$ $end\n'
        if resume is None:
            return head
        return head + f'#{resume}\n$dumpon 1! 1" 0# 1$ $end\n' + vcd.partition(f"#{resume}\n")[2]

    return edit


def test_dumpoff_is_no_unknown_input(check):
    assert words(ended := check(two_rows(), edit=paused(2_100_000))) == [[0xA5]]
    assert words(started := check(two_rows(), edit=paused(50_000, 2_100_000))) == [[0x3C]]
    assert ended.report.findings == started.report.findings == []
    assert "$dumpoff" in ended.report.notes[0]


def test_a_gap_between_clocks_is_never_passed_over(check):
    gap = paused(1_100_000, 2_100_000)
    with pytest.raises(LedsinkError, match=r"--until 1099\.999ns and with --from 2100ns"):
        check(two_rows(), edit=gap)
    assert words(check(two_rows(), edit=gap, until=1_099_999)) == [[0xA5]]
    assert words(check(two_rows(), edit=gap, start=2_100_000)) == [[0x3C]]
