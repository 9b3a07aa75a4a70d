"""Panning the map with 50,000 made-up customers, their assignment lines and Porto's roads.

A frame is one mouse move and the repaint that it causes, with everything else that the window's
thread does in between. The next picture is being drawn on its own thread all the while.
"""

import os
import time

import geopandas as gpd
import numpy as np
import shapely
from scipy.spatial import KDTree

from geoplan.results import Layer
from geoplan.roads import load_roads
from tests.benchmarks.measure import Row, in_fresh_process
from tests.shared_data import shared_file

CUSTOMERS, SITES, FRAMES = 50_000, 30, 400
SIZE = (1920, 1080)


def plan_on(network):
    random = np.random.default_rng(1)
    corners = network.segments()[0][:, 0]
    places = random.choice(corners, CUSTOMERS) + random.normal(0, 3e-4, (CUSTOMERS, 2))
    nearest = KDTree(places[:SITES]).query(places)[1]
    names = np.array([f"Site {n + 1}" for n in range(SITES)])
    columns = {
        "id": np.arange(CUSTOMERS).astype(str),
        "site": names[nearest],
        "demand": random.lognormal(3, 1, CUSTOMERS),
    }
    lines = shapely.linestrings(np.stack([places[nearest], places], axis=1))
    flows = gpd.GeoDataFrame(columns, geometry=lines, crs=4326)
    customers = gpd.GeoDataFrame(columns, geometry=shapely.points(places), crs=4326)
    sites = gpd.GeoDataFrame({"id": names}, geometry=shapely.points(places[:SITES]), crs=4326)
    by_site = {"size": "demand", "colour": "site"}
    return [
        Layer("assignments", "Assignments", "flows", flows, **by_site),
        Layer("customers", "Customers", "customers", customers, table="customers", **by_site),
        Layer("sites", "Sites", "sites", sites, label="id", colour="id", table="sites"),
    ]


def settle(view):
    """(seconds until the picture is complete, the longest wait of the event loop in ms)."""
    from PySide6.QtCore import QEventLoop, QTimer

    ticks, loop, timer = [time.perf_counter()], QEventLoop(), QTimer(interval=2)

    def tick():
        ticks.append(time.perf_counter())
        if view.is_idle():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return ticks[-1] - ticks[0], np.diff(ticks).max() * 1000


def pan(view):
    """Milliseconds for each frame of a drag round a wide circle, at 60 moves a second."""
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    angles = np.linspace(0, 4 * np.pi, FRAMES + 1)
    path = [QPoint(int(960 + 500 * np.cos(a)), int(540 + 400 * np.sin(a))) for a in angles]
    view.set_movable([])
    QTest.mousePress(view, Qt.MouseButton.LeftButton, pos=path[0])
    frames, cameras = [], set()
    for point in path[1:]:
        start = time.perf_counter()
        QTest.mouseMove(view, point)
        view.repaint()
        QApplication.processEvents()
        frames.append((time.perf_counter() - start) * 1000)
        cameras.add(view.camera)
        time.sleep(max(0, 1 / 60 - frames[-1] / 1000))
    QTest.mouseRelease(view, Qt.MouseButton.LeftButton, pos=path[-1])
    assert len(cameras) >= FRAMES / 2, "the map did not move"
    return np.array(frames)


def measure(roads):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from geoplan_gui.map import MapView
    from geoplan_gui.window.responsiveness import keep_responsive
    from PySide6.QtWidgets import QApplication

    application = QApplication([])
    network = load_roads(roads)
    layers, view = plan_on(network), MapView()
    keep_responsive(view)  # As the window does when it starts.
    view.resize(*SIZE)
    view.show()
    settle(view)
    view.set_roads(network)
    view.set_layers(layers)
    seconds, stall = settle(view)
    rows = [
        Row("Map of 50,000 customers and Porto's roads: first picture", seconds, "s"),
        Row("Map: longest wait of the window meanwhile", stall, "ms", at_most=100),
    ]
    for name, factor in (("whole city", 1), ("zoomed in 8 times", 8)):
        view.zoom_by(factor)
        settle(view)
        frames = pan(view)
        rows += [
            Row(f"Map pan, {name}: median frame", np.median(frames), "ms", at_most=33),
            Row(f"Map pan, {name}: 99th percentile", np.percentile(frames, 99), "ms"),
            Row(f"Map pan, {name}: complete again after", settle(view)[0], "s"),
        ]
    application.quit()
    return rows


def run():
    yield from in_fresh_process(measure, shared_file("osm/porto_portugal.osm.pbf"))[0]
