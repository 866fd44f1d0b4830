"""Frames, pictures and the rules about rows, on controllers that the sweep does not make."""

import random

import numpy as np
import pytest

from ledsink import LedsinkError, load_panel
from ledsink.observer import PanelObserver, history
from support.controllers import Controller
from support.scans import MS, observe, one_after_another, report_of, scanned, shows
from support.waves import Wave, found


def test_the_figures_of_a_scan():
    # A pulse takes 16 clocks of 100 ns, 100 ns to latch and 300 ns to light: 2 us besides its own length.
    report = report_of(*scanned(*[(row, 1000, 2000, 4000) for row in range(4)] * 3))
    frame_ns = 4 * (3 * 2000 + 7000)
    assert report.to_dict()["scan"] == {
        **{
            "rows": 4,
            "frames": 3,
            "refresh_hz": pytest.approx(1e9 / frame_ns),
            "scan_hz": pytest.approx(1e9 / frame_ns),
        },
        **{"duty": pytest.approx(28_000 / frame_ns), "row_lit_ns": [7000] * 4, "pulses_ns": [1000, 2000, 4000]},
    }
    assert (
        "refresh: 19.231 kHz, over 3 whole frames\nduty:    53.8%\nrows:    4, each lit for 7000 ns" in report.to_text()
    )


@pytest.mark.parametrize(("length", "is_uneven"), [(950, False), (949, True), (1050, False), (1051, True)])
def test_a_row_may_be_five_percent_off(length, is_uneven):
    report = report_of(*scanned(*[(0, 1000), (1, 1000), (2, length), (3, 1000)] * 3))
    assert found(report) == ([("uneven-rows", "warning", 1)] if is_uneven else [])


def test_an_odd_row_shows_in_the_picture():
    controller = Controller(fault="row-bright", levels=np.full((8, 16, 3), 2))
    assert observe(controller).view().pixels()[:4, 0, 0].tolist() == [73, 109, 73, 73]


def test_a_row_that_is_left_out_now_and_then_is_dim():
    whole = [(row, 1000) for row in range(4)]
    frames = [whole[:-1] if random.Random(number).random() < 0.15 else whole for number in range(80)]
    report = report_of(*scanned(*[visit for frame in frames for visit in frame]))
    assert [(one.rule, one.message[:5]) for one in report.findings] == [("uneven-rows", "row 3")]


def test_a_reset_in_mid_frame_is_no_uneven_row():
    whole = [(row, 1000, 2000) for row in range(4)]
    assert found(report_of(*scanned(*whole * 3, *whole[:2], *whole * 3))) == []


@pytest.mark.parametrize("number", range(12))
def test_rows_in_a_new_order_each_time_draw_no_finding(number):
    rng = random.Random(number)
    rows = rng.choice([4, 8])
    order = [row for _ in range(rng.choice([3, 6, 16])) for row in rng.sample(range(rows), rows)]
    assert found(report_of(*scanned(*[(row, 1000, 2000, 4000) for row in order], rows=rows))) == []


def test_they_may_still_miss_a_row():
    order = [row for number in range(30) for row in random.Random(number).sample([0, 1, 2, 3, 4, 6, 7], 7)]
    report = report_of(*scanned(*[(row, 1000) for row in order], rows=8))
    assert [one.message for one in report.findings] == ["the scan comes round, and row 5 never lights"]


def test_less_than_a_scan_proves_nothing():
    report = report_of(*scanned((0, 1000), (1, 1000), (2, 1000)))
    assert (found(report), report.scan, report.not_run["missing-row"]) == ([], None, "the scan does not come round")
    assert report.notes[-1].startswith("No whole frame")


def test_a_missing_row_is_a_warning_if_the_rows_were_only_inferred():
    report = observe(Controller(fault="row-skipped"), described=False).report()
    assert found(report) == [("missing-row", "warning", 1)]


@pytest.mark.parametrize(("length", "expected"), [(69_999, []), (70_000, [("row-stuck", "error", 1)])])
def test_the_last_row_may_stay_for_under_ten_times_the_longest_visit(length, expected):
    assert found(report_of(*scanned((0, 1000, 2000, 4000), (1, 1000, 2000, 4000), (2, length)))) == expected


@pytest.mark.parametrize(("length", "is_stuck"), [(50 * MS - 1, False), (50 * MS, True)])
def test_any_row_may_stay_for_under_50_ms(length, is_stuck):
    report = report_of(*scanned((0, 1000), (1, length), (2, 1000)))
    assert [one.message for one in report.findings] == (["row 1 stays lit for 50 ms"] if is_stuck else [])


def test_a_scan_may_stop_on_a_row_whose_outputs_are_off():
    wave, observer = scanned(*[(row, 1000, 2000) for row in range(4)] * 2)
    assert found(report_of(wave.write(0, 16).after(200, oe_n=0).after(100 * MS), observer)) == []


def test_a_long_plane_straight_after_a_short_one_is_not_called_stuck():
    report = report_of(*scanned(*[(row, 200) for row in range(4)], (0, 25_600)))
    assert (found(report), "before a whole frame" in report.not_run["row-stuck"]) == ([], True)


@pytest.mark.parametrize(
    ("lengths", "plane"),
    [
        ((1000, 2000, 4000, 8000), None),
        ((1000, 2000, 3007), None),  # with 7 ns of stretch on each, exactly level
        ((1000, 2000, 3006), 2),
        ((1000, 2000, 3000, 4000), 2),  # a plane's number where its weight was meant
        ((1000, 2000, 4000, 8000, 12_000), 4),
        ((1000, 2000, 4000, 5300, 5300, 5300), None),  # the two top planes in unequal numbers of pieces
        ((1000, 1000, 1000, 1000), None),
    ],
)
def test_a_plane_outweighs_all_the_lower_ones(lengths, plane):
    report = report_of(*scanned(*[(row, *lengths) for row in range(4)] * 2))
    assert [one.message[10:17] for one in report.findings] == ([] if plane is None else [f"plane {plane}"])


def test_steps_of_a_pwm_may_have_any_lengths():
    wave, observer = scanned()
    for row in [0, 1, 2, 3] * 2:
        for step, length in enumerate((1000, 3000, 5000, 7000)):
            wave.write(0xFFFF >> 4 * step, 16).after(100, addr=row).light(length)
    assert found(report_of(wave, observer)) == []


def test_dimming_by_a_fast_oe_is_one_pulse_for_each_plane():
    wave, observer = scanned()
    for row in [0, 1, 2, 3] * 2:
        for plane in range(3):
            wave.write(1 << plane, 16).after(100, addr=row)
            for _ in range(4 << plane):
                wave.light(250)
    report = report_of(wave, observer)
    assert (found(report), report.scan.pulses_ps) == ([], [1_000_000, 2_000_000, 4_000_000])


@pytest.mark.parametrize("modulation", ["rows-first", "planes-first", "pwm"])
@pytest.mark.parametrize("frames", [2.2, 2.5, 2.9])
def test_the_picture_is_the_last_one_and_has_no_stripes(modulation, frames):
    first = Controller(1, modulation=modulation, frames=2)
    second = Controller(2, modulation=modulation, frames=frames)
    observer = observe(first, one_after_another(first, second))
    assert (shows(observer, second), observer.report().findings) == (True, [])
    assert any(note.startswith("The picture changes") for note in observer.report().notes)


def test_a_picture_that_has_only_begun_is_not_torn():
    first = Controller(1, frames=3)
    assert shows(observe(first, one_after_another(first, Controller(2, frames=0.5))), first)


def test_a_moving_picture_gives_its_last_whole_frame():
    controllers = [Controller(seed, frames=1) for seed in range(4)]
    observer = observe(controllers[0], one_after_another(*controllers, Controller(9, frames=0.5)))
    assert (shows(observer, controllers[-1]), observer.report().scan.frames) == (True, 4)


def test_a_change_of_brightness_draws_no_finding():
    bright = Controller(unit=4000, frames=3)
    dim = Controller(unit=1000, frames=2)
    report = observe(bright, one_after_another(bright, dim)).report()
    assert (report.findings, report.scan.frames, report.scan.row_lit_ps[0]) == ([], 5, 7_000_000)


@pytest.mark.parametrize("modulation", ["rows-first", "planes-first", "pwm"])
def test_exactly_one_frame_gives_the_picture_and_says_that_none_repeated(modulation):
    controller = Controller(modulation=modulation, frames=1)
    observer = observe(controller)
    assert (shows(observer, controller), observer.report().scan) == (True, None)
    assert observer.report().notes[-1].startswith("No whole frame")


@pytest.mark.parametrize("modulation", ["rows-first", "pwm", "one-bit"])
def test_a_long_run_is_judged_in_bounded_memory(modulation, monkeypatch):
    controller = Controller(modulation=modulation, depth=2, order=(0, 1), frames=150, fault="row-dim")
    whole = observe(controller)
    monkeypatch.setattr(history, "FEWEST_PULSES_KEPT", 32)
    monkeypatch.setattr(history, "MOST_PULSES_KEPT", 64)
    bounded = observe(controller, batch=500)
    assert len(bounded._log) < 64 < len(whole._log)
    assert (bounded.report().scan, found(bounded.report())) == (whole.report().scan, found(whole.report()))
    assert (bounded.view().pixels() == whole.view().pixels()).all()


@pytest.mark.parametrize("batch", [7, 100])
def test_batches_make_no_difference(batch):
    controller = Controller(row_address="sm5266", shifts_while_lit=True, fault="overhead")
    assert observe(controller, batch=batch).report() == observe(controller).report()


@pytest.mark.parametrize("kind", ["one-hot", "one-low", "shift-register", "sm5266"])
def test_an_address_that_is_not_binary_names_its_flag(kind):
    observer = observe(Controller(row_address=kind), described=False)
    report = observer.report()
    assert (report.findings, report.not_run["missing-row"]) == ([], "the address is not binary")
    assert report.notes[-1].endswith(f"Try --row-address {kind}.")
    with pytest.raises(LedsinkError, match=f"try --row-address {kind}"):
        observer.view()


def test_two_rows_at_once_are_a_ghost():
    observer = PanelObserver.of(load_panel(part="MBI5035", size="16x4", scan=4, mono=True, row_address="one-hot"))
    report = report_of(Wave().write(1, 16).after(100, addr=0b0110).light(), observer)
    assert [one.message for one in report.errors] == ["more than one row is selected while outputs are on"]


def test_each_colour_has_the_current_of_its_resistor():
    controller = Controller(levels=np.full((8, 16, 3), 7))
    observer = PanelObserver.of(load_panel(part="MBI5124", rext="1000,2000,4000", **controller.settings))
    observer.feed(controller.samples())
    assert observer.view().pixels()[0, 0].tolist() == [255, 128, 64]
    assert observer.expect(controller.picture).wrong_pixels == 0


def test_darkness_that_was_asked_for_is_no_fault():
    controller = Controller(fault="oe-high")
    observer = PanelObserver.of(load_panel(part="MBI5124", brightness=0, **controller.settings))
    observer.feed(controller.samples())
    assert (observer.finish().findings, observer.report().not_run["never-lit"]) == ([], "the brightness is 0")


def test_a_frame_of_many_like_passes_and_one_other_is_found_whole():
    wave, observer = scanned(rows=2)
    for plane in ([2] * 4 + [1, 1, 0]) * 3:
        for row in (0, 1):
            for word in (1 << plane, 8)[: 2 if plane else 1]:
                wave.write(word, 16).after(100, addr=row).light()
    scan = report_of(wave, observer).scan
    assert (scan.frames, scan.scan_hz / scan.refresh_hz) == (3, pytest.approx(7))


def test_one_stray_pulse_in_a_capture_is_jitter():
    visits = [(row, 1000, 2000, 4000, 8000) for row in range(4)] * 2
    visits[2] = (2, 1000, 2000, 2900, 8000)
    wave, _ = scanned(*visits)
    observer = PanelObserver.of(load_panel(part="MBI5035", size="16x4", scan=4, mono=True), sample_period=10_000)
    report = report_of(wave, observer)
    assert (found(report), report.scan.frames) == ([], 2)


def test_a_row_that_drops_out_at_the_end_is_missing():
    whole = [(row, 1000, 2000) for row in range(4)]
    report = report_of(*scanned(*whole * 10, *whole[:3] * 2))
    assert [one.message[:30] for one in report.findings] == ["the scan goes on without row 3"]


def test_rows_that_go_up_and_down_are_none_of_them_missing():
    visits = [(row, 1000, 2000) for row in (0, 1, 2, 3, 3, 2, 1, 0)]
    for cut in range(len(visits)):
        assert found(report_of(*scanned(*visits * 3, *visits[:cut]))) == []


@pytest.mark.parametrize(
    ("rows", "bright", "expected"), [((0, 1, 3), 1, "missing-row"), ((0, 1, 2, 3), 2, "uneven-rows")]
)
def test_the_rows_are_judged_even_if_no_two_pulses_are_alike(rows, bright, expected):
    rng = random.Random(0)
    visits = [(row, rng.randrange(1000, 1500) * (bright if row == 1 else 1)) for row in rows * 8]
    assert [one.rule for one in report_of(*scanned(*visits)).findings] == [expected]


def test_a_wait_with_oe_low_and_zeros_latched_is_no_light():
    wave, observer = scanned()
    for _ in range(4):
        for row in range(4):
            wave.write(1, 16).after(100, addr=row).light()
        wave.write(0, 16).light(50_000)
    assert found(report_of(wave, observer)) == []


def test_an_oe_that_dies_while_the_scan_goes_on():
    controller = Controller()
    observer = observe(controller, one_after_another(controller, Controller(fault="oe-high")))
    assert found(observer.report()) == [("never-lit", "warning", 1)]
    assert observer.expect(controller.picture).wrong_pixels == 0
    assert found(observer.report()) == [("never-lit", "warning", 1)]


@pytest.mark.parametrize(("visits", "severity"), [(7, None), (8, "warning"), (31, "warning"), (32, "error")])
def test_a_clk_that_dies_while_the_scan_goes_on(visits, severity):
    wave, observer = scanned(*[(row, 1000) for row in range(4)] * 2)
    for visit in range(visits - 1):
        wave.latch().after(100, addr=visit % 4).light()
    assert found(report_of(wave, observer)) == ([("bit-count", severity, 1)] if severity else [])


@pytest.mark.parametrize(("pictures", "expected"), [((2, 1, 1), []), ((1, 2, 1), [("wrong-picture", "warning", 1)])])
def test_the_expected_picture_must_stay_once_it_has_shown(pictures, expected):
    observer = observe(Controller(), one_after_another(*(Controller(seed, frames=2) for seed in pictures)))
    assert observer.expect(Controller(1).picture).wrong_pixels == 0
    assert found(observer.report()) == expected


@pytest.mark.parametrize(
    ("pulses", "is_wrong"),
    [
        (((0, 1000), (1, 2000), (2, 4000), (3, 4000)), True),  # a counter that saturates
        (((0, 1000), (1, 2000), (2, 2000), (2, 2000)), False),
        (((0, 300), (1, 400), (2, 600), (2, 600), (1, 400), (0, 300)), True),
        (((0, 1000), (1, 2000), (2, 4000), (3, 4000), (4, 4000)), False),  # the upper bits as a PWM
    ],
)
def test_the_data_tells_pieces_from_planes(pulses, is_wrong):
    wave, observer = scanned(rows=2)
    for row in (0, 1) * 3:
        for plane, length in pulses:
            wave.write(1 << plane, 16).after(100, addr=row).light(length)
    assert found(report_of(wave, observer)) == ([("grey-order", "warning", 2)] if is_wrong else [])


def test_a_slow_scan_is_noted():
    report = report_of(*scanned(*[(row, 6 * MS) for row in range(4)] * 2))
    assert (found(report), "flicker" in report.notes[-1]) == ([], True)


@pytest.mark.parametrize("fault", [None, "hang", "row-dim", "row-skipped", "le-dead", "oe-high", "address-unknown"])
def test_batches_make_no_difference_to_a_fault(fault):
    controller = Controller(order=(0, 1, 2), depth=2, frames=2.5, fault=fault)
    assert observe(controller, batch=97).report() == observe(controller).report()


@pytest.mark.parametrize("fault", [None, "hang", "row-dim", "row-only-at-first", "overhead"])
def test_a_row_driver_changes_nothing_about_the_rows(fault):
    binary, one_hot = (observe(Controller(fault=fault, row_address=kind, frames=4)) for kind in ("binary", "one-hot"))
    assert (one_hot.report().findings, one_hot.report().scan) == (binary.report().findings, binary.report().scan)
    assert (one_hot.view().pixels() == binary.view().pixels()).all()
    assert one_hot.expect(Controller(1).picture).message == binary.expect(Controller(1).picture).message


@pytest.mark.parametrize(("rows", "scans"), [((0, 1, 2, 3), 0), ((0, 1, 0, 0, 1, 2, 0), 2), ((3, 2, 1, 0), 1)])
def test_returns_to_row_0_are_counted(rows, scans):
    wave, observer = scanned(*[(row, 1000) for row in rows])
    assert observer.selected is None
    report_of(wave, observer)
    assert (observer.scans, observer.selected) == (scans, rows[-1])


@pytest.mark.parametrize(
    ("visits", "is_established"),
    [
        ([(row, 1000) for row in range(4)] * 2, True),
        ([(row, 1000) for row in (0, 1, 2, 3, 0, 1, 2)], False),  # not yet seen twice
        ([(row, 1000) for row in range(4)] * 5 + [(0, 2000), (1, 3000)], False),  # it does not go on
        ([(row, 300 << row) for row in (3, 1, 2, 0, 3)] + [(row, 1000) for row in range(4)] * 15, False),
        ([(row, 300 << row) for row in (3, 1, 2, 0, 3)] + [(row, 1000) for row in range(4)] * 16, True),
    ],
)
def test_when_a_frame_is_beyond_doubt(visits, is_established):
    wave, observer = scanned(*visits)
    report_of(wave, observer)
    assert observer.frame().is_established == is_established


def test_a_pulse_that_is_still_lit_is_no_part_of_a_frame():
    wave, observer = scanned(*[(row, 1000) for row in range(4)] * 2)
    report_of(wave.write(1, 16).after(100, addr=0).after(200, oe_n=0).after(500), observer)
    assert observer.frame().pulses["addr"].tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize("is_lit_at_first", [True, False])
def test_a_capture_loses_only_a_pulse_that_its_start_has_cut(is_lit_at_first):
    wave = Wave(oe_n=0).after(300, oe_n=1) if is_lit_at_first else Wave()
    for row in (0, 1):
        wave.write(1, 16).after(100, addr=row).light()
    observer = PanelObserver.of(load_panel(part="MBI5035", size="16x2", scan=2, mono=True), mid_stream=True)
    report_of(wave, observer)
    assert observer.view().pulses["lit"].tolist() == [1_000_000] * 2


def test_a_static_panel_has_no_rules_about_rows():
    observer = PanelObserver.of(load_panel(part="MBI5035", size="16x1", scan=1, mono=True))
    report = report_of(Wave().write(1, 16).write(2, 16), observer)
    assert (found(report), report.not_run["missing-row"]) == ([("never-lit", "error", 1)], "a static panel")


def test_a_sound_run_counts_the_checks_of_each_rule():
    report = report_of(*scanned(*[(row, 1000, 2000, 4000) for row in range(4)] * 2))
    once = dict.fromkeys(("no-clock", "no-latch", "never-lit", "no-oe", "time-scale"), 1)
    counts = once | {"bit-count": 24, "unknown-lit": 24, "row-stuck": 8, "missing-row": 4, "grey-order": 12}
    counts["uneven-rows"] = 4
    assert {rule: report.protocol[rule] for rule in counts} == counts


def test_in_mid_run_the_rules_about_the_whole_run_wait():
    wave, observer = scanned((0, 1000), (1, 1000))
    observer.feed(wave.samples())
    report = observer.report()
    assert (report.not_run["no-latch"], report.protocol["no-clock"]) == ("the run has not ended", 0)


@pytest.mark.parametrize(("row_switch", "rules"), [("200ns", []), ("201ns", ["row-settle"])])
def test_the_panel_gives_the_row_switch_time(row_switch, rules):
    wave, _ = scanned(*[(row, 1000) for row in range(4)] * 2)  # OE falls 200 ns after each change of row
    observer = PanelObserver.of(load_panel(part="MBI5035", size="16x4", scan=4, mono=True, row_switch=row_switch))
    assert [one.rule for one in report_of(wave, observer).findings] == rules
