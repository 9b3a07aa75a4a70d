"""Boxes on levels joined by arrows, such as ELECTRE's final ranking."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from geoplan.report.charts.style import FONT, LETTER, size_of, wrapped
from geoplan.results import GraphChart
from geoplan.results.palette import COLOURS, Theme

# The least room for a box, in points.
_WIDTH, _HEIGHT = 30, 19


def draw_graph(chart: GraphChart, axes: Axes, theme: Theme) -> str:
    width, height = size_of(axes)
    height -= 30
    levels = sorted(set(chart.levels))[: max(1, min(int(height / _HEIGHT), 20))]
    rows = [
        [node for node, own in enumerate(chart.levels) if own == level][: int(width / _WIDTH)]
        for level in levels
    ]
    places = _arrange(rows, chart.edges)
    step = height / max(len(rows), 1)
    size = FONT if step > 26 else FONT - 1.5
    boxes = {}
    for depth, row in enumerate(rows):
        for node in row:
            letters = min((width / len(row) - 14) / LETTER, 40)
            boxes[node] = axes.text(
                *places[node],
                wrapped(chart.nodes[node], letters, 2 if step > 34 else 1),
                ha="center",
                va="center",
                size=size,
                color=theme.ink if depth else "white",
                in_layout=False,
                bbox={
                    "boxstyle": f"round,pad={0.35 if step > 26 else 0.2}",
                    "facecolor": theme.grid if depth else COLOURS[0],
                    "edgecolor": "none",
                },
            )
    for start, end in chart.edges:
        if start in places and end in places:
            axes.annotate(
                "",
                places[end],
                places[start],
                zorder=4,
                in_layout=False,
                arrowprops={
                    "arrowstyle": "-|>",
                    "color": theme.faint_ink,
                    "linewidth": 0.9,
                    "mutation_scale": 8,
                    "shrinkA": 0,
                    "shrinkB": 0,
                    "patchA": boxes[start].get_bbox_patch(),
                    "patchB": boxes[end].get_bbox_patch(),
                    "connectionstyle": f"arc3,rad={_bend(start, end, places, width, step)}",
                },
            )
    axes.set(xlim=(0, 1), ylim=(max(len(rows), 1) - 0.5, -0.5))
    axes.set_axis_off()
    return f"top {len(places)} of {len(chart.nodes):,}" if len(places) < len(chart.nodes) else ""


def _arrange(
    rows: list[list[int]], edges: tuple[tuple[int, int], ...]
) -> dict[int, tuple[float, float]]:
    """Each box goes under the boxes that point to it, so that few arrows cross."""
    places: dict[int, tuple[float, float]] = {}
    for depth, row in enumerate(rows):
        above = {n: [places[a][0] for a, b in edges if b == n and a in places] for n in row}
        ordered = sorted((float(np.mean(above[node] or [0.5])), node) for node in row)
        step = min(1 / max(len(row), 1), 0.4)
        for index, (_, node) in enumerate(ordered):
            places[node] = (0.5 + (index - (len(row) - 1) / 2) * step, depth)
    return places


def _bend(
    start: int, end: int, places: dict[int, tuple[float, float]], width: float, step: float
) -> float:
    """An arrow that would run through another box bows round it."""
    (x0, y0), (x1, y1) = places[start], places[end]
    for x, y in places.values():
        if y0 < y < y1:
            miss = (x0 + (x1 - x0) * (y - y0) / (y1 - y0) - x) * width
            if abs(miss) < 30:
                chord = np.hypot((x1 - x0) * width, (y1 - y0) * step)
                return float(min(50 / chord, 0.9) * (-1 if miss > 0 else 1))
    return 0.0
