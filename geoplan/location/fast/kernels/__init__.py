"""The inner loops. They run as plain Python until `compile_kernel` swaps in numba's code.

Both ways do the same arithmetic in the same order, so they give the same answers to the last bit.
A kernel calls nothing in another file, because numba's cache would not notice that file changing.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

# Each customer's sites and costs, one customer after another; or each site's customers.
LISTS = "u4[::1], u4[::1], f8[::1]"

Function = Callable[..., Any]


@dataclass
class Kernel:
    """`helpers` are the plain functions that it calls."""

    function: Function
    signature: str
    helpers: tuple[Function, ...]
    compiled: Any = None

    def __call__(self, *arguments: Any) -> Any:
        return (self.compiled or self.function)(*arguments)


KERNELS: list[Kernel] = []


def kernel(signature: str, *helpers: Function) -> Callable[[Function], Kernel]:
    def listed(function: Function) -> Kernel:
        KERNELS.append(Kernel(function, signature, helpers))
        return KERNELS[-1]

    return listed


def compile_kernel(kernel: Kernel) -> None:
    """Compile or load it for exactly its types, so that no later call can start the compiler."""
    import numba.extending

    for helper in kernel.helpers:
        numba.extending.register_jitable(helper)
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        kernel.compiled = numba.njit(kernel.signature, cache=True, **options)(kernel.function)
    except (RuntimeError, OSError):  # No folder can hold the cache, or the disk is full.
        kernel.compiled = numba.njit(kernel.signature, **options)(kernel.function)
