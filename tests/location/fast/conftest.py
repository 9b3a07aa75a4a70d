import pytest

from geoplan.location import fast


@pytest.fixture(autouse=True, scope="session")
def compiled_kernels():
    fast.warm_up()
