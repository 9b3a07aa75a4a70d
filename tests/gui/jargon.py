"""Finds the command's flags and the library's own words in what a widget says."""

import re

from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QLabel,
    QLineEdit,
    QListWidget,
    QTableWidget,
    QWidget,
)

JARGON = re.compile(
    r"(?<![\w-])--[a-z]|\b(?:p-median|p-center|fixed-cost|set-cover|max-cover|greenfield|locate"
    r"|select-routes|geodesic|muz|fuzzy-saw|electre3|promethee2|milp|highs|pulp|osmnx|pyogrio|gdal"
    r"|pyproj|shapely|numba|numpy|scipy|pandas|geopandas|(?:geo)?dataframe|traceback|nan)\b",
    re.IGNORECASE,
)


def texts_of(root):
    """Also what is folded away, in a closed list or in a tooltip."""
    for widget in (root, *root.findChildren(QWidget)):
        yield from (widget.toolTip(), widget.windowTitle())
        if isinstance(widget, QLabel | QAbstractButton):
            yield widget.text()
        elif isinstance(widget, QLineEdit):
            yield widget.placeholderText()
        elif isinstance(widget, QComboBox):
            yield from map(widget.itemText, range(widget.count()))
        elif isinstance(widget, QListWidget):
            yield from (widget.item(row).text() for row in range(widget.count()))
        elif isinstance(widget, QTableWidget):
            cells = ((r, c) for r in range(widget.rowCount()) for c in range(widget.columnCount()))
            yield from (widget.item(*cell).text() for cell in cells)
    for action in root.findChildren(QAction):
        yield from (action.text(), action.toolTip())
    if hasattr(root, "statusBar"):
        yield root.statusBar().currentMessage()


def jargon_in(root):
    return {text for text in texts_of(root) if JARGON.search(text)}
