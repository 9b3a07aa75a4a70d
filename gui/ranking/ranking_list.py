"""The ranking as a list, with a bar of each criterion's contribution to each score."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QRectF,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from geoplan.ranking import Ranking
from geoplan.ranking.problem import Floats
from geoplan.ranking.ranks import ScoredRanking
from geoplan.results import Result

from .. import widgets
from ..tables.frame_model import ROOT, Index
from ..widgets import theme
from .controls import fill_as_criterion

RANK, NAME, SCORE, DETAIL = range(4)


class RankingModel(QAbstractTableModel):
    """The ranked alternatives, best first; then the dropped ones with the reason."""

    def __init__(self) -> None:
        super().__init__()
        self.ids: list[str] = []
        self.rows: list[tuple[str, str, str, str]] = []
        self.parts: Floats = np.empty((0, 0))
        self.extent = (0.0, 1.0)
        self._names: tuple[str, ...] = ()
        self._detail = ""

    def set_ranking(self, ranking: Ranking | None, result: Result | None) -> None:
        self.beginResetModel()
        self.ids, self.rows, self.parts = [], [], np.empty((0, 0))
        self._detail = "" if ranking is None else "Incomparable with"
        if ranking is not None and result is not None:
            table, self._names = result.table("ranking"), ranking.problem.names
            blank = [""] * len(table)
            scores = [f"{score:.4f}" for score in table["score"]] if "score" in table else blank
            columns = (table["rank"].astype(str), table.get("name", table["id"]), scores)
            self.ids = table["id"].tolist()
            self.rows = list(zip(*columns, table.get("incomparable_with", blank), strict=True))
        if isinstance(ranking, ScoredRanking):
            self.parts = ranking.contributions[ranking.order]
            self._detail = "What each criterion adds"
            sides = (self.parts.clip(max=0).sum(axis=1).min(), self.parts.clip(0).sum(axis=1).max())
            self.extent = sides if sides[1] > sides[0] else (0.0, 1.0)
        if result is not None and result.data["dropped"]:
            for out in result.table("dropped").to_dict("records"):
                self.ids.append(out["id"])
                self.rows.append(("–", out.get("name", out["id"]), "", f"Dropped: {out['reason']}"))
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else 4

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return _alignment(section)
        titles = ("Rank", "Alternative", "Score", self._detail)
        return titles[section] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        row = self.rows[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return row[index.column()]
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return _alignment(index.column())
        if role == Qt.ItemDataRole.ForegroundRole and not row[RANK].isdigit():
            return QColor(theme.colours().muted)
        if role == Qt.ItemDataRole.ToolTipRole:
            parts = self.parts[index.row()] if index.row() < len(self.parts) else ()
            lines = [f"{name}: {part:.4f}" for name, part in zip(self._names, parts, strict=False)]
            return widgets.tip("\n".join(filter(None, [row[NAME], row[DETAIL], *lines])))
        return None


def _alignment(column: int) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignHCenter if column in (RANK, SCORE) else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter


class _Bars(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        model = index.model()
        if not isinstance(model, RankingModel) or index.row() >= len(model.parts):
            return
        box, (low, high) = QRectF(option.rect).adjusted(4, 4, -6, -4), model.extent
        scale = box.width() / (high - low)
        left = right = zero = box.left() - low * scale
        for j, length in enumerate(model.parts[index.row()] * scale):
            start = right if length >= 0 else left + length
            left, right = min(left, start), max(right, start + abs(length))
            # The gap tells neighbours apart without their colours.
            width = abs(length) - (abs(length) > 3)
            fill_as_criterion(painter, QRectF(start, box.top(), width, box.height()), j)
        if low < 0:
            axis = QRectF(zero - 1, option.rect.top(), 1, option.rect.height())
            painter.fillRect(axis, QColor(theme.colours().text))


class RankingList(QTableView):
    """The selection follows its alternatives as their order changes."""

    picked = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self.ranked = RankingModel()
        self._picked: set[str] = set()
        self._quiet = False
        self.setModel(self.ranked)
        self.setItemDelegateForColumn(DETAIL, _Bars(self))
        self.setAccessibleName("Ranking")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionResizeMode(DETAIL, QHeaderView.ResizeMode.Stretch)
        for column, sample in ((RANK, "Rank"), (SCORE, "-0.0000")):
            self.setColumnWidth(column, self.fontMetrics().horizontalAdvance(sample) + 16)
        self.selectionModel().selectionChanged.connect(self._selection_changed)

    def show_ranking(self, ranking: Ranking | None, result: Result | None) -> None:
        scrolled = self.verticalScrollBar().value()
        self.ranked.set_ranking(ranking, result)
        self.setColumnHidden(SCORE, not len(self.ranked.parts))
        longest = max(["Alternative", *(row[NAME] for row in self.ranked.rows)], key=len)
        self.setColumnWidth(NAME, min(self.fontMetrics().horizontalAdvance(longest) + 20, 170))
        self.pick(self._picked)
        self.verticalScrollBar().setValue(scrolled)

    def pick(self, ids: Collection[str]) -> None:
        """Select these, and tell nobody."""
        self._picked, selection = set(ids), QItemSelection()
        for place, name in enumerate(self.ranked.ids):
            if name in self._picked:
                selection.select(self.ranked.index(place, 0), self.ranked.index(place, DETAIL))
        self._quiet = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._quiet = False

    def _selection_changed(self) -> None:
        if not self._quiet:
            ids = [self.ranked.ids[i.row()] for i in self.selectionModel().selectedRows()]
            self._picked = set(ids)
            self.picked.emit(ids)
