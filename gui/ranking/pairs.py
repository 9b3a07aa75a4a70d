"""The editor of pairwise judgements, which shows their consistency as they change."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from geoplan.ranking import priorities
from geoplan.ranking.weights.editing import PairSet
from geoplan.ranking.weights.pairwise import ACCEPTABLE_RATIO, SCALE, Judgement, nearest_on_scale

from .. import widgets
from .controls import ElidedLabel, Slider
from .evaluation import MOST_COMPARED

# From left to right: the first is 9 times the second, …, they are equal, …, the reverse.
RATIOS = SCALE[::-1]


class PairRow:
    def __init__(self, first: str, second: str) -> None:
        self.first, self.second = ElidedLabel(first, to_right=True), ElidedLabel(second)
        self.slider = Slider(0, len(RATIOS) - 1, f"{first} against {second}")
        self.slider.setPageStep(1)
        # A filled groove would suggest that more to the right is more.
        self.slider.setStyleSheet(
            "QSlider::groove { height: 4px; background: palette(mid); border-radius: 2px; }"
            "QSlider::handle { width: 12px; margin: -5px 0; border-radius: 6px;"
            " background: palette(highlight); border: 1px solid palette(highlight); }"
            "QSlider::handle:focus { border-color: palette(text); }"
        )
        self.ratio = widgets.label(wrap=False)
        self.ratio.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.ratio.setMinimumWidth(self.ratio.fontMetrics().horizontalAdvance("(9 : 9) "))
        self.remove = QToolButton()
        self.remove.setText("×")
        self.remove.setAutoRaise(True)
        self.remove.setFixedSize(18, 18)
        self.remove.setToolTip("Leave this pair out")
        self.remove.setAccessibleName(f"Leave out {first} against {second}")

    def show(self, pairs: PairSet, a: int, b: int, *, worst: bool) -> None:
        judged = not math.isnan(pairs.matrix[a, b])
        ratio = float(pairs.matrix[a, b]) if judged else pairs.implied(a, b)
        text = _as_odds(ratio)
        self.slider.show_value(RATIOS.index(nearest_on_scale(ratio)))
        self.ratio.setText(text if judged else f"({text})")
        widgets.set_role(self.ratio, "bad" if worst else "" if judged else "muted")
        self.remove.setEnabled(judged and pairs.judged(a, b, math.nan).connected)


class PairsPane(QWidget):
    """`changed` carries the sets that differ from those given, and whether the user has let go."""

    changed = Signal(list, bool)

    def __init__(self) -> None:
        super().__init__()
        self.rows: dict[tuple[int, int], PairRow] = {}
        self._given: Sequence[PairSet] = ()
        self._sets: list[PairSet] = []
        self._built: tuple[str, ...] = ()
        self._worst: Judgement | None = None
        self._rule = ""
        self.subject = QComboBox()
        self.subject.setAccessibleName("What is compared")
        self.subject.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.subject.setMinimumContentsLength(10)
        self.subject.currentIndexChanged.connect(self._refresh)
        self.consistency = widgets.label(wrap=False)
        self.advice = widgets.label(role="muted")
        self.mend = QPushButton()
        self.mend.clicked.connect(self._mend)
        rows = QWidget()
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(2)
        self._grid.setColumnStretch(1, 1)
        inner, top, foot = QVBoxLayout(rows), QHBoxLayout(), QHBoxLayout()
        inner.setContentsMargins(0, 0, 2, 0)
        inner.addLayout(self._grid)
        inner.addStretch()
        for row, wide, narrow in (
            (top, self.subject, self.consistency),
            (foot, self.advice, self.mend),
        ):
            row.addWidget(wide, 1)
            row.addWidget(narrow)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 6, 6, 4)
        column.addLayout(top)
        column.addWidget(widgets.scrolling(rows), 1)
        column.addLayout(foot)

    def show_sets(self, sets: Sequence[PairSet], rule: str) -> None:
        self._given, self._sets, self._rule = sets, list(sets), rule
        titles, chosen = [_title(each) for each in sets], self.subject.currentText()
        if titles != [self.subject.itemText(i) for i in range(self.subject.count())]:
            self.subject.blockSignals(True)
            self.subject.clear()
            self.subject.addItems(titles)
            self.subject.setCurrentIndex(titles.index(chosen) if chosen in titles else 0)
            self.subject.blockSignals(False)
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        pairs = self._sets[self.subject.currentIndex()] if self._sets else None
        self.subject.setEnabled(pairs is not None)
        self._show_consistency(pairs)
        if pairs is None or len(pairs.names) > MOST_COMPARED:
            self._build((), [])
            return
        self._build(pairs.names, pairs.pairs)
        worst = {self._worst.first, self._worst.second} if self._worst else set()
        for (a, b), row in self.rows.items():
            row.show(pairs, a, b, worst={pairs.names[a], pairs.names[b]} == worst)

    def _show_consistency(self, pairs: PairSet | None) -> None:
        advice, verdict, self._worst = "Slide towards the one that counts more.", "", None
        if pairs is None:
            advice = "There is nothing to compare yet."
        elif len(pairs.names) > MOST_COMPARED:
            advice = "These are too many to compare here. Put the criteria in groups."
        elif not pairs.connected:
            advice += " Until you do, the ratios in brackets follow the weights."
        else:
            found = priorities(pairs.matrix, names=pairs.names, rule=self._rule)
            if found.consistency_ratio > ACCEPTABLE_RATIO:
                self._worst = _in_row_order(found.worst, pairs.names)
            if worst := self._worst:
                advice = (
                    f"{worst.first} against {worst.second} fits worst. "
                    f"The other judgements suggest {_as_odds(worst.suggested)}."
                )
            word = "Inconsistent" if self._worst else "Consistent"
            verdict = f"{word}: CR {found.consistency_ratio:.3f}"
        self.consistency.setText(verdict)
        self.consistency.setToolTip(f"A consistency ratio up to {ACCEPTABLE_RATIO} is acceptable.")
        widgets.set_role(self.consistency, "bad" if self._worst else "good")
        self.advice.setText(advice)
        self.mend.setVisible(self._worst is not None)
        self.mend.setText(f"Use {_as_odds(self._worst.suggested)}" if self._worst else "")

    def _build(self, names: tuple[str, ...], pairs: list[tuple[int, int]]) -> None:
        if names == self._built:
            return
        widgets.clear(self._grid)
        self._built, self.rows = names, {(a, b): PairRow(names[a], names[b]) for a, b in pairs}
        for place, (pair, row) in enumerate(self.rows.items()):
            row.slider.moved.connect(partial(self._slide, *pair))
            row.remove.clicked.connect(partial(self._leave_out, *pair))
            for column, part in enumerate(
                (row.first, row.slider, row.second, row.ratio, row.remove)
            ):
                self._grid.addWidget(part, place, column)

    def _slide(self, a: int, b: int, value: int, finished: bool) -> None:
        self._judge(a, b, RATIOS[value], finished)

    def _leave_out(self, a: int, b: int, _checked: bool = False) -> None:
        self._judge(a, b, math.nan, True)

    def _mend(self) -> None:
        if worst := self._worst:
            a, b = self._built.index(worst.first), self._built.index(worst.second)
            self._judge(a, b, worst.suggested, True)

    def _judge(self, a: int, b: int, ratio: float, finished: bool) -> None:
        index = self.subject.currentIndex()
        self._sets[index] = self._sets[index].completed().judged(a, b, ratio)
        if not self._sets[index].of_alternatives:
            self._sets = [each.completed() if each.needed else each for each in self._sets]
        self._refresh()
        differing = [
            new for new, old in zip(self._sets, self._given, strict=True) if new is not old
        ]
        self.changed.emit(differing, finished)


def _as_odds(ratio: float) -> str:
    return f"{max(ratio, 1):.3g} : {max(1 / ratio, 1):.3g}"


def _in_row_order(found: Judgement | None, names: Sequence[str]) -> Judgement | None:
    if found is None or names.index(found.first) < names.index(found.second):
        return found
    return Judgement(found.second, found.first, 1 / found.ratio, 1 / found.suggested)


def _title(pairs: PairSet) -> str:
    if pairs.of_alternatives:
        return f"Alternatives under {pairs.subject}"
    return f"Criteria in {pairs.subject}" if pairs.subject else "Criteria at the top level"
