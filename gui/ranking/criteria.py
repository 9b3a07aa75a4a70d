"""The criteria table, with empty columns for the settings that the method reads."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from geoplan.ranking.cells import loose, optional_numbers, texts
from geoplan.ranking.specs import CRITERIA

from .. import widgets
from ..tables import TableEditor

_SETTINGS = {
    "muz": ("scale",),
    "fuzzy-saw": ("core", "support"),
    "electre3": ("indifference", "preference", "veto"),
    "promethee2": ("indifference", "preference"),
}


class CriteriaPane(QWidget):
    """`edited` carries the new table and the words for Undo."""

    edited = Signal(object, str)

    def __init__(self) -> None:
        super().__init__()
        self._criteria: pd.DataFrame | None = None
        self._shown: tuple[str, ...] = ()
        self.editor = TableEditor()
        self.editor.edited.connect(self._edit)
        self.add = QPushButton("Add a criterion")
        self.add.setMenu(QMenu(self.add))
        column = widgets.column(self)
        column.addWidget(self.editor)

    def show_criteria(self, criteria: pd.DataFrame | None, method: str) -> None:
        wanted = ("weight", *_SETTINGS.get(method, ()), "limit", "target", "group")
        if criteria is self._criteria and wanted == self._shown:
            return
        self._criteria, self._shown = criteria, wanted
        if criteria is not None:
            criteria = criteria.assign(**{name: np.nan for name in wanted if name not in criteria})
        self.editor.set_table("criteria", criteria, CRITERIA)

    def offer(self, possible: pd.DataFrame | None) -> None:
        """Fill the menu with those of these criteria that the table lacks."""
        menu = self.add.menu()
        menu.clear()
        if possible is not None and self._criteria is not None:
            present = set(map(loose, texts(self._criteria, "criterion")))
            for name, direction in zip(possible["criterion"], possible["direction"], strict=True):
                if loose(name) not in present:
                    menu.addAction(widgets.caption(name), partial(self._append, name, direction))
        self.add.setVisible(not menu.isEmpty())

    def _append(self, name: str, direction: str) -> None:
        criteria = self._criteria
        assert criteria is not None
        row: dict[str, object] = {"criterion": name, "direction": direction}
        if "weight" in criteria and criteria["weight"].dtype.kind in "fiu":
            given = [
                weight for weight in optional_numbers(criteria, "weight") if weight is not None
            ]
            row |= {"weight": round(float(np.mean(given)), 4)} if given else {}
        last = int(criteria.index.max()) if len(criteria) else 0
        longer = pd.concat([criteria, pd.DataFrame([row], index=[last + 1])])
        longer.attrs = dict(criteria.attrs)
        self.edited.emit(longer, f"add the criterion {name}")

    def _edit(self, _name: str, frame: pd.DataFrame, text: str) -> None:
        own = () if self._criteria is None else self._criteria.columns
        unused = [c for c in self._shown if c in frame and c not in own and frame[c].isna().all()]
        self.edited.emit(frame.drop(columns=unused), text)
