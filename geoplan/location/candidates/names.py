"""Names that say where a suggested site lies."""

from __future__ import annotations

import numpy as np
import pandas as pd

from geoplan.arrays import Floats
from geoplan.geo.distances import geodesic_km, unit_vectors
from geoplan.geo.gazetteer import towns
from geoplan.tables.headers import numbered_repeats

_COMPASS = (
    *("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE"),
    *("S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"),
)


def site_names(picked: pd.DataFrame, on_globe: bool) -> list[str]:
    if "name" in picked:
        return numbered_repeats(picked["name"].tolist())
    if on_globe:
        return numbered_repeats(_from_nearest_town(picked[["x", "y"]].to_numpy()))
    return [f"Site {number}" for number in range(1, len(picked) + 1)]


def town_in_name(names: pd.Series) -> pd.Series:
    """ "Chinatown" of "Chinatown (0.8 km NE)"; missing for a name of another form."""
    return names.astype(str).str.extract(r"^(.+) \([\d.]+ km [NESW]+\)", expand=False)


def _from_nearest_town(spots: Floats) -> list[str]:
    """Such as "Chinatown (0.8 km NE)". Within a city, its districts tell the sites apart."""
    from scipy.spatial import KDTree

    centres = towns()[["lon", "lat"]].to_numpy()
    rows = KDTree(unit_vectors(centres), balanced_tree=False).query(unit_vectors(spots))[1]
    east, north = (spots - centres[rows]).T
    east = ((east + 180) % 360 - 180) * np.cos(np.radians(spots[:, 1]))
    ways = np.rint(np.degrees(np.arctan2(east, north)) / 22.5).astype(int) % len(_COMPASS)
    distances, names = geodesic_km(spots, centres[rows]), dict[int, str]()
    taken: set[str] = set()
    for at, town in enumerate(towns()["local_name"].iloc[rows]):
        # A further digit tells neighbours apart.
        for km in (round(distances[at], digits) for digits in (1, 2)):
            names[at] = f"{town} ({km:g} km {_COMPASS[ways[at]]})" if km else town
            if names[at] not in taken:
                break
        taken.add(names[at])
    return list(names.values())
