"""Inner loops that run as plain Python until their method has them compiled by numba.

Both ways do the same arithmetic in the same order, so they give the same answers to the last bit.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

import platformdirs

from geoplan.solver.proof import Search
from geoplan.solver.waiting import wait_for

Function = Callable[..., Any]

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


@dataclass
class Kernel:
    """`helpers` are the plain functions that it calls."""

    function: Function
    signature: str
    helpers: tuple[Function, ...]
    compiled: Any = None

    def __call__(self, *arguments: Any) -> Any:
        return (self.compiled or self.function)(*arguments)

    def compile(self) -> None:
        """Compile or load it for exactly its types, so that no later call starts the compiler."""
        import numba.extending

        for helper in self.helpers:
            numba.extending.register_jitable(helper)
        # numba's cache watches only the kernel's own file, but is named after the function.
        others = {helper.__code__.co_filename for helper in self.helpers}
        if others := others - {self.function.__code__.co_filename}:
            self.function.__qualname__ = f"{self.function.__name__}_{_digest(others)}"
        try:
            self.compiled = numba.njit(self.signature, cache=True, **_OPTIONS)(self.function)
        except (RuntimeError, OSError):  # No folder can hold the cache, or the disk is full.
            self.compiled = numba.njit(self.signature, **_OPTIONS)(self.function)


class Kernels:
    """The kernels of one method. Each is declared by `@KERNELS.add(signature, *helpers)`."""

    def __init__(self) -> None:
        self.members: list[Kernel] = []
        self._loading = threading.Lock()

    def add(self, signature: str, *helpers: Function) -> Callable[[Function], Kernel]:
        def listed(function: Function) -> Kernel:
            self.members.append(Kernel(function, signature, helpers))
            return self.members[-1]

        return listed

    @property
    def loaded(self) -> bool:
        return self.members[-1].compiled is not None

    def is_compiled(self) -> bool:
        """True if no solve would wait for the compiler. Asking does not import numba."""
        if self.loaded:
            return True
        stamp = self._stamp()
        # These are the places that numba tries, in its order.
        if chosen := os.environ.get("NUMBA_CACHE_DIR"):
            return any(Path(chosen).glob(f"*/{stamp.name}"))
        users = platformdirs.user_cache_path("numba", appauthor=False)
        return stamp.exists() or any(users.glob(f"*/{stamp.name}"))

    def wait(self, search: Search) -> None:
        """Load the kernels and say so, unless Stop or the time limit comes first."""
        if self.loaded or search.over:
            return
        ready = self.is_compiled()
        stage = "Loading the solver" if ready else "Compiling the solver (first use only)"
        wait_for(self.load, search, lambda: search.monitor.progress(stage))

    def load(self, search: Search | None = None) -> None:
        """Load the kernels, compiling them if they are not cached. Any thread may call this."""
        with self._loading:
            for kernel in self.members:
                if kernel.compiled is None:
                    if search is not None and search.over:
                        return
                    kernel.compile()
            # With NUMBA_DISABLE_JIT set, numba hands back the plain function.
            stats = getattr(self.members[-1].compiled, "stats", None)
            if stats and stats.cache_path:
                with contextlib.suppress(OSError):
                    (Path(stats.cache_path) / self._stamp().name).touch()

    def _stamp(self) -> Path:
        """Changes with the kernels, Python and numba. It ends like numba's index files."""
        files = [kernel.function.__code__.co_filename for kernel in self.members]
        digest = _digest(set(files), f"{sys.version} {metadata.version('numba')}")
        return Path(files[-1]).parent / "__pycache__" / f"compiled-{digest}.nbi"


def _digest(files: set[str], versions: str = "") -> str:
    """Of contents, not of paths or dates, so that compiled kernels can be copied elsewhere."""
    contents = sorted(Path(file).read_bytes() for file in files)
    return hashlib.sha256(b"".join([versions.encode(), *contents])).hexdigest()[:12]
