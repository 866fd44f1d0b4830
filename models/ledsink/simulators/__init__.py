"""Finds the simulators that are installed, and keeps what is built for them."""

from ledsink.simulators.verilator import use_verilator

__all__ = ["use_verilator"]
