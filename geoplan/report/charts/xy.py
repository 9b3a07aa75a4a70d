"""Curves and fronts."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from geoplan.report.charts.style import FONT, add_legend, number_axis, plain
from geoplan.report.placement import Room
from geoplan.results import Series, XYChart
from geoplan.results.palette import COLOURS, HIGHLIGHT, Theme

_PLAIN_COLOURS = tuple(colour for colour in COLOURS if colour != HIGHLIGHT)
_MARKERS = "osD^v"
_MOST_LABELS = 16


def draw_xy(chart: XYChart, axes: Axes, theme: Theme) -> None:
    handles = []
    highlights = 0
    for index, series in enumerate(chart.series):
        turn = index - highlights
        look: dict[str, Any] = {
            "color": _PLAIN_COLOURS[turn % len(_PLAIN_COLOURS)],
            "marker": _MARKERS[turn % len(_MARKERS)],
            "markersize": 6 if len(series.x) <= 25 else 4,
            "markeredgecolor": theme.paper,
            "markeredgewidth": 0.7,
            "linewidth": 1.8,
        }
        if series.style == "highlight":
            colour = (HIGHLIGHT, theme.ink, COLOURS[6])[highlights % 3]
            marker, size = (("*", 14), ("X", 9), ("P", 9))[highlights % 3]
            look |= {"color": colour, "marker": marker, "markersize": size, "zorder": 3}
            highlights += 1
        if series.style == "rings":
            look |= {"marker": "o", "markersize": 13, "markerfacecolor": "none"}
            look |= {"markeredgecolor": HIGHLIGHT, "markeredgewidth": 1.6}
        if series.style in ("points", "highlight", "rings"):
            look["linestyle"] = ""
        elif len(series.x) > 40 and not series.plans:
            look["marker"] = ""
        drawing = "steps-post" if series.style == "steps" else "default"
        handles += axes.plot(series.x, series.y, drawstyle=drawing, **look)
    axes.margins(0.06, 0.1)
    for axis, label, side in ((axes.xaxis, chart.x_label, "x"), (axes.yaxis, chart.y_label, "y")):
        values = np.array([v for series in chart.series for v in getattr(series, side)], float)
        number_axis(axes, axis, label, theme, whole=bool((values == values.round()).all()))
    axes.add_artist(_PointLabels(chart, theme))
    if len(handles) > 1:
        add_legend(axes, handles, [series.name for series in chart.series], theme)


def _some_labels(series: Series) -> list[str]:
    """Those of a long series are thinned evenly, so that its line stays in sight."""
    every = 1 + sum(map(bool, series.labels)) // _MOST_LABELS
    labels = series.labels or [""] * len(series.x)
    return [label if index % every == 0 else "" for index, label in enumerate(labels)]


class _PointLabels(Artist):
    """Places the labels as it draws, when the layout is known, and drops those with no room."""

    zorder = 4

    def __init__(self, chart: XYChart, theme: Theme) -> None:
        super().__init__()
        self.set_in_layout(False)
        ordered = sorted(chart.series, key=lambda series: series.style != "highlight")
        self._points = [
            (point, label, 7 if series.style == "highlight" else 4)
            for series in ordered
            for *point, label in zip(series.x, series.y, _some_labels(series), strict=False)
            if np.isfinite(point).all()
        ][:500]
        self._ink = theme.ink

    def draw(self, renderer: Any) -> None:
        axes: Any = self.axes
        room, unit = Room(axes.bbox.extents), renderer.points_to_pixels(1)
        places = [axes.transData.transform(point) for point, _, _ in self._points]
        for (x, y), (_, _, radius) in zip(places, self._points, strict=True):
            room.take_around(x, y, (radius - 1) * unit)
        for (x, y), (_, label, radius) in zip(places, self._points, strict=True):
            if not label:
                continue
            text = Text(x, y, plain(label, 28), size=FONT - 1, color=self._ink)
            text.set(figure=axes.figure, transform=IdentityTransform(), ha="center", va="center")
            box = text.get_window_extent(renderer)
            size = (box.width + 2 * unit, box.height)
            if offset := room.place(x, y, *size, radius * unit, corners_first=True):
                text.set_position((x + offset[0], y + offset[1]))
                text.draw(renderer)
