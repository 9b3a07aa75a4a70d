import pytest

from geoplan.network.general import search, solving


@pytest.fixture(params=["whole", "decomposed"])
def method(request, monkeypatch):
    """Runs a test as it is, and again with its small study solved as a large one would be."""
    if request.param == "decomposed":
        monkeypatch.setattr(solving, "LARGE", 0)
        monkeypatch.setattr(search, "MIDDLE", 0)
