"""What all charts share: text, numbers, axes and the legend."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, MaxNLocator

from geoplan.results.palette import Theme
from geoplan.wording import large_unit, shortened

FONT = 8.5
# Sizes are in points. This is the mean width of a letter.
LETTER = FONT * 0.58


def plain(text: str, limit: float = 200) -> str:
    """Shortened to `limit` letters, and escaped so that matplotlib reads no maths in it."""
    text, most = " ".join(str(text).split()), max(2, int(limit))
    # What stands in brackets at the end tells like names apart.
    head, bracket, rest = text.rpartition(" (")
    if bracket and len(bracket + rest) + 4 <= most:
        text = shortened(head, most - len(bracket + rest)) + bracket + rest
    return shortened(text, most).replace("$", r"\$")


def wrapped(text: str, letters: float, lines: int = 2) -> str:
    parts = textwrap.wrap(str(text), max(4, int(letters)), max_lines=lines, placeholder="…")
    return "\n".join(plain(part) for part in parts)


def size_of(axes: Axes) -> tuple[float, float]:
    """The whole figure's width and height in points."""
    figure: Any = axes.figure
    width, height = figure.get_size_inches() * 72
    return width, height


class ShortNumbers(Formatter):
    """4.25M for 4,250,000, with as many decimals as tell the ticks apart."""

    _ticks: Sequence[float] = (0.0,)

    def set_locs(self, locs: Any) -> None:
        self._ticks = locs if len(locs) else (0.0,)

    def __call__(self, x: float, pos: int | None = None) -> str:
        unit, suffix = large_unit(np.abs(self._ticks).max())
        ticks = np.asarray(self._ticks) / unit
        slack = (np.ptp(ticks) or 1) * 1e-4
        decimals = next((d for d in range(9) if np.abs(ticks.round(d) - ticks).max() < slack), 9)
        shown = round(x / unit, decimals)
        return f"{shown:,.{decimals}f}{suffix}".replace("-", "−") if shown else "0"


def number_axis(axes: Axes, axis: Axis, label: str, theme: Theme, *, whole: bool = False) -> None:
    across = axis is axes.xaxis
    length = size_of(axes)[0 if across else 1]
    count = int(np.clip(length / (52 if across else 30), 3, 10))
    axis.set_major_locator(MaxNLocator(count, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1))
    axis.set_major_formatter(ShortNumbers())
    axis.set_label_text(wrapped(label, length * 0.7 / LETTER), size=FONT, color=theme.faint_ink)
    axis.grid(True, color=theme.grid, linewidth=0.8)


def add_legend(axes: Axes, handles: Sequence[Any], names: Sequence[str], theme: Theme) -> None:
    width, _ = size_of(axes)
    texts = [plain(name, 30 if len(names) <= 6 else 18) for name in names]
    columns = max(1, int(width / (max(map(len, texts)) * LETTER + 26)))
    if sum(len(text) * LETTER + 26 for text in texts) < width:
        columns = len(texts)
    legend = axes.figure.legend(
        handles,
        ["-"] * len(texts),
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        fontsize=FONT - 0.5,
        labelcolor=theme.ink,
        handlelength=1.2,
        handletextpad=0.5,
        columnspacing=1.2,
        labelspacing=0.25,
        borderpad=0,
        borderaxespad=0.3,
    )
    # Set afterwards, because a legend drops names that start with an underscore.
    for label, text in zip(legend.get_texts(), texts, strict=True):
        label.set_text(text)


def legend_height(names: Sequence[str], width: float) -> float:
    if len(names) < 2:
        return 0
    longest = min(max(map(len, names)), 30 if len(names) <= 6 else 18)
    return 6 + 10.5 * np.ceil(len(names) / max(1, int(width / (longest * LETTER + 26))))
