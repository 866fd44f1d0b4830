"""The outputs of the driver RTL that show its state and are no pins, as its manual gives them."""

from ledsink.parts import Part


def register_ports(part: Part) -> list[str]:
    """The outputs that show the gain code or the configuration registers."""
    if part.features.adjusts_gain:
        return ["cfg"]
    return ["cfg", "cfg2"][: len(part.features.registers)]


def state_outputs(part: Part) -> dict[str, int]:
    """The width of each."""
    outputs = dict.fromkeys(register_ports(part), part.channels)
    if part.has_modes:
        outputs["mode"] = 1
    if part.features.precharge:
        outputs["precharge"] = 1
    return outputs
