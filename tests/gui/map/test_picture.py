from dataclasses import replace
from itertools import combinations
from types import SimpleNamespace

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from geoplan_gui.map import input_layer
from geoplan_gui.map.decorations import attribution, scale_bar
from geoplan_gui.map.render import render
from pyproj import Geod
from PySide6.QtCore import QPoint, QRectF
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

from geoplan.errors import OutputError
from geoplan.monitor import Monitor
from geoplan.results import Layer, palette
from geoplan.results.map_style import periods_of
from tests.gui.map.map_kit import (
    CUSTOMERS,
    LEFT,
    SITES,
    colour_at,
    heard,
    inputs,
    is_like,
    plan,
    points,
    settle,
)


def drawn(view, name):
    return next(shapes for shapes in view.shown if shapes.layer.name == name)


def labels(view):
    return [text for text, _ in view.renderer.picture.labels]


def test_customers_have_their_sites_colour_and_grow_with_demand(view):
    west, east = (colour_at(view, view.position_of(("sites", s))) for s in ("West", "East"))
    assert not is_like(west, east.name())
    assert is_like(colour_at(view, view.position_of(("customers", "b"))), west.name())
    assert is_like(colour_at(view, view.position_of(("customers", "c"))), east.name())
    customers, flows = drawn(view, "customers"), drawn(view, "flows")
    radius = dict(zip(customers.ids, customers.radius, strict=True))
    assert (radius["b"] / radius["c"]) ** 2 == pytest.approx(400 / 90, rel=0.15)
    widths = [flows.symbols[index].size for index in flows.symbol_of]
    assert widths[1] > widths[2] > widths[0]


def test_an_input_row_is_drawn_only_where_the_result_does_not_draw_it(view):
    assert list(drawn(view, "input:sites").ids) == ["<b>Spare</b>"]
    assert "input:customers" not in view.controls.legend.switches


def test_a_layer_of_no_one_table_borrows_its_features_from_the_inputs(show):
    view = show([*inputs(), Layer("mixed", "Facilities", "sites", SITES, "id")])
    assert "input:sites" not in view.controls.legend.switches
    at = view.position_of(("sites", "East"))
    assert view.describe(at) == "East · Facilities"
    QTest.mouseClick(view, LEFT, pos=at)
    assert view.selection == {("sites", "East")}


def test_routes_that_share_a_road_are_all_seen(show):
    road = shapely.segmentize(shapely.LineString([(20, 52), (21, 52), (21, 52.5)]), 0.02)
    routes = gpd.GeoDataFrame({"id": list("ABC")}, geometry=[road] * 3, crs=4326)
    view = show([Layer("routes", "Routes", "routes", routes, colour="id")])
    across = [
        colour_at(view, view.position_of_place(20.3, 52) + QPoint(0, y)) for y in range(-5, 6)
    ]
    assert all(any(is_like(seen, name) for seen in across) for name in palette.COLOURS[:3])


def test_the_base_map_has_land_sea_and_towns_in_both_themes(qtbot, show):
    view = show([input_layer("customers", points({"p": (12, 50), "q": (25, 57.5)}))])
    assert {"Berlin", "Warszawa"} <= set(labels(view))
    for dark, theme in ((False, palette.LIGHT), (True, palette.DARK)):
        view.set_dark(dark)
        settle(qtbot, view)
        assert colour_at(view, view.position_of_place(18.5, 55.6)).name() == theme.sea
        assert colour_at(view, view.position_of_place(22.2, 53.6)).name() == theme.land


def test_labels_touch_neither_each_other_nor_the_controls(show):
    places = np.random.default_rng(3).normal((20, 52), 0.4, (55, 2))
    view = show([input_layer("sites", points({f"Depot {n}": p for n, p in enumerate(places)}))])
    boxes = [box for _, box in view.renderer.picture.labels]
    assert len(boxes) > 25
    boxes += [QRectF(w.geometry()) for w in (view.controls.legend, view.controls.search)]
    assert not any(first.intersects(second) for first, second in combinations(boxes, 2))


def test_a_label_is_nearest_to_its_own_marker_or_tied_to_it(show):
    places = np.random.default_rng(3).normal((20, 52), 0.4, (40, 2))
    frame = points({f"Depot {n}": p for n, p in enumerate(places)})
    view = show([Layer("sites", "Open", "sites", frame, "id", table="sites")])
    at = np.array([view.position_of(("sites", name)).toTuple() for name in frame["id"]])
    picture = view.renderer.picture
    beside = {t: box for t, box in picture.labels if t.startswith("Depot") and t not in picture.led}
    assert len(beside) > 8 and picture.led
    for text, box in beside.items():
        gaps = shapely.distance(shapely.box(*box.getCoords()), shapely.points(at))
        assert gaps[list(frame["id"]).index(text)] <= gaps.min() + 1


def test_a_switch_hides_its_layer_from_eye_and_pointer(qtbot, view):
    at = view.position_of(("customers", "b")) + QPoint(-6, 0)
    before = colour_at(view, at)
    for name in ("customers", "basemap:towns"):
        QTest.mouseClick(view.controls.legend.switches[name], LEFT, pos=QPoint(6, 8))
    settle(qtbot, view)
    assert colour_at(view, at) != before
    assert "Served" not in view.describe(at)
    assert set(labels(view)) == set(SITES["id"])


def test_the_scale_bar_is_true_on_the_ground(view):
    pixels, text = scale_bar(view.camera, plane=False)
    ends = [view.camera.to_world(view.width() / 2 + d, view.height() / 2) for d in (0, pixels)]
    (x0, y0), (x1, y1) = (view.scene.projection.to_place(*end) for end in ends)
    km = Geod(ellps="WGS84").inv(x0, y0, x1, y1)[2] / 1000
    assert float(text.removesuffix(" km")) == pytest.approx(km, rel=0.005)


def test_a_period_shows_its_own_rows_and_the_timeless_ones(qtbot, show):
    layer = Layer(
        "s", "S", "sites", SITES.assign(year=["2030", "2027", None]), period="year", table="s"
    )
    view = show([layer])
    assert periods_of([layer]) == ["2027", "2030"]
    view.set_period("2027")
    settle(qtbot, view)
    assert set(drawn(view, "s").ids) == {"East", "<b>Spare</b>"}


def test_a_plane_keeps_its_own_numbers_and_has_no_earth(qtbot, view):
    frame = points({"o": (0, 0), "n": (0, 900), "e": (900, 0)}, crs=None)
    view.set_layers([input_layer("customers", frame)])
    settle(qtbot, view)
    origin, north, east = (view.position_of(("customers", name)) for name in "one")
    assert east.x() - origin.x() == pytest.approx(origin.y() - north.y(), abs=1)
    assert east.x() - origin.x() > 300
    added = heard(view.add_requested)
    view.set_tool("add")
    QTest.mouseClick(view, LEFT, pos=(north + east) / 2)
    assert added == [pytest.approx((450, 450), abs=4)]
    assert set(labels(view)) == set("one")
    assert attribution(view.renderer.content, "") == ""
    assert not view.controls.search.isVisible()


def test_data_across_the_antimeridian_lies_together(show):
    islands = points({"Suva": (178.4, -18.1), "Tonga": (-175.2, -21.1)})
    line = shapely.LineString([(178.4, -18.1), (-175.2, -21.1)])
    ring = shapely.Polygon([(179, -22), (-179, -22), (-179, -21), (179, -21)])
    shapes = gpd.GeoDataFrame({"id": ["trip", "zone"]}, geometry=[line, ring], crs=4326)
    view = show([input_layer("customers", islands), Layer("r", "Routes", "routes", shapes)])
    suva, tonga = (view.position_of(("customers", name)) for name in islands["id"])
    assert view.camera.zoom > 5
    assert 0 < suva.x() < tonga.x() < view.width()
    assert is_like(colour_at(view, (suva + tonga) / 2), palette.ROLE_COLOURS["routes"])
    assert view.describe(view.position_of_place(-179.5, -21.3)).startswith("zone")
    assert view.describe(view.position_of_place(-177, -21.3)) == ""
    added = heard(view.add_requested)
    view.set_tool("add")
    QTest.mouseClick(view, LEFT, pos=tonga)
    assert added == [pytest.approx((-175.2, -21.1), abs=0.03)]


def test_roads_are_drawn_and_credited(qtbot, show):
    pieces = np.array([[(24.93, 60.17), (24.95, 60.17)], [(24.95, 60.17), (24.95, 60.175)]])
    view = show([])
    view.set_roads(SimpleNamespace(segments=lambda: (pieces, np.array(["primary", "service"]))))
    settle(qtbot, view)
    on_road = colour_at(view, view.position_of_place(24.935, 60.17))
    assert is_like(on_road, view.renderer.content.theme.basemap.roads[0], within=20)
    assert "OpenStreetMap" in attribution(view.renderer.content, "")


ODD = {
    "no rows": CUSTOMERS[:0],
    "one row": CUSTOMERS[:1],
    "one place twice": points({"a": (5, 5), "b": (5, 5)}, demand=[0.0, 0.0]),
    "no places": CUSTOMERS.set_geometry([None] * 4, crs=4326),
    "half a place": points({"a": (5, np.nan), "b": (5, 5), "c": (6, 6)}),
    "the poles": points({"a": (0, 90), "b": (180, -90)}),
    "odd demands": CUSTOMERS.assign(demand=[np.nan, -1, np.inf, 5]),
    "projected": CUSTOMERS.to_crs(2180),
    "a vast plane": points({"a": (0, 0), "b": (1e12, 1e12)}, crs=None),
    "a speck on a plane": points({"a": (5e6, 5e6), "b": (5e6 + 1e-9, 5e6)}, crs=None),
}


def test_odd_tables_draw_without_complaint(qtbot, show):
    view = show([])
    messages = heard(view.message)
    for case, frame in ODD.items():
        layer = input_layer("customers", frame)
        view.set_layers([layer], fit=True)
        settle(qtbot, view)
        assert not messages, case
        assert all(shapes.layer is layer for shapes in view.renderer.picture.content.scene.shapes)
    assert input_layer("rates", pd.DataFrame({"rate": [1]})) is None


def test_only_the_last_of_many_quick_changes_stays(qtbot, view):
    for count in (1, 3, 2):
        view.set_layers([input_layer("sites", SITES[:count])])
    settle(qtbot, view)
    assert [list(s.ids) for s in view.renderer.picture.content.scene.shapes] == [["West", "East"]]


def test_a_fault_in_a_layer_is_told_and_the_map_goes_on(qtbot, view):
    messages = heard(view.message)
    view.set_layers([replace(plan()[1], size="absent")])
    settle(qtbot, view)
    assert "could not be drawn" in messages[0][0]
    view.set_layers(inputs())
    settle(qtbot, view)
    assert len(drawn(view, "input:sites").ids) == 3


def test_a_dense_screen_gets_the_same_picture_with_more_pixels(view):
    image = render(view.renderer.content, view.camera, Monitor(), ratio=2.0).image
    at = view.position_of(("sites", "East"))
    assert image.size() == view.size() * 2
    assert image.pixelColor(at * 2) == colour_at(view, at)


def test_the_export_is_the_view_and_a_failure_is_explained(view, tmp_path):
    view.export_png(tmp_path / "map.png")
    image, at = QImage(str(tmp_path / "map.png")), view.position_of(("sites", "East"))
    assert image.size() == view.size() * 2
    assert image.pixelColor(at * 2) == colour_at(view, at)
    with pytest.raises(OutputError, match="could not be written"):
        view.export_png(tmp_path / "map.png" / "inner.png")
