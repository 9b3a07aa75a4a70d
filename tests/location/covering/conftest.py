import pytest

from geoplan.location import lagrangian
from geoplan.location.benders import kernels as benders
from geoplan.location.covering import center, search


@pytest.fixture(autouse=True, scope="session")
def compiled_kernels():
    for kernels in (search.KERNELS, lagrangian.KERNELS, benders.KERNELS):
        kernels.load()


@pytest.fixture
def without_shortcut(monkeypatch):
    """Small problems take the way of large ones, through the kernels and the Lagrangian bound."""
    monkeypatch.setattr(search, "SMALL_PAIRS", 0)
    monkeypatch.setattr(center, "SMALL_PAIRS", 0)
    monkeypatch.setattr(center, "_ENTRIES_WORTH_A_BOUND", 0)
