import pytest

from ledsink.check.figures import ScanFigures


def facts(scan_hz=100.0, row_lit_ns=(500, 500), pulses_ns=(100,)):
    in_ps = ([1000 * time for time in times] for times in (row_lit_ns, pulses_ns))
    return dict(ScanFigures(len(row_lit_ns), 1, 100.0, scan_hz, 0.25, *in_ps).facts())


def test_an_even_scan():
    assert facts() == {
        "refresh": "100 Hz, over 1 whole frame",
        "duty": "25.0%",
        "rows": "2, each lit for 500 ns in a frame",
        "pulses": "100 ns",
    }


def test_passes_are_given_where_a_frame_has_several():
    assert facts(scan_hz=400.0)["refresh"] == "100 Hz, over 1 whole frame; passes at 400 Hz"


def test_the_dimmest_and_the_brightest_row_are_named():
    assert (
        facts(row_lit_ns=(500, 700, 400, 700, 400))["rows"] == "5, lit from 400 ns (row 2) to 700 ns (row 1) in a frame"
    )


@pytest.mark.parametrize(
    ("pulses_ns", "text"),
    [
        ((400, 100, 400, 200), "100 ns, 200 ns, 2 x 400 ns"),
        (range(1, 17), ", ".join(f"{length} ns" for length in range(1, 17))),
        (range(1, 18), "17, from 1 ns to 17 ns"),
    ],
)
def test_pulses_are_listed_while_they_are_few(pulses_ns, text):
    assert facts(pulses_ns=pulses_ns)["pulses"] == text
