import pytest

from geoplan.location import lagrangian as fast


@pytest.fixture(autouse=True, scope="session")
def compiled_kernels():
    fast.warm_up()
