"""SVG as text. Every attribute and text is escaped on the way in."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import shapely
from markupsafe import Markup

from geoplan.arrays import Shapes

NOTHING = Markup()


def tag(name: str, content: Iterable[str] | str = "", **attributes: object) -> Markup:
    """`stroke_width=1` gives stroke-width="1", and `class_` gives class."""
    listed = NOTHING.join(
        Markup(' {}="{}"').format(
            key.rstrip("_").replace("_", "-"),
            round(value, 2) if isinstance(value, float) else value,
        )
        for key, value in attributes.items()
        if value is not None
    )
    inner = content if isinstance(content, str) else NOTHING.join(content)
    return Markup("<{0}{1}>{2}</{0}>").format(name, listed, inner)


def outline(shapes: Shapes) -> str:
    """Path data for single lines and polygons in pixels, in short relative steps."""
    is_area = shapely.get_dimensions(shapes) == 2
    strokes = []
    for lines, ending in ((shapely.get_rings(shapes[is_area]), "z"), (shapes[~is_area], "")):
        points, owner = shapely.get_coordinates(lines, return_index=True)
        for tenths in np.split(np.rint(points * 10), np.flatnonzero(np.diff(owner)) + 1):
            if len(tenths) > 1:
                steps = " ".join(f"{step:g}" for step in (np.diff(tenths, axis=0) / 10).ravel())
                strokes.append(f"M{tenths[0, 0] / 10:g} {tenths[0, 1] / 10:g}l{steps}{ending}")
    return "".join(strokes).replace(" -", "-")
