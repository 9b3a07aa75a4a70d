import pytest
from geoplan_gui.map import MapView

from tests.gui.map.map_kit import inputs, plan, settle


@pytest.fixture
def show(qtbot):
    """Opens a map of some layers, and waits for its picture."""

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
