"""Connects the ranking panels to the study."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from pandas import DataFrame
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from .. import widgets
from ..model import scenarios
from ..model.document import Edit
from ..ranking import RankingPanel
from ..session import Session
from ..solving.solver import Solver

ALTERNATIVES = "alternatives"


class RankingPane(QWidget):
    def __init__(self, session: Session, solver: Solver) -> None:
        super().__init__()
        self._session, self._solver = session, solver
        # A slider may change a table and an option at once, which is one step to undo.
        self._gesture = QTimer(self, singleShot=True, interval=0)
        self.panel = RankingPanel()
        self.panel.table_edited.connect(self._edit_table)
        self.panel.options_edited.connect(self._edit_options)
        self.panel.selected.connect(lambda ids: session.select((ALTERNATIVES, i) for i in ids))
        widgets.column(self).addWidget(self.panel)
        session.changed.connect(self.refresh)
        solver.allowed.connect(self.refresh)
        session.selected.connect(self._follow_selection)

    @property
    def in_use(self) -> bool:
        return self._session.scenario is not None and self._session.scenario.analysis == "rank"

    def refresh(self) -> None:
        study, scenario = self._session.study, self._session.scenario
        if scenario is not None and self.in_use:
            self.panel.set_inputs(
                study.inputs_of(scenario),
                dict(scenario.options),
                trusted=self._solver.is_allowed(scenario),
            )
        else:
            self.panel.set_inputs({}, {})

    def _follow_selection(self) -> None:
        self.panel.select(
            [name for table, name in self._session.selection if table == ALTERNATIVES]
        )

    def _edit_table(self, input_name: str, frame: DataFrame, text: str) -> None:
        study, scenario = self._session.study, self._session.scenario
        if scenario is None:
            return
        name = scenario.table_for(input_name) or scenarios.free_table_name(study, input_name)
        study = study.with_table(name, frame)
        study = study.with_scenario(scenarios.with_input_table(scenario, input_name, name))
        self._session.apply(Edit(text, study), merge=True)
        self._gesture.start()

    def _edit_options(self, changes: dict[str, Any]) -> None:
        if (scenario := self._session.scenario) is not None:
            edit = scenarios.set_options(self._session.study, scenario, changes)
            if along := self._gesture.isActive():
                edit = replace(edit, text=self._session.document.undo_text)
            self._session.apply(edit, merge=along)
