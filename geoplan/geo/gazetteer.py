"""The world's towns, offline: by name, by the start of a name, and nearest to a place."""

from __future__ import annotations

from collections.abc import Callable
from difflib import get_close_matches
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd

from geoplan.arrays import Floats
from geoplan.geo.bundled import lines_of, starting_with
from geoplan.geo.distances import geodesic_km, unit_vectors
from geoplan.geo.geocoding.place import Place
from geoplan.geo.geocoding.regions import lies_in
from geoplan.geo.names import fold

__all__ = ["CREDIT", "find_towns", "nearest_towns", "search_towns", "towns"]

CREDIT = "Towns: GeoNames (geonames.org), CC BY 4.0."


@cache
def towns() -> pd.DataFrame:
    """Largest first: name, local_name, country, region, lon, lat, population, district.

    A `district` lies within a much larger town, whose population may include it. The table is
    shared: do not change it.
    """
    names = ("name", "local_name", "country", "region", "lon", "lat", "population", "district")
    table = pd.DataFrame({name: _column(name) for name in names})
    table["local_name"] = table["local_name"].where(table["local_name"] != "", table["name"])
    return table.astype({"district": bool, "population": int})


@cache
def _column(name: str) -> np.ndarray:
    with (files("geoplan_data") / "gazetteer" / "towns.npz").open("rb") as file:
        stored = np.load(file)[name]
    if stored.dtype == np.uint8:
        return np.array(stored.tobytes().decode().split("\n"), dtype=object)
    return np.asarray(stored / 1000 if name in ("lon", "lat") else stored)


@cache
def _names() -> list[str]:
    """Sorted lines of a folded name, a tab, and the towns: main names, a tab, other names."""
    return lines_of("names.tsv.xz")


@cache
def _columns() -> tuple[list[Any], ...]:
    names = ("local_name", "name", "country", "lon", "lat", "population", "region")
    return (*(_column(name).tolist() for name in names), lines_of("town_regions.tsv.xz"))


def town_at(position: int) -> Place:
    local, name, country, lon, lat, people, code, numbers = (c[position] for c in _columns())
    region, district = map(int, numbers.split())
    return Place(local or name, country, region, district, lon, lat, people, region_code=code)


def towns_in(country: str) -> list[int]:
    return np.flatnonzero(_column("country") == country).tolist()


def _starting(prefix: str) -> list[str]:
    return starting_with(_names(), prefix)


def _towns_of(line: str) -> tuple[list[int], list[int]]:
    _, main, other = line.split("\t")
    return [int(at) for at in main.split()], [int(at) for at in other.split()]


def towns_called(name: str) -> tuple[list[int], list[int]]:
    """The positions in `towns()` of those with this main name, and with it as another name."""
    lines = _starting(fold(name) + "\t")
    return _towns_of(lines[0]) if lines else ([], [])


def likely_towns(name: str, fits: Callable[[Place], bool]) -> list[int]:
    """Largest first. An old or foreign name competes with a present one only for a larger town."""
    main, other = ([at for at in found if fits(town_at(at))] for found in towns_called(name))
    return sorted(main + [at for at in other if not main or at < main[0]])


def match_towns(text: str) -> list[int]:
    """The positions in `towns()` of those called "Name", "Name, country" or "Name, region"."""
    name, *qualifiers = text.split(",")
    if qualifiers and (whole := towns_called(text)[0]):
        return whole
    return likely_towns(name, lambda town: all(lies_in(town, q) for q in qualifiers if fold(q)))


def similar_towns(text: str) -> list[int]:
    name = fold(text.split(",")[0])
    lines = {line.split("\t")[0]: line for line in _starting(name[:2])} if name else {}
    close = get_close_matches(name, lines, n=3, cutoff=0.8)
    found = (min(main or other) for main, other in (_towns_of(lines[c]) for c in close))
    return list(dict.fromkeys(found))


def find_towns(text: str) -> pd.DataFrame:
    """The towns of this name, largest first, in any spelling. "Paris, US" narrows them down."""
    return towns().iloc[match_towns(text)]


def search_towns(prefix: str, count: int = 10) -> pd.DataFrame:
    """The towns with a name that begins so: whole names first, then the largest."""
    found = match_towns(prefix)
    if start := fold(prefix):
        main: set[int] = set()
        other: set[int] = set()
        for line in _starting(start):
            for every, more in zip((main, other), _towns_of(line), strict=True):
                every.update(more)
        ranked = [*sorted(main), *sorted(other)]
        found = [*found, *ranked] if len(start) > 3 else [*ranked, *found]
    return towns().iloc[list(dict.fromkeys(found))[:count]]


@cache
def _whole_towns() -> tuple[np.ndarray, Floats, Floats]:
    """The rows that are no district, with their positions and unit vectors."""
    rows = np.flatnonzero(_column("district") == 0)
    places = np.column_stack([_column("lon"), _column("lat")])[rows]
    return rows, places, unit_vectors(places)


def _nearest(places: Floats) -> list[int]:
    vectors, wanted = _whole_towns()[2], unit_vectors(places)
    if not len(wanted):
        return []
    # By the triangle inequality, every place's nearest town is this close to the first place.
    angles, apart = (np.arccos((each @ wanted[0]).clip(-1, 1)) for each in (vectors, wanted))
    near = np.flatnonzero(angles <= angles.min() + 2 * apart.max() + 1e-6)
    vectors = vectors[near]
    return [near[(vectors @ place).argmax()] for place in wanted]


def km_to_nearest_town(places: Floats) -> Floats:
    """For rows of (longitude, latitude)."""
    return geodesic_km(places, _whole_towns()[1][_nearest(places)])


def nearest_town_names(places: Floats) -> list[str]:
    """The local names, as addresses and the maps have them."""
    rows = _whole_towns()[0][_nearest(places)]
    return [_column("local_name")[row] or _column("name")[row] for row in rows]


def nearest_towns(
    lon: float, lat: float, count: int = 1, min_population: float = 0
) -> pd.DataFrame:
    """The nearest towns of at least this size, with their distance in `km`; no districts."""
    place = np.array([lon, lat], dtype=float)
    rows, _, vectors = _whole_towns()
    large = int((_column("population")[rows] >= min_population).sum())
    remoteness = -(vectors[:large] @ unit_vectors(place))
    # The sphere's order is nearly the ellipsoid's, so a few spare towns are enough.
    spare = min(2 * count + 8, large)
    near = towns().iloc[rows[np.argpartition(remoteness, spare - 1)[:spare]] if spare else []]
    km = geodesic_km(place, near[["lon", "lat"]].to_numpy())
    return near.assign(km=km).sort_values("km", kind="stable").head(count)
