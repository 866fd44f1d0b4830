"""Panels: their description, their wiring, and the pictures that go in and come out."""

from ledsink.panel.config import PanelConfig, RowAddress
from ledsink.panel.patterns import Pattern
from ledsink.panel.settings import load_panel

__all__ = ["PanelConfig", "Pattern", "RowAddress", "load_panel"]
