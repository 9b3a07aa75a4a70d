"""Charts with a row for each category: bars, ranges and shaded grids."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patches import Patch

from geoplan.report.charts.style import (
    FONT,
    LETTER,
    add_legend,
    legend_height,
    number_axis,
    plain,
    size_of,
)
from geoplan.results import BarChart, HeatChart, RangeChart
from geoplan.results.palette import COLOURS, HIGHLIGHT, Theme
from geoplan.wording import format_number

MOST_ROWS = 40
# The title and the axis, in points.
_FRAME = 58
_HATCHES = ("", "////", "....", "xxxx")


def rows_height(chart: BarChart | RangeChart | HeatChart, width: float) -> float:
    count = min(len(chart.rows if isinstance(chart, HeatChart) else chart.categories), MOST_ROWS)
    names = [name for name, _ in chart.series] if isinstance(chart, BarChart) else []
    abreast = len(names) if isinstance(chart, BarChart) and not chart.stacked else 1
    row = max(19 if count <= 15 else 13, min(11 * abreast + 4, 40))
    return _FRAME + 14 + legend_height(names, width) + row * count


def _name_rows(
    axes: Axes, names: Sequence[str], theme: Theme, reserved: float = 0
) -> tuple[int, float, str]:
    """Label as many rows as fit; give their number, their height and a remark on the rest."""
    width, height = size_of(axes)
    room = max(height - _FRAME - reserved, 30)
    count = min(len(names), int(room / 8), MOST_ROWS)
    row = room / max(count, 1)
    labels = [plain(name, width * 0.36 / LETTER) for name in names[:count]]
    axes.set_yticks(range(count), labels, size=min(FONT, row * 0.85), color=theme.ink)
    axes.set_ylim(max(count, 1) - 0.5, -0.5)
    return count, row, f"first {count} of {len(names):,}" if count < len(names) else ""


def _finite(values: Sequence[float] | Sequence[Sequence[float]]) -> np.ndarray:
    array = np.array(values, dtype=float)
    return np.where(np.isfinite(array), array, np.nan)


def draw_bars(chart: BarChart, axes: Axes, theme: Theme) -> str:
    names = [name for name, _ in chart.series]
    reserved = legend_height(names, size_of(axes)[0])
    count, row, remark = _name_rows(axes, chart.categories, theme, reserved)
    number_axis(axes, axes.xaxis, chart.value_label, theme)
    if not count or not names:
        return remark
    values = _finite([series[:count] for _, series in chart.series])
    lengths = np.nan_to_num(values)
    thickness = min(0.72, 24 * (1 if chart.stacked else len(names)) / row)
    thickness /= 1 if chart.stacked else len(names)
    right, left = np.zeros(count), np.zeros(count)
    handles, ends = [], []
    for index, length in enumerate(lengths):
        look = Patch(
            facecolor=COLOURS[index % len(COLOURS)],
            hatch=_HATCHES[index // len(COLOURS) % len(_HATCHES)],
            edgecolor=theme.paper,
            linewidth=0.4,
        )
        at = np.arange(count) + (0 if chart.stacked else (index - (len(names) - 1) / 2) * thickness)
        start = np.where(length < 0, left, right)
        for bar in axes.barh(at, length, thickness, left=start):
            bar.set(facecolor=look.get_facecolor(), hatch=look.get_hatch())
            bar.set(edgecolor=theme.paper, linewidth=0.4)
        handles.append(look)
        if chart.stacked:
            right, left = right + length.clip(min=0), left + length.clip(max=0)
        else:
            ends += list(zip(length.clip(min=0), at, values[index], strict=True))
    if chart.stacked:
        ends = list(zip(right, np.arange(count), right + left, strict=True))
    low, high = min(left.min(), lengths.min(), 0), max(right.max(), lengths.max(), 0)
    spare = 0.03
    if row * (1 if chart.stacked or len(names) == 1 else thickness) >= 7:
        texts = [format_number(float(value)) for _, _, value in ends]
        spare = min((max(map(len, texts)) * LETTER + 6) / (size_of(axes)[0] * 0.5), 0.6)
        for (x, y, _), text in zip(ends, texts, strict=True):
            axes.annotate(
                text, (x, y), (3, 0), textcoords="offset points", va="center_baseline"
            ).set(size=FONT - 1, color=theme.faint_ink, in_layout=False)
    axes.set_xlim(low * 1.03, high + ((high - low) or 1) * spare)
    axes.axvline(0, color=theme.faint_ink, linewidth=0.8)
    if len(names) > 1:
        add_legend(axes, handles, names, theme)
    return remark


def draw_ranges(chart: RangeChart, axes: Axes, theme: Theme) -> str:
    count, row, remark = _name_rows(axes, chart.categories, theme)
    low, value, high = (_finite(side[:count]) for side in (chart.low, chart.value, chart.high))
    rows, weight = np.arange(count), min(row * 0.5, 8)
    axes.hlines(rows, low, high, color=COLOURS[5], linewidth=weight)
    axes.plot(value, rows, "o", color=HIGHLIGHT, mec=theme.paper, markersize=weight + 2)
    number_axis(axes, axes.xaxis, chart.value_label, theme)
    return remark


def draw_heat(chart: HeatChart, axes: Axes, theme: Theme) -> str:
    room = size_of(axes)[0] * 0.65
    columns = chart.columns[: min(int(room / 11), MOST_ROWS)]
    cell = room / max(len(columns), 1)
    longest = max(map(len, columns), default=0)
    slanted = longest > 2 and longest * LETTER > cell
    count, row, remark = _name_rows(axes, chart.rows, theme, min(longest, 14) * 2.5 * slanted)
    if not count or not columns:
        return remark
    values = _finite([line[: len(columns)] for line in chart.values[:count]])
    known = np.nan_to_num(values)
    low, high = (0, 1) if chart.shares else (min(known.min(), 0), known.max())
    shades = (values - low) / ((high - low) or 1)
    tints = LinearSegmentedColormap.from_list("", [theme.grid, COLOURS[0]])
    if chart.ranks:
        shades, tints = 1 - shades, tints.reversed()
    edges = (np.arange(len(columns) + 1) - 0.5, np.arange(count + 1) - 0.5)
    mesh = axes.pcolormesh(*edges, values, cmap=tints, vmin=low, vmax=max(high, low + 1e-12))
    mesh.set(edgecolor=theme.paper, linewidth=0.8)
    texts = [[_cell_text(value, chart.shares) for value in line] for line in values]
    size = min(FONT - 0.5, row * 0.8, cell / (0.62 * max(1, *(len(t) for r in texts for t in r))))
    if size >= 5.5:
        for (y, x), shade in np.ndenumerate(shades):
            ink = "white" if shade > 0.6 else theme.ink
            axes.text(x, y, texts[y][x], ha="center", va="center_baseline", size=size, color=ink)
    else:
        key = axes.figure.colorbar(mesh, ax=axes, format="{x:.0%}" if chart.shares else None)
        key.ax.tick_params(length=0, labelsize=FONT - 1, labelcolor=theme.faint_ink)
        key.ax.spines[:].set_visible(False)
    names = [plain(name, 14 if slanted else 40) for name in columns]
    axes.set_xticks(range(len(columns)), names, size=FONT if cell > 14 else 7, color=theme.ink)
    if slanted:
        for label in axes.get_xticklabels():
            label.set(rotation=40, ha="right", rotation_mode="anchor")
    axes.set_xlabel(plain(chart.column_label), size=FONT, color=theme.faint_ink)
    if len(columns) < len(chart.columns):
        cut = f"first {len(columns)} of {len(chart.columns):,} columns"
        return f"{remark} rows, {cut}" if remark else cut
    return remark


def _cell_text(value: float, is_share: bool) -> str:
    if np.isnan(value) or (is_share and value == 0):
        return ""
    if is_share:
        return (
            "<1%" if 0 < value < 0.005 else ">99%" if 0.995 <= value < 1 - 1e-9 else f"{value:.0%}"
        )
    return format_number(round(value, 2) if abs(value) >= 0.1 else value)
