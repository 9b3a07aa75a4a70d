"""The download, against a mock Overpass server on loopback."""

import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import unquote_plus

import osmnx
import pytest

from geoplan.analyses import get_analysis
from geoplan.analyses.declaration import Request
from geoplan.analyses.travel_options import travel_for
from geoplan.errors import InputError, Stopped
from geoplan.monitor import Monitor
from geoplan.roads import cache, download, download_roads
from geoplan.travel import Travel
from tests.roads.maps import Map

HERE = [(10.0, 0.0)]


class Overpass(BaseHTTPRequestHandler):
    """Gives the server's `replies` in turn, and the last one from then on."""

    def do_POST(self):
        query = self.rfile.read(int(self.headers["Content-Length"])).decode()
        self.server.queries.append(unquote_plus(query))
        self.server.agent = self.headers["User-Agent"]
        replies = self.server.replies
        reply = replies.pop(0) if len(replies) > 1 else replies[0]
        self.send_response(reply if isinstance(reply, int) else 200)
        self.end_headers()
        self.wfile.write(json.dumps(reply).encode() if isinstance(reply, dict) else b"")

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    with HTTPServer(("127.0.0.1", 0), Overpass) as mock:
        mock.queries, mock.replies = [], [500]
        monkeypatch.setenv(download.SERVER_VARIABLE, f"http://127.0.0.1:{mock.server_port}/api")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(download, "PAUSES", (0.01, 0.01))
        monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path / "cache")
        monkeypatch.setattr(download, "RATE_LIMIT_PAUSE", 0.02)
        monkeypatch.chdir(tmp_path)
        threading.Thread(target=mock.serve_forever, args=(0.01,), daemon=True).start()
        yield mock
        mock.shutdown()


def test_a_download_survives_a_busy_server_and_is_kept(server, tmp_path):
    town = Map(tmp_path).way((0, 0), (0, 1), (1, 1), (1, 0)).way((0, 0), (1, 0), maxweight="3.5")
    server.replies = [429, 504, {"elements": town.elements()}]
    tables = {"customers": town.table((1, 0)), "sites": town.table((0, 0))}
    before = dict(vars(osmnx.settings)), socket.getaddrinfo
    for _ in range(2):
        travel = travel_for(Request(tables, {"roads": "download", "vehicle": "truck"}, Monitor()))
        assert travel.matrix(*tables.values()) == pytest.approx(3, rel=1e-4)
    assert len(server.queries) == 3
    assert "residential" in server.queries[2] and "ferry" in server.queries[2]
    assert (vars(osmnx.settings), socket.getaddrinfo) == before
    assert [path.name for path in tmp_path.rglob("*") if path.suffix != ".npz"] == ["cache"]


@pytest.mark.parametrize(
    ("reply", "message", "requests"),
    [
        (429, r"after 3 tries: the server 127.0.0.1 is busy \(HTTP 429\)", 3),
        (403, r"refused \(HTTP 403\)", 1),
        (200, "empty or unreadable reply", 3),
        ({"elements": []}, "has no roads for longitude 9.98", 1),
        ({"elements": [], "remark": "runtime error: Query timed out"}, "gave up half way", 3),
        ({"elements": [{"type": "node"}]}, "not OpenStreetMap data", 1),
    ],
)
def test_a_failure_is_explained_after_a_bounded_number_of_tries(server, reply, message, requests):
    server.replies = [reply]
    with pytest.raises(InputError, match=message):
        download_roads(HERE)
    assert len(server.queries) == requests


def test_routes_download_around_their_two_ends(server, tmp_path):
    server.replies = [{"elements": Map(tmp_path).grid(2).elements()}]
    routes, options = get_analysis("routes"), {"roads": "download", "from": "0N 10E"}
    with pytest.raises(InputError, match="may mean"):
        routes.run({}, options | {"to": "10.009, 0.009"})
    assert not server.queries
    assert len(routes.run({}, options | {"to": "0.009N 10.009E"}).data["routes"]) == 2


def test_no_connection(monkeypatch):
    # Bound but not listening: the port is ours, and refuses every connection.
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv(download.SERVER_VARIABLE, f"http://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(InputError, match=r"after 3 tries.*cannot be reached.*--roads FILE"):
            download_roads(HERE)


def test_the_wait_can_be_stopped(server, monkeypatch):
    monkeypatch.setattr(download, "PAUSES", (60, 60))
    monitor = Monitor(lambda progress: "again" in progress.stage and monitor.stop())
    with pytest.raises(Stopped):
        download_roads(HERE, monitor=monitor)
    assert len(server.queries) == 1


def test_a_whole_country_is_not_asked_for(server):
    with pytest.raises(InputError, match="too large to download"):
        download_roads([(14, 49), (24, 54)])
    assert not server.queries


def test_a_download_keeps_to_the_usage_policy_and_has_restrictions(server, tmp_path):
    town = Map(tmp_path).way((-1, 0), (0, 0)).way((0, 0), (0, 1)).way((0, 0), (1, 0))
    reply = {"elements": town.restriction(1, (0, 0), 2, restriction="no_left_turn").elements()}
    server.replies, monitor, stages = [reply, 429, reply], Monitor(quiet=True), []
    monitor.progress = lambda stage, *_: stages.append(stage)
    network = download_roads([(9.8, 0), (10.2, 0)], monitor=monitor)
    first, second, again = server.queries
    assert first != second == again
    assert "The server is busy (HTTP 429); trying again in 0.02 s" in stages
    assert server.agent.startswith("geoplan/")
    km = Travel("road", network=network).matrix(town.table((0, 0.5)), town.table((-0.5, 0)))
    assert km == pytest.approx(3, rel=1e-4)
