"""Solve, Stop and Keep searching, with the search's progress."""

from __future__ import annotations

import time

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QFrame, QHBoxLayout, QProgressBar

from geoplan.solver.proof import Proof
from geoplan.wording import format_gap, format_number

from .. import widgets
from ..session import Session
from ..solving.job_queue import Job
from ..solving.solver import Solver

STEPS = 1000


class SolveBar(QFrame):
    solve_requested = Signal()

    def __init__(self, session: Session, solver: Solver) -> None:
        super().__init__()
        self.setProperty("role", "foot")
        self._session, self._solver = session, solver
        self.solve = widgets.button("Solve", self.solve_requested.emit, "primary", "Solve (F5)")
        self.stop = widgets.button("Stop", solver.stop, "stop")
        self.more = widgets.button("Keep searching", solver.keep_searching)
        self.live = QCheckBox("Solve again after each change")
        self.live.toggled.connect(lambda on: setattr(solver, "live", on))
        self.status = widgets.label()
        self._bar = QProgressBar(textVisible=False)
        layout = widgets.column(self, margin=12, spacing=6)
        for widget in (self.status, self._bar, self.live, self.more):
            layout.addWidget(widget)
        # An edit can start a solve by itself, so Stop must never come under a click for Solve.
        buttons = QHBoxLayout()
        for button in (self.solve, self.stop):
            buttons.addWidget(button, 1)
        layout.addLayout(buttons)
        self._clock = QTimer(self, interval=500)
        for signal in (
            self._clock.timeout,
            solver.changed,
            solver.preview_changed,
            session.changed,
        ):
            signal.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        running, scenario = self._solver.running, self._session.scenario
        self.solve.setEnabled(scenario is not None)
        self.more.setVisible(self._solver.can_keep_searching)
        if self._solver.can_keep_searching:
            limit = self._solver.next_time_limit
            until = "until you stop it" if limit is None else f"for up to {format_number(limit)} s"
            self.more.setToolTip(f"Go on from this plan, {until}.")
        is_stopping = running is not None and running[1].stopping
        self.stop.setEnabled(running is not None)
        self.stop.setText("Keep nothing" if is_stopping else "Stop")
        self.stop.setToolTip(
            "End the search at once, with no plan." if is_stopping else "Keep the best plan so far."
        )
        for widget in (self._bar, self.status):
            widget.setVisible(running is not None)
        if running is None:
            self._clock.stop()
            return
        if not self._clock.isActive():
            self._clock.start()
        name, job = running
        elsewhere = f"{name}: " if scenario is None or name != scenario.name else ""
        on_map = "\nThe map shows an unproven plan." if self._solver.preview() else ""
        self.status.setText(elsewhere + describe_job(job, self._solver.in_hand(name)) + on_map)
        done = job.progress.done if job.progress else None
        self._bar.setRange(0, 0 if done is None else STEPS)
        self._bar.setValue(round((done or 0) * STEPS))


def describe_job(job: Job, in_hand: Proof | None = None) -> str:
    """The figures of the plan in hand stand until the search has a narrower gap."""
    progress = job.progress
    stage = "Stopping" if job.stopping else progress.stage if progress else "Starting"
    seconds = int(time.monotonic() - job.started) if job.started else 0
    facts = []
    known = [each for each in (in_hand, progress) if each and each.objective is not None]
    best = min(known, key=lambda each: 1.0 if each.gap is None else each.gap, default=progress)
    if best and best.objective is not None:
        facts.append(f"Best so far {format_number(best.objective)}")
    if best and best.gap is not None:
        facts.append(f"gap {format_gap(best.gap)}")
    return "\n".join(
        filter(None, [f"{stage} · {seconds // 60}:{seconds % 60:02}", ", ".join(facts)])
    )
