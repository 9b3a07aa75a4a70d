"""What every panel looks at: the document, the plan on show, and the selection."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from geoplan.results import Result
from geoplan.study import Scenario, Study

from .model.assumptions import data_notes
from .model.document import Document, Edit
from .model.features import Feature

# These speak of all the plans, so they stay at hand whichever one is on show.
OF_ALL_PLANS = ("front", "corners", "payoff", "next_best", "curve", "scenarios")
TO_RANK = ("alternatives", "criteria")


class Session(QObject):
    """Panels redraw on `changed`, and skip whatever is still the same object."""

    changed = Signal()
    leaving = Signal()
    opened = Signal()
    edited = Signal()
    imported = Signal(str)
    selected = Signal()
    message = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document(self.changed.emit)
        self.selection: frozenset[Feature] = frozenset()
        # The rent of a new site, from when it is typed until sites are suggested.
        self.new_rent: float | None = None
        self._plan: tuple[Result, int, Result] | None = None

    @property
    def study(self) -> Study:
        return self.document.study

    @property
    def scenario(self) -> Scenario | None:
        return self.document.scenario

    @property
    def plan(self) -> int | None:
        """Which of the result's other plans is on show."""
        return self._plan[1] if self._plan and self._plan[0] is self.document.result else None

    @property
    def shown(self) -> Result | None:
        """What the map, the panels and the exports hold."""
        return self._plan[2] if self._plan and self.plan is not None else self.document.result

    def open(self, study: Study, path: Path | None = None, *, saved: bool = True) -> None:
        self.leaving.emit()
        self._plan, self.selection, self.new_rent = None, frozenset(), None
        self.document.reset(study, path, saved=saved)
        self.opened.emit()
        self.selected.emit()

    def apply(self, edit: Edit, *, merge: bool = False) -> None:
        before = self.study
        self.document.apply(edit, merge=merge)
        if self.study is not before:
            self.edited.emit()

    def undo(self) -> None:
        self.document.undo()
        self.edited.emit()

    def redo(self) -> None:
        self.document.redo()
        self.edited.emit()

    def show_plan(self, index: int | None) -> None:
        result, self._plan = self.document.result, None
        if result is not None and index is not None:
            plan = result.plans[index]
            inherited: dict[str, Any] = {}
            for key in ("warnings", "notes", "credits"):
                # What the result gathered from its other plans is not true of this one.
                gathered = {text for each in result.plans for text in getattr(each, key)}
                common = (text for text in getattr(result, key) if text not in gathered)
                inherited[key] = (*common, *getattr(plan, key))
            lacking = {*OF_ALL_PLANS, *TO_RANK} - {table.name for table in plan.tables}
            inherited["tables"] = (*plan.tables, *(t for t in result.tables if t.name in lacking))
            self._plan = (result, index, replace(plan, **inherited))
        self.changed.emit()

    def notes_on_data(self) -> list[str]:
        """None for an outdated result, which rests on other data."""
        scenario = self.scenario
        is_current = self.shown is not None and not self.document.outdated
        return data_notes(self.study, scenario) if scenario and is_current else []

    def select(self, features: Iterable[Feature]) -> None:
        if (wanted := frozenset(features)) != self.selection:
            self.selection = wanted
            self.selected.emit()
