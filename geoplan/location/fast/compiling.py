"""Compiles the kernels once, and tells whether that has been done without importing numba."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import os
import sys
import threading
from importlib import metadata
from pathlib import Path

import platformdirs

from geoplan.location.fast.kernels import KERNELS, compile_kernel
from geoplan.location.fast.waiting import wait_for
from geoplan.solver import Search

_FOLDER = Path(__file__).parent / "kernels"
_loaded = threading.Event()
_loading = threading.Lock()


def is_loaded() -> bool:
    return _loaded.is_set()


def is_compiled() -> bool:
    """True if no solve would wait for the compiler."""
    if is_loaded():
        return True
    stamp = _stamp_name()
    # These are the places that numba tries, in its order.
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return any(Path(chosen).glob(f"*/{stamp}"))
    users = platformdirs.user_cache_path("numba", appauthor=False)
    return (_FOLDER / "__pycache__" / stamp).exists() or any(users.glob(f"*/{stamp}"))


def warm_up() -> None:
    """Load the kernels, compiling them if they are not cached. Any thread may call this."""
    _load(Search())


def wait_for_kernels(search: Search) -> None:
    """Load the kernels, unless Stop or the time limit comes first."""
    stage = "Loading the solver" if is_compiled() else "Compiling the solver (first use only)"
    wait_for(_load, search, lambda: search.monitor.progress(stage))


def _load(search: Search) -> None:
    with _loading:
        for kernel in KERNELS:
            if search.over:
                return
            if kernel.compiled is None:
                compile_kernel(kernel)
        # With NUMBA_DISABLE_JIT set, numba hands back the plain function.
        stats = getattr(KERNELS[-1].compiled, "stats", None)
        if stats and stats.cache_path:
            with contextlib.suppress(OSError):
                (Path(stats.cache_path) / _stamp_name()).touch()
        _loaded.set()


@functools.cache
def _stamp_name() -> str:
    """Changes with whatever makes numba compile afresh. It ends like numba's own index files."""
    changed = sorted(path.stat().st_mtime for path in _FOLDER.glob("*.py"))
    state = f"{sys.version} {metadata.version('numba')} {_FOLDER} {changed}"
    return f"compiled-{hashlib.sha256(os.fsencode(state)).hexdigest()[:16]}.nbi"
