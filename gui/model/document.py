"""The open study, its file, and the history of its edits."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from geoplan.results import Result
from geoplan.study import Scenario, Study

MAX_UNDO = 200
# Edits of one kind that come this fast, as from a slider, are undone together.
MERGE_SECONDS = 1.0


@dataclass(frozen=True)
class Edit:
    """A study as an edit leaves it. `text` follows the word Undo; `current` picks a scenario."""

    text: str
    study: Study
    current: str | None = None


class Document:
    """Studies are immutable and share what is unchanged, so the history simply keeps them."""

    def __init__(self, on_change: Callable[[], None] = lambda: None) -> None:
        self._on_change = on_change
        self._begin(Study(), None, saved=True)

    def _begin(self, study: Study, path: Path | None, *, saved: bool) -> None:
        self.study = study
        self.path = path
        self._saved = study if saved else None
        self._current: str | None = None
        self._undo: list[Edit] = []
        self._redo: list[Edit] = []
        self._edited_at = 0.0

    def reset(self, study: Study, path: Path | None = None, *, saved: bool = True) -> None:
        self._begin(study, path, saved=saved)
        self._on_change()

    @property
    def scenario(self) -> Scenario | None:
        chosen = [s for s in self.study.scenarios if s.name == self._current]
        return next(iter(chosen or self.study.scenarios), None)

    @property
    def result(self) -> Result | None:
        return self.study.results.get(self.scenario.name) if self.scenario else None

    @property
    def outdated(self) -> bool:
        return self.scenario is not None and self.scenario.name in self.study.outdated

    @property
    def name(self) -> str:
        return self.path.stem if self.path else self.study.title or "Untitled"

    @property
    def modified(self) -> bool:
        """Merely solving an example leaves nothing worth asking about."""
        if self.path is None and self._saved is not None:
            return bool(self._undo)
        return self.study is not self._saved

    @property
    def undo_text(self) -> str:
        return self._undo[-1].text if self._undo else ""

    @property
    def redo_text(self) -> str:
        return self._redo[-1].text if self._redo else ""

    def choose(self, name: str) -> None:
        self._current = name
        self._on_change()

    def apply(self, edit: Edit, *, merge: bool = False) -> None:
        if edit.study is self.study:
            return
        soon = time.monotonic() - self._edited_at < MERGE_SECONDS
        if not (merge and soon and edit.text == self.undo_text):
            self._undo = [*self._undo[1 - MAX_UNDO :], self._here(edit.text)]
        self._redo = []
        self._edited_at = time.monotonic()
        self.study, self._current = edit.study, edit.current or self._current
        self._on_change()

    def undo(self) -> None:
        self._step(self._undo, self._redo)

    def redo(self) -> None:
        self._step(self._redo, self._undo)

    def accept(self, asked: Study, name: str, result: Result) -> bool:
        """Keep a result wherever in the history its question still stands; False if not now.

        A solve is no edit: undoing something else must not throw away an hour's search.
        """

        def answered(study: Study) -> Study:
            return study.with_result(name, result) if same_inputs(asked, study, name) else study

        self._undo = [replace(step, study=answered(step.study)) for step in self._undo]
        self._redo = [replace(step, study=answered(step.study)) for step in self._redo]
        current = same_inputs(asked, self.study, name)
        if current:
            self.study = answered(self.study)
        elif self._lacks_answer(asked.scenario(name)):
            kept = self.study.with_result(name, result)
            self.study = replace(kept, outdated=kept.outdated | {name})
        self._on_change()
        return current

    def mark_saved(self, study: Study, path: Path) -> None:
        self._saved, self.path = study, path
        self._on_change()

    def _lacks_answer(self, asked: Scenario) -> bool:
        """The scenario was edited during the solve, and has nothing newer to show."""
        kinds = {(scenario.name, scenario.analysis) for scenario in self.study.scenarios}
        stale = asked.name not in self.study.results or asked.name in self.study.outdated
        return stale and (asked.name, asked.analysis) in kinds

    def _here(self, text: str) -> Edit:
        return Edit(text, self.study, self.scenario.name if self.scenario else None)

    def _step(self, source: list[Edit], target: list[Edit]) -> None:
        if source:
            step = source.pop()
            target.append(self._here(step.text))
            self.study, self._current, self._edited_at = step.study, step.current, 0.0
            self._on_change()


def same_inputs(first: Study, second: Study, name: str) -> bool:
    """Whether the scenario of this name has the same options and the very same tables in both."""
    scenario = first.scenario(name)
    if scenario not in second.scenarios:
        return False
    tables = scenario.table_names().values()
    return all(first.tables.get(table) is second.tables.get(table) for table in tables)
