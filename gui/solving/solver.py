"""Solves the study's scenarios in the second process, and files their answers."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from geoplan.errors import GeoplanError, Stopped
from geoplan.results import Result
from geoplan.study import Scenario, Study
from geoplan.study.permission import outside_actions

from .. import widgets
from ..model.declarations import answers_at_once, missing_inputs
from ..model.document import same_inputs
from ..model.sites import PICK
from ..session import Session
from . import jobs
from .job_queue import Job, JobQueue

SETTLE_MS = 60


@dataclass(frozen=True)
class Attempt:
    """`early` scores a hand-picked plan ahead of the search for the optimum."""

    asked: Study
    job: Job
    early: Job | None = None


class Solver(QObject):
    """With `live`, every edit solves the current scenario again."""

    changed = Signal()
    allowed = Signal()

    def __init__(self, session: Session, queue: JobQueue, window: QWidget) -> None:
        super().__init__(window)
        self.queue = queue
        self.live = False
        self._session, self._window = session, window
        self._attempts: dict[str, Attempt] = {}
        self._errors: dict[str, tuple[Study, GeoplanError]] = {}
        self._allowed: set[str] = set()
        self._settle = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settle.timeout.connect(self._follow_edit)
        queue.progressed.connect(self.changed)
        session.edited.connect(self._settle.start)
        session.leaving.connect(self.forget)

    @property
    def busy(self) -> bool:
        return bool(self._attempts) or self._settle.isActive()

    @property
    def running(self) -> tuple[str, Job] | None:
        """The scenario that is being solved, or is next."""
        return next(((name, attempt.job) for name, attempt in self._attempts.items()), None)

    def is_solving(self, name: str) -> bool:
        return name in self._attempts

    def error(self, scenario: Scenario) -> GeoplanError | None:
        """Why the scenario could not be solved, for as long as it stays as it was."""
        asked, error = self._errors.get(scenario.name, (None, None))
        return error if asked and same_inputs(asked, self._session.study, scenario.name) else None

    def is_allowed(self, scenario: Scenario) -> bool:
        return self._allowed.issuperset(outside_actions(scenario))

    def solve(self, scenario: Scenario | None = None) -> None:
        scenario = scenario or self._session.scenario
        if scenario is None or not self._ask_permission(scenario):
            return
        name, asked = scenario.name, jobs.study_of(self._session.study, scenario)
        if (earlier := self._attempts.get(name)) is not None:
            if same_inputs(earlier.asked, asked, name):
                return
            self._drop(name)
        self._errors.pop(name, None)
        job = Job(
            jobs.solve,
            (asked,),
            done=lambda result: self._keep(name, result),
            failed=lambda error: self._fail(name, error),
        )
        early = None
        if scenario.options.get(PICK):
            keep = partial(self._session.document.accept, asked, name)
            early = self.queue.submit(Job(jobs.score, (asked,), keep))
        self._attempts[name] = Attempt(asked, job, early)
        self.queue.submit(job)
        self.changed.emit()

    def solve_all(self) -> None:
        """Each scenario that has no current result."""
        study = self._session.study
        for scenario in study.scenarios:
            if scenario.name not in study.results or scenario.name in study.outdated:
                self.solve(scenario)

    def stop(self) -> None:
        # The last first, so that none starts in place of the one that is stopped.
        for attempt in reversed(list(self._attempts.values())):
            self.queue.stop(attempt.job)
            if attempt.early is not None:
                self.queue.stop(attempt.early)

    def drop_comparisons(self) -> None:
        """Drop searches that only serve to compare a hand-picked plan, which is being changed."""
        for name, attempt in list(self._attempts.items()):
            if attempt.asked.scenario(name).options.get(PICK):
                self._drop(name)
                self.changed.emit()

    def forget(self) -> None:
        for name in reversed(list(self._attempts)):
            self._drop(name)
        self._errors, self._allowed = {}, set()
        self._settle.stop()
        self.changed.emit()

    def _ask_permission(self, scenario: Scenario) -> bool:
        if not self.is_allowed(scenario):
            actions = outside_actions(scenario)
            text = f"The scenario “{scenario.name}” would {' and '.join(actions)}."
            if widgets.ask(self._window, "Go online?", text, ("Allow", "Cancel"), 1) != "Allow":
                return False
            self._allowed.update(actions)
            self.allowed.emit()
        return True

    def _follow_edit(self) -> None:
        document, scenario = self._session.document, self._session.scenario
        if scenario is None or not (self.live or answers_at_once(scenario)):
            return
        stale = document.result is None or document.outdated
        if stale and self.is_allowed(scenario) and not missing_inputs(document.study, scenario):
            self.solve(scenario)

    def _drop(self, name: str) -> None:
        attempt = self._attempts.pop(name)
        self.queue.drop(attempt.job)
        self.queue.drop(attempt.early)

    def _keep(self, name: str, result: Result) -> None:
        self._session.document.accept(self._attempts.pop(name).asked, name, result)
        self.changed.emit()

    def _fail(self, name: str, error: GeoplanError) -> None:
        asked = self._attempts.pop(name).asked
        if isinstance(error, Stopped):
            self._session.message.emit(str(error))
        else:
            self._errors[name] = (asked, error)
        self.changed.emit()
