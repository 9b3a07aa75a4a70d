"""Small layers, and the hand that works the map."""

import geopandas as gpd
import shapely
from geoplan_gui.map import input_layer
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from geoplan.results import Layer

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier


def points(places, crs=4326, **columns):
    geometry = shapely.points(list(places.values()))
    return gpd.GeoDataFrame({"id": list(places), **columns}, geometry=geometry, crs=crs)


CUSTOMERS = points(
    {"a": (17.0, 51.1), "b": (17.5, 53.6), "c": (22.5, 51.2), "d": (22.0, 53.2)},
    demand=[10.0, 400.0, 90.0, 20.0],
)
SITES = points({"West": (18.0, 52.3), "East": (21.6, 52.0), "<b>Spare</b>": (19.7, 53.0)})


def inputs():
    return [input_layer("customers", CUSTOMERS), input_layer("sites", SITES)]


def plan():
    served = CUSTOMERS.assign(site=["West", "West", "East", "East"])
    ends = SITES.set_index("id").geometry[served["site"]].to_numpy()
    flows = served.set_geometry(shapely.shortest_line(ends, served.geometry.to_numpy()), crs=4326)
    by_site = {"size": "demand", "colour": "site"}
    return [
        Layer("flows", "Flows", "flows", flows, **by_site),
        Layer("customers", "Served", "customers", served, "id", table="customers", **by_site),
        Layer("sites", "Open", "sites", SITES[:2], "id", colour="id", table="sites"),
    ]


def settle(qtbot, view):
    qtbot.waitUntil(view.is_idle, timeout=60_000)


def colour_at(view, at):
    image = view.grab().toImage()
    return image.pixelColor(at * image.devicePixelRatio())


def is_like(colour, name, within=45):
    return all(
        abs(a - b) <= within for a, b in zip(colour.getRgb(), QColor(name).getRgb(), strict=True)
    )


def drag(view, start, end, modifier=PLAIN, *, release=True):
    QTest.mousePress(view, LEFT, modifier, start)
    QTest.mouseMove(view, (start + end) / 2)
    QTest.mouseMove(view, end)
    if release:
        QTest.mouseRelease(view, LEFT, modifier, end)


def turn_wheel(view, at, notches):
    where = QPointF(at), QPointF(view.mapToGlobal(at))
    buttons, phase = Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(*where, QPoint(), QPoint(0, 120 * notches), buttons, PLAIN, phase, False)
    QApplication.sendEvent(view, event)


def heard(signal):
    """A list that fills with the signal's arguments."""
    calls = []
    signal.connect(lambda *arguments: calls.append(arguments))
    return calls
