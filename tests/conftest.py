import os
import warnings
from importlib import import_module

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("PYTEST_QT_API", "pyside6")

try:
    import_module("PySide6.QtWidgets")
except ImportError as error:
    if os.environ.get("GEOPLAN_TEST_WINDOW"):
        raise
    warnings.warn(f"The window's tests are left out: {error}", stacklevel=1)
    collect_ignore = ["gui"]
else:
    pytest_plugins = ["pytestqt.plugin"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def private_home(tmp_path_factory):
    """Keep caches and settings out of the user's own folders."""
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        for kind in ("CACHE", "CONFIG", "DATA", "STATE"):
            patch.setenv(f"XDG_{kind}_HOME", str(home / kind.lower()))
        patch.setenv("WIN_PD_OVERRIDE_LOCAL_APPDATA", str(home))
        yield


@pytest.fixture
def at_the_limit(monkeypatch):
    """Roads that are loaded now are driven at their limit, with no delays."""
    monkeypatch.setattr("geoplan.roads.ways.driven_speeds", lambda graph, *_: graph.speeds)
