"""Any error in words that a user can act on."""

from __future__ import annotations

import traceback

from geoplan.errors import GeoplanError

from . import fault_log

SEE_THE_LOG = "Help › Fault log has the details to report."


def describe_error(error: BaseException) -> str:
    """Fit to show. A fault of our own is named as one, printed and logged."""
    if isinstance(error, GeoplanError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory. Close other programs, or use fewer rows."
    traceback.print_exception(error)
    fault_log.record(error)
    return f"geoplan met a fault of its own ({type(error).__name__}: {error}). {SEE_THE_LOG}"
