"""Tables to start a ranking from: another analysis's result, or any table of sites."""

from __future__ import annotations

import re

from geopandas import GeoDataFrame
from pandas import DataFrame

from geoplan.ranking.cells import loose, texts
from geoplan.results import Result
from geoplan.tables.doubts import RECORD
from geoplan.tables.headers import ADDRESS_WORDS

_NO_CRITERIA = {"id", "fid", "name", "x", "y", "z", "lon", "lat", "lng", "longitude", "latitude"}
_NO_CRITERIA |= {*RECORD, *ADDRESS_WORDS["postcode"]}
_LESS_IS_BETTER = re.compile(
    r"cost|price|rent|tax|toll|fuel|distance|time|risk|koszt|cena|(^|_)(km|minutes|hours|age|gap)(_|$)"
)


def rankable(result: Result) -> dict[str, DataFrame] | None:
    """The tables `alternatives` and `criteria` of a result that has them, such as a Pareto front.

    Where a layer holds every alternative, they get their places from it.
    """
    tables = {table.name: table.frame for table in result.tables}
    if not {"alternatives", "criteria"} <= tables.keys():
        return None
    alternatives = tables["alternatives"].reset_index(drop=True)
    ids = texts(alternatives, "id")
    for layer in result.layers:
        # A layer of an input's rows may hold the same ids by chance, as with plans 1, 2 and 3.
        own = layer.table in (None, "alternatives")
        rows = {name: row for row, name in enumerate(texts(layer.frame, "id"))}
        if own and len(rows) == len(layer.frame) and rows.keys() == set(ids):
            places = layer.frame.geometry.array.take([rows[name] for name in ids])
            alternatives = GeoDataFrame(alternatives, geometry=places)
            break
    return {"alternatives": alternatives, "criteria": tables["criteria"].reset_index(drop=True)}


def plans_behind(alternatives: DataFrame, result: Result) -> dict[str, Result]:
    """The result's whole plans, by the id of the alternative that still has their figures."""
    own = next((table.frame for table in result.tables if table.name == "alternatives"), None)
    if own is None or not result.plans or "id" not in alternatives:
        return {}
    shared = [name for name in own if name in alternatives]
    ours, theirs = (
        set(frame[shared].itertuples(index=False, name=None)) for frame in (own, alternatives)
    )
    same = {row[shared.index("id")] for row in ours & theirs} if len(shared) > 1 else set()
    # A front calls its plans "Plan 3 of 9".
    plans = {plan.title.partition(" of ")[0]: plan for plan in result.plans}
    return {name: plan for name, plan in plans.items() if name in same}


def starter_criteria(alternatives: DataFrame, *, with_customers: bool = False) -> DataFrame:
    """A first criteria table, for the user to correct: every full column of numbers, weighed alike.

    The direction is a guess from the name: min for a cost, a time or a distance, else max.
    """
    measured = ["Transport cost", "Longest distance"] if with_customers else []
    names = measured + [
        str(name)
        for name, cells in alternatives.items()
        if cells.dtype.kind in "fiu"
        and cells.notna().all()
        and cells.nunique() > 1
        and loose(str(name)) not in {*_NO_CRITERIA, *map(loose, measured)}
    ]
    directions = ["min" if _LESS_IS_BETTER.search(loose(name)) else "max" for name in names]
    frame = DataFrame({"criterion": names, "direction": directions, "weight": 1.0})
    return frame.set_axis(range(1, len(frame) + 1))
