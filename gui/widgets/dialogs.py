"""Choosing files, and waiting for one to be read or written."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QDialog, QFileDialog, QProgressBar, QVBoxLayout, QWidget

from ..settings import Settings
from ..worker import Worker
from .labels import label
from .messages import ask

T = TypeVar("T")
ANY_FILE = "All files (*)"


def file_filter(name: str, suffixes: Sequence[str]) -> str:
    return f"{name} ({' '.join('*' + suffix for suffix in suffixes)})"


def choose_files(parent: QWidget, title: str, kinds: str, *, many: bool = False) -> list[Path]:
    dialog = _dialog(parent, title, f"{kinds};;{ANY_FILE}")
    modes = QFileDialog.FileMode
    dialog.setFileMode(modes.ExistingFiles if many else modes.ExistingFile)
    return _chosen(dialog)


def choose_folder(parent: QWidget, title: str) -> Path | None:
    dialog = _dialog(parent, title, "")
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    return next(iter(_chosen(dialog)), None)


def choose_target(parent: QWidget, title: str, kind: str, name: str) -> Path | None:
    """A file to write, with the suffix of the suggested `name`."""
    suffix = Path(name).suffix
    dialog = _dialog(parent, title, f"{kind} (*{suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    stem = "".join(" " if c in '\\/:*?"<>|' else c for c in name.removesuffix(suffix))
    dialog.selectFile(" ".join(stem.split()) + suffix)
    path = next(iter(_chosen(dialog)), None)
    if path is None or path.suffix.lower() == suffix:
        return path
    # Qt takes the 2 of "plan v1.2" for a suffix, and so has asked about another file.
    path = path.with_name(path.name + suffix)
    text = f"{path.name} already exists. Replace it?"
    agreed = not path.exists() or ask(parent, title, text, ("Replace", "Cancel")) == "Replace"
    return path if agreed else None


def wait_for(parent: QWidget, text: str, work: Callable[[], T]) -> T:
    """Do the work on a thread while the window keeps painting. Its errors are raised here."""
    notice, loop = _Notice(parent, text), QEventLoop()
    outcome: list[tuple[Any, Exception | None]] = []

    def end(answer: Any, error: Exception | None) -> None:
        outcome.append((answer, error))
        loop.quit()

    Worker(notice).submit(lambda _: work(), lambda a: end(a, None), lambda error: end(None, error))
    notice.show()
    while not outcome:
        loop.exec()
    notice.hide()
    notice.deleteLater()
    answer, error = outcome[0]
    if error is not None:
        raise error
    return answer


class _Notice(QDialog):
    def __init__(self, parent: QWidget, text: str) -> None:
        super().__init__(parent, Qt.WindowType.Dialog | Qt.WindowType.FramelessWindowHint)
        self.setModal(True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(24, 18, 24, 18)
        layout.addWidget(label(text, wrap=False))
        layout.addWidget(QProgressBar(maximum=0, textVisible=False))

    def reject(self) -> None:
        """Escape does nothing: a file that is being written cannot be called back."""

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()


def _dialog(parent: QWidget, title: str, kinds: str) -> QFileDialog:
    return QFileDialog(parent, title, Settings().text("folder", str(Path.cwd())), kinds)


def _chosen(dialog: QFileDialog) -> list[Path]:
    accepted = dialog.exec()
    paths = [Path(name) for name in dialog.selectedFiles()] if accepted else []
    dialog.deleteLater()
    if paths:
        Settings().set("folder", str(paths[0].parent))
    return paths
