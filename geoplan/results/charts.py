"""Charts as plain data, so that the report, the window and the saved study share them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

MOST_BARS = 30


@dataclass(frozen=True)
class BarChart:
    """Horizontal bars. `series` holds (name, a value per category)."""

    title: str
    categories: tuple[str, ...]
    series: tuple[tuple[str, tuple[float, ...]], ...]
    value_label: str = ""
    stacked: bool = False


@dataclass(frozen=True)
class Series:
    """Points of an XY chart. `plans` gives each point's index in `Result.plans`, or None."""

    name: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    style: Literal["line", "steps", "points", "highlight", "rings"] = "line"
    labels: tuple[str, ...] = ()
    plans: tuple[int | None, ...] = ()


@dataclass(frozen=True)
class XYChart:
    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]


@dataclass(frozen=True)
class RangeChart:
    """An interval and a marked value per category."""

    title: str
    categories: tuple[str, ...]
    low: tuple[float, ...]
    value: tuple[float, ...]
    high: tuple[float, ...]
    value_label: str = ""


@dataclass(frozen=True)
class GraphChart:
    """Boxes on levels, level 0 on top. An edge (a, b) of node indices points from a to b."""

    title: str
    nodes: tuple[str, ...]
    levels: tuple[int, ...]
    edges: tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class HeatChart:
    """A shaded grid, a tuple per row. `shares` prints the values as percentages.

    The highest value is the darkest, or with `ranks` the lowest.
    """

    title: str
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    values: tuple[tuple[float, ...], ...]
    column_label: str = ""
    shares: bool = False
    ranks: bool = False


@dataclass(frozen=True)
class FlowChart:
    """A Sankey diagram: nodes in stages from left to right, and bands as wide as their amounts.

    A link is (from, to, amount, kind). Its ends are node indices, the second in a later stage.
    Links of one kind share a colour.
    """

    title: str
    nodes: tuple[str, ...]
    stages: tuple[int, ...]
    links: tuple[tuple[int, int, float, str], ...]


Chart = BarChart | XYChart | RangeChart | GraphChart | HeatChart | FlowChart


def busiest_sites(title: str, sites: Sequence[tuple[str, float]], name: str, unit: str) -> BarChart:
    """A bar for each site's name and amount, the largest first."""
    shown = sorted(sites, key=lambda site: -site[1])[:MOST_BARS]
    names, amounts = tuple(site[0] for site in shown), tuple(site[1] for site in shown)
    some = f" (the {MOST_BARS} busiest)" if len(sites) > MOST_BARS else ""
    return BarChart(title + some, names, ((name, amounts),), unit)
