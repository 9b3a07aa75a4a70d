"""Solves the study's scenarios in the second process, and files their answers."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from weakref import WeakKeyDictionary

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from geoplan.errors import GeoplanError, Stopped
from geoplan.results import Result
from geoplan.solver.proof import Proof
from geoplan.study import Scenario, Study
from geoplan.study.permission import outside_actions

from .. import widgets
from ..model.declarations import answers_at_once, can_keep_searching, missing_inputs
from ..model.document import same_inputs
from ..model.sites import PICK
from ..session import Session
from . import jobs
from .job_queue import Job, JobQueue

SETTLE_MS = 60


@dataclass(frozen=True)
class Attempt:
    """`early` scores a hand-picked plan ahead of the search for the optimum.

    `preview` is the best plan so far. It is only drawn, and never kept or exported.
    """

    asked: Study
    job: Job
    early: Job | None = None
    preview: Result | None = None
    in_hand: Proof | None = None


class Solver(QObject):
    """With `live`, every edit solves the current scenario again."""

    changed = Signal()
    allowed = Signal()
    preview_changed = Signal()

    def __init__(self, session: Session, queue: JobQueue, window: QWidget) -> None:
        super().__init__(window)
        self.queue = queue
        self.live = False
        self._session, self._window = session, window
        self._attempts: dict[str, Attempt] = {}
        self._errors: dict[str, tuple[Study, GeoplanError]] = {}
        self._allowed: set[str] = set()
        self._time_limits: WeakKeyDictionary[Result, float | None] = WeakKeyDictionary()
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

    def in_hand(self, name: str) -> Proof | None:
        """What was known before the scenario's search went on."""
        return self._attempts[name].in_hand

    def preview(self) -> Result | None:
        """The best plan so far of the current scenario, if it is being solved as it stands."""
        name = self._session.scenario.name if self._session.scenario else ""
        attempt = self._attempts.get(name)
        is_current = attempt and same_inputs(attempt.asked, self._session.study, name)
        return attempt.preview if attempt and is_current else None

    @property
    def can_keep_searching(self) -> bool:
        document = self._session.document
        if document.scenario is None or document.result is None or document.outdated:
            return False
        idle = not self.is_solving(document.scenario.name)
        return idle and can_keep_searching(document.study, document.scenario, document.result)

    @property
    def next_time_limit(self) -> float | None:
        """Twice the last, because a new search must first win back what the last had ruled out."""
        scenario, result = self._session.scenario, self._session.document.result
        assert scenario is not None and result is not None
        last = self._time_limits.get(result, scenario.options.get("time_limit"))
        return None if last is None else max(2 * float(last), 1.0)

    def keep_searching(self) -> None:
        """Go on from the current scenario's plan. The scenario itself stays as it is."""
        scenario, earlier = self._session.scenario, self._session.document.result
        if not (scenario and self.can_keep_searching and self._ask_permission(scenario)):
            return
        asked, limit = jobs.study_of(self._session.study, scenario), self.next_time_limit

        def keep(result: Result) -> None:
            self._time_limits[result] = limit
            self._keep(scenario.name, result)

        job = Job(jobs.keep_searching, (asked, earlier, limit), keep)
        self._begin(Attempt(asked, job, in_hand=earlier.proof if earlier else None))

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
        job = Job(jobs.solve, (asked,), partial(self._keep, name))
        early = None
        if scenario.options.get(PICK):
            keep = partial(self._session.document.accept, asked, name)
            early = self.queue.submit(Job(jobs.score, (asked,), keep))
        self._begin(Attempt(asked, job, early))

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

    def _begin(self, attempt: Attempt) -> None:
        name, job = attempt.asked.scenarios[0].name, attempt.job
        job.failed, job.previewed = partial(self._fail, name), partial(self._show, name)
        self._errors.pop(name, None)
        self._attempts[name] = attempt
        self.queue.submit(job)
        self.changed.emit()

    def _show(self, name: str, preview: Result) -> None:
        self._attempts[name] = replace(self._attempts[name], preview=preview)
        self.preview_changed.emit()

    def _end(self, name: str) -> Attempt:
        attempt = self._attempts.pop(name)
        if attempt.preview is not None:
            self.preview_changed.emit()
        return attempt

    def _drop(self, name: str) -> None:
        attempt = self._end(name)
        self.queue.drop(attempt.job)
        self.queue.drop(attempt.early)

    def _keep(self, name: str, result: Result) -> None:
        self._session.document.accept(self._attempts.pop(name).asked, name, result)
        self.changed.emit()

    def _fail(self, name: str, error: GeoplanError) -> None:
        asked = self._end(name).asked
        if isinstance(error, Stopped):
            self._session.message.emit(str(error))
        else:
            self._errors[name] = (asked, error)
        self.changed.emit()
