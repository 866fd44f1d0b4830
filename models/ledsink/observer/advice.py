"""What to tell a user whose description does not fit the pins, or whose run shows too little."""

from collections import Counter

from ledsink.check.figures import ScanFigures
from ledsink.check.ledger import Ledger
from ledsink.observer.address import AddressLooks
from ledsink.observer.history import Frame
from ledsink.observer.pulses import Pulses
from ledsink.observer.unlit import UnlitLatches
from ledsink.panel.config import PanelConfig
from ledsink.panel.limits import MAX_SCAN
from ledsink.units import counted, format_time

# A run may well end with a few dark frames.
_DARK_FRAMES_WORTH_A_NOTE = 10
_FLICKER_HZ = 50
# A one-bit picture that has stood for more passes than 8-bit PWM has steps is what it seems.
_STEPS_OF_A_USUAL_PWM = 256


def misfit(panel: PanelConfig, lanes: int, chain: int, address_lines: int) -> str | None:
    """Why the pins cannot be those of the whole panel."""
    if panel.lanes != lanes:
        return _lanes_misfit(panel, lanes)
    if panel.chain != chain:
        return f"{_name(panel)} has a chain of {panel.chain} {panel.part.name}, not {chain}; check --size and --chain"
    if panel.scan > 1 and not address_lines:
        return _address_misfit(panel)
    return None


def judge_fit(ledger: Ledger, panel: PanelConfig, lanes: int, address_lines: int, end: int) -> None:
    """Warnings, not errors: an analyser may simply have had too few channels."""
    if panel.lanes != lanes:
        ledger.fault("bit-count", "sdi", end, _lanes_misfit(panel, lanes), severity="warning")
    if panel.scan > 1 and not address_lines:
        ledger.fault("missing-row", "addr", end, _address_misfit(panel), severity="warning")


def judge_address_range(ledger: Ledger, panel: PanelConfig, highest: int, end: int) -> None:
    if highest >= panel.scan:
        message = (
            f"the address reaches {highest} while OE is low, but {_name(panel)} has no such row; "
            f"check --size, or try --scan {highest + 1}"
        )
        ledger.fault("missing-row", "addr", end, message, severity="warning")


def _name(panel: PanelConfig) -> str:
    return f"a {panel.width}x{panel.height} panel with a scan of {panel.scan}"


def _lanes_misfit(panel: PanelConfig, lanes: int) -> str:
    expected = counted(panel.lanes, "lane")
    return f"{_name(panel)} has {expected}, not {lanes}; check --size, --scan, --mono and --pin sdi="


def _address_misfit(panel: PanelConfig) -> str:
    return f"{_name(panel)} has a row address, and none was found; name it with --pin addr="


def on_the_address(looks: AddressLooks, panel: PanelConfig | None) -> list[str]:
    if kind := looks.other_kind():
        return [f"The address does not look binary, so rows and picture were not judged. Try --row-address {kind}."]
    if panel is None and looks.highest >= MAX_SCAN:
        return [f"The address reaches {looks.highest}, which is beyond any panel's rows. Check --pin addr=."]
    return []


def on_the_length(panel: PanelConfig, clocks: int | None) -> list[str]:
    """A guess at the panel that would take the usual number of clocks."""
    if clocks is None or clocks == panel.stages or clocks % panel.part.channels:
        return []
    advice = f"{clocks} clocks for a latch do not fit {_name(panel)}. Check --size and --tiles"
    if clocks == 2 * panel.stages and panel.fold == 1:
        scan = panel.scan // 2 if panel.groups <= 2 and panel.scan % 2 == 0 else panel.scan
        advice += f". An outdoor panel takes twice its width: try --scan {scan} --pattern stripe, checker or zigzag"
    elif 2 * clocks == panel.stages and panel.fold == 2:
        advice += ", or leave out --pattern"
    return [advice + "."]


def on_odd_lengths(longer_rows: Counter[int]) -> list[str]:
    """A row that is too short is a finding, `partial-shift`. One that is too long may only begin with padding."""
    if not longer_rows:
        return []
    [(clocks, count)] = longer_rows.most_common(1)
    return [
        f"A latch follows {clocks} clocks {counted(count, 'time')}, which is more than usual. "
        "Unless that is padding, a clock is spare or an LE pulse is lost."
    ]


def on_gaps(after_a_gap: Pulses) -> list[str]:
    if not len(after_a_gap):
        return []
    return [
        f"A latch, a pulse or a row of the frame is left out {counted(len(after_a_gap), 'time')}, "
        f"first just before {format_time(int(after_a_gap['start'][0]))}."
    ]


def on_unlit_latches(unlit: UnlitLatches) -> list[str]:
    if not unlit.lost:
        return []
    return [
        f"OE stays high for {unlit.lost:,} of {unlit.latches:,} latches, though they have data. "
        "Unless that is dimming or blanking, planes or rows are lost."
    ]


def on_the_frames(frame: Frame | None, frames: int, unexplained_since: int | None) -> list[str]:
    if frame is None:
        return [
            "No whole frame with known data was seen to repeat, so there are no scan figures, and a picture is of what "
            "there was. That takes two frames with the same rows and pulses, and for a PWM also the same data."
        ]
    notes = []
    if frame.follows_another:
        notes.append(
            f"The picture changes during the run. The last one shows from {format_time(frame.still_since)}, "
            f"for {frame.repeats:,} of {counted(frames, 'frame')}."
        )
    if frame.has_one_bit and frame.repeats < _STEPS_OF_A_USUAL_PWM:
        notes.append("Each row shows one pattern, so the picture has no greys. If it is a PWM, run for two frames.")
    if unexplained_since is not None:
        notes.append(
            f"From {format_time(unexplained_since)} the rows or pulses no longer fit the frame. "
            "Picture and figures are from before that."
        )
    return notes


def on_the_light(frame: Frame | None, scan: ScanFigures | None, last_light: int, end: int) -> list[str]:
    notes = []
    if scan and scan.rows > 1 and scan.scan_hz < _FLICKER_HZ:
        notes.append(f"Each row lights under {_FLICKER_HZ} times a second, which the eye sees as flicker.")
    if frame and end - last_light > _DARK_FRAMES_WORTH_A_NOTE * frame.duration:
        notes.append(f"The panel is dark from {format_time(last_light)} until the run ends.")
    return notes
