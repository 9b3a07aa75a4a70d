"""The colours of everything on the map that is not data."""

from __future__ import annotations

from dataclasses import dataclass

from geoplan.results import palette

from ..widgets.theme import Colours, colours


@dataclass(frozen=True)
class Theme:
    """`basemap` is shared with the report, and `panel` with the window."""

    basemap: palette.Theme
    panel: Colours


LIGHT, DARK = Theme(palette.LIGHT, colours(False)), Theme(palette.DARK, colours(True))
