"""One scenario of the analysis `rank`, ranked afresh at every move of a slider."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from pandas import DataFrame
from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QTabWidget, QVBoxLayout, QWidget

from geoplan.ranking.from_results import starter_criteria
from geoplan.ranking.problem import Floats
from geoplan.ranking.weights.editing import PairSet, with_pair_sets, with_weight_column
from geoplan.results import Result

from ..error_text import describe_error
from ..worker import Worker
from .criteria import CriteriaPane
from .evaluation import CheckedCriteria, Evaluation, Inputs, check, evaluate
from .heading import Heading, Message
from .outcome import OutcomeTabs
from .pairs import PairsPane
from .weights import WeightsPane

# The checks of stability start once the sliders have rested this long.
REST_MS = 150
SIDE_BY_SIDE = 700


class RankingPanel(QWidget):
    """Holds no study: it shows what `set_inputs` gives it, and signals the user's edits.

    `table_edited` carries the input's name, the new table and the words for Undo. `ranked` carries
    a light result for the map, also in the middle of a drag; None if nothing can be ranked.
    """

    table_edited = Signal(str, object, str)
    options_edited = Signal(dict)
    ranked = Signal(object)
    selected = Signal(list)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._inputs = self._given = Inputs({}, {})
        self._shown = Evaluation(self._inputs)
        # What the sliders were filled from, and so what their edits apply to. None until they
        # show the tables in force, so that no edit of an old table can replace a new one.
        self._base: CheckedCriteria | None = None
        self._dragging = False
        self._asked = self._inputs
        self._ranker, self._checker = Worker(self), Worker(self)
        self._rest = QTimer(self, singleShot=True, interval=REST_MS)
        self.heading, self.message, self.outcome = Heading(), Message(), OutcomeTabs()
        self.weights, self.criteria, self.pairs = WeightsPane(), CriteriaPane(), PairsPane()
        self.editors = QTabWidget()
        self._lay_out()
        self._rest.timeout.connect(self._check)
        self.heading.chosen.connect(self._edit_options)
        self.heading.start.clicked.connect(self._start_criteria)
        self.weights.changed.connect(self._move_weights)
        self.pairs.changed.connect(self._judge)
        self.criteria.edited.connect(partial(self._edit, "criteria"))
        self.outcome.ranking_list.picked.connect(self.selected)
        self._show(self._shown)

    def set_inputs(
        self, tables: Mapping[str, DataFrame], options: Mapping[str, Any], *, trusted: bool = False
    ) -> None:
        """A scenario's tables by input name, and its options. `trusted` lets it go online."""
        inputs = Inputs(dict(tables), dict(options), trusted)
        # A mere refresh must not snatch a slider from the user's hand.
        if self._dragging and inputs.same_as(self._given):
            return
        if not inputs.same_criteria(self._inputs):
            self._base = None
        self._given, self._dragging = inputs, False
        self._use(inputs)

    def select(self, ids: list[str]) -> None:
        self.outcome.ranking_list.pick(ids)

    def set_dark(self, dark: bool) -> None:
        for page in self.outcome.pages.values():
            page.view.set_dark(dark)
        self.update()

    def is_idle(self) -> bool:
        working = self._ranker.busy or self._checker.busy or self._rest.isActive()
        return not working and all(page.view.is_idle() for page in self.outcome.pages.values())

    def sizeHint(self) -> QSize:
        return QSize(1000, 330)

    def minimumSizeHint(self) -> QSize:
        return QSize(340, 200)

    def resizeEvent(self, event: QResizeEvent) -> None:
        wide = self.width() >= SIDE_BY_SIDE or self.height() < 400
        self._split.setOrientation(Qt.Orientation.Horizontal if wide else Qt.Orientation.Vertical)

    def _lay_out(self) -> None:
        self.editors.addTab(self.weights, "Weights")
        self.editors.addTab(self.criteria, "Criteria")
        self.editors.addTab(self.pairs, "Comparisons")
        self.editors.setCornerWidget(self.criteria.add)
        self._split = QSplitter(childrenCollapsible=False, handleWidth=1)
        self._split.addWidget(self.editors)
        self._split.addWidget(self.outcome)
        self._split.setSizes([4600, 5400])
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.heading)
        column.addWidget(self._split, 1)
        column.addWidget(self.message)

    def _use(self, inputs: Inputs) -> None:
        if inputs.same_as(self._inputs):
            return
        remeasure = not inputs.same_measurements(self._asked)
        self._inputs = inputs
        self._rest.stop()
        self._checker.cancel()
        self.heading.show_options(inputs.options)
        # A running job is let finish, or a slider that never rests would never show anything.
        if remeasure or not self._ranker.busy:
            self._rank()
        if remeasure:
            self.heading.summary.set_text("Ranking…")

    def _rank(self) -> None:
        self._asked = inputs = self._inputs
        self._ranker.submit(
            partial(evaluate, inputs, self._shown.measured),
            self._show,
            lambda error: self._show(Evaluation(inputs, error=error)),
        )

    def _show(self, found: Evaluation) -> None:
        self._shown = found
        ranking = found.instance.ranking if found.instance else None
        self.outcome.show_ranking(ranking, found.result)
        self.weights.show_bands(())
        self.heading.show_evaluation(found)
        self.message.show_evaluation(found, None)
        if found.inputs is not self._inputs:
            self._rank()
        else:
            if not self._dragging:
                self._fill_editors(found)
            if ranking is not None:
                self._rest.start()
        self.ranked.emit(found.result)

    def _fill_editors(self, found: Evaluation) -> None:
        self._base, instance = found.criteria_in_use, found.instance
        method = self.heading.method.currentData()
        self.criteria.show_criteria(found.inputs.tables.get("criteria"), method)
        self.criteria.offer(found.measured.possible_criteria if found.measured else None)
        criteria_in_use = found.criteria_in_use
        self.pairs.show_sets(
            criteria_in_use.pair_sets if criteria_in_use else (),
            criteria_in_use.rule if criteria_in_use else "",
        )
        if instance is None:
            self.weights.show_weights((), np.empty(0), "There are no weights to show yet.")
            return
        problem = instance.ranking.problem if instance.ranking else instance.problem
        hint = "A green band marks the weights that keep first place as it is."
        if instance.weighting.compared:
            hint += " These weights come from the comparisons; moving one sets those aside."
        self.weights.show_weights(problem.names, problem.weights, hint)

    def _check(self) -> None:
        if self._shown.instance is not None:
            self._checker.submit(
                partial(check, self._shown.instance),
                self._show_checks,
                lambda error: self.outcome.show_no_checks(describe_error(error)),
            )

    def _show_checks(self, checks: Result) -> None:
        self.outcome.show_checks(checks)
        self.weights.show_bands(checks.data.get("stability", ()))
        self.message.show_evaluation(self._shown, checks)

    def _move_weights(self, weights: Floats, finished: bool) -> None:
        if self._base is None:
            return
        tables = self._base.tables
        criteria = with_weight_column(tables["criteria"], self._base.weighting, weights)
        options = {
            "unweighted": None,
            "weights_from": "column" if "comparisons" in tables else None,
        }
        self._edit("criteria", criteria, "change the weights", options, finished=finished)

    def _judge(self, changed: list[PairSet], finished: bool) -> None:
        if self._base is None:
            return
        before = self._base.tables.get("comparisons")
        comparisons = with_pair_sets(before, changed, self._base.weighting)
        of_criteria = not all(each.of_alternatives for each in changed)
        options = {"unweighted": None, "weights_from": None} if of_criteria else {}
        self._edit("comparisons", comparisons, "change a comparison", options, finished=finished)

    def _start_criteria(self) -> None:
        tables = self._inputs.tables
        measured = self._shown.measured
        alternatives = (measured.tables if measured else tables)["alternatives"]
        criteria = starter_criteria(alternatives, with_customers="customers" in tables)
        self.editors.setCurrentWidget(self.criteria)
        self._edit("criteria", criteria, "make a criteria table")

    def _edit(
        self,
        name: str,
        frame: DataFrame,
        text: str,
        options: Mapping[str, Any] | None = None,
        *,
        finished: bool = True,
    ) -> None:
        self._dragging = not finished
        tables = {**self._inputs.tables, name: frame}
        self._use(replace(self._inputs, tables=tables, options=self._changed(options or {})))
        if finished:
            before, self._given = self._given.options, self._inputs
            self.table_edited.emit(name, frame, text)
            if news := {k: v for k, v in (options or {}).items() if before.get(k) != v}:
                self.options_edited.emit(news)

    def _edit_options(self, changes: dict[str, Any]) -> None:
        self._given = replace(self._inputs, options=self._changed(changes))
        self._use(self._given)
        self.options_edited.emit(changes)

    def _changed(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        return {k: v for k, v in {**self._inputs.options, **changes}.items() if v is not None}
