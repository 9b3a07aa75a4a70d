import pytest

from geoplan.location.capacitated import solving


@pytest.fixture(autouse=True)
def compiled_search(monkeypatch):
    """Even the smallest problem takes the compiled search."""
    solving.warm_up()
    monkeypatch.setattr(solving, "FEW_PAIRS", 0)
