"""Keeps a customer in one piece when some of its order lines lack or garble the town."""

from __future__ import annotations

import numpy as np
import pandas as pd

from geoplan.geo.geocoding.spelling import postcode_key
from geoplan.tables.cells import texts_of
from geoplan.tables.check_log import CheckLog
from geoplan.tables.doubts import RECORD


def with_finest_places(lines: pd.DataFrame, log: CheckLog) -> pd.DataFrame:
    """A line placed by its postcode alone joins its customer's line with that postcode's town."""
    header = log.columns.get("postcode")
    if header not in lines.columns or "placed_by" not in lines.columns:
        return lines
    coarse, fine = (
        (lines["placed_by"] == method).to_numpy() for method in ("postcode", "town and postcode")
    )
    if not coarse.any() or not fine.any():
        return lines
    ids = pd.Series(texts_of(lines["id"]))
    typed = pd.Series(texts_of(lines[header]))
    codes = typed.map({code: postcode_key(code, "").lstrip("0") for code in typed.unique()})
    own = pd.Series(np.arange(len(lines)), dtype=float)
    finest = own.where(fine).groupby([ids, codes]).transform("first")
    source = finest.where(coarse & (ids != "") & (codes != "")).fillna(own).to_numpy(dtype=int)
    lines = lines.copy(deep=False)
    # A line's doubt stays with it.
    for name in lines.columns.intersection(["geometry", *RECORD]).difference(["place_doubt"]):
        lines[name] = lines[name].array.take(source)
    return lines
