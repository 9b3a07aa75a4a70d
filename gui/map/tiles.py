"""Online tiles, within OpenStreetMap's tile policy.

Nothing is fetched until a URL is set, and then only the tiles in view. Requests name the app, and
each tile is kept on disk for at least a week.
"""

from __future__ import annotations

import contextlib
import hashlib
import math
import time
from collections import OrderedDict
from collections.abc import Iterator, Mapping
from pathlib import Path

import platformdirs
from PySide6.QtCore import QObject, QRectF, QUrl, Signal
from PySide6.QtGui import QImage, QPainter
from PySide6.QtNetwork import QNetworkAccessManager, QNetworkReply, QNetworkRequest

from geoplan import __version__
from geoplan.errors import InputError, OutputError
from geoplan.report.atomic import replacing

from .camera import Camera

Tile = tuple[int, int, int]

DEFAULT_TILE_URL = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
USER_AGENT = f"geoplan/{__version__} (desktop app for facility location)"
FRESH_SECONDS = 7 * 24 * 3600
RETRY_SECONDS = 60
DEEPEST = 19
AT_ONCE = 2
KEPT_IN_MEMORY = 400
LARGEST_BYTES = 4_000_000


def check_tile_url(url: str) -> None:
    address = QUrl(_address(url, (0, 0, 0)))
    complete = all(part in url for part in ("{z}", "{x}", "{y}"))
    if not complete or address.scheme() not in ("http", "https") or not address.host():
        raise InputError(
            "This is not the address of a tile server.",
            f"It must start with http or https and hold {{z}}, {{x}} and {{y}}: {DEFAULT_TILE_URL}",
            value=url,
        )


def tile_level(camera: Camera) -> int:
    return max(0, min(DEEPEST, round(camera.zoom)))


def tiles_in(camera: Camera, level: int) -> Iterator[tuple[Tile, QRectF]]:
    """The tiles that a camera sees, each with its place on the screen."""
    count = 2**level
    side = 360 / count
    left, top, right, bottom = ((edge + 180) / side for edge in camera.box())

    def pixel(step: int, middle: float, size: int) -> int:
        return round((step * side - 180 - middle) * camera.scale + size / 2)

    for row in range(max(0, math.floor(top)), min(count, math.ceil(bottom))):
        y0, y1 = (pixel(row + n, camera.y, camera.height) for n in (0, 1))
        for column in range(math.floor(left), math.ceil(right)):
            x0, x1 = (pixel(column + n, camera.x, camera.width) for n in (0, 1))
            yield (level, column % count, row), QRectF(x0, y0, x1 - x0, y1 - y0)


def draw_tiles(
    painter: QPainter, camera: Camera, images: Mapping[Tile, QImage]
) -> Iterator[QRectF]:
    """Yield each place as it is covered. For a missing tile, part of a coarser one stands in."""
    for (level, column, row), place in tiles_in(camera, tile_level(camera)):
        for up in range(min(level, 3) + 1):
            if (image := images.get((level - up, column >> up, row >> up))) is not None:
                side, mask = image.width() / 2**up, 2**up - 1
                part = QRectF((column & mask) * side, (row & mask) * side, side, side)
                painter.drawImage(place, image, part)
                yield place
                break


class TileSource(QObject):
    """`images` holds the tiles at hand; `arrived` says that there are more."""

    arrived = Signal()
    failed = Signal(str)

    def __init__(self, url: str, parent: QObject) -> None:
        check_tile_url(url)
        super().__init__(parent)
        self.url = url
        self.images: OrderedDict[Tile, QImage] = OrderedDict()
        name = hashlib.sha256(url.encode()).hexdigest()[:16]
        self._folder = platformdirs.user_cache_path("geoplan", appauthor=False) / "tiles" / name
        self._network = QNetworkAccessManager(self)
        self._network.finished.connect(self._receive)
        self._queue: list[Tile] = []
        self._asked: dict[QNetworkReply, Tile] = {}
        self._retry_at: dict[Tile | None, float] = {}
        self._complained = False

    @property
    def busy(self) -> bool:
        return bool(self._asked)

    @property
    def credit(self) -> str:
        """Most servers draw OpenStreetMap's data; any other server is named as well."""
        host = QUrl(_address(self.url, (0, 0, 0))).host()
        server = "" if host.endswith(".openstreetmap.org") else f"Tiles: {host} · "
        return server + "© OpenStreetMap contributors"

    def show(self, camera: Camera) -> None:
        """Get the tiles in view, from the middle outwards, and forget any others still to come."""
        middle = QRectF(0, 0, camera.width, camera.height).center()
        seen = list(tiles_in(camera, tile_level(camera)))
        seen.sort(key=lambda item: (item[1].center() - middle).manhattanLength())
        self._queue = []
        loaded = False
        for tile in dict.fromkeys(tile for tile, _ in seen):
            if tile in self.images:
                self.images.move_to_end(tile)
            elif self._load(tile, FRESH_SECONDS):
                loaded = True
            elif tile not in self._asked.values():
                self._queue.append(tile)
        if loaded:
            self.arrived.emit()
        self._ask()

    def close(self) -> None:
        self._queue = []
        asked, self._asked = self._asked, {}
        for reply in asked:
            reply.abort()
        self.deleteLater()

    def _file(self, tile: Tile) -> Path:
        return self._folder / "{}-{}-{}".format(*tile)

    def _load(self, tile: Tile, max_age: float) -> bool:
        try:
            file = self._file(tile)
            fresh = time.time() - file.stat().st_mtime < max_age
            return fresh and self._keep(tile, file.read_bytes())
        except OSError:
            return False

    def _keep(self, tile: Tile, data: bytes) -> bool:
        image = QImage.fromData(data)
        if image.isNull() or image.width() > 1024 or image.height() != image.width():
            return False
        self.images[tile] = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
        while len(self.images) > KEPT_IN_MEMORY:
            self.images.popitem(last=False)
        return True

    def _ask(self) -> None:
        while self._queue and len(self._asked) < AT_ONCE:
            tile = self._queue.pop(0)
            if time.monotonic() < max(self._retry_at.get(key, 0) for key in (tile, None)):
                self._fall_back(tile)
                continue
            request = QNetworkRequest(QUrl(_address(self.url, tile)))
            request.setHeader(QNetworkRequest.KnownHeaders.UserAgentHeader, USER_AGENT)
            request.setTransferTimeout(15_000)
            reply = self._network.get(request)
            reply.downloadProgress.connect(self._limit_size)
            self._asked[reply] = tile

    def _limit_size(self, received: int, _total: int) -> None:
        if received > LARGEST_BYTES and isinstance(reply := self.sender(), QNetworkReply):
            reply.abort()

    def _fall_back(self, tile: Tile) -> None:
        """An old tile is better than none."""
        if self._load(tile, math.inf):
            self.arrived.emit()

    def _receive(self, reply: QNetworkReply) -> None:
        reply.deleteLater()
        if (tile := self._asked.pop(reply, None)) is None:
            return
        error = reply.error()
        data = bytes(reply.readAll().data()) if error == QNetworkReply.NetworkError.NoError else b""
        if self._keep(tile, data):
            self._complained = False
            with contextlib.suppress(OSError, OutputError):
                self._folder.mkdir(parents=True, exist_ok=True)
                with replacing(self._file(tile)) as temporary:
                    temporary.write_bytes(data)
            self.arrived.emit()
        else:
            # One missing tile says nothing of the rest; any other fault gives the server a rest.
            missing = error == QNetworkReply.NetworkError.ContentNotFoundError
            self._retry_at[tile if missing else None] = time.monotonic() + RETRY_SECONDS
            self._fall_back(tile)
            if not self._complained:
                self._complained = True
                self.failed.emit(
                    f"No map tiles from {reply.url().host()}; the offline map is shown instead."
                )
        self._ask()


def _address(url: str, tile: Tile) -> str:
    for name, number in zip("zxy", tile, strict=True):
        url = url.replace(f"{{{name}}}", str(number))
    return url
