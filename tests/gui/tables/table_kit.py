"""The hand that works a grid."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

LEFT = Qt.MouseButton.LeftButton
PLAIN, CONTROL = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ControlModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier


def cell(grid, row, column):
    return grid.cells.index(row, grid.cells.names.index(column))


def click(grid, row, column, modifier=PLAIN):
    index = cell(grid, row, column)
    grid.scrollTo(index)
    QTest.mouseClick(grid.viewport(), LEFT, modifier, grid.visualRect(index).center())


def type_in(grid, row, column, text):
    click(grid, row, column)
    QTest.keyClick(grid, Qt.Key.Key_F2)
    box = grid.indexWidget(grid.currentIndex())
    assert isinstance(box, QLineEdit)
    QTest.keyClick(box, Qt.Key.Key_Backspace)
    if text.isascii():
        QTest.keyClicks(box, text)
    else:
        box.insert(text)  # QTest has no keys for other letters.
    QTest.keyClick(box, Qt.Key.Key_Return)
    QApplication.processEvents()


def paste(grid, text):
    QGuiApplication.clipboard().setText(text)
    QTest.keyClick(grid, Qt.Key.Key_V, CONTROL)


def shown(grid, column):
    return [cell(grid, row, column).data() for row in range(grid.cells.rowCount())]


def choose(box, text):
    """Open a combo box and take the entry that begins so."""
    row = box.findText(text, Qt.MatchFlag.MatchStartsWith)
    assert row >= 0, text
    assert box.isVisible()
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(row, 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
