"""Short scans for the observer's tests."""

from dataclasses import replace

import numpy as np

from ledsink import Samples, load_panel
from ledsink.observer import PanelObserver
from support.waves import Wave

MS = 10**6


def observe(controller, samples=None, batch=None, described=True, **options):
    if described:
        observer = PanelObserver.of(load_panel(part=controller.part, **controller.settings), **options)
    else:
        observer = PanelObserver(controller.part, 1, 6, address_lines=controller.address_lines, **options)
    samples = controller.samples() if samples is None else samples
    for start in range(0, len(samples), batch or len(samples)):
        observer.feed(samples[start : start + (batch or len(samples))])
    observer.finish()
    return observer


def one_after_another(*controllers):
    runs = []
    for controller in controllers:
        samples = controller.samples()
        runs.append(replace(samples, time=samples.time + (runs[-1].time[-1] + 100_000 if runs else 0)))
    return Samples.join(runs)


def shows(observer, controller):
    return np.abs(observer.view().pixels().astype(int) - controller.picture).max() <= 1


def scanned(*visits, part="MBI5035", rows=4):
    """A visit is its row and the lengths of its pulses in ns, each with new data."""
    wave = Wave()
    for row, *lengths in visits:
        for plane, length in enumerate(lengths):
            wave.write(1 << plane, 16).after(100, addr=row).light(length)
    return wave, PanelObserver.of(load_panel(part=part, size=f"16x{rows}", scan=rows, mono=True))


def report_of(wave, observer):
    observer.feed(wave.after(500).samples())
    return observer.finish()


def mono_frames(*frames, lengths=(1000, 2000, 4000), lights=lambda frame, row, plane, word: True):
    """A frame is [row][x] of levels, for 16 LEDs in a row. `lights` says whether OE goes low for a latch."""
    wave, observer = scanned(rows=len(frames[0]))
    for frame, rows in enumerate(frames):
        for row, levels in enumerate(rows):
            for plane, length in enumerate(lengths):
                word = sum((int(level) >> plane & 1) << 15 - x for x, level in enumerate(levels))
                wave.write(word, 16).after(100, addr=row)
                if lights(frame, row, plane, word):
                    wave.light(length)
    return wave, observer


def pixel_values(levels, top=7):
    """What a panel with the default gamma would have to be given."""
    return np.rint(255 * (np.asarray(levels) / top) ** (1 / 2.2)).astype(np.uint8)


def notes_with(report, words):
    return [note for note in report.notes if words in note]


def told(report):
    """Each finding as (rule, pin, count, start, time, message), with times in ns."""
    return [
        (one.rule, one.pin, one.count, one.start_ps / 1000, one.time_ps / 1000, one.message) for one in report.findings
    ]
