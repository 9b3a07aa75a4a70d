"""The names of a result's places, and of the towns that there is still room for."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterator

import numpy as np
from markupsafe import Markup

from geoplan.geo import gazetteer
from geoplan.report.maps.svg import tag
from geoplan.report.maps.view import View
from geoplan.report.placement import Room
from geoplan.wording import shortened

_PIXELS_PER_TOWN = 26_000
_DISTRICTS_KM_PER_PIXEL = 0.06
_FONT = {"site": 13.5, "place": 11.5, "town": 11.0}


class Labels:
    def __init__(self, view: View) -> None:
        self.room = Room((2, 2, view.width - 2, view.height - 2))
        self._view = view
        self._written: list[tuple[str, float, float]] = []

    def beside(self, x: float, y: float, radius: float, text: str, kind: str) -> Markup | None:
        """The label, or None where it would cover another or say the same."""
        text = shortened(" ".join(text.split()), 34)
        letters = sum(1.8 if unicodedata.east_asian_width(c) == "W" else 1 for c in text)
        width = letters * _FONT[kind] * (0.62 if kind == "site" else 0.56) + 2
        if not text or self._is_named(text, x, y, 6):
            return None
        if (offset := self.room.place(x, y, width, _FONT[kind] + 2, radius + 2)) is None:
            return None
        self._written.append((text.casefold(), x, y))
        # Held by the end nearest to its point, since the width is only an estimate.
        side = int(np.sign(offset[0]))
        anchor = ("middle", "start", "end")[side]
        x, y = x + offset[0] - side * width / 2, y + offset[1] + _FONT[kind] * 0.35
        return tag("text", text, x=float(x), y=float(y), text_anchor=anchor, class_=kind)

    def _is_named(self, name: str, x: float, y: float, reach: float) -> bool:
        words = f" {name.casefold()} "
        near = (text for text, *at in self._written if math.dist(at, (x, y)) <= reach)
        return any(words in f" {text} " for text in near)

    def towns(self) -> Iterator[Markup]:
        """The largest towns in view, well apart, but none that a label has named."""
        view, towns = self._view, gazetteer.towns()
        if view.km_per_pixel > _DISTRICTS_KM_PER_PIXEL:
            towns = towns[~towns["district"]]
        spots = view.pixels(towns[["lon", "lat"]].to_numpy(float))
        in_view = np.flatnonzero(((spots > 8) & (spots < view.size - 8)).all(axis=1))
        by_size = in_view[np.argsort(-towns["population"].to_numpy(float)[in_view], kind="stable")]
        wanted, taken = view.size.prod() // _PIXELS_PER_TOWN, [np.full(2, np.inf)]
        for row in by_size[:400]:
            name, (x, y) = str(towns["local_name"].iloc[row]), spots[row]
            spellings = (name, str(towns["name"].iloc[row]))
            is_named = any(self._is_named(word, x, y, 80) for word in spellings)
            if np.hypot(*(np.array(taken) - (x, y)).T).min() < 62:
                continue
            if is_named or (label := self.beside(x, y, 3, name, "town")):
                taken.append(spots[row])
                if not is_named and label:
                    yield tag("circle", cx=float(x), cy=float(y), r=1.8, class_="town-dot") + label
            if len(taken) > wanted:
                return
