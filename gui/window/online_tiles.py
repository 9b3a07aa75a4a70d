"""Online map tiles. They are off at every start, since a study's area may be confidential."""

from __future__ import annotations

from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QInputDialog, QWidget

from .. import widgets
from ..map import DEFAULT_TILE_URL, MapView, check_tile_url
from ..settings import Settings


def switch_tiles(view: MapView, action: QAction) -> None:
    """Follows the tick of `action`, and asks before going online."""
    url = Settings().text("tiles", DEFAULT_TILE_URL)
    if action.isChecked():
        text = f"Map tiles come from {QUrl(url).host()}, which learns the area that you view."
        answer = widgets.ask(view.window(), "Go online?", text, ("Show tiles", "Cancel"), 1)
        action.setChecked(answer != "Cancel")
    view.set_tiles(url if action.isChecked() else None)


def choose_tile_server(window: QWidget) -> bool:
    text = "The address of the tiles, with {z}, {x} and {y}. Empty means OpenStreetMap's."
    now = Settings().text("tiles", DEFAULT_TILE_URL)
    typed, agreed = QInputDialog.getText(window, "Tile server", text, text=now)
    if agreed:
        check_tile_url(url := typed.strip() or DEFAULT_TILE_URL)
        Settings().set("tiles", url)
    return agreed
