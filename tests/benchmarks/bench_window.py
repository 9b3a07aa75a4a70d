"""How long the window ever stands still during a solve, and whether a killed save does harm."""

import itertools
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks.measure import Row, in_fresh_process

CUSTOMERS, SITES, KILLS = 50_000, 100, 50
TICK_MS = 2


def run():
    with tempfile.TemporaryDirectory() as folder:
        for name, wall, work in in_fresh_process(_pauses, folder)[0]:
            yield Row(f"Longest pause of the window: {name}", wall, "ms", at_most=100)
            yield Row(f"Most CPU time of its thread in one pause: {name}", work, "ms")
        command = [sys.executable, "-m", "tests.study.killing", f"{folder}/s.gpkg", str(KILLS)]
        root = Path(__file__).parents[2]
        found = subprocess.run(command, cwd=root, stdout=subprocess.PIPE, text=True).stdout.split()
    name = f"Whole studies after {KILLS} kills during a save ({found.count('old')} the old one)"
    yield Row(name, len(found), "", at_least=KILLS)


def _pauses(home):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_STATE_HOME"] = home
    from geoplan_gui.window.main_window import MainWindow
    from geoplan_gui.window.responsiveness import keep_responsive
    from PySide6.QtWidgets import QApplication

    from geoplan.study import list_examples, load_example
    from tests.gui.studies import hard_study

    application = QApplication([])
    window = MainWindow()
    keep_responsive(window)
    window.resize(1920, 1080)
    window.show()
    window.activateWindow()
    window.begin(None)
    examples = [_watch(window, load_example(example.name)) for example in list_examples()]
    rows = [
        (f"the {len(examples)} examples", *np.max(examples, axis=0)),
        ("a hard search, stopped", *_watch(window, hard_study(5), stop_after=5)),
        (f"{CUSTOMERS:,} customers", *_watch(window, _large_study())),
    ]
    window.session.document.mark_saved(window.session.study, Path(home, "unused.gpkg"))
    window.close()
    application.quit()
    return rows


def _watch(window, study, stop_after=None):
    """From pressing Solve until the plan is drawn and its recovery copy is written."""
    from PySide6.QtCore import Qt, QTimer

    from tests.gui import driver

    window.session.open(study, saved=False)
    driver.settle(window)
    ticks = []
    timer = QTimer(interval=TICK_MS, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append((time.perf_counter(), time.thread_time())))
    timer.start()
    driver.pause(20)
    driver.click(window.workspace.scenario.bar.solve)
    if stop_after:
        driver.pause(stop_after * 1000)
        driver.click(window.workspace.scenario.bar.stop)
    driver.settle(window)
    driver.until(lambda: not window.recovery.busy)
    timer.stop()
    assert window.session.shown.has_answer
    return 1000 * np.max([np.subtract(b, a) for a, b in itertools.pairwise(ticks)], axis=0)


def _large_study():
    from geoplan.study import Scenario, Study
    from tests.gui.studies import places

    chance = np.random.default_rng(0)
    spots = chance.uniform((15, 50), (23, 54), (CUSTOMERS, 2))
    rows = [(f"c{i}", x, y) for i, (x, y) in enumerate(spots)]
    tables = {
        "customers": places(rows, demand=chance.integers(1, 100, CUSTOMERS).astype(float)),
        "sites": places(rows[:SITES]),
    }
    return Study(tables, (Scenario("Large", "locate", {"open": 10, "time_limit": 10}),))
