"""Several results' figures side by side."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from geoplan.results.result import Figure, Result
from geoplan.wording import format_value, listed


@dataclass(frozen=True)
class ComparisonRow:
    """A cell for each result. `best` holds the positions of the best, where they differ."""

    label: str
    cells: tuple[str, ...]
    best: frozenset[int] = frozenset()


def compared(
    results: Sequence[Result | None], outdated: Collection[int] = ()
) -> list[ComparisonRow]:
    """A row for each figure, and one for the chosen sites. An outdated result is never best."""
    figures = [{f.label: f for f in result.figures} if result else {} for result in results]
    rows = []
    for label in dict.fromkeys(label for each in figures for label in each):
        row = [each.get(label) for each in figures]
        cells = tuple(format_value(f.value, f.unit) if f else "" for f in row)
        rows.append(ComparisonRow(label, cells, _best(row, outdated)))
    if any(sites := tuple(map(_site_names, results))):
        rows.append(ComparisonRow("Chosen sites", sites))
    return rows


def _best(row: list[Figure | None], outdated: Collection[int]) -> frozenset[int]:
    values = {
        position: (float(figure.value), figure.unit, figure.better)
        for position, figure in enumerate(row)
        if figure and not isinstance(figure.value, str) and position not in outdated
    }
    kinds = {kind[1:] for kind in values.values()}
    if len(kinds) != 1 or (better := kinds.pop()[1]) is None:
        return frozenset()
    best = (min if better == "lower" else max)(value[0] for value in values.values())
    winners = {at for at, value in values.items() if abs(value[0] - best) <= 1e-9 * abs(best)}
    return frozenset(winners if len(winners) < len(values) else ())


def _site_names(result: Result | None) -> str:
    for layer in result.layers if result else ():
        if layer.name == "sites" and layer.label and layer.shade is None:
            return listed(layer.frame[layer.label].drop_duplicates())
    return ""
