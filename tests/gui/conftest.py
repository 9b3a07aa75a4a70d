import pytest
from geoplan_gui.solving.job_queue import JobQueue
from PySide6.QtCore import QCoreApplication, QEvent


@pytest.fixture(scope="session")
def queues(qapp):
    """Shared, because each takes seconds to start."""
    pair = (JobQueue(), JobQueue())
    yield pair
    for queue in pair:
        queue.close()


@pytest.fixture
def open_window(qtbot, queues, tmp_path, monkeypatch):
    from geoplan_gui.window.main_window import MainWindow

    for kind in ("CONFIG", "STATE"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(tmp_path / kind.lower()))
    monkeypatch.setenv("WIN_PD_OVERRIDE_LOCAL_APPDATA", str(tmp_path / "local"))
    monkeypatch.setattr("geoplan_gui.files.recovery.DELAY_MS", 10**7)
    opened = []

    def make():
        opened.append(window := MainWindow(queues))
        window.resize(1366, 768)
        window.show()
        return window

    yield make
    for window in opened:
        window.solver.forget()
        window.recovery.clear()
        window.hide()
        window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def window(open_window):
    return open_window()
