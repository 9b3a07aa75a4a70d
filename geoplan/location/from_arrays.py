"""Checks a caller's arrays and settings, and makes a `Problem` of them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from geoplan.array_checks import as_numbers, checked
from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.location.models.by_name import MODELS
from geoplan.location.models.model import LocationModel
from geoplan.location.problem import Problem
from geoplan.tables.specs import STATUSES

Ids = tuple[Hashable, ...]


def make_problem(
    model: str,
    costs: Any,
    *,
    p: int | None = None,
    weights: Any = None,
    rates: Any = None,
    loads: Any = None,
    fixed_costs: Any = None,
    capacities: Any = None,
    statuses: Any = None,
    radius: float | None = None,
    cover: float | None = None,
    max_distance: float | None = None,
    split: bool = False,
    customer_ids: Sequence[Hashable] | None = None,
    site_ids: Sequence[Hashable] | None = None,
    unit: str = "",
) -> Problem:
    """`costs` is customers × sites; NaN or infinity means unreachable.

    The other arrays follow its rows or columns. Where `costs` is a DataFrame, a Series or a dict
    is joined to it by label. A single number stands for all.
    """
    if model not in MODELS:
        raise InputError(f'There is no model "{model}".', f"Use {', '.join(MODELS)}.")
    labelled = isinstance(costs, pd.DataFrame)
    distances = costs if not labelled and hasattr(costs, "block") else _matrix(costs)
    customers = _ids(costs.index if labelled else customer_ids, distances.shape[0], "customer")
    sites = _ids(costs.columns if labelled else site_ids, distances.shape[1], "site")

    def vector(name: str, given: Any, ids: Ids, default: float) -> Floats:
        values = as_numbers(name, _in_order(name, given, ids, default, labelled))
        if unlimited := math.isinf(default):
            values[np.isnan(values)] = np.inf
        return checked(name, values, infinite=unlimited, ids=ids).copy()

    demand = vector("weights", weights, customers, 1.0)
    status = _statuses(_in_order("statuses", statuses, sites, "candidate", labelled), sites)
    return Problem(
        rules=MODELS[model],
        distances=distances,
        demand=demand,
        rates=vector("rates", rates, customers, 1.0),
        loads=demand if loads is None else vector("loads", loads, customers, 1.0),
        fixed_costs=vector("fixed_costs", fixed_costs, sites, 0.0),
        capacities=vector("capacities", capacities, sites, math.inf),
        required=status == "required",
        allowed=status != "forbidden",
        existing=status == "existing",
        p=_count(MODELS[model], p, len(sites)),
        radius=_radius(MODELS[model], radius),
        max_distance=math.inf if max_distance is None else _length("max_distance", max_distance),
        split=bool(split),
        customer_ids=customers,
        site_ids=sites,
        unit=unit,
        cover=None if cover is None else _share(MODELS[model], cover, radius, demand),
    )


def _matrix(costs: Any) -> Floats:
    matrix = as_numbers("costs", costs)
    if matrix.ndim != 2 or not matrix.size:
        raise InputError(
            f"The costs have the shape {matrix.shape}.",
            "Give a row per customer and a column per site, at least one of each.",
        )
    if (matrix < 0).any():
        row, column = np.argwhere(matrix < 0)[0]
        raise InputError(
            f"The cost at [{row}, {column}] is negative.",
            "Use NaN or infinity for an unreachable pair.",
            value=matrix[row, column],
        )
    matrix[np.isnan(matrix)] = np.inf
    return matrix


def _ids(given: Any, count: int, kind: str) -> Ids:
    if given is None:
        return tuple(range(count))
    index = pd.Index(given)
    if len(index) != count:
        raise InputError(f"There are {len(index)} {kind} ids for {count}.", "Give one each.")
    if index.has_duplicates:
        repeated = index[index.duplicated()][0]
        raise InputError(f'The {kind} "{repeated}" appears twice.', "Give each its own id.")
    return tuple(index.tolist())


def _in_order(name: str, given: Any, ids: Ids, default: Any, labelled: bool) -> Any:
    if given is None:
        return np.full(len(ids), default)
    if isinstance(given, Mapping):
        if unknown := list(given.keys() - set(ids)):
            raise InputError(
                "The costs have no such id.", "Mend it.", source=name, value=unknown[0]
            )
        # Leaving out a site means its default; leaving out a customer is an oversight.
        missing = math.nan if name in ("weights", "rates", "loads") else default
        return [given.get(key, missing) for key in ids]
    if labelled and isinstance(given, pd.Series):
        if given.index.has_duplicates or set(given.index) != set(ids):
            raise InputError(
                "Its labels are not those of the costs.",
                "Index it by the same ids, or pass `.to_numpy()` to join by order.",
                source=name,
            )
        return given.loc[list(ids)].to_numpy()
    if np.ndim(given) == 0:
        return np.full(len(ids), given)
    if np.shape(given) != (len(ids),):
        raise InputError(
            f"Its shape is {np.shape(given)}.", f"Give {len(ids)} values.", source=name
        )
    return given


def _statuses(given: Any, ids: Ids) -> Any:
    words = ["candidate" if pd.isna(word) else str(word).strip().lower() for word in given]
    for site, word in zip(ids, words, strict=True):
        if word not in STATUSES:
            raise InputError(
                f'The site "{site}" has an unknown status.',
                f"Use {', '.join(STATUSES)}.",
                value=word,
            )
    return np.array(words)


def _count(model: LocationModel, p: int | None, sites: int) -> int | None:
    refusal = partial(InputError, source="p")
    if p is None:
        if model.count == "required":
            raise refusal(f"{model.name} needs the number of sites to open.", "Give it, such as 3.")
        return None
    if model.count == "found":
        raise refusal(f"{model.name} finds the number of sites itself.", "Leave it out.")
    if not isinstance(p, int | float | np.number) or not 1 <= p <= sites or p != int(p):
        raise refusal(
            f"{p} sites cannot open: there are {sites} candidates.",
            f"Open a whole number from 1 to {sites}.",
        )
    return int(p)


def _radius(model: LocationModel, radius: float | None) -> float | None:
    if radius is None and model.needs_radius:
        problem = f"{model.name} needs the radius that counts as covered."
        raise InputError(problem, "Give it.", source="radius")
    return None if radius is None else _length("radius", radius)


def _share(model: LocationModel, cover: float, radius: float | None, demand: Floats) -> float:
    refusal = partial(InputError, source="cover")
    if not model.takes_cover:
        others = ", ".join(name for name, each in MODELS.items() if each.takes_cover)
        raise refusal(f"{model.name} takes no share to cover.", f"Leave it out, or use {others}.")
    if not isinstance(cover, int | float | np.number) or not 0 < cover <= 1:
        raise refusal("This is no share.", "Use above 0 and up to 1: 0.9 is 90%.", value=cover)
    if radius is None:
        problem = "A share to cover needs the radius that counts as covered."
        raise InputError(problem, "Give it.", source="radius")
    if not demand.any():
        raise refusal("Every demand is 0, so no share of it can be covered.", "Give the demands.")
    return float(cover)


def _length(name: str, value: float) -> float:
    if not isinstance(value, int | float | np.number) or not value >= 0:
        raise InputError("This is no distance.", "Use 0 or more.", source=name, value=value)
    return float(value)
