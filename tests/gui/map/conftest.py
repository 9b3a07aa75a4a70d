import pytest
from geoplan_gui.map import MapView

from tests.gui.map.map_kit import inputs, plan, settle


@pytest.fixture
def show(qtbot, monkeypatch):
    """Opens a map of some layers, and waits for its picture."""
    # Smaller pictures and shorter rests, for speed.
    monkeypatch.setattr("geoplan_gui.map.renderer.MARGIN", 32)
    monkeypatch.setattr("geoplan_gui.map.renderer.REST_MS", 20)

    def opened(layers):
        view = MapView()
        qtbot.addWidget(view)
        view.set_dark(False)
        view.resize(760, 480)
        view.set_layers(layers)
        view.show()
        settle(qtbot, view)
        return view

    return opened


@pytest.fixture
def view(show):
    return show([*inputs(), *plan()])
