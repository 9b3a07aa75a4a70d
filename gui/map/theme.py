"""The colours of everything on the map that is not data."""

from __future__ import annotations

from dataclasses import dataclass

from geoplan.report import palette

from ..widgets.theme import Colours, colours


@dataclass(frozen=True)
class Theme:
    """`basemap` is shared with the report and `panel` with the window. Main roads come first."""

    dark: bool
    basemap: palette.Theme
    panel: Colours
    roads: tuple[str, str, str]
    alarm: str


LIGHT = Theme(False, palette.LIGHT, colours(False), ("#d2bd94", "#c6c2b9", "#dcd9d1"), "#d7191c")
DARK = Theme(True, palette.DARK, colours(True), ("#756a52", "#545b65", "#3f454e"), "#ff5c5c")
