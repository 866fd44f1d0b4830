"""Datasheet numbers. Each is written once, in a TOML file under `data/`."""

from ledsink.parts.features import Features, Protocol, Register
from ledsink.parts.loader import load_part, part_names
from ledsink.parts.part import Figure, Package, Part

__all__ = ["Features", "Figure", "Package", "Part", "Protocol", "Register", "load_part", "part_names"]
