import numpy as np

from ledsink.samples import CLK_GLITCH, LE_GLITCH, Samples, X


def test_settling_marks_a_pulse_of_no_width():
    samples = Samples.of([0, 5, 5, 7, 7, 7, 9], clk=[0, 1, 0, 1, 1, 1, 0], le=[0, 0, 0, 1, 0, 1, 1]).settled()
    assert samples.time.tolist() == [0, 5, 7, 9]
    assert samples.glitches.tolist() == [0, CLK_GLITCH, LE_GLITCH, 0]


def test_settling_from_unknown_is_no_pulse():
    assert not Samples.of([0, 0, 0, 4, 4], clk=[X, 1, 0, X, 0]).settled().glitches.any()


def test_the_batch_before_shows_the_first_edge():
    pulse = Samples.of([5, 5], clk=[1, 0])
    assert pulse.settled(Samples.of([0], clk=0)).glitches.tolist() == [CLK_GLITCH]
    assert pulse.settled(Samples.of([0], clk=1)).glitches.tolist() == [0]


def test_marks_survive_joining_slicing_and_settling():
    unmarked = Samples(np.array([1, 2]), *[np.zeros(2, dtype=np.uint8)] * 3, *[np.zeros(2, dtype=np.uint64)] * 6)
    joined = Samples.join([Samples.of([0, 1], glitches=[0, LE_GLITCH]), unmarked])
    assert joined[1:].settled().glitches.tolist() == [LE_GLITCH, 0]
