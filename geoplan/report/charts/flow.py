"""A Sankey diagram, laid out in stages as Sugiyama does: few bands cross, and none hides a node."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from itertools import cycle, pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle

from geoplan.report.charts.style import (
    FONT,
    LETTER,
    add_legend,
    legend_height,
    plain,
    size_of,
    wrapped,
)
from geoplan.results import FlowChart
from geoplan.results.palette import COLOURS, Theme
from geoplan.wording import format_short

# In points: a node's width, and the room above it for each line of its label.
_NODE, _LINE = 6, 10.5


@dataclass(eq=False)
class _Slot:
    """A node, or with no `name` the room that bands take where they pass a stage."""

    stage: int
    name: str | None = None
    arriving: list[_Band] = field(default_factory=list)
    leaving: list[_Band] = field(default_factory=list)
    top: float = 0.0

    @property
    def amount(self) -> float:
        return max(sum(band.amount for band in side) for side in (self.arriving, self.leaving))


@dataclass(eq=False)
class _Band:
    start: _Slot
    end: _Slot
    amount: float
    kind: str


def flows_height(chart: FlowChart, width: float) -> float:
    most = max(Counter(chart.stages).values(), default=0)
    return min(60 + 60 * most, 150 + 30 * most) + legend_height(_kinds(chart), width)


def draw_flows(chart: FlowChart, axes: Axes, theme: Theme) -> None:
    axes.set_axis_off()
    if not (columns := _columns(chart)):
        return
    kinds = _kinds(chart)
    colours = dict(zip(kinds, cycle(COLOURS)))
    width, height = size_of(axes)
    width, height = width - 10, max(height - 40 - legend_height(kinds, width), 40)
    step = (width - _NODE) / (len(columns) - 1)
    # The outer labels reach inwards, so each label has two thirds of a step to itself.
    letters = step * (2 / 3 if len(columns) > 2 else 1 / 2) / (LETTER * 0.85)
    labels = {s: _label(s, letters) for column in columns for s in column if s.name is not None}
    gaps = {s: 4 + _LINE * len(labels.get(s, ())) for column in columns for s in column}
    scale = _stack(columns, gaps, height)
    opacity = 0.6 if theme.dark else 0.45
    for band, (start, end) in _band_tops(columns, scale).items():
        left = band.start.stage * step + (_NODE if band.start in labels else _NODE / 2)
        right = band.end.stage * step + (0 if band.end in labels else _NODE / 2)
        along = np.linspace(0, 1, 25)
        top = start + (end - start) * along**2 * (3 - 2 * along)
        bottom = top + max(band.amount * scale, 0.5)
        xs = left + (right - left) * along
        axes.fill_between(xs, top, bottom, color=colours[band.kind], alpha=opacity, linewidth=0)
    for slot, lines in labels.items():
        x, size = slot.stage * step, max(slot.amount * scale, 1)
        axes.add_patch(Rectangle((x, slot.top), _NODE, size, color=theme.ink, linewidth=0))
        side = (slot.stage > 0) + (slot.stage == len(columns) - 1)
        axes.text(
            x + _NODE * side / 2,
            slot.top - 1,
            "\n".join(lines),
            ha=("left", "center", "right")[side],
            va="bottom",
            size=FONT - 0.5,
            color=theme.ink,
            linespacing=1.1,
            in_layout=False,
        )
    axes.set(xlim=(0, width), ylim=(height + 1, 0))
    if len(kinds) > 1:
        add_legend(axes, [Patch(facecolor=colours[k], alpha=opacity) for k in kinds], kinds, theme)


def _kinds(chart: FlowChart) -> list[str]:
    return list(dict.fromkeys(link[3] for link in chart.links))


def _label(slot: _Slot, letters: float) -> list[str]:
    name, amount = str(slot.name), format_short(slot.amount)
    if len(name) + len(amount) + 3 <= letters:
        return [plain(f"{name} · {amount}")]
    *first, last = wrapped(name, letters).split("\n")
    fits = len(last) + len(amount) + 3 <= letters + 2
    return [*first, *([f"{last} · {amount}"] if first and fits else [last, amount])]


def _columns(chart: FlowChart) -> list[list[_Slot]]:
    """Each stage's slots from the top down, near the slots that they are linked with."""
    links = [link for link in chart.links if link[2] > 0]
    stages = sorted({chart.stages[node] for link in links for node in link[:2]})
    slots: dict[tuple[int, ...], _Slot] = {}
    for start, end, amount, kind in links:
        first, last = (stages.index(chart.stages[node]) for node in (start, end))
        way = [
            slots.setdefault((start,), _Slot(first, chart.nodes[start])),
            *(slots.setdefault((start, end, n), _Slot(n)) for n in range(first + 1, last)),
            slots.setdefault((end,), _Slot(last, chart.nodes[end])),
        ]
        for before, after in pairwise(way):
            before.leaving.append(band := _Band(before, after, amount, kind))
            after.arriving.append(band)
    largest_first = sorted(slots.values(), key=lambda slot: -slot.amount)
    columns = [[slot for slot in largest_first if slot.stage == n] for n in range(len(stages))]
    places = {slot: (n + 0.5) / len(own) for own in columns for n, slot in enumerate(own)}

    def barycentre(slot: _Slot) -> float:
        others = [b.start for b in slot.arriving] + [b.end for b in slot.leaving]
        amounts = [band.amount for band in slot.arriving + slot.leaving]
        return float(np.average([places[other] for other in others], weights=amounts))

    for column in columns[::-1] + columns + columns[::-1]:
        column.sort(key=barycentre)
        places |= {slot: (n + 0.5) / len(column) for n, slot in enumerate(column)}
    return columns


def _stack(columns: list[list[_Slot]], gaps: dict[_Slot, float], height: float) -> float:
    """Set each slot's top. Returns the points for one unit, the same in every stage."""
    totals = [(sum(s.amount for s in own), sum(gaps[s] for s in own)) for own in columns]
    squeeze = min(1.0, 0.8 * height / max(room for _, room in totals))
    scale = min((height - room * squeeze) / amount for amount, room in totals)
    # A chain of single nodes would fill the picture with one block.
    scale = min(scale, 0.6 * height / max(slot.amount for slot in gaps))
    for column, (amount, room) in zip(columns, totals, strict=True):
        top = (height - room * squeeze - amount * scale) / 2
        for slot in column:
            slot.top = top + gaps[slot] * squeeze
            top = slot.top + slot.amount * scale
    return scale


def _band_tops(columns: list[list[_Slot]], scale: float) -> dict[_Band, list[float]]:
    """Where each band's upper edge starts and ends."""
    tops: dict[_Band, list[float]] = {}
    for slot in (slot for column in columns for slot in column):
        for side in (slot.arriving, slot.leaving):
            top = slot.top
            for band in sorted(side, key=lambda band: (band.start.top, band.end.top, band.kind)):
                tops.setdefault(band, []).append(top)
                top += band.amount * scale
    return tops
