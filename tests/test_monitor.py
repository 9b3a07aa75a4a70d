"""Better plans reach whoever waits, without holding up the search."""

import pytest

from geoplan import monitor as module
from geoplan.cli import console
from geoplan.monitor import Monitor


@pytest.fixture
def clock(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(module, "time", type("Time", (), {"monotonic": lambda: now[0]}))
    return now


def test_only_the_latest_plan_is_described_and_slow_previews_grow_rare(clock):
    shown = []
    monitor = Monitor(on_preview=shown.append)

    def slowly(plan):
        clock[0] += 2
        return plan

    with monitor.previews(slowly):
        for clock[0], plan in [(0.1, "a"), (1, "b"), (10, "c"), (20, "d")]:
            monitor.better_plan(plan)
            monitor.progress("Searching")
        assert shown == ["b"]
        for clock[0] in (22, 100):
            monitor.muted().better_plan("an inner search's")
            monitor.progress("Searching")
    assert shown == ["b", "d"]


def test_no_plan_is_described_for_nobody(clock):
    described = []
    monitor = Monitor()
    with monitor.previews(described.append):
        clock[0] = 5
        monitor.better_plan("a")
        monitor.progress("Searching")
    assert not described


@pytest.mark.parametrize("columns", [120, 60])
def test_a_terminals_progress_line_names_ctrl_c_and_fits(columns, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(columns))
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr(console, "_QUIET_SECONDS", 0)
    with console.Console(json=False).job() as monitor:
        monitor.progress("Closing the gap", objective=1234.0, gap=0.02)
    line = capsys.readouterr().err.split("\r")[0]
    assert "best 1,234" in line and line.endswith("(Ctrl-C keeps the best plan)")
    assert len(line) < columns
