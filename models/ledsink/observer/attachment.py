"""What a chain or a panel offers a running simulation, apart from the waits, which are each simulator's own."""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from ledsink.check import Margin, Report
from ledsink.check.figures import ScanFigures
from ledsink.errors import LedsinkError, suggest
from ledsink.files import write_files
from ledsink.golden import Bits, Chain, Mode
from ledsink.light import Exposure
from ledsink.observer.history import Frame
from ledsink.observer.observer import PanelObserver
from ledsink.panel import PanelConfig
from ledsink.panel.render import render
from ledsink.panel.wiring import Wiring
from ledsink.samples import Samples
from ledsink.units import parse_time

if TYPE_CHECKING:
    from ledsink.panel.comparison import PictureComparison, PictureSource

Fail: TypeAlias = Literal["end", "early", "never"]
Words: TypeAlias = list[int | None]

# On top of two frames of PWM: enough for a frame of weighted planes to be established after an odd start.
_SPARE_PASSES = 40


class RuleError(AssertionError):
    """The design broke a rule. `report` holds all that was seen."""

    def __init__(self, report: Report) -> None:
        super().__init__("\n".join(f"{finding}\n  {report.cure(finding)}" for finding in report.failures))
        self.report = report


class ChainAttachment:
    """A subclass feeds `_check`, and supplies `_catch_up` and `_now_ps`."""

    def __init__(self, observer: PanelObserver, lanes: Sequence[str], fail: Fail) -> None:
        if fail not in get_args(Fail):
            raise LedsinkError(f"fail cannot be {fail!r}; {suggest(str(fail), get_args(Fail))}")
        self.part = observer.part
        self._observer = observer
        self._lanes = tuple(lanes)
        self._fail = fail
        self._is_finished = False

    def _catch_up(self) -> None:
        """Pass every instant that has settled to `_check`."""
        raise NotImplementedError

    def _now_ps(self) -> int:
        raise NotImplementedError

    def lane(self, lane: int | str) -> Chain:
        """The golden model of one lane, by number or by name, brought up to date."""
        self._catch_up()
        return self._observer.chains[self._lane_number(lane)]

    @property
    def words(self) -> Words:
        """Each driver's output latch, nearest first. A word with an unknown bit is None."""
        return self._only_lane().words

    @property
    def config(self) -> Words:
        """Each driver's configuration or gain code, nearest first."""
        return self._only_lane().config

    @property
    def config2(self) -> Words:
        """Each driver's second register, nearest first."""
        return self._only_lane().config2

    @property
    def mode(self) -> Mode:
        return self.lane(0).mode

    @property
    def margins(self) -> dict[str, Margin]:
        """For each timed rule, how often it was checked and the worst time seen."""
        return self.report().margins

    def report(self) -> Report:
        """Findings, margins and events so far. The rules about the whole run come only at its end."""
        self._catch_up()
        return self._observer.report()

    def set_open_leds(self, outputs: Iterable[int], lane: int | str = 0) -> None:
        """From now on, exactly these outputs of a lane have an open LED. Output 0 is the nearest driver's OUT0."""
        chain = self.lane(lane)
        numbers = set(outputs)
        if strays := [number for number in numbers if not 0 <= number < chain.logic.stages]:
            raise LedsinkError(f"there is no output {strays[0]}: use 0 to {chain.logic.stages - 1}")
        chain.open_leds = Bits(sum(1 << number for number in numbers))

    def _check(self, samples: Samples) -> None:
        self._observer.feed(samples)
        if self._fail == "early" and not self._is_finished and self._observer.has_failed():
            self._fail = "never"  # once is enough; the end of the test still logs the whole report
            raise RuleError(self._observer.report())

    def _end_the_run(self) -> Report:
        """Call this once the last sample has been checked, with `_is_finished` set."""
        return self._observer.finish()

    def _raise_if_failed(self, report: Report) -> None:
        if report.failures and self._fail != "never":
            raise RuleError(report)

    def _lane_number(self, lane: int | str) -> int:
        names = self._lanes
        if lane not in names and lane not in range(len(names)):
            raise LedsinkError(f"there is no lane {lane!r}: use 0 to {len(names) - 1}, or {', '.join(names)}")
        return names.index(lane) if isinstance(lane, str) else lane

    def _only_lane(self) -> Chain:
        if len(self._lanes) > 1:
            raise LedsinkError(f"there are {len(self._lanes)} lanes: choose one, as in lane(0).words")
        return self.lane(0)


class PanelAttachment(ChainAttachment):
    """For an observer made by `PanelObserver.of` with `keeps_total`. A subclass calls `_attach_panel` first.

    To capture a frame, it calls `clear`, and then `_take_frame` at each return to row 0 until that gives a picture.
    """

    panel: PanelConfig

    def _attach_panel(self, panel: PanelConfig, lanes: Sequence[str], pins: object) -> None:
        if len(lanes) != panel.lanes:
            raise LedsinkError(
                f"a {panel.width}x{panel.height} panel with a scan of {panel.scan} has {panel.lanes} lanes and sdi "
                f"has {len(lanes)}: check size, scan, mono and sdi ({pins})"
            )
        self.panel = panel
        self._wiring = Wiring(panel)
        self._exposure = Exposure(0, {}, {})
        self._since = self._now_ps()
        self._wants_average = False

    def clear(self) -> None:
        """Forget the light so far."""
        self._take_light()
        self._exposure = Exposure(0, {}, {})
        self._since = self._now_ps()
        self._wants_average = False

    def picture(self, white: str | None = None) -> NDArray[np.uint8]:
        """The latest whole frame since attaching or the last `clear`. If there is none, all the light since then.

        With `white` it is always all the light, and 255 is an LED that conducted for that time, so dimming shows too.
        """
        self._take_light()
        if white is None:
            return self._observer.view().pixels() if self._fresh_frame() else render(self._exposure, self._wiring)
        full_scale = parse_time(white) * self.part.current_ma(self.panel.rext)
        if full_scale <= 0:
            raise LedsinkError(f"white must be above zero, not {white}")
        return render(self._exposure, self._wiring, full_scale)

    def save(self, path: str | PathLike[str]) -> None:
        """Write `picture()` as a PNG file, with one pixel for each LED."""
        from ledsink.panel.pictures import encode_png

        write_files({Path(path): encode_png(self.picture())})

    @property
    def scan(self) -> ScanFigures | None:
        """Refresh rate, duty, each row's lit time and the pulses; None until a whole frame has been seen."""
        return self.report().scan

    def _fresh_frame(self) -> Frame | None:
        frame = self._observer.frame()
        if frame is None or frame.start < self._since:
            return None
        has_changed = frame.still_since > self._since + frame.duration
        return None if self._wants_average and has_changed else frame

    def _average(self) -> NDArray[np.uint8]:
        """The picture of the whole time since `clear`, even if it changed."""
        self._wants_average = True
        return self.picture()

    def _take_frame(self, passes: int, *, is_last_chance: bool = False) -> NDArray[np.uint8] | None:
        """The picture, if a frame is beyond doubt after so many returns to row 0, or if no wait will find one."""
        pwm_steps = 1 << self.panel.depth
        is_last_chance |= passes >= 2 * (pwm_steps + self.panel.subframes) + _SPARE_PASSES
        # Each look costs as much as simulating a row, so a long wait has fewer of them.
        if not is_last_chance and passes % (1 << max(0, passes.bit_length() - 3)):
            return None
        self._take_light()
        frame = self._fresh_frame()
        if frame is None:
            return self._average() if is_last_chance else None
        pulses_of_a_row = len(frame.pulses) // self.panel.scan
        may_be_longer = frame.has_one_bit and frame.repeats * pulses_of_a_row < pwm_steps
        is_unconfirmed = frame.has_equal_pulses and frame.repeats < 2
        if not is_last_chance and (may_be_longer or is_unconfirmed or not frame.is_established):
            return None
        view = self._observer.view()
        self._exposure = view.exposure
        self._since = frame.start
        return view.pixels()

    def _compare(self, expected: "PictureSource", tolerance: float | None) -> "PictureComparison":
        """Hold the latest frame against the picture that was meant, and raise `RuleError` if that fails the test."""
        self._catch_up()
        comparison = self._observer.expect(expected, tolerance, self._since)
        report = self._observer.report()
        if any(finding.rule == "wrong-picture" for finding in report.failures):
            self._raise_if_failed(report)
        return comparison

    def _take_light(self) -> None:
        if not self._is_finished:
            self._catch_up()
            self._exposure = self._exposure.plus(self._observer.take_light(self._now_ps()))

    def _end_the_run(self) -> Report:
        self._exposure = self._exposure.plus(self._observer.take_light(self._now_ps()))
        return super()._end_the_run()
