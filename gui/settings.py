"""What the window remembers between runs."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import platformdirs
from PySide6.QtCore import QByteArray, QSettings

MOST_RECENT = 8


class Settings:
    """A value of the wrong kind, as after an edit by hand, counts as absent."""

    def __init__(self) -> None:
        file = platformdirs.user_config_path("geoplan", appauthor=False) / "window.ini"
        self._store = QSettings(str(file), QSettings.Format.IniFormat)

    def text(self, key: str, default: str = "") -> str:
        value = self._store.value(key)
        return value if isinstance(value, str) and value else default

    def state(self, key: str) -> QByteArray:
        value = self._store.value(key)
        return value if isinstance(value, QByteArray) else QByteArray()

    def set(self, key: str, value: Any) -> None:
        self._store.setValue(key, value)
        self._store.sync()

    def recent(self) -> list[Path]:
        return [Path(line) for line in self.text("recent").splitlines()]

    def remember(self, study: Path) -> None:
        paths = dict.fromkeys([study.absolute(), *self.recent()])
        self.set("recent", "\n".join(str(path) for path in list(paths)[:MOST_RECENT]))
