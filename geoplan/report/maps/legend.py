"""What the symbols on a map mean."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from markupsafe import Markup

from geoplan.report import palette
from geoplan.report.maps.features import MOST_DRAWN, symbol
from geoplan.report.maps.looks import HOLLOW, Looks, amounts, texts
from geoplan.report.maps.svg import tag
from geoplan.report.printing import heading_of
from geoplan.results.wording import format_number

_MOST_KEYS = 12
_SAMPLES = (shapely.Point(0, 0), shapely.LineString([(-8, 0), (8, 0)]), shapely.box(-8, -6, 8, 6))


class Look(NamedTuple):
    dimension: int
    colour: str
    size: float
    marker: str
    today: bool = False


class Key(NamedTuple):
    swatch: Markup
    text: str


def legend_of(looks: Looks, explained: set[str]) -> list[Key]:
    """The layer's own key, then its details. What is named here is added to `explained`."""
    layer, rows = looks.layer, looks.rows
    size = float(np.clip(rows["size"].median(), 1.5, 3) if looks.dimension else 4.5)
    if layer.role in ("sites", "marks") and not looks.dimension:
        size = min(6.0, float(rows["size"].max()))
    colours = rows["colour"].unique()
    colour = colours[0] if len(colours) == 1 else palette.NEUTRAL
    plain = Look(looks.dimension, colour, size, rows["marker"].iloc[0])
    title = layer.title
    if rows["period"].value_counts().max() > (most := MOST_DRAWN[looks.dimension]):
        title += f" (a random {most:,} are drawn)"
    keys = [
        (title, [plain]),
        *(k for k in _details(looks, plain, explained) if k[0] not in explained),
    ]
    explained.update(text for text, _ in keys[1:])
    return [Key(_swatch(layer.role, samples), text) for text, samples in keys]


def _details(looks: Looks, plain: Look, explained: set[str]) -> Iterator[tuple[str, list[Look]]]:
    layer, rows = looks.layer, looks.rows
    kinds = _firsts(texts(layer, layer.shape)) if not looks.dimension else {}
    for text, row in list(kinds.items())[:_MOST_KEYS]:
        colour = rows["colour"][row] if layer.colour == layer.shape else plain.colour
        yield text, [plain._replace(marker=rows["marker"][row], colour=colour)]
    if layer.shade and (span := _span(looks, layer.shade)):
        yield span, [plain._replace(colour=colour) for colour in palette.ramp([0, 0.5, 1])]
    elif layer.colour:
        groups = _firsts(texts(layer, layer.colour))
        fresh = {text: row for text, row in groups.items() if text not in explained | set(kinds)}
        # A site's own label on the map names its colour.
        is_labelled = layer.role == "sites" and layer.label and len(groups) == len(rows)
        if len(fresh) <= _MOST_KEYS and not is_labelled:
            yield from ((t, [plain._replace(colour=rows["colour"][r])]) for t, r in fresh.items())
        explained.update(groups)
        if groups and (texts(layer, layer.colour) == "").any():
            yield f"no {heading_of(layer.colour).lower()}", [plain]
    if rows["today"].any():
        yield "open today", [plain._replace(today=True, size=3.5, colour=HOLLOW)]
    if layer.size and rows["size"].nunique() > 1 and (span := _span(looks, layer.size)):
        ends = (rows["size"].min(), min(rows["size"].max(), 8))
        yield span, [plain._replace(size=float(size)) for size in ends]


def _firsts(column: np.ndarray) -> dict[str, int]:
    return {text: row for row, text in pd.Series(column).drop_duplicates().items() if text}


def _span(looks: Looks, column: str) -> str:
    values = amounts(looks.layer, column)
    if np.isnan(values).all():
        return ""
    low, high = (format_number(float(end(values))) for end in (np.nanmin, np.nanmax))
    return f"{heading_of(column).lower()} {low} to {high}"


def _swatch(role: str, samples: Sequence[Look]) -> Markup:
    drawn = (
        tag(
            "g",
            symbol(role, look, np.array([_SAMPLES[look.dimension]])),
            transform=f"translate({10 + 16 * index} 10)",
        )
        for index, look in enumerate(samples)
    )
    return tag("svg", drawn, width=4 + 16 * len(samples), height=20, aria_hidden="true")
