import numpy as np
import pytest

from ledsink import LedsinkError, load_panel
from ledsink.plan import plan_panel
from ledsink.plan.modulation import gamma_levels

# Part, supply, tw(OE) and the typical light beyond the pulse, both in ns.
PARTS = [
    ("MBI5168", 5, 200, -30),
    ("MBI5169", 5, 400, -30),
    ("MBI5035", 5, 70, 7),
    ("MBI5035", 3.3, 100, 10),
    ("MBI5124", 5, 50, 13),
    ("MBI5124", 3.3, 60, 9),
    ("MBI5124-B", 5, 45, -1),
    ("MBI5368", 5, 200, 0),
    ("MBI5368", 3.3, 200, -30),
]


def plan(**settings):
    return plan_panel(load_panel(**{"part": "MBI5124"} | settings))


def ramp(pulses, mhz, stretch):
    """The light of every level, in ns."""
    lights = np.array([cycles * 1000 / mhz + stretch if cycles else 0 for cycles in pulses])
    return (np.arange(2 ** len(pulses))[:, None] >> np.arange(len(pulses)) & 1) @ lights


def steps_off_the_line(lights):
    return np.abs(lights / lights[-1] * (len(lights) - 1) - np.arange(len(lights))).max()


def test_pulses_make_up_for_the_parts_delays():
    assert plan(part="MBI5168", sysclk="100MHz", depth=4).pulses == (20, 37, 71, 139)  # 170 ns doubled, plus 30
    assert plan(part="MBI5368", depth=4).pulses == (10, 20, 40, 80)


@pytest.mark.parametrize(("part", "vdd", "shortest", "stretch"), PARTS)
@pytest.mark.parametrize("depth", [4, 8])
def test_greys_are_within_half_a_step_from_the_shortest_pulse(part, vdd, shortest, stretch, depth):
    for mhz in (12, 25, 48, 50, 125, 200):
        planned = plan(part=part, vdd=vdd, sysclk=f"{mhz}MHz", depth=depth)
        lights = ramp(planned.pulses, mhz, stretch)
        assert (planned.pulses[0] - 1) * 1000 < shortest * mhz <= planned.pulses[0] * 1000
        assert (np.diff(lights) > 0).all()
        assert planned.modulation.grey_error == pytest.approx(steps_off_the_line(lights), abs=1e-6)
        assert steps_off_the_line(lights) <= 0.5


@pytest.mark.parametrize(("part", "vdd", "shortest", "stretch"), PARTS)
@pytest.mark.parametrize("mhz", [12, 50])
def test_every_brightness_keeps_the_pulse_limit_and_greys_in_order(part, vdd, shortest, stretch, mhz):
    planned, whites = plan(part=part, vdd=vdd, sysclk=f"{mhz}MHz"), []
    for planes in planned.modulation.dimmed:
        pulses = [plane.cycles for plane in planes]
        assert all(cycles == 0 or cycles * 1000 >= shortest * mhz for cycles in pulses)
        assert all(cycles <= full for cycles, full in zip(pulses, planned.pulses, strict=True))
        lights = ramp(pulses, mhz, stretch)
        assert (np.diff(lights) >= 0).all()
        whites.append(lights[-1])
    assert (np.diff(whites) > 0).all()
    assert np.array(whites) / whites[-1] == pytest.approx(np.arange(64) / 63, abs=0.01)


def lights_of_pieces(planned, code, stretch):
    """Each plane's light in ns at 50 MHz, summed over the pulses of every pass."""
    lights = np.zeros(planned.config.depth)
    for slots, pulses in zip(planned.pace.passes, planned.pace.pulses(code), strict=True):
        for slot, cycles in zip(slots, pulses, strict=True):
            lights[slot.plane] += cycles * 20 + stretch if cycles else 0
    return lights


@pytest.mark.parametrize(("part", "vdd", "shortest", "stretch"), PARTS)
@pytest.mark.parametrize(("depth", "subframes"), [(12, 16), (8, 5), (4, 8)])
def test_pieces_keep_the_pulse_limit_and_the_greys(part, vdd, shortest, stretch, depth, subframes):
    planned = plan(part=part, vdd=vdd, depth=depth, subframes=subframes)
    bits = np.arange(2**depth)[:, None] >> np.arange(depth) & 1
    full = bits @ lights_of_pieces(planned, 63, stretch)
    assert (np.diff(full) > 0).all()
    assert steps_off_the_line(full) <= 1
    assert planned.modulation.grey_error == pytest.approx(steps_off_the_line(full), abs=1e-6)
    for code in range(64):
        assert all(cycles == 0 or cycles * 20 >= shortest for pulses in planned.pace.pulses(code) for cycles in pulses)
        dimmed = bits @ lights_of_pieces(planned, code, stretch)
        assert (np.diff(dimmed) >= 0).all()
        assert dimmed[-1] / full[-1] == pytest.approx(code / 63, abs=max(0.01, 1 / 2 ** (depth - 1)))


def test_more_subframes_than_the_top_plane_has_shortest_pulses_are_refused():
    with pytest.raises(LedsinkError, match=r"pieces under tw\(OE\), 50 ns .* use 8 at most, or raise depth or lsb"):
        plan(depth=4, subframes=9)
    assert plan(depth=4, subframes=9, lsb="100ns").modulation.planes[-1].pieces == 9


def test_where_the_clock_is_too_coarse_the_plan_says_so_and_its_cure_works():
    coarse = plan(sysclk="12MHz", depth=12, size="16x2")
    assert steps_off_the_line(ramp(coarse.pulses, 12, 13)) > 0.5
    assert (np.diff(ramp(coarse.pulses, 12, 13)) > 0).all()
    (warning,) = coarse.warnings
    assert "cannot keep greys within half a step" in warning
    cured = plan(sysclk="12MHz", depth=12, size="16x2", lsb=warning.split("--lsb ")[1])
    assert steps_off_the_line(ramp(cured.pulses, 12, 13)) <= 0.5


def test_lsb_is_light_and_not_pulse_length():
    assert plan(part="MBI5168", lsb="370ns").pulses[0] == 20


def test_an_lsb_that_cannot_be_had_is_refused_or_remarked_on():
    with pytest.raises(LedsinkError, match=r"under tw\(OE\), 50 ns .* use 73 ns or more"):
        plan(lsb="40ns")
    assert "the lowest plane is 73 ns" in plan(lsb="50ns").warnings[0]


def test_gamma_levels():
    assert gamma_levels(1, 8) == tuple(range(256))
    assert [gamma_levels(2.2, 8)[value] for value in (0, 14, 15, 128, 255)] == [0, 0, 1, 56, 255]
    assert gamma_levels(1, 1).index(1) == 128
