"""The one observer of a panel: pins and a description go in; rows, frames, light, the picture and findings come out."""

from ledsink.observer.observer import PanelObserver
from ledsink.observer.view import PanelView

__all__ = ["PanelObserver", "PanelView"]
