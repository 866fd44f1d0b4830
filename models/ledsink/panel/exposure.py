"""A camera's exposure, as photographers write it."""

import re

from ledsink.errors import LedsinkError
from ledsink.units import PS_PER_S, format_time, parse_time

DEFAULT_EXPOSURE = PS_PER_S // 1000
EXPOSURE_RANGE = (PS_PER_S // 10**6, PS_PER_S)
# From the sensor's first line to its last. It sets how many bands there are, but not how deep they are.
READOUT = round(PS_PER_S / 60)


def parse_exposure(text: str) -> int:
    """Picoseconds, from "1/1000", "1/1000 s" or "1ms"."""
    if fraction := re.fullmatch(r"1\s*/\s*([1-9]\d{0,8})\s*s?", text.strip().casefold(), re.ASCII):
        exposure = round(PS_PER_S / int(fraction[1]))
    else:
        try:
            exposure = parse_time(text)
        except LedsinkError:
            raise LedsinkError(f"{text[:40]!r} is not an exposure: write it like 1/1000 or 2ms") from None
    shortest, longest = EXPOSURE_RANGE
    if not shortest <= exposure <= longest:
        raise LedsinkError(f"an exposure must be from 1 us to 1 s, not {format_time(exposure)}")
    return exposure


def format_exposure(exposure: int) -> str:
    per_second = round(PS_PER_S / exposure)
    is_a_fraction = per_second > 1 and round(PS_PER_S / per_second) == exposure
    return f"1/{per_second} s" if is_a_fraction else format_time(exposure)
