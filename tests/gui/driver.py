"""Uses the window as a person would: by mouse and keys."""

import time
import warnings
from contextlib import contextmanager

from geoplan_gui.importing.dialog import ImportDialog
from PySide6.QtCore import QEventLoop, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QContextMenuEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit, QMessageBox

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
PATIENCE_SECONDS = 180


def pause(milliseconds):
    """Unlike QTest.qWait, this lets Python's other threads run."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline, "the window never got there"
        pause(20)


def settle(window):
    pause(20)
    until(window.is_idle)


def click(widget, at=None):
    assert widget.isVisible() and widget.isEnabled()
    QTest.mouseClick(widget, LEFT, PLAIN, at or widget.rect().center())


def press_button(parent, text):
    buttons = parent.findChildren(QAbstractButton)
    click(next(b for b in buttons if b.text() == text and b.isVisible()))


def keys(window, sequence):
    window.activateWindow()
    until(window.isActiveWindow)
    QTest.keySequence(window.focusWidget() or window, QKeySequence(sequence))


def type_into(line, text, *, enter=True):
    line.setFocus()
    QTest.keySequence(line, QKeySequence.StandardKey.SelectAll)
    QTest.keyClick(line, Qt.Key.Key_Backspace)
    if text.isascii():
        QTest.keyClicks(line, text)
    else:
        line.insert(text)  # QTest has no keys for other letters.
    if enter:
        QTest.keyClick(line, Qt.Key.Key_Return)


def choose(box, start):
    """Open a drop-down list and take the entry that starts so."""
    row = box.findText(start, Qt.MatchFlag.MatchStartsWith)
    assert row >= 0, [box.itemText(i) for i in range(box.count())]
    click(box)
    QTest.keyClick(box.view(), Qt.Key.Key_Home)
    for _ in range(row):
        QTest.keyClick(box.view(), Qt.Key.Key_Down)
    QTest.keyClick(box.view(), Qt.Key.Key_Return)


def click_item(menu, start):
    action = next(a for a in menu.actions() if a.text().replace("&", "").startswith(start))
    QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())


def right_click(widget, at):
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, widget.mapToGlobal(at))
    QApplication.sendEvent(widget, event)
    return QApplication.activePopupWidget()


@contextmanager
def dragging(widget, start, end):
    QTest.mousePress(widget, LEFT, PLAIN, start)
    for share in (0.5, 1.0):
        QTest.mouseMove(widget, start + (end - start) * share)
    yield
    QTest.mouseRelease(widget, LEFT, PLAIN, end)


def drop(window, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    how = (Qt.DropAction.CopyAction, data, LEFT, PLAIN)
    # The form that takes a QPointF is newer than the oldest Qt that we support.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        QApplication.sendEvent(window, QDragEnterEvent(QPoint(300, 300), *how))
    QApplication.sendEvent(window, QDropEvent(QPointF(300, 300), *how))


def file_named(path):
    return QFileDialog, lambda box: type_into(box.findChild(QLineEdit, "fileNameEdit"), str(path))


def message(answer, heard=None):
    def reply(box):
        if heard is not None:
            heard.append(box.text())
        press_button(box, answer)

    return QMessageBox, reply


def preview(look=lambda dialog: None):
    def accept(dialog):
        until(dialog.is_idle)
        look(dialog)
        until(dialog.is_idle)
        click(dialog.import_button)

    return ImportDialog, accept


@contextmanager
def answering(*replies):
    """Answer the dialogs that come up, in order. One that is not expected fails the test."""
    waiting, faults, seen = list(replies), [], []

    def look():
        dialog = QApplication.activeModalWidget()
        # The notice that a file is being read has no frame, and asks nothing.
        if not dialog or dialog in seen or dialog.windowFlags() & Qt.WindowType.FramelessWindowHint:
            return
        seen.append(dialog)
        QTimer.singleShot(0, lambda: answer(dialog))

    def answer(dialog):
        try:
            said = dialog.text() if isinstance(dialog, QMessageBox) else dialog
            assert waiting and isinstance(dialog, waiting[0][0]), f"unexpected: {said}"
            waiting[0][1](dialog)
            waiting.pop(0)
        except Exception as error:
            faults.append(error)
            dialog.reject()

    timer = QTimer(interval=20)
    timer.timeout.connect(look)
    timer.start()
    try:
        yield
        until(lambda: faults or not (waiting or QApplication.activeModalWidget()))
    finally:
        timer.stop()
    if faults:
        raise faults[0]


def chosen(window):
    return sorted(window.session.shown.layer("sites")["id"])


def says(window, text):
    return any(text in said for said in window.workspace.results.texts())


def solve(window):
    click(window.workspace.scenario.bar.solve)
    settle(window)


def begin(window, study):
    window.session.open(study)
    solve(window)
    return window.workspace.map
