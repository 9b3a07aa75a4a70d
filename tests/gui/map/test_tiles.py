import math
import os
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from geoplan_gui.map import check_tile_url, input_layer
from geoplan_gui.map.decorations import attribution
from PySide6.QtCore import QBuffer, QPoint
from PySide6.QtGui import QImage
from PySide6.QtNetwork import QNetworkProxy

from geoplan.errors import InputError
from tests.gui.map.map_kit import colour_at, drag, heard, inputs, points, settle

BARE = QPoint(470, 420)


def green_png():
    image, buffer = QImage(256, 256, QImage.Format.Format_RGB32), QBuffer()
    image.fill(0x00C000)
    image.save(buffer, "PNG")
    return bytes(buffer.data().data())


class Tiles(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(tuple(map(int, self.path.removesuffix(".png").split("/")[1:])))
        self.server.agents.add(self.headers["User-Agent"])
        self.send_response(self.server.status)
        self.send_header("Content-Length", str(len(self.server.body)))
        self.end_headers()
        self.wfile.write(self.server.body)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def own_cache_and_no_proxy(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_cache_path", lambda name, **_: tmp_path / name)
    QNetworkProxy.setApplicationProxy(QNetworkProxy(QNetworkProxy.ProxyType.NoProxy))


@pytest.fixture
def server(qapp):
    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as mock:
        mock.asked, mock.agents, mock.status, mock.body = [], set(), 200, green_png()
        mock.url = f"http://127.0.0.1:{mock.server_port}/{{z}}/{{x}}/{{y}}.png"
        threading.Thread(target=mock.serve_forever, args=(0.01,), daemon=True).start()
        yield mock
        mock.shutdown()


def is_tiled(view):
    colour = colour_at(view, BARE)
    return colour.green() > colour.red() + 80


def switch_on(qtbot, view, url):
    view.set_tiles(None)
    view.set_tiles(url)
    settle(qtbot, view)


def age_cache(folder, days):
    then = time.time() - days * 86_400
    for file in folder.glob("geoplan/tiles/*/*"):
        os.utime(file, (then, then))


def slippy_tile(lon, lat, level):
    """The column and the row, as tile servers number them."""
    row = (1 - math.asinh(math.tan(math.radians(lat))) / math.pi) / 2
    return int((lon + 180) / 360 * 2**level), int(row * 2**level)


def test_just_the_tiles_in_view_are_fetched_named_and_credited(qtbot, view, server):
    assert view.renderer.tiles is None
    switch_on(qtbot, view, server.url)
    assert is_tiled(view)
    level, box = round(view.camera.zoom), view.camera.box()
    (left, top), (right, bottom) = (
        slippy_tile(*view.scene.projection.to_place(*corner), level)
        for corner in (box[:2], box[2:])
    )
    in_view = [(level, x, y) for x in range(left, right + 1) for y in range(top, bottom + 1)]
    assert sorted(server.asked) == in_view
    assert [agent.split("/")[0] for agent in server.agents] == ["geoplan"]
    assert "© OpenStreetMap contributors" in attribution(
        view.renderer.content, view.renderer.tiles.credit
    )


def test_switched_off_nothing_more_is_asked(qtbot, view, server):
    offline = view.grab().toImage()
    switch_on(qtbot, view, server.url)
    server.asked.clear()
    switch_on(qtbot, view, None)
    assert view.grab().toImage() == offline
    drag(view, BARE, QPoint(20, 400))
    settle(qtbot, view)
    assert not server.asked


def test_tiles_are_kept_for_a_week_and_old_ones_serve_in_need(qtbot, view, server, tmp_path):
    switch_on(qtbot, view, server.url)
    count = len(server.asked)
    for days, asked in ((6.9, count), (7.1, 2 * count)):
        age_cache(tmp_path, days)
        switch_on(qtbot, view, server.url)
        assert (len(server.asked), is_tiled(view)) == (asked, True)
    age_cache(tmp_path, 30)
    server.status = 503
    switch_on(qtbot, view, server.url)
    assert is_tiled(view)


def assert_works_as_before(qtbot, view, url):
    messages, top = heard(view.message), view.rect().adjusted(0, 0, 0, -40)
    before = view.grab(top).toImage()
    switch_on(qtbot, view, url)
    assert view.grab(top).toImage() == before
    at = view.position_of(("sites", "West"))
    drag(view, BARE, BARE + QPoint(200, 0))
    settle(qtbot, view)
    assert view.position_of(("sites", "West")) == at + QPoint(200, 0)
    assert len(messages) == 1
    assert "offline map" in messages[0][0]


def test_with_no_server_the_map_works_as_before(qtbot, view):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}/{{z}}/{{x}}/{{y}}.png"
        assert_works_as_before(qtbot, view, url)


@pytest.mark.parametrize(("status", "body"), [(429, b""), (200, b"<html>Log in</html>")])
def test_a_refusing_server_is_left_alone(qtbot, view, server, tmp_path, status, body):
    server.status, server.body = status, body
    assert_works_as_before(qtbot, view, server.url)
    assert len(server.asked) <= 2
    assert not list(tmp_path.glob("geoplan/tiles/*/*"))


def test_a_plane_asks_for_no_tiles(qtbot, show, server):
    view = show([input_layer("customers", points({"a": (1, 2), "b": (3, 4)}, crs=None))])
    switch_on(qtbot, view, server.url)
    assert not server.asked
    view.set_layers(inputs())
    settle(qtbot, view)
    assert is_tiled(view)


@pytest.mark.parametrize("url", ["tiles", "http://127.0.0.1/{z}/{x}.png", "file:///{z}/{x}/{y}"])
def test_an_address_that_is_no_tile_servers_is_refused(url):
    with pytest.raises(InputError, match="tile server"):
        check_tile_url(url)
