"""Reading simulation traces and logic-analyser captures, and checking them."""

from typing import TYPE_CHECKING

from ledsink.lazy import lazy_exports

if TYPE_CHECKING:
    from ledsink.traces.checking import TraceCheck, check_trace

__all__ = ["TraceCheck", "check_trace"]
__getattr__ = lazy_exports(__name__, checking=__all__)
