"""Ends worker processes with their parent on Windows, however the parent ends.

Windows has no process group to kill. It kills the members of a job object once its last handle
closes, and only the parent keeps one. Elsewhere these functions do nothing.
"""

from __future__ import annotations

import ctypes
import os
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_size_t, c_uint32, c_uint64, c_void_p
from typing import Any

_EXTENDED_LIMITS, _KILL_ON_CLOSE, _MAY_ASSIGN, _NOT_FOUND = 9, 0x2000, 0x1, 2
_THIS_PROCESS = c_void_p(-1)


class _Limits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION."""

    _fields_ = (
        ("times", c_uint64 * 2),
        ("flags", c_uint32),
        ("working_set", c_size_t * 2),
        ("processes", c_uint32),
        ("affinity", c_size_t),
        ("classes", c_uint32 * 2),
        ("transfers", c_uint64 * 6),
        ("memory", c_size_t * 4),
    )


@contextmanager
def owned() -> Iterator[str | None]:
    """The name of a new job for workers to `join`, or None where there can be none."""
    name = f"geoplan-{secrets.token_hex(8)}"
    kernel = _kernel()
    if kernel is None or not (job := c_void_p(kernel.CreateJobObjectW(None, name))):
        yield None
        return
    try:
        limits = _Limits(flags=_KILL_ON_CLOSE)
        size = ctypes.sizeof(limits)
        kernel.SetInformationJobObject(job, _EXTENDED_LIMITS, ctypes.byref(limits), size)
        yield name
    finally:
        kernel.CloseHandle(job)


def join(name: str | None) -> None:
    if sys.platform == "win32" and name is not None:
        kernel = _kernel()
        if job := c_void_p(kernel.OpenJobObjectW(_MAY_ASSIGN, False, name)):
            kernel.AssignProcessToJobObject(job, _THIS_PROCESS)
            kernel.CloseHandle(job)
        elif ctypes.get_last_error() == _NOT_FOUND:
            os._exit(1)  # The parent ended while this worker was starting.


def _kernel() -> Any:
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        kernel.CreateJobObjectW.restype = kernel.OpenJobObjectW.restype = c_void_p
        return kernel
    return None
