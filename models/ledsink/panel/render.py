"""From the light that each output gave to the picture that a viewer sees."""

import numpy as np
from numpy.typing import NDArray

from ledsink.light import Exposure
from ledsink.panel.wiring import Wiring


def relative_light(
    exposure: Exposure, wiring: Wiring, full_scale: float | None = None, *, rows_had_equal_turns: bool = False
) -> NDArray[np.float64]:
    """[y, x, colour]: each LED's light, where 1 is white. No scale depends on the picture, so a dim one stays dim.

    `full_scale` is the planned charge of a white LED in this exposure, in mA x ps. With no plan, white is what an LED
    would have got at power-on gain had it been on in every OE pulse: of the median row if the rows had equal turns, as
    in whole frames, and otherwise of its own row. Dimming by OE does not show without a plan.
    """
    charge = wiring.by_pixel(exposure.charge)
    if full_scale is not None:
        return charge / full_scale
    by_row = np.zeros(wiring.config.scan)
    for address, white in exposure.white.items():
        by_row[wiring.rows_selected(address)] += white
    if rows_had_equal_turns:
        by_row[:] = median_of_lit_rows(by_row)
    whites = by_row[wiring.row][..., None]
    light = np.zeros_like(charge)
    np.divide(charge, whites, out=light, where=whites > 0)
    return light


def median_of_lit_rows(by_row: NDArray[np.float64]) -> float:
    """The amount of an actual row, among those that have any."""
    ordered = np.sort(by_row[by_row > 0])
    return float(ordered[(len(ordered) - 1) // 2]) if len(ordered) else 0.0


def encode_light(light: NDArray[np.float64], gamma: float) -> NDArray[np.uint8]:
    """Pixel values for relative light. Anything brighter than white is 255."""
    values: NDArray[np.uint8] = np.rint(255 * light.clip(0, 1) ** (1 / gamma)).astype(np.uint8)
    return values


def render(exposure: Exposure, wiring: Wiring, full_scale: float | None = None) -> NDArray[np.uint8]:
    """[y, x, colour]: an exposure encoded with the panel's gamma. See `relative_light` for the scale."""
    return encode_light(relative_light(exposure, wiring, full_scale), wiring.config.gamma)
