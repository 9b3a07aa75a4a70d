"""A box that finds a town in the bundled gazetteer."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCompleter, QLineEdit, QWidget

from geoplan.geo import gazetteer

from ..worker import Worker

Town = tuple[str, float, float]

OFFERED = 8


def towns_like(text: str) -> list[Town]:
    """By the start of a name, or failing that by a near spelling."""
    rows = gazetteer.search_towns(text, OFFERED)
    if rows.empty:
        rows = gazetteer.towns().iloc[gazetteer.similar_towns(text)]
    return [
        (f"{town.name}, {town.country} · {town.population:,.0f} people", town.lon, town.lat)
        for town in rows.itertuples()
    ]


class TownSearch(QLineEdit):
    """Enter goes to the first town in the list, and a click to any other."""

    found = Signal(float, float)
    missed = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setPlaceholderText("Find a town")
        self.setAccessibleName("Find a town")
        self.setClearButtonEnabled(True)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self._towns: list[Town] = []
        self._worker = Worker(self)
        self._names = QStringListModel(self)
        self.suggestions = QCompleter(self._names, self)
        self.suggestions.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.suggestions.setWidget(self)
        self.suggestions.setMaxVisibleItems(OFFERED)
        self.suggestions.activated[QModelIndex].connect(self._choose)  # type: ignore[index]
        self.textEdited.connect(partial(self._look_up, go=False))
        self.returnPressed.connect(self._enter)

    @property
    def busy(self) -> bool:
        return self._worker.busy

    def _enter(self) -> None:
        popup = self.suggestions.popup()
        if popup is None or not (popup.isVisible() and popup.currentIndex().isValid()):
            self._look_up(self.text(), go=True)

    def _look_up(self, text: str, *, go: bool) -> None:
        self._worker.submit(lambda _: towns_like(text), partial(self._offer, text, go))

    def _offer(self, text: str, go: bool, towns: list[Town]) -> None:
        self._towns = towns
        self._names.setStringList([name for name, _, _ in towns])
        popup = self.suggestions.popup()
        assert popup is not None
        if towns and not go:
            box = self.rect()
            box.setLeft(min(0, box.right() - popup.sizeHintForColumn(0) - 12))
            self.suggestions.complete(box)
            return
        popup.hide()
        if towns:
            self._choose(self._names.index(0))
        elif text.strip() and go:
            self.missed.emit(f"No town called “{text.strip()}” is known. Try a larger one nearby.")

    def _choose(self, index: QModelIndex) -> None:
        name, lon, lat = self._towns[index.row()]
        self.setText(name.partition(" · ")[0])
        self.found.emit(lon, lat)
