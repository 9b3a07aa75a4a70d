"""Tells numba where the compiled kernels are."""

from numba.core.caching import InTreeCacheLocator


class BesideTheSource(InTreeCacheLocator):
    def ensure_cache_path(self) -> None:
        """numba would try to write there, and pass over a copy in a read-only folder."""
