"""The compiled loops. Importing one of these modules compiles it, or loads it from the cache.

A kernel calls nothing in another file, because numba would not notice that file changing.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numba

# Each customer's sites and costs, one customer after another; or each site's customers.
LISTS = "u4[::1], u4[::1], f8[::1]"


def kernel(signature: str) -> Callable[[Callable[..., Any]], Any]:
    """Compile for exactly these types, so that no later call can start the compiler."""

    def compiled(function: Callable[..., Any]) -> Any:
        options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        try:
            return numba.njit(signature, cache=True, **options)(function)
        except (RuntimeError, OSError):  # No folder can hold the cache, or the disk is full.
            return numba.njit(signature, **options)(function)

    return compiled
