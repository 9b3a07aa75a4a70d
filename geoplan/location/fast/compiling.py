"""Compiles the kernels once, and tells whether that has been done without importing numba."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from importlib import import_module, metadata
from pathlib import Path

import platformdirs

from geoplan.solver import Search

_FOLDER = Path(__file__).parent / "kernels"
_KERNELS = ("lists", "swaps", "ascent")
_loaded = threading.Event()


def is_compiled() -> bool:
    """True if a solve would not wait for the compiler."""
    if _loaded.is_set():
        return True
    stamp = _stamp_name()
    # These are the places that numba tries, in its order.
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return any(Path(chosen).glob(f"*/{stamp}"))
    users = platformdirs.user_cache_path("numba", appauthor=False)
    return (_FOLDER / "__pycache__" / stamp).exists() or any(users.glob(f"*/{stamp}"))


def warm_up() -> None:
    """Load the kernels, compiling them if they are not cached. Any thread may call this."""
    _load(threading.Event())


def wait_for_kernels(search: Search) -> bool:
    """Load the kernels while obeying Stop and the time limit; False if either came first."""
    if _loaded.is_set():
        return True
    stage = "Loading the solver" if is_compiled() else "Compiling the solver (first use only)"
    abandoned = threading.Event()
    pool = ThreadPoolExecutor(1)
    try:
        loading = pool.submit(_load, abandoned)
        while not search.over:
            search.monitor.progress(stage)
            if wait([loading], timeout=0.1).done:
                loading.result()
                return True
        return False
    finally:
        abandoned.set()
        pool.shutdown(wait=False)


def _load(abandoned: threading.Event) -> None:
    for name in _KERNELS:
        if abandoned.is_set():
            return
        module = import_module(f"{__package__}.kernels.{name}")
    if folder := module.ascend.stats.cache_path:
        with contextlib.suppress(OSError):
            (Path(folder) / _stamp_name()).touch()
    _loaded.set()


@functools.cache
def _stamp_name() -> str:
    """Changes with whatever makes numba compile afresh. It ends like numba's own index files."""
    digest = hashlib.sha256(f"{sys.version} {metadata.version('numba')} {_FOLDER}".encode())
    for name in _KERNELS:
        digest.update((_FOLDER / f"{name}.py").read_bytes())
    return f"compiled-{digest.hexdigest()[:16]}.nbi"
