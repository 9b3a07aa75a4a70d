"""Has every search compiled ahead of its first use."""

from __future__ import annotations

from geoplan.location import lagrangian
from geoplan.location.benders import kernels as benders
from geoplan.location.capacitated import kernels as capacitated
from geoplan.location.covering import search as covering  # Importing it lists its kernels.

# The most often needed come first.
ALL_KERNELS = (lagrangian.KERNELS, capacitated.KERNELS, covering.KERNELS, benders.KERNELS)


def load_all_kernels() -> None:
    """Those that are not cached yet are compiled."""
    for kernels in ALL_KERNELS:
        kernels.load()
